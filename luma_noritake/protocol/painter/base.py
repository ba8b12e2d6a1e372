"""What the families' painters share."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from luma_noritake.arguments import Box, Point, integer
from luma_noritake.bitmap import Grid
from luma_noritake.models import Model
from luma_noritake.planner import THICKNESS, Costs, Picture, Plan, Planner, Strip
from luma_noritake.protocol.command import Command

#: The longest header of any family, and one byte of data.
_SHORTEST_LIMIT = 7
_NO_LIMIT = 0xFFFF


class Painter(ABC):
    """Makes the commands for a frame, and tracks the write mode and the cursor that they leave."""

    def __init__(
        self,
        model: Model,
        cost: Callable[[float], float],
        area_write: bool,
        longest: int | None,
        repeatable: bool,
    ) -> None:
        self._grid = Grid(model.width, model.height)
        self._timing = timing = model.timing
        self._area_write = area_write
        self._longest = (
            _NO_LIMIT
            if longest is None
            else integer("longest", longest, _SHORTEST_LIMIT, _NO_LIMIT)
        )
        self._repeatable = repeatable
        unit = cost(timing.graphic)
        # Where bytes take no time at all, the fewest are best.
        byte, area = (cost(timing.byte) / unit, cost(timing.area) / unit) if unit else (1, 1)
        self._costs = self._price(byte, area)
        self._planner = Planner(self._grid, self._costs)
        self.forget()

    def forget(self) -> None:
        """Assume nothing of the write mode and the cursor."""
        self._cursor: Point | None = None
        #: The orientation that needs no change of write mode.
        self._upright: bool | None = None

    def paint(self, shown: int, wanted: int, unknown: int = 0) -> list[Command]:
        """Turn ``shown`` into ``wanted``. Nothing is assumed of the pixels in ``unknown``."""
        if shown == wanted and not unknown:
            return []
        plan = self._planner.plan(shown, wanted, unknown, self._upright)
        return self._encode(plan, Picture(self._grid, wanted))

    def patch(self, wanted: int, box: Box) -> list[Command]:
        """Overwrite a box, whatever it shows, without a blink and sparing what lies around it."""
        return self._encode(Plan([], [], self._tile(box)), Picture(self._grid, wanted))

    @abstractmethod
    def _price(self, byte: float, area: float) -> Costs:
        """The costs, given those of an ordinary byte and of the last byte of an area command."""

    @abstractmethod
    def _encode(self, plan: Plan, picture: Picture) -> list[Command]: ...

    def _tile(self, box: Box, thin: bool = False) -> list[Strip]:
        """The cheapest strips that cover a box and spill the least. ``thin`` ones never spill."""
        left, top, right, bottom = box
        width, height = right - left + 1, bottom - top + 1

        def bands(first: int, last: int) -> list[tuple[int, int]]:
            starts = range(first, last + 1, THICKNESS)
            if thin:
                return [(start, min(THICKNESS, last + 1 - start)) for start in starts]
            # The last band backs up over the one before it, rather than leave the box.
            return [(max(first, min(start, last + 1 - THICKNESS)), THICKNESS) for start in starts]

        def rank(strips: list[Strip]) -> tuple[int, float]:
            _, _, length, thickness, upright = strips[0]
            spill = max(thickness - (height if upright else width), 0) * length
            turn = self._costs.turn if self._upright is (not upright) else 0
            return spill, len(strips) * (self._costs.strip + length) + turn

        upright = [Strip(left, y, width, size, True) for y, size in bands(top, bottom)]
        sideways = [Strip(x, top, height, size, False) for x, size in bands(left, right)]
        return min(upright, sideways, key=rank) if self._costs.turns else upright

    def _whole_bytes(self, strip: Strip) -> Point:
        """Where a strip starts once it is eight thick, which must not take it past an edge."""
        if strip.upright:
            return strip.x, min(strip.y, self._grid.height - THICKNESS)
        return min(strip.x, self._grid.width - THICKNESS), strip.y
