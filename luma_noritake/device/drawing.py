"""The text, drawing and phosphor care that every model has."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from PIL import Image

from luma_noritake import arguments
from luma_noritake.arguments import Box, Point
from luma_noritake.device.base import Display
from luma_noritake.native import batch, text
from luma_noritake.native.batch import Batch, Drawing
from luma_noritake.native.screensaver import ScreenSaver
from luma_noritake.native.surface import Surface
from luma_noritake.picture.bitmap import Effect
from luma_noritake.picture.convert import monochrome
from luma_noritake.protocol.dialect import Pen


class Device(Display):
    """What all the models can do. Coordinates follow the rotation, and drawing is clipped."""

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
        """Write any text in a ROM font, with its top-left corner at ``xy``.

        :param proportional: By default only the mini font is.
        :param spacing: Dark columns after each character, 1 to 8.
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
        """The width and height of the text's cells, with the gaps after and under them."""
        style = text.find_style(self.model, font, proportional, spacing)
        return text.measure(self.model, string, style)

    def bitmap(self, xy: Point, image: Image.Image, *, pen: Pen | str = Pen.OVERWRITE) -> None:
        """Draw an image with its top-left corner at ``xy``, and leave the rest as it is."""
        # A copy, since a batch keeps it.
        picture = monochrome(arguments.picture("A bitmap", image), self._framing.dither).copy()
        values = arguments.point(xy), picture, arguments.choice(Pen, pen)
        self._draw(Drawing(Surface.bitmap, values))

    def pixel(self, xy: Point, lit: bool = True) -> None:
        """Light one pixel, or darken it."""
        self._draw(Drawing(Surface.pixel, (arguments.point(xy), bool(lit))))

    def line(self, start: Point, end: Point) -> None:
        """Light a line, both ends included."""
        self._draw(Drawing(Surface.line, (arguments.point(start), arguments.point(end))))

    def fill(self, box: Box) -> None:
        """Light an inclusive box, (left, top, right, bottom)."""
        self._shape(Effect.FILL, box)

    def clear(self, box: Box | None = None) -> None:
        """Darken a box, or the whole display."""
        if box is None:
            self.display(Image.new("1", self.size))
        else:
            self._shape(Effect.CLEAR, box)

    def invert(self, box: Box) -> None:
        """Swap lit and dark inside a box."""
        self._shape(Effect.INVERT, box)

    def outline(self, box: Box, lit: bool = True) -> None:
        """Light a box's edge, or darken it."""
        self._shape(Effect.SET_OUTLINE if lit else Effect.CLEAR_OUTLINE, box)

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Send the frame and the drawing in a ``with`` block as one net change, when it ends.

        Text that the last block left in the same place costs nothing, and never blinks. Calls that
        do not draw, such as ``contrast``, act at once. If the block raises, nothing is drawn.
        """
        caller = self._handle.caller
        if caller.batch is not None:
            yield
            return
        try:
            caller.batch = Batch()
            yield
            collected = caller.batch
        finally:
            caller.batch = None
        send = partial(batch.send, self._surface(), collected)
        if collected.frame is None:
            self._handle.run(send)
        else:
            self._send_frame(collected.frame, send)

    def screensaver(
        self, *, dim_after: float | None = None, blank_after: float | None = None, level: int = 0
    ) -> None:
        """Against burn-in: dim to ``level``, then blank, after so many seconds without a change.

        A change or a key wakes the glass. With neither time given, the screen saver is off.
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

    def _shape(self, shape: Effect, box: Box) -> None:
        self._draw(Drawing(Surface.shape, (shape, arguments.box(box))))

    def _draw(self, drawing: Drawing) -> None:
        if self._handle.caller.batch is None:
            self._handle.run(lambda: self._session.draw(drawing.on(self._surface())))
        else:
            self._handle.caller.batch.drawings.append(drawing)
