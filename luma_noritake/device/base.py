"""The base class of every single-module device: luma's calls, and text and drawing."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, cast

from PIL import Image

from luma_noritake.device.dispatcher import Dispatcher
from luma_noritake.device.framing import Framing, PageTurn
from luma_noritake.device.keywords import checked_or_ignored, warn_of_misspellings
from luma_noritake.device.managed import Managed
from luma_noritake.driver.protocol.dialect import Pen
from luma_noritake.driver.session.condition import Condition
from luma_noritake.driver.session.family import FamilyDriver, Options
from luma_noritake.driver.session.handle import IDLE_SECONDS, TASK_SECONDS, Handle
from luma_noritake.driver.session.state import Counters
from luma_noritake.errors import LinkError
from luma_noritake.interface.foreign import adapt
from luma_noritake.interface.workers import is_reimporting_program
from luma_noritake.models import Model
from luma_noritake.native.batch import Drawing
from luma_noritake.native.surface import Surface
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.picture.choices import Dither, Fit
from luma_noritake.picture.convert import monochrome
from luma_noritake.support import arguments
from luma_noritake.support.arguments import Box, Point
from luma_noritake.support.caching import cached_property
from luma_noritake.support.signals import preload

if TYPE_CHECKING:
    from luma_noritake.native.fonts import Fonts
    from luma_noritake.native.screensaver import ScreenSaver


_USUAL_OPTIONS = Options()
#: The options that a new device starts from, before its own keywords are applied.
#: ``controls.starting_gently`` changes them.
base_options = ContextVar("base_options", default=_USUAL_OPTIONS)


class Device(Managed):
    """A luma device for one Noritake module, with the calls that every model has.

    You may use it from any thread, signal handler or forked process. A forked child that never
    draws leaves the display alone, but holds any GPIO lines until it ends. After a child has drawn,
    the parent's keys and screen saver pause until the parent's next call, and the parent's exit
    leaves the display alone. A notice stays for its whole time, whichever process draws. A
    ``batch`` or a macro recording collects only its own thread's calls, and stays with the parent
    after a fork. Python 3.12 and later warn about forking with threads, unless you create the
    device after the fork.

    Ctrl-C does not cut the current call's bytes short, except under gevent, where the display is
    repainted. An EEPROM write holds back Ctrl-C and SIGTERM until it ends.

    Besides showing luma's frames, it can draw directly, with calls such as ``text`` and ``fill``.
    Their coordinates are pixels of the display itself, whatever ``frame_size`` is. They follow
    ``rotate``, and anything that goes past an edge is cut off.

    Any call that sends to the display may raise ``LinkError``. The next call then repaints it.

    :param serial_interface: The bus: one from ``luma_noritake.interface``, one of luma's, or any
        object with ``data()`` and ``cleanup()``. The default is ``i2c()``, as in luma.
    :param rotate: Rotate the picture by this many quarter turns clockwise, 0 to 3.
    :param persist: At cleanup, leave the picture on the display, and leave effects such as a
        scrolling text running.
    :param background: Return from ``display`` at once, and send frames on another thread. If frames
        come faster than they can be sent, only the newest is shown.
    :param verify: Check now and then that the module has received everything, and repaint it if
        not. This works only with a module that ``answers``.
    :param area_write: Whether a K6xx module's firmware has the graphic area write command. By
        default the driver finds out. **Pass True only if your firmware has it. Other firmware would
        run the picture's bytes as commands.**
    :param repaint_every: Repaint the whole display at this interval in seconds, 0.1 or more. That
        repairs the picture after faults which the module cannot report.
    :param plain: Send frames using only the commands that other drivers are known to use on real
        modules. Try it if the picture is wrong.
    :param bitmaps: Send text, lines and shapes as bitmaps, instead of having the module draw them.
    :param bottom_origin: Set this if a GW128x32C draws every picture seven rows too high. It
        implies ``plain``. Other models ignore it.
    :param slowdown: Send this many times more slowly than the datasheet allows, from 1 to 100.
    :param trace: The path of a file in which to record every byte sent and received, with its time.
    :param dither: How greys and colours become dots: ``"auto"``, ``"threshold"``, ``"ordered"`` or
        ``"diffusion"``.
    :param frame_size: The ``(width, height)`` of your program's frames before rotation, if that
        differs from the display's size. Smaller frames are centred, and larger frames are fitted as
        ``fit`` says.
    :param frame_mode: The ``mode`` that luma's canvas draws in: ``"1"``, ``"RGB"`` or ``"RGBA"``.
    :param fit: How to show a frame that is taller than the display. ``"auto"`` moves lines of text
        closer together, shows them in pages if they still do not fit, and scales pictures down.
        ``"scale"`` scales every frame down. ``"pages"`` shows every frame at its true size, in
        pages.
    :param enlarge: Enlarge a frame that is smaller than the display, by a whole factor.
    :param crop: Show the middle of a frame that is larger than the display, instead of fitting it.
    :param brightness: Fix the brightness at the module's level nearest to this percentage, from 0
        to 100. Zero is the dimmest level, not off. ``contrast`` cannot change it afterwards, and
        ``fade`` goes only to this level or to dark.
    :param negative: Start with lit and dark swapped.
    :param orbit: Prevent burn-in by moving the picture one pixel at this interval in seconds, 0.1
        or more. The picture stays within a pixel of its place, and loses a row or a column only if
        it touches all four edges. It returns to its place before a macro runs. The orbit pauses
        while the display holds something that the driver cannot redraw exactly: raw bytes, another
        program's macro, or a sign's ``write``, ``effect`` or looping macro.
    :param fallback_font: A font for the characters that neither the module nor this package has a
        shape for: the path of a font file, or a Pillow font.
    :param kwargs: Other keywords, such as luma's ``width``, ``height`` and ``mode``, are ignored. A
        warning is logged for any that looks like a misspelling of a keyword above.
    :raises ArgumentError: A value is out of range, or the model does not have this bus.
    :raises DeviceInUseError: Another device is using the interface.
    :raises LinkError: The module could not be started.
    """

    #: The facts about this part, such as its size, fonts and buses.
    model: ClassVar[Model]
    #: The class that joins several such modules into one display, if they can share a line.
    _grid: ClassVar[type[Managed] | None] = None
    _driver_class: ClassVar[type[FamilyDriver]]
    _family: FamilyDriver
    _screen_saver: "ScreenSaver | None" = None
    #: Whether timed repaints have been started.
    _repaints = False

    def __init__(
        self,
        serial_interface: Any = None,
        *,
        rotate: int = 0,
        persist: bool = False,
        background: bool = False,
        verify: bool = True,
        area_write: bool | None = None,
        repaint_every: float | None = None,
        plain: bool = False,
        bitmaps: bool = False,
        bottom_origin: bool = False,
        slowdown: float = 1,
        trace: str | os.PathLike[str] | None = None,
        dither: Dither | str = Dither.AUTO,
        frame_size: tuple[int, int] | None = None,
        frame_mode: str = "1",
        fit: Fit | str = Fit.AUTO,
        enlarge: bool = False,
        crop: bool = False,
        brightness: float | None = None,
        negative: bool = False,
        orbit: float | None = None,
        fallback_font: Any = None,
        **kwargs: Any,
    ) -> None:
        rotate = arguments.integer("rotate", rotate, 0, 3)
        for name, seconds in (("repaint_every", repaint_every), ("orbit", orbit)):
            if seconds is not None:
                arguments.number(name, seconds, 0.1)
        framing = Framing(self.model.size, frame_size, frame_mode, enlarge, crop, dither, fit)
        if fallback_font is not None:
            self._fonts = self._load_fonts(rotate, fallback_font)
        if brightness is not None:
            check = partial(arguments.number, "brightness", brightness, 0, 100)
            brightness = checked_or_ignored(check)
        brightest = self._driver_class.brightest
        level = None if brightness is None else max(round(brightness * brightest / 100), 1)
        slowdown = arguments.number("slowdown", slowdown, 1, arguments.MOST_SLOWDOWN)
        warn_of_misspellings(type(self), kwargs)
        options = replace(
            base_options.get(),
            verify=verify,
            area_write=area_write,
            plain=plain,
            bitmaps=bitmaps,
            bottom_origin=bottom_origin,
            slowdown=slowdown,
            trace=None if is_reimporting_program() else trace,
            address=getattr(self, "address", 0),
            fixed_level=level,
        )
        interface = adapt(serial_interface, self.model)
        self._handle = Handle(self._driver_class, interface, self.model, options)
        self._session, self._family = self._handle.session, self._handle.session.family
        self._dispatcher = Dispatcher(self._handle, self._surface, background)
        self._register(serial_interface or interface, framing, rotate, persist)
        self._add_features()
        if background:
            interface.expect_background(self._handle.thread.finish_background_work)
            check_while_idle = partial(self._session.verifier.check_if_due, idle=True)
            self._handle.add_periodic_task(check_while_idle, IDLE_SECONDS)
        if repaint_every is not None:
            self._start_repainting(repaint_every, only_unseen=False)
        if orbit is not None:
            self._handle.run(self._session.orbit)
            self._handle.add_timer(self._session.orbit, orbit)
        if negative:
            self.negative()

    @property
    def counters(self) -> Counters:
        """What the device has done so far, in counts.

        The result has ``frames`` (shown), ``drops`` (frames skipped in background mode), ``bytes``
        (sent), ``resends`` (packets sent again) and ``recoveries`` (repaints after a fault).
        """
        return self._session.counters

    @property
    def answers(self) -> bool:
        """Whether the module has ever replied. Verification and keys work only if it has."""
        return self._session.status.answers

    def negative(self, on: bool = True) -> None:
        """Swap lit and dark on the whole display, for this picture and all later drawing.

        Only the GU96x8M can do this by itself. For other models the driver inverts the picture, so
        text is sent as bitmaps while this is on, which is slower.

        The driver cannot invert what windows, macros or raw bytes draw.

        :param on: False returns to the usual picture.
        :raises UnsupportedError: A macro is being recorded, on any model but the GU96x8M.
        """
        if not self._is_frozen:
            self._handle.run(lambda: self._session.set_negative(bool(on)))

    def flush(self) -> None:
        """Wait until the display shows everything that has been drawn so far."""
        self._handle.run(self._session.sender.flush)

    def show(self) -> None:
        """Turn the display on. If it is on already, this returns at once."""
        if not self._is_frozen:
            self._dispatcher.set_power(True)

    def hide(self) -> None:
        """Turn the display off. The picture is kept, and ``show`` brings it back."""
        if not self._is_frozen:
            self._dispatcher.set_power(False)

    def contrast(self, level: int) -> None:
        """Set the brightness. If the display has that brightness already, this returns at once.

        :param level: From 0 to 255, which is mapped to the module's few levels. Zero is the dimmest
            level, not off.
        :raises ArgumentError: The level is out of range.
        """
        if not self._is_frozen:
            self._dispatcher.set_brightness(self._allowed_step(level))

    def check(self) -> bool:
        """Ask the module now whether it has received everything, and repaint it if not.

        A K6xx checksum is an 8-bit sum, so it misses a lost 00H and about one in 256 larger faults.
        It cannot be read with ``auto_send`` on and the buffer off, because a key press would look
        like a checksum. Regular checks take under 1% of the link's time.

        If a repaint fails its check, or three of the last six regular checks fail, the driver
        halves its pace, at most twice. If that does not help, the driver returns to the usual pace
        and stops checking, with a warning. All this takes under 15 seconds at 19200 baud.

        :returns: False if the module had missed something. True if it had not, or cannot tell us.
        """
        return self._handle.run(self._session.verifier.check)

    def repaint(self) -> None:
        """Send the whole picture and the settings again, even if nothing seems to be wrong.

        The picture is sent eight rows at a time. Icons, sloped lines, and proportional or pen text
        come back in this package's own shapes. Anything drawn by another program's macro, or by a
        sign's ``write`` or ``effect``, is lost. The same holds after a recovery.

        On a K6xx module that cannot answer, noise can start a command that swallows one whole
        repaint. A second ``repaint`` with no drawing in between always ends such a command, and
        takes several seconds longer.
        """
        self._handle.run(self._session.repaint)

    def reset(self) -> None:
        """Clear the display, stop its effects, and go back to the starting brightness.

        That is the brightest level, unless the device was given ``brightness``.
        """
        self._handle.run(self._session.reset)

    def command(self, *cmd: int) -> None:
        """Send raw bytes to the module, slowly enough for any command but an EEPROM write.

        The driver does not look at the bytes, so nothing stops them from writing EEPROM or from
        changing a fixed ``brightness``. The next frame repaints the whole display.

        Give each byte as the value that the module should read, and write no hex sequences. A
        GU96x8M always takes 60H for a hex prefix, and other modules do so after ``hex_mode(True)``.
        The driver then doubles that byte for you.

        On a GU96x8M, do not send the toggles 11H to 14H or select an address. The driver keeps
        track of those, and cannot see that raw bytes have changed them.

        :param cmd: The bytes, each from 0 to 255.
        :raises ArgumentError: A byte is out of range.
        """
        data = bytes(arguments.integer("A byte", byte, 0, 0xFF) for byte in cmd)
        self._handle.run(lambda: self._session.send_raw(data))

    def data(self, data: Any) -> None:
        """Send raw bytes. This is the same as ``command``, as there is no data/command line.

        :param data: A sequence of bytes, each from 0 to 255.
        :raises ArgumentError: A byte is out of range.
        """
        self.command(*data)

    @property
    def fonts(self) -> tuple[str, ...]:
        """The names of the fonts in the module's ROM, such as ``"5x7"``."""
        return tuple(font.name for font in self.model.fonts)

    def text(
        self,
        xy: Point,
        string: str | bytes,
        font: Any = "5x7",
        *,
        proportional: bool | None = None,
        spacing: int | None = None,
        pen: Pen | str = Pen.OVERWRITE,
        backwards: bool = False,
        vertical: bool = False,
        rom_codes: bool = False,
    ) -> None:
        """Write text, and leave the rest of the display as it is.

        A character that the ROM font lacks is drawn as a bitmap, from this package's own shapes or
        from ``fallback_font``. Failing that, it is transliterated, as in ``EUR`` for ``€``, or
        shown as ``?``.

        Cyrillic letters come from the Cyrillic ROM font of the same size. The package's own shapes
        are also used where an edge cuts a character, where the model lacks an option, and while the
        display is rotated, negative or orbiting. Tab stops are four characters apart. Other control
        characters, except a newline, are dropped.

        With ``rom_codes``, a code whose shape the package lacks is shown as ``?`` whenever it has
        to be sent as a bitmap. A repaint also shows ``?`` if that character was proportional, drawn
        with another pen, or partly drawn over.

        Text in a font file stays inside the box that ``measure`` gives. If the first letter reaches
        left of its origin, as a J may, the whole line moves right by that much. A fallback font
        stands on the ROM font's baseline, and is sized to fit the line. A pixel font cannot be
        shrunk, and is enlarged only by a whole factor.

        :param xy: Where the text starts, in pixels. This is its top-left corner, or its top-right
            corner with ``backwards``, or its bottom-left corner with both ``backwards`` and
            ``vertical``.
        :param string: The text. A newline starts a new line, or with ``vertical`` a new column to
            the right.
        :param font: A name from ``fonts``, the path of a font file, or a Pillow font.
        :param proportional: Whether narrow characters take less room. By default only the mini font
            is proportional. Only for a ROM font.
        :param spacing: The dark columns after each character, 1 to 8. The default depends on the
            font. Only for a ROM font.
        :param pen: How the new pixels combine with those on the display: ``"overwrite"``,
            ``"and"``, ``"or"`` or ``"xor"``.
        :param backwards: Write from right to left, or with ``vertical`` from bottom to top.
        :param vertical: Write from top to bottom, with upright characters.
        :param rom_codes: Take each byte or character of ``string``, except a newline, as a code in
            the datasheet's table for the ROM font. A code outside the table is refused, so text can
            never become a command.
        :raises ArgumentError: A value is malformed, or there is no such font or code.
        """
        found = self._fonts.find(font, proportional, spacing, rom_codes=rom_codes)
        corner, pen = arguments.point(xy), arguments.choice(Pen, pen)
        drawing = found.directed_drawing(corner, found.printable(string), pen, backwards, vertical)
        self._dispatcher.draw(drawing)

    def measure(
        self,
        string: str | bytes,
        font: Any = "5x7",
        *,
        proportional: bool | None = None,
        spacing: int | None = None,
        vertical: bool = False,
        rom_codes: bool = False,
    ) -> tuple[int, int]:
        """Return the size that ``text`` would take with these arguments. Nothing is sent.

        For proportional text in a ROM font other than mini, the width is an estimate.

        :param string: The text.
        :param font: A name from ``fonts``, the path of a font file, or a Pillow font.
        :param proportional: Whether narrow characters take less room. By default only the mini font
            is proportional. Only for a ROM font.
        :param spacing: The dark columns after each character, 1 to 8. The default depends on the
            font. Only for a ROM font.
        :param vertical: Measure text that is written from top to bottom.
        :param rom_codes: Take ``string`` as codes of the ROM font, as for ``text``.
        :returns: The width and height in pixels, including the gaps after and under the characters.
        :raises ArgumentError: A value is malformed, or there is no such font or code.
        """
        found = self._fonts.find(font, proportional, spacing, rom_codes=rom_codes)
        return found.measure(string, vertical)

    def bitmap(self, xy: Point, image: Image.Image, *, pen: Pen | str = Pen.OVERWRITE) -> None:
        """Draw an image, and leave the rest of the display as it is.

        On the GW128x32C and GU96x8M, the driver applies the pen itself. ROM text under the image is
        then redrawn in this package's own shapes.

        :param xy: The top-left corner, in pixels.
        :param image: A Pillow image of any size and mode.
        :param pen: How the new pixels combine with those on the display: ``"overwrite"``,
            ``"and"``, ``"or"`` or ``"xor"``.
        :raises ArgumentError: A value is malformed.
        """
        # Copy the image, since the caller may change it before a batch has sent it.
        picture = monochrome(arguments.picture("A bitmap", image), self._framing.dither).copy()
        values = arguments.point(xy), picture, arguments.choice(Pen, pen)
        self._dispatcher.draw(Drawing(Surface.bitmap, values))

    def pixel(self, xy: Point, lit: bool = True) -> None:
        """Light one pixel, or darken it.

        :param xy: The pixel's ``(x, y)``.
        :param lit: True lights the pixel, and False darkens it.
        :raises ArgumentError: The point is malformed.
        """
        self._dispatcher.draw(Drawing(Surface.pixel, (arguments.point(xy), bool(lit))))

    def line(self, start: Point, end: Point) -> None:
        """Draw a lit line, one pixel wide.

        :param start: The ``(x, y)`` of its first pixel.
        :param end: The ``(x, y)`` of its last pixel.
        :raises ArgumentError: A point is malformed.
        """
        self._dispatcher.draw(Drawing(Surface.line, (arguments.point(start), arguments.point(end))))

    def fill(self, box: Box) -> None:
        """Light every pixel in a box.

        :param box: ``(left, top, right, bottom)`` in pixels. All four edges are included.
        :raises ArgumentError: The box is malformed, or its corners are in the wrong order.
        """
        self._shape(AreaEffect.FILL, box)

    def clear(self, box: Box | None = None) -> None:
        """Darken every pixel in a box, or the whole display if no box is given.

        :param box: ``(left, top, right, bottom)`` in pixels. All four edges are included.
        :raises ArgumentError: The box is malformed, or its corners are in the wrong order.
        """
        if box is None:
            self.display(Image.new("1", self.size))
        else:
            self._shape(AreaEffect.CLEAR, box)

    def invert(self, box: Box) -> None:
        """Swap lit and dark inside a box. Unlike ``negative``, it leaves later drawing alone.

        :param box: ``(left, top, right, bottom)`` in pixels. All four edges are included.
        :raises ArgumentError: The box is malformed, or its corners are in the wrong order.
        """
        self._shape(AreaEffect.INVERT, box)

    def outline(self, box: Box, lit: bool = True) -> None:
        """Draw the outline of a box, one pixel wide.

        :param box: ``(left, top, right, bottom)`` in pixels. All four edges are included.
        :param lit: True lights the outline, and False darkens it.
        :raises ArgumentError: The box is malformed, or its corners are in the wrong order.
        """
        self._shape(AreaEffect.SET_OUTLINE if lit else AreaEffect.CLEAR_OUTLINE, box)

    def batch(self) -> AbstractContextManager[None]:
        """Collect the drawing in a ``with`` block, and send only the net change at its end.

        Use this to put text on top of a frame without blinking. Text that the previous block left
        in the same place is not sent again.

        The block collects ``display``, ``text``, ``bitmap``, ``icons.draw`` and the shapes.
        ``show``, ``hide`` and ``contrast`` act at once. Any other call first sends what has been
        collected so far. If the block raises an error, whatever has not been sent is dropped.

        In background mode your program does not wait for the block to be sent, nor for ``show``,
        ``hide`` or ``contrast`` inside it.
        """
        return self._dispatcher.batch()

    def screensaver(
        self, *, dim_after: float | None = None, blank_after: float | None = None, level: int = 0
    ) -> None:
        """Prevent burn-in by dimming and then blanking the display while nothing changes.

        A change to the picture, or a key press, wakes the display. Call this with neither time to
        switch the screen saver off.

        Sending an unchanged frame or calling ``contrast`` does not wake the display, and neither
        does the movement of ``orbit``.

        :param dim_after: The seconds without a change before the display dims.
        :param blank_after: The seconds without a change before the display goes dark.
        :param level: The dimmed brightness, as for ``contrast``.
        :raises ArgumentError: A value is out of range.
        """
        preload("luma_noritake.native.screensaver")
        from luma_noritake.native.screensaver import ScreenSaver

        times = [
            None if seconds is None else arguments.number(name, seconds, 0)
            for name, seconds in (("dim_after", dim_after), ("blank_after", blank_after))
        ]
        step = self._brightness_step(level)

        def configure() -> None:
            self._session.targets.require_live("start the screen saver")
            if self._screen_saver is None:
                self._screen_saver = ScreenSaver(self._handle)
            self._screen_saver.configure(times[0], times[1], step)

        self._handle.run(configure)

    @cached_property
    def _fonts(self) -> "Fonts":
        return self._load_fonts(self.rotate, None)

    def _load_fonts(self, rotate: int, fallback_font: Any) -> "Fonts":
        preload("luma_noritake.native.fonts")
        from luma_noritake.native.fonts import Fonts

        height = self.model.width if rotate % 2 else self.model.height
        return Fonts(self.model, height, fallback_font)

    def _shape(self, shape: AreaEffect, box: Box) -> None:
        self._dispatcher.draw(Drawing(Surface.shape, (shape, arguments.box(box))))

    def _surface(self) -> Surface:
        return Surface(self._session, self.rotate)

    def _show_picture(self, picture: Image.Image) -> None:
        self._dispatcher.show(self._session.grid.pack(picture))

    def _follow_pages(self, page: Callable[[], PageTurn | None]) -> None:
        def turn_page() -> None:
            if pictures := page():
                self._session.turn_page(*map(self._session.grid.pack, pictures))

        self._handle.add_periodic_task(turn_page)

    @property
    def _outage(self) -> LinkError | None:
        return self._session.status.outage

    def _run_unattended(self, repaint_every: float) -> None:
        self._session.status.outlasts_failures = True
        # A still picture sends nothing, so an unplugged port would go unnoticed. `drain` fails on
        # such a port.
        self._handle.add_periodic_task(self._session.link.interface.drain)
        if not self._repaints:
            self._start_repainting(repaint_every, only_unseen=True)

    def _start_repainting(self, seconds: float, only_unseen: bool) -> None:
        from luma_noritake.driver.session.repaint import Repainter

        self._repaints = True
        every = IDLE_SECONDS if only_unseen else min(seconds, TASK_SECONDS)
        session = self._session
        repainter = Repainter(session.family, session.targets, session.sender, seconds, only_unseen)
        self._handle.add_periodic_task(repainter, every)

    def _show_notice(self, picture: Image.Image | None) -> None:
        bits = None if picture is None else self._session.grid.pack(picture)
        self._handle.show_notice(bits)

    def _close(self, keep_picture: bool) -> None:
        self._stop_listening()
        try:
            self._handle.close(keep_picture)
        finally:
            if self._session.status.condition is Condition.CLOSED:
                self._unregister()
                self._close_features()

    def _brightness_step(self, level: int) -> int:
        """Convert luma's level, 0 to 255, to the module's brightness step, from 1 up."""
        return 1 + int(arguments.number("level", level, 0, 255)) * self._family.brightest // 256

    def _allowed_step(self, level: int) -> int:
        """The step for this level, unless ``brightness=`` has fixed the step."""
        step = self._brightness_step(level)
        return self._session.options.fixed_level or step

    def _add_features(self) -> None:
        """Create the family's own objects, such as its keypad."""

    def _close_features(self) -> None:
        """Wake any thread that waits on the family's own objects, such as for a key press."""


_D = TypeVar("_D", bound=Device)
_made: dict[tuple[type, Model], type] = {}


def part_class(base: type[_D], model: Model) -> type[_D]:
    """The subclass of ``base`` that drives ``model``. It is made once, on first use."""
    if (base, model) not in _made:
        members = {
            "model": model,
            "__doc__": f"{model.part_number}.",
            "__module__": "luma_noritake.device",
        }
        _made.setdefault((base, model), type(model.name.replace("-", "_"), (base,), members))
    return cast("type[_D]", _made[base, model])
