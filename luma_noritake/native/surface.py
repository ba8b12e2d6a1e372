"""Draws shapes and bitmaps on top of the picture, in the user's rotation.

Each drawing uses the module's own command if there is one, and a bitmap otherwise. A ``Dialect``
supplies those commands for one model. The state is the driver's record of what the module should
show (``driver/session/state.py``).
"""

from collections.abc import Sequence

from PIL import Image, ImageDraw

from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.dialect import Dialect, Pen, Style
from luma_noritake.driver.session.base import Session
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.picture.convert import rotated
from luma_noritake.support.arguments import Box, Point


def combined(bits: int, new: int, mask: int, pen: Pen) -> int:
    """The picture after ``new``, which lies inside ``mask``, is written with a pen."""
    if pen is Pen.OVERWRITE:
        return bits & ~mask | new
    if pen is Pen.AND:
        return bits & (new | ~mask)
    return bits | new if pen is Pen.OR else bits ^ new


def _decided(new: int, mask: int, pen: Pen) -> int:
    """The pixels that such a write lights or darkens, whatever they showed before."""
    return mask ^ combined(0, new, mask, pen) ^ combined(mask, new, mask, pen)


class _OnlyBitmaps(Dialect):
    """A dialect with no drawing commands, so that everything is sent as bitmaps.

    It is used with ``bitmaps=True``, and while the picture is negative or orbiting, which the
    module's own drawing would ignore.
    """

    def text_settings(self, style: Style) -> None:
        return None

    def characters(self, xy: Point, style: Style, codes: Sequence[int]) -> Command:
        raise AssertionError("text_settings() offers no font")


