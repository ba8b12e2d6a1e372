"""The text, drawing and phosphor care that every model has."""

from contextlib import AbstractContextManager
from functools import partial

from PIL import Image

from luma_noritake import arguments
from luma_noritake.arguments import Box, Point
from luma_noritake.device.base import Display
from luma_noritake.native import batch, text
from luma_noritake.native.batch import Batch, Drawing
from luma_noritake.native.screensaver import ScreenSaver
from luma_noritake.native.surface import Surface
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.picture.convert import monochrome
from luma_noritake.protocol.dialect import Pen


class Device(Display):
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
        glass's. Smaller frames are centred, and larger ones scaled down.
    :param frame_mode: The ``mode`` that luma's canvas draws in: ``"1"``, ``"RGB"`` or ``"RGBA"``.
    :param enlarge: Enlarge a smaller frame by a whole factor.
    :param crop: Cut a larger frame down to its middle, instead of scaling it.
    :param negative: Start with lit and dark swapped.
    :param orbit: Against burn-in, move the picture by a pixel every so many seconds, 0.1 or more.
    :param kwargs: Other keywords, such as luma's ``width``, ``height`` and ``mode``, are ignored.
    :raises ArgumentError: A value is out of range, or the model does not have this bus.
    :raises DeviceInUseError: Another device is using the interface.
    :raises LinkError: The module could not be started.
    """

    _screen_saver: ScreenSaver | None = None

    @property
    def fonts(self) -> tuple[str, ...]:
        """The names of the model's ROM fonts."""
        return tuple(font.name for font in self.model.fonts)

    def text(
        self,
        xy: Point,
        string: str,
        font: str = "5x7",
        *,
        proportional: bool | None = None,
        spacing: int | None = None,
        pen: Pen | str = Pen.OVERWRITE,
    ) -> None:
        """Write any text in a ROM font. What the ROM lacks is drawn or transliterated.

        :param xy: The top-left corner, in pixels.
        :param string: The text. A newline starts a line.
        :param font: One of ``fonts``.
        :param proportional: Whether narrow characters take less room. By default only in the mini
            font.
        :param spacing: Dark columns after each character, 1 to 8. By default, the font's own.
        :param pen: How it combines with the glass: ``"overwrite"``, ``"and"``, ``"or"`` or
            ``"xor"``.
        :raises ArgumentError: A value is malformed, or the model has no such font.
        """
        style = text.find_style(self.model, font, proportional, spacing, pen)
        corner, lines = arguments.point(xy), text.text_lines(string)
        self._draw(Drawing(text.write, (corner, lines, style), True, text.has_known_widths(style)))

    def measure(
        self,
        string: str,
        font: str = "5x7",
        *,
        proportional: bool | None = None,
        spacing: int | None = None,
    ) -> tuple[int, int]:
        """Find out how much room ``text`` would take. Nothing is sent.

        :param string: The text.
        :param font: One of ``fonts``.
        :param proportional: Whether narrow characters take less room. By default only in the mini
            font.
        :param spacing: Dark columns after each character, 1 to 8. By default, the font's own.
        :returns: The width and height in pixels, with the gaps after and under the characters.
        :raises ArgumentError: A value is malformed, or the model has no such font.
        """
        style = text.find_style(self.model, font, proportional, spacing)
        return text.measure(self.model, string, style)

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
        self._draw(Drawing(Surface.bitmap, values))

    def pixel(self, xy: Point, lit: bool = True) -> None:
        """Light one pixel, or darken it.

        :param xy: Its ``(x, y)``.
        :param lit: False darkens it.
        :raises ArgumentError: The point is malformed.
        """
        self._draw(Drawing(Surface.pixel, (arguments.point(xy), bool(lit))))

    def line(self, start: Point, end: Point) -> None:
        """Light a line.

        :param start: The ``(x, y)`` of its first pixel.
        :param end: That of its last.
        :raises ArgumentError: A point is malformed.
        """
        self._draw(Drawing(Surface.line, (arguments.point(start), arguments.point(end))))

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
        """
        return batch.Block(self._handle.caller, self._send_batch)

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
        times = [
            None if seconds is None else arguments.number(name, seconds, 0)
            for name, seconds in (("dim_after", dim_after), ("blank_after", blank_after))
        ]
        step = self._brightness_step(level)

        def configure() -> None:
            self._session.require_live("start the screen saver")
            if self._screen_saver is None:
                self._screen_saver = ScreenSaver(self._handle)
            self._screen_saver.configure(times[0], times[1], step)

        self._handle.run(configure)

    def _shape(self, shape: AreaEffect, box: Box) -> None:
        self._draw(Drawing(Surface.shape, (shape, arguments.box(box))))

    def _draw(self, drawing: Drawing) -> None:
        if self._handle.caller.block is None:
            self._handle.run(lambda: self._session.draw(drawing.on(self._surface())))
        else:
            self._handle.caller.block.collected.drawings.append(drawing)

    def _send_batch(self, collected: Batch) -> None:
        send = self._handle.call if collected.frame is None else self._send_frame
        send(partial(batch.show, self._surface(), collected))
