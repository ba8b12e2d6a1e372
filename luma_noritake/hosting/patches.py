"""The list of what we change in other libraries, and the way to make such a change.

A patch is used only where the library has no public hook. Many patches rely on private names,
which any new version of the library may drop. So each is made inside `patching`::

    with patching("argparse"):
        real = argparse.ArgumentParser._parse_known_args
        argparse.ArgumentParser._parse_known_args = parse

Read every private name that the patch needs before changing anything, if need be with `require`.
A name that has gone then leaves the library as it was, and costs the user only that one feature.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from operator import attrgetter

from luma_noritake.errors import log

#: Each library that we patch, and what the user loses without the patch. The comment above each
#: entry says where the patch is, what it changes, and why.
PATCHES = {
    # own_modules.py replaces `__import__`, and only if the program has a module with the name of
    # one that we need. An import finder cannot do that job: Python asks no finder for a name that
    # is in `sys.modules`, and does not tell a finder who is importing.
    "builtins": "a module of the program's may hide a standard one from us",
    # cli/run.py wraps `os._exit`, which runs no exit handler and raises no audit event.
    "os": "os._exit loses the last frame",
    # script_options.py wraps the two public `parse_known` methods. It reads a parser's `_actions`,
    # since argparse has no public way to ask which flags a parser has.
    "argparse": "the program's parser does not get those of our options that it declares too",
    # program.py calls `_shutdown` early, since `run` needs the program's end for its exit status.
    "threading": "a display that only a thread opens may be reported as missing",
    # children.py wraps `get_preparation_data` to send the stand-ins to a spawned child, runs
    # `_exit_function` after the displays have closed, and makes `_default_context` fork.
    "multiprocessing": "the program's other processes may get no stand-in",
    # gpio/gpiozero_pins.py wraps the public `pin` and `ensure_pin_factory` to divert pins to fake
    # ones, and replaces the factories that need hardware. It wraps `_fire_activated`, so that a
    # tap starts no hold, and replaces `_active_event`, to learn that `wait_for_press` is waiting.
    "gpiozero": "--button and --fake-gpio may not work its pins",
    # gpio/rpi_gpio.py wraps the public functions, to divert single pins to fake ones.
    "RPi.GPIO": "--button and --fake-gpio do not reach its pins",
    # packages.py turns the display classes into stand-ins, and buses.py keeps the interfaces from
    # opening a bus. ../cmdline.py wraps the parser's functions. luma has no plug-in hook.
    # installation.py also wraps the constructors of our own devices, which a program may call.
    "luma": "the program's luma display may get no stand-in",
    # chip/i2c.py replaces the public `SMBus` by a subclass, to answer at the OLED's addresses.
    "smbus": "a display on its buses is not shown",
    "smbus2": "a display on its buses is not shown",
    # adafruit/blinka.py replaces the driver inside a bus (`_i2c`, `_spi`) or a pin (`_pin`). The
    # real one is opened only when something other than the display uses it.
    "busio": "a display on Blinka's buses is not shown",
    "adafruit_extended_bus": "a display on its buses is not shown",
    "digitalio": "--button and --fake-gpio do not reach its pins",
    # adafruit/circuitpython.py and adafruit/legacy.py wrap each display's constructor, to hand it
    # a bus that leads to us. That serves SPI too, and leaves the display's pins unclaimed.
    "adafruit_ssd1306": "its display is not shown",
    "Adafruit_SSD1306": "its display is not shown",
    # adafruit/legacy.py opens SPI late, and supplies pins on a computer that it does not know.
    "Adafruit_GPIO": "it needs a real bus and real pins",
}


@contextmanager
def patching(library: str) -> Iterator[None]:
    """Warn and go on if the block finds that a name has gone from the library.

    :param library: A key of `PATCHES`.
    """
    loss = PATCHES[library]
    try:
        yield
    except (AttributeError, ImportError) as error:
        log.warning(
            "This version of %s is not one that luma-noritake knows (%s), so %s. "
            "Upgrade luma-noritake, or install an older %s.",
            library, error, loss, library,
        )  # fmt: skip


def require(owner: object, *names: str) -> None:
    """Raise AttributeError unless ``owner`` has every name. Names may be dotted.

    Use this for a name that a patch only sets, or only reads later.
    """
    attrgetter(*names)(owner)
