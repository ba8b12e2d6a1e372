"""Makes a VFD stand in for the display that an unchanged program opens.

A stand-in is an object that the program takes for its display, but that draws on the VFD.
`installation` puts the stand-ins in place, and `host` holds the VFD that they share. luma's
displays are listed in `catalogue` and become the class in `displays`. Other libraries are patched
from `libraries`, and their bytes go to `chip`. Every frame reaches the VFD through a `panel`.
`gpio` supplies fake pins for the program's buttons.

To add a luma class:

1. Add its `DisplaySpec` to `catalogue.PIXEL_DISPLAYS`. A new luma package also needs a key in
   `catalogue.CHARACTER_DISPLAYS`. A chip with other commands needs a `Controller` in `controllers`.
2. Add its extra public methods to `attributes`, and the private names that its `display` method
   uses to `displays._INTERNALS`.

To add another library:

1. Write a patch that passes its bytes to an `Oled`, or its frames to a `Panel`. For a `Panel`, set
   `place` and call `connect`. Call `open` once the size is known, and `display` for each frame.
2. Add the patch to `libraries._CHANGES`, and its reason to `patches.PATCHES`.
3. Remove the library from `libraries._UNSERVED`, or users are still told that it is not shown.
4. Name it in `host.SERVED` and in docs/luma.md.
"""

from typing import Any

from luma_noritake.hosting.gpio import hooks as gpio_hooks
from luma_noritake.hosting.installation import install
from luma_noritake.hosting.script_options import parse_options
from luma_noritake.options.configfile import as_arguments

__all__ = ["stand_in"]


def stand_in(**options: Any) -> None:
    """From now on, make every pixel display of luma's that the program opens draw on the VFD.

    This does for your own code what ``luma-noritake run`` does for any program. Call it before
    the program makes its interface, such as ``i2c()``. luma may be imported earlier or later. The
    call must also come before ``from smbus import SMBus``, and outside Linux before
    ``import board``. The VFD is opened with the first display, and closed at exit. The call cannot
    be undone.

    The rules below also hold under ``luma-noritake run``.

    **luma's displays**

    - A display class gets a stand-in however it is imported or subclassed. A program's own class
      that derives directly from ``luma.core.device.device`` gets none.
    - Only the newest frame is painted, so a ``clear`` just before a frame does not blink.
      ``background=False`` paints every frame. The program is held to 100 frames a second.
    - ``backlight`` with a percentage dims the VFD. ``backlight(False)`` switches the VFD off if
      the program's LCD has colours, and chooses the dimmest level if the LCD is monochrome.
    - ``command`` follows the codes for on, off, all pixels on and all pixels off, and an OLED's
      codes for invert and contrast. Other commands and ``data`` are dropped with one warning,
      except for a frame that a subclass's ``display`` writes with ``data``.
    - The picture stays at exit if the program has replaced ``cleanup``.
    - The program's rotation is followed, except for a quarter turn that would stand a wide or
      square picture on its side. Our ``rotate`` option rotates the picture on the VFD, but not the
      size that the program sees.
    - If the program has two displays, the first to draw keeps the VFD until its ``cleanup``, and a
      warning names the other display. A display that is opened again at the same address takes
      over. Two displays at one address, as behind a multiplexer, alternate on the VFD if each
      frame stays for a second.
    - No key presses come from the window of luma.emulator's ``pygame`` display.

    **Programs with their own I2C driver, and Adafruit's libraries**

    - The program's bytes tell which chip and which size of panel it expects.
    - A whole frame is shown when its last byte arrives. A change to a part of the picture is shown
      when the program pauses, or after 0.3 seconds at most.
    - The program is held to about the frame rate of a 400 kHz bus, since many never pause.
    - The VFD follows on, off, invert and contrast, but not the chip's horizontal scrolling. The
      contrast that a driver sets while starting the chip is ignored, since it suits only the OLED.
    - If the computer has no such I2C bus, a call to any address but 0x3C and 0x3D raises
      ``OSError``, as it does for an absent device. Opening the bus does not raise, so a program
      that tries bus 1 and then bus 0 stays on bus 1.
    - A real PCF8574A port expander at 0x3C or 0x3D keeps working, because transfers of one byte
      try the real bus first. Any other real device at those two addresses cannot be reached.
    - Blinka's scan finds a display at 0x3C. Commands such as ``i2cdetect`` do not see the imitated
      chip, and neither does code that opens the bus's device file itself.

    **Buttons**

    - Keys work once the display is open, and only in the process that opened it. In the simulator,
      keys may also come from a pipe. In a config file, write the key ``#`` as ``--button="#=17"``.
    - The program sees each press once. A press waits up to ten seconds for a program that polls,
      or that is still busy with the previous press.
    - A press is a brief tap unless it is given a length. A tap never fires gpiozero's
      ``when_held``. A long press may last up to 60 seconds. One step of an encoder is a whole cycle
      of its two pins.
    - If the program times a press itself, the next tap waits until the program has read the
      release. That wait is at most 2.5 seconds if the program's edge callback only sets a flag.
    - The VFD's own pins are never fake. Other pins become fake even if the program names one of
      gpiozero's pin factories. ``PiGPIOFactory`` can reach another computer's pins, so only
      ``fake_gpio`` replaces it.

    **Processes**

    - Only a forked process can share the VFD's port. On Linux, ``multiprocessing`` is therefore
      made to fork by default, even on Python 3.14.
    - After a fork, ``run`` no longer checks that the program opened a display.

    :param options: The options of the command line, such as ``config="vfd.conf"``, or
        ``display="gu128x64d", serial_port="/dev/ttyUSB0", enlarge=True``. With none, the
        simulator plays in the terminal. Options given to ``luma-noritake run`` win over these.
        ``button`` is a mapping such as ``{"Enter": 17, "Up": (5, 6)}``.
    :raises ArgumentError: If an option or the config file is wrong. Nothing has been patched then.
    """
    defaults = parse_options(list(as_arguments(options)))
    host = install()
    host.defaults = defaults
    gpio_hooks.change_imported(host)
    host.start_deadline()
