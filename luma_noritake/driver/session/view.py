"""How the picture is put on the glass: as it is, as a negative, or shifted against burn-in."""

from dataclasses import dataclass, replace

from luma_noritake.picture.bitmap import Grid
from luma_noritake.support.arguments import Box, Point

HOME = (0, 0)
#: An *orbit* shifts the picture now and then, through these offsets in order. None is more than a
#: pixel from HOME.
_ORBIT = (HOME, (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1))


@dataclass(frozen=True)
class View:
    grid: Grid
    negative: bool = False
    #: How far the picture is shifted right and down, or None if it does not orbit.
    offset: Point | None = None

    @property
    def is_direct(self) -> bool:
        """Whether the glass shows the picture as it is, so that the module may draw on it too."""
        return not self.negative and self.offset is None

    def glass(self, bits: int) -> int:
        """The picture as the glass shows it: shifted, and inverted if the view is negative."""
        return self.shifted(bits) ^ self.grid.full if self.negative else self.shifted(bits)

    def shifted(self, bits: int) -> int:
        if self.offset is None:
            return bits
        right, down = self.offset
        distance = right + down * self.grid.stride
        bits &= self._visible
        return bits >> distance if distance >= 0 else bits << -distance

    def shifted_box(self, box: Box) -> Box | None:
        """Where a box of the picture is on the glass.

        Each side moves by the offset, unless it lies on the picture's edge. A shift leaves an empty
        margin at one edge of the glass, and a box that reached that edge must cover it too.
        """
        shifts, edges = (self.offset or HOME) * 2, self.grid.box
        left, top, right, bottom = (
            side if side == edge else side + shift
            for side, shift, edge in zip(box, shifts, edges, strict=True)
        )
        return self.grid.clip((left, top, right, bottom))

    def orbited(self, bits: int) -> "View":
        """The view at the orbit's next offset, skipping any that would cut off lit pixels.

        If every offset would, none is skipped.
        """
        start = _ORBIT.index(self.offset or HOME) + 1
        views = [replace(self, offset=place) for place in (_ORBIT[start:] + _ORBIT[:start])[:-1]]
        return next((view for view in views if not bits & ~view._visible), views[0])

    @property
    def _visible(self) -> int:
        """The pixels of the picture that the shift leaves on the glass."""
        (across, down), (_, _, right, bottom) = self.offset or HOME, self.grid.box
        return self.grid.mask(
            (max(-across, 0), max(-down, 0), right - max(across, 0), bottom - max(down, 0))
        )
