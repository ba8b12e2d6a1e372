"""What every model can do: luma's contract, and text and drawing."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeVar, cast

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


class Start(NamedTuple):
    """How a new device treats its module. See ``controls.starting_gently``."""

    gently: bool = False
    write_only: bool = False


_USUAL_START = Start()
requested_start = ContextVar("requested_start", default=_USUAL_START)


class Device(Managed):
    """What every model can do. Any thread, signal handler or forked process may call it.

    Native drawing, such as ``text`` and ``fill``, is in pixels of the glass, follows the rotation
    and is clipped at the edge. Any call that sends may raise ``LinkError``, and the next one then
    repaints.

    :param serial_interface: A bus from ``luma_noritake.interface``, one of luma's, or any object
        with ``data()`` and ``cleanup()``. By default ``i2c()``, as in luma.
    :param rotate: Quarter turns clockwise, 0 to 3.
    :param persist: Leave the picture and the effects on the glass at cleanup.
    :param background: Return from ``display`` at once, and paint only the newest frame.
    :param verify: Check now and then that the module is in step, where it can answer.
    :param area_write: Whether a K6xx module has graphic area write. By default it is found out.
        **True on firmware without it runs pictures as commands.**
    :param repaint_every: Seconds between full repaints, 0.1 or more, to heal a link that cannot
        answer.
    :param plain: Draw frames only with the commands that owners' drivers use on real modules.
    :param bitmaps: Send text, lines and shapes as bitmaps, in place of the module's own.
    :param bottom_origin: For a GW128x32C that draws every picture seven rows too high. It implies
        ``plain``, and other models ignore it.
    :param slowdown: Send this many times slower than the datasheet allows, from 1 to 100.
    :param trace: A file in which to record the bytes of both directions, with their times.
    :param dither: How greys and colours become dots: ``"auto"``, ``"threshold"``, ``"ordered"`` or
        ``"diffusion"``.
    :param frame_size: The ``(width, height)`` of the program's frames before rotation, if not the
        glass's. Smaller frames are centred, and larger ones fitted as ``fit`` says.
    :param frame_mode: The ``mode`` that luma's canvas draws in: ``"1"``, ``"RGB"`` or ``"RGBA"``.
    :param fit: For a frame with more rows than the glass. ``"auto"`` closes up lines of text, in
        pages if need be, and scales pictures. ``"scale"`` and ``"pages"`` do that to every frame.
    :param enlarge: Enlarge a smaller frame by a whole factor.
    :param crop: Cut a larger frame down to its middle, instead of scaling it.
    :param brightness: Hold the glass at the lit level nearest to this percentage, from 0 to 100.
        ``contrast`` and ``fade`` then choose no other lit level.
    :param negative: Start with lit and dark swapped.
    :param orbit: Against burn-in, move the picture by a pixel every so many seconds, 0.1 or more.
    :param fallback_font: The path of a font file, or a Pillow font, for the characters that a ROM
        font and this package's own shapes lack.
    :param kwargs: Other keywords, such as luma's ``width``, ``height`` and ``mode``, are ignored.
        One that is a letter away from ours is logged as a warning.
    :raises ArgumentError: A value is out of range, or the model does not have this bus.
    :raises DeviceInUseError: Another device is using the interface.
    :raises LinkError: The module could not be started.
    """

    #: The facts about this part, such as its size, fonts and buses.
    model: ClassVar[Model]
    #: Where several modules can share a line, the class that makes one display of them.
    _grid: ClassVar[type[Managed] | None] = None
    _driver_class: ClassVar[type[FamilyDriver]]
    _family: FamilyDriver
    _screen_saver: "ScreenSaver | None" = None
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
        address = getattr(self, "address", 0)
        start = requested_start.get()
        warn_of_misspellings(type(self), kwargs)
        trace = None if is_reimporting_program() else trace
        options = Options(
            verify,
            area_write,
            plain,
            bitmaps,
            bottom_origin,
            slowdown,
            trace,
            address,
            level,
            *start,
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
        """The ``frames``, ``drops``, ``bytes``, ``resends`` and ``recoveries`` so far."""
        return self._session.counters

    @property
    def answers(self) -> bool:
        """Whether the module has been heard, which verification and keys need."""
        return self._session.status.answers

    def negative(self, on: bool = True) -> None:
        """Swap lit and dark on the whole glass, now and for all that is drawn later.

        Except on the GU96x8M, the host does this, so text goes as bitmaps meanwhile.

        :param on: False returns to the usual picture.
        :raises UnsupportedError: A macro is being recorded. Only the GU96x8M's macros can do this.
        """
        if not self._is_frozen:
            self._handle.run(lambda: self._session.set_negative(bool(on)))

    def flush(self) -> None:
        """Return once the glass shows all that was asked for."""
        self._handle.run(self._session.sender.flush)

    def show(self) -> None:
        """Turn the glass on. If it is on already, this returns at once."""
        if not self._is_frozen:
            self._dispatcher.set_power(True)

    def hide(self) -> None:
        """Turn the glass off. The picture is kept."""
        if not self._is_frozen:
            self._dispatcher.set_power(False)

    def contrast(self, level: int) -> None:
        """Set the brightness. If that changes nothing, this returns at once.

        :param level: From 0, the module's dimmest lit level, to 255.
        :raises ArgumentError: The level is out of range.
        """
        if not self._is_frozen:
            self._dispatcher.set_brightness(self._allowed_step(level))

    def check(self) -> bool:
        """Ask the module now whether it has received everything, and repaint it if not.

        :returns: False if it was out of step. True also where it cannot answer.
        """
        return self._handle.run(self._session.verifier.check)

    def repaint(self) -> None:
        """Send the picture and the settings again, whatever the module is thought to show."""
        self._handle.run(self._session.repaint)

    def reset(self) -> None:
        """Return to a blank glass with no effects, at ``brightness`` or else the brightest."""
        self._handle.run(self._session.reset)

    def command(self, *cmd: int) -> None:
        """Send raw bytes, slowly enough for any command that does not write EEPROM.

        The next frame repaints the whole glass. Nothing stops these bytes from writing EEPROM,
        or from changing a fixed ``brightness``.

        The module reads each byte as the value given. Where it takes 60H for a hex prefix, as a
        GU96x8M always does and others do after ``hex_mode(True)``, the driver doubles that byte.
        So give 60H once, and write no hex sequences. On a GU96x8M, leave the toggles 11H to 14H
        and the address to the driver, which cannot see that raw bytes have changed them.

        :param cmd: The bytes, each from 0 to 255.
        :raises ArgumentError: One is out of range.
        """
        data = bytes(arguments.integer("A byte", byte, 0, 0xFF) for byte in cmd)
        self._handle.run(lambda: self._session.send_raw(data))

    def data(self, data: Any) -> None:
        """The same as ``command``, since these modules have no data/command line.

        :param data: A sequence of bytes, each from 0 to 255.
        :raises ArgumentError: One is out of range.
        """
        self.command(*data)

    @property
    def fonts(self) -> tuple[str, ...]:
        """The names of the model's ROM fonts."""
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
        """Write any text. What a ROM font lacks is drawn, or else transliterated.

        :param xy: The corner where the text starts, in pixels. That is the top-left one, or with
            ``backwards`` the top-right one, or with ``vertical`` as well the bottom-left one.
        :param string: The text. A newline starts a line below, or a column to the right.
        :param font: One of ``fonts``, the path of a font file, or a Pillow font.
        :param proportional: Whether narrow characters take less room. By default only in the mini
            font.
        :param spacing: Dark columns after each character, 1 to 8. By default, the font's own.
        :param pen: How it combines with the glass: ``"overwrite"``, ``"and"``, ``"or"`` or
            ``"xor"``.
        :param backwards: Go from right to left, or with ``vertical`` upwards.
        :param vertical: Go downwards, with upright characters.
        :param rom_codes: The text, as bytes or a str, holds codes from the ROM font's table in
            the datasheet, and newlines. Any other code is refused, so none becomes a command.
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
        """Find out how much room ``text`` would take. Nothing is sent.

        :param string: The text.
        :param font: One of ``fonts``, the path of a font file, or a Pillow font.
        :param proportional: Whether narrow characters take less room. By default only in the mini
            font.
        :param spacing: Dark columns after each character, 1 to 8. By default, the font's own.
        :param vertical: Each line is a column.
        :param rom_codes: The text holds codes of the font's table.
        :returns: The width and height in pixels, with the gaps after and under the characters.
        :raises ArgumentError: A value is malformed, or there is no such font or code.
        """
        found = self._fonts.find(font, proportional, spacing, rom_codes=rom_codes)
        return found.measure(string, vertical)

    def bitmap(self, xy: Point, image: Image.Image, *, pen: Pen | str = Pen.OVERWRITE) -> None:
        """Draw an image, and leave the rest of the glass as it is.

        :param xy: The top-left corner, in pixels.
        :param image: A Pillow image of any size and mode.
        :param pen: How it combines with the glass: ``"overwrite"``, ``"and"``, ``"or"`` or
            ``"xor"``.
        :raises ArgumentError: A value is malformed.
        """
        # A copy, since a batch keeps it.
        picture = monochrome(arguments.picture("A bitmap", image), self._framing.dither).copy()
        values = arguments.point(xy), picture, arguments.choice(Pen, pen)
        self._dispatcher.draw(Drawing(Surface.bitmap, values))

    def pixel(self, xy: Point, lit: bool = True) -> None:
        """Light one pixel, or darken it.

        :param xy: Its ``(x, y)``.
        :param lit: False darkens it.
        :raises ArgumentError: The point is malformed.
        """
        self._dispatcher.draw(Drawing(Surface.pixel, (arguments.point(xy), bool(lit))))

    def line(self, start: Point, end: Point) -> None:
        """Light a line.

        :param start: The ``(x, y)`` of its first pixel.
        :param end: That of its last.
        :raises ArgumentError: A point is malformed.
        """
        self._dispatcher.draw(Drawing(Surface.line, (arguments.point(start), arguments.point(end))))

    def fill(self, box: Box) -> None:
        """Light a box.

        :param box: ``(left, top, right, bottom)`` in pixels, all four included.
        :raises ArgumentError: The box is malformed or inside out.
        """
        self._shape(AreaEffect.FILL, box)

    def clear(self, box: Box | None = None) -> None:
        """Darken a box, or without one the whole display.

        :param box: ``(left, top, right, bottom)`` in pixels, all four included.
        :raises ArgumentError: The box is malformed or inside out.
        """
        if box is None:
            self.display(Image.new("1", self.size))
        else:
            self._shape(AreaEffect.CLEAR, box)

    def invert(self, box: Box) -> None:
        """Swap lit and dark inside a box, once. ``negative`` does it for good.

        :param box: ``(left, top, right, bottom)`` in pixels, all four included.
        :raises ArgumentError: The box is malformed or inside out.
        """
        self._shape(AreaEffect.INVERT, box)

    def outline(self, box: Box, lit: bool = True) -> None:
        """Light a box's edge, or darken it.

        :param box: ``(left, top, right, bottom)`` in pixels, all four included.
        :param lit: False darkens it.
        :raises ArgumentError: The box is malformed or inside out.
        """
        self._shape(AreaEffect.SET_OUTLINE if lit else AreaEffect.CLEAR_OUTLINE, box)

    def batch(self) -> AbstractContextManager[None]:
        """Send the frame and the drawing in a ``with`` block as one net change, when it ends.

        Text that the last block left in the same place costs nothing, and never blinks. ``show``,
        ``hide`` and ``contrast`` act at once. Any other call first sends what has been collected.
        If the block raises an error, what it has collected is dropped.

        In background mode, neither the block nor those three calls inside it wait for the link.
        """
        return self._dispatcher.batch()

    def screensaver(
        self, *, dim_after: float | None = None, blank_after: float | None = None, level: int = 0
    ) -> None:
        """Against burn-in, dim and then blank a picture that stands still.

        A change or a key wakes the glass. With neither time given, the screen saver is off.

        :param dim_after: Seconds without a change before the glass dims.
        :param blank_after: Seconds without a change before it goes dark.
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
        # This fails on a port that has gone, which a still picture would never find out.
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

    def _cover(self, picture: Image.Image | None) -> None:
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
        """luma's 0 to 255 as one of the module's lit levels, which start at 1."""
        return 1 + int(arguments.number("level", level, 0, 255)) * self._family.brightest // 256

    def _allowed_step(self, level: int) -> int:
        """The step for this level, or the one that ``brightness=`` holds the glass at."""
        step = self._brightness_step(level)
        return self._session.options.fixed_level or step

    def _add_features(self) -> None:
        """Create the family's own objects, such as its keypad."""

    def _close_features(self) -> None:
        """End whatever waits on the family's own objects."""


_D = TypeVar("_D", bound=Device)
_made: dict[tuple[type, Model], type] = {}


def part_class(base: type[_D], model: Model) -> type[_D]:
    """The one subclass of ``base`` that drives ``model``."""
    if (base, model) not in _made:
        members = {
            "model": model,
            "__doc__": f"{model.part_number}.",
            "__module__": "luma_noritake.device",
        }
        _made.setdefault((base, model), type(model.name.replace("-", "_"), (base,), members))
    return cast("type[_D]", _made[base, model])