class Surface:
    """Each drawing method updates the session's state, and returns the commands to send.

    Call the methods inside ``Session.transaction``. They take the user's coordinates, before
    rotation.
    """

    def __init__(self, session: Session, rotate: int) -> None:
        self.session = session
        self.grid = session.grid
        self.rotate = rotate
        width, height = session.model.size
        self.size = (height, width) if rotate % 2 else (width, height)

    @property
    def dialect(self) -> Dialect:
        session = self.session
        native = session.state.view.is_direct and not session.options.bitmaps
        return session.dialect if native else _OnlyBitmaps(session.model)

    def paint_part(self, bits: int, mask: int) -> list[Command]:
        return self.session.target.paint_part(bits, mask)

    def point_on_glass(self, xy: Point) -> Point:
        (x, y), right, bottom = xy, self.grid.width - 1, self.grid.height - 1
        return ((x, y), (right - y, x), (right - x, bottom - y), (y, bottom - x))[self.rotate]

    def box_on_glass(self, box: Box) -> Box:
        (x1, y1), (x2, y2) = self.point_on_glass(box[:2]), self.point_on_glass(box[2:])
        return min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)

    def rotated(self, image: Image.Image) -> Image.Image:
        return rotated(image, self.rotate)

    def holds(self, box: Box) -> bool:
        """Whether a box, in the glass's own coordinates, lies wholly on the glass."""
        return self.grid.clip(box) == box

    def placed(self, xy: Point, image: Image.Image) -> tuple[int, Box] | None:
        """The bits and the box of an image at ``xy``, clipped. None if it is off the glass."""
        whole = self.box_on_glass((*xy, xy[0] + image.width - 1, xy[1] + image.height - 1))
        box = self.grid.clip(whole)
        if box is None:
            return None
        glass = Image.new("1", self.session.model.size)
        glass.paste(self.rotated(image), whole[:2])
        return self.grid.pack(glass), box

    def bitmap(self, xy: Point, image: Image.Image, pen: Pen = Pen.OVERWRITE) -> list[Command]:
        placed = self.placed(xy, image)
        return self._write(*placed, pen) if placed else []

    def drawn_by_module(self, xy: Point, placeholder: Image.Image, pen: Pen, reach: Box) -> None:
        """Note that the module draws a ROM character or an icon, somewhere inside ``reach``.

        The state gets the placeholder, which is our own version of the shape.
        """
        if placed := self.placed(xy, placeholder):
            self._note_write(*placed, pen)
        self.mark_unknown(reach)

    def mark_unknown(self, box: Box) -> None:
        """Note that the glass may differ from the state in ``box`` (in glass coordinates)."""
        clipped = self.grid.clip(box)
        if clipped:
            self.session.target.note_picture(
                self.session.state.bits, unknown=self.grid.mask(clipped)
            )

    def shape(self, shape: AreaEffect, box: Box) -> list[Command]:
        return self._shape(shape, self.box_on_glass(box))

    def pixel(self, xy: Point, lit: bool) -> list[Command]:
        at = self.point_on_glass(xy)
        box = (*at, *at)
        if not self.holds(box):
            return []
        mask = self.grid.mask(box)
        command = self.dialect.pixel(at, lit)
        if command is None:
            return self._write(mask * lit, box, Pen.OVERWRITE)
        self._note_write(mask * lit, box, Pen.OVERWRITE)
        if not self.dialect.pixel_is_certain:
            self.mark_unknown(box)
        return self._native(command)

    def line(self, start: Point, end: Point) -> list[Command]:
        (x1, y1), (x2, y2) = ends = self.point_on_glass(start), self.point_on_glass(end)
        whole = min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)
        if x1 == x2 or y1 == y2:
            return self._shape(AreaEffect.FILL, whole)
        box = self.grid.clip(whole)
        if box is None:
            return []
        glass = Image.new("1", self.session.model.size)
        ImageDraw.Draw(glass).line(ends, fill=1)
        bits = self.grid.pack(glass)
        command = self.dialect.line(*ends) if box == whole else None
        if command is None:
            return self._write(bits, box, Pen.OR)
        self._note_write(bits, box, Pen.OR)
        # No source says which pixels the module picks for a slope.
        self.mark_unknown(box)
        return self._native(command)

    def _shape(self, shape: AreaEffect, whole: Box) -> list[Command]:
        box = self.grid.clip(whole)
        if box is None:
            return []
        state, mask = self.session.state, self.grid.mask(box)
        command = self.dialect.shape(shape, box)
        left, top, right, bottom = whole
        inside = self.grid.clip((left + 1, top + 1, right - 1, bottom - 1))
        if shape in (AreaEffect.SET_OUTLINE, AreaEffect.CLEAR_OUTLINE) and inside:
            if self.dialect.shape(AreaEffect.FILL, box) and (command is None or box != whole):
                return self._edges(
                    AreaEffect.FILL if shape is AreaEffect.SET_OUTLINE else AreaEffect.CLEAR, whole
                )
            mask &= ~self.grid.mask(inside)
        if shape is AreaEffect.INVERT:
            if command is None:
                return self._write(mask, box, Pen.XOR)
            bits = state.bits ^ mask
        else:
            bits = (
                state.bits | mask
                if shape in (AreaEffect.FILL, AreaEffect.SET_OUTLINE)
                else state.bits & ~mask
            )
        if command is None:
            return self.paint_part(bits, mask)
        self.session.target.note_picture(bits, known=0 if shape is AreaEffect.INVERT else mask)
        return self._native(command)

    def _edges(self, shape: AreaEffect, box: Box) -> list[Command]:
        left, top, right, bottom = box
        edges = [(left, y, right, y) for y in (top, bottom)]
        edges += [(x, top, x, bottom) for x in (left, right)]
        return [command for edge in edges for command in self._shape(shape, edge)]

    def _write(self, new: int, box: Box, pen: Pen) -> list[Command]:
        state, target, mask = self.session.state, self.session.target, self.grid.mask(box)
        if pen is not Pen.OVERWRITE and state.unknown & mask:
            # We do not know the pixels under the box, so the module itself has to do the pen's AND,
            # OR or XOR. A macro may later run on any picture, so it leaves that to the module even
            # with ``bitmaps=True``.
            needs_pen = state.see_through and target.painter.uses_pens
            dialect = self.session.dialect if needs_pen else self.dialect
            commands = dialect.with_pen(new, box, pen, target.longest)
            if commands is not None:
                self._note_write(new, box, pen)
                target.forget_settings()
                return commands
        inverted = new if pen is Pen.XOR else 0
        target.note_erased(inverted)
        bits = combined(state.bits, new, mask, pen)
        return self.paint_part(bits, inverted | _decided(new, mask, pen))

    def _note_write(self, new: int, box: Box, pen: Pen) -> None:
        """Tell the session of a write that the module will combine with the glass by itself."""
        mask = self.grid.mask(box)
        bits = combined(self.session.state.bits, new, mask, pen)
        self.session.target.note_picture(bits, known=_decided(new, mask, pen))

    def _native(self, command: Command) -> list[Command]:
        return [*self.session.target.missing_settings(self.dialect.drawing_settings()), command]
