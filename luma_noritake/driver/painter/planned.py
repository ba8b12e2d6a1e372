"""What the K6xx painters share: they ask the planner, and encode its plan."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import ClassVar

from luma_noritake.driver.painter.base import Painter, PainterOptions
from luma_noritake.driver.planner import THICKNESS, Area, Costs, Plan, Planner, Strip, tile
from luma_noritake.driver.protocol.command import Command, joined
from luma_noritake.driver.protocol.dialect import Opcode
from luma_noritake.models import Model
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.picture.strips import Picture
from luma_noritake.support.arguments import Box, Point, integer
from luma_noritake.support.caching import cached_property

#: The longest header of any family, and one byte of data.
_SHORTEST_LIMIT = 7
_NO_LIMIT = 0xFFFF
#: An unchanged pixel is never wrong for over 20 ms. The rest is a margin for the host.
_BLINK_SECONDS = 0.019


class PlannedPainter(Painter):
    """Tracks the write mode and the cursor that its commands leave."""

    _areas: ClassVar[Mapping[AreaEffect, Opcode]] = {}

    def __init__(self, model: Model, options: PainterOptions) -> None:
        super().__init__(model, options)
        cost, area_write, longest, repeatable, plain = options
        timing = model.timing
        self._plain = plain
        self._area_write = area_write and not plain
        self._longest = (
            _NO_LIMIT
            if longest is None
            else integer("longest", longest, _SHORTEST_LIMIT, _NO_LIMIT)
        )
        self._repeatable = repeatable
        #: Whether a write may start from wherever the last one left the cursor.
        self._reuses_cursor = not (repeatable or plain)
        self._effects = frozenset(self._areas) - ({AreaEffect.INVERT} if repeatable else set())
        unit = cost(timing.graphic)
        # Where bytes take no time at all, the fewest are best.
        byte, area = (cost(timing.byte) / unit, cost(timing.area) / unit) if unit else (1, 1)
        self._costs = self._price(byte, area)
        # A packet waits for the last one's acknowledgement, for a time that no cost tells.
        if unit and not repeatable:
            self._costs = self._costs._replace(blink=_BLINK_SECONDS / unit)
        if plain:
            self._costs = Costs(strip=self._costs.strip, longest=self._costs.longest)
        #: What a cursor move costs, in bytes of picture data.
        self._move = 3 * byte
        self.forget()

    @cached_property
    def _planner(self) -> Planner:
        """Made on first use, since its masks are large and a painter is often replaced unused."""
        return Planner(self._grid, self._costs)

    def forget(self) -> None:
        self._cursor: Point | None = None
        #: The orientation that needs no change of write mode.
        self._upright: bool | None = None

    def paint_around(
        self, shown: int, wanted: int, unknown: int, spared: int
    ) -> tuple[list[Command], int]:
        if not (shown ^ wanted | unknown) & ~spared:
            return [], 0
        picture = Picture(self._grid, wanted)
        commands, touched = [], 0
        for stage in self._planner.plan(shown, wanted, unknown, spared, self._upright, self.steady):
            if spared:
                encoded, written = self._encode_around(stage, picture, spared)
                commands += encoded
                touched |= written
            else:
                commands += self._encode(stage, picture, stretch=True)
        return commands, touched

    def patch(self, wanted: int, box: Box) -> list[Command]:
        return self._encode(
            Plan([], [], self._tile(box)), Picture(self._grid, wanted), stretch=False
        )

    @abstractmethod
    def _price(self, byte: float, area: float) -> Costs:
        """The costs, given those of an ordinary byte and of the last byte of an area command."""

    @abstractmethod
    def _encode(self, plan: Plan, picture: Picture, stretch: bool) -> list[Command]:
        """With ``stretch``, a strip may cover more pixels where that saves time."""

    def _encode_around(
        self, plan: Plan, picture: Picture, spared: int
    ) -> tuple[list[Command], int]:
        """Like ``_encode``. Also gives the spared pixels that whole bytes could not avoid."""
        strips = list(dict.fromkeys(self._thickened(strip, spared) for strip in plan.strips))
        touched = 0
        for strip in strips:
            touched |= spared & self._grid.mask(strip.box)
        return self._encode(plan._replace(strips=strips), picture, stretch=False), touched

    def _thickened(self, strip: Strip, spared: int) -> Strip:
        """The strip made eight thick, on whichever side has the fewest spared pixels."""
        x, y = self._whole_bytes(strip)
        length, slack = strip.length, THICKNESS - strip.thickness
        if strip.upright:
            starts = [(x, top) for top in range(y, max(strip.y - slack, 0) - 1, -1)]
        else:
            starts = [(left, y) for left in range(x, max(strip.x - slack, 0) - 1, -1)]
        choices = [Strip(*start, length, THICKNESS, strip.upright) for start in starts]
        return min(choices, key=lambda each: (spared & self._grid.mask(each.box)).bit_count())

    def _area(self, area: Area) -> Command:
        self._cursor = None
        return self._areas[area.effect](self._timing, *area.box)

    def _tile(self, box: Box, thin: bool = False) -> list[Strip]:
        """The cheapest strips that cover a box and spill the least. ``thin`` ones never spill."""
        left, top, right, bottom = box

        def backed_up(strip: Strip) -> Strip:
            # A last strip that must be eight thick overlaps the one before, to stay in the box.
            if strip.upright:
                return strip._replace(y=max(top, min(strip.y, bottom + 1 - THICKNESS)))
            return strip._replace(x=max(left, min(strip.x, right + 1 - THICKNESS)))

        def rank(strips: list[Strip]) -> tuple[int, float]:
            _, _, length, thickness, upright = strips[0]
            spill = 0 if thin else (THICKNESS - thickness) * length
            switch = self._costs.switch if self._upright is (not upright) else 0
            return spill, len(strips) * (self._costs.strip + length) + switch

        strips = tile(box, True)
        if self._costs.has_sideways:
            strips = min(strips, tile(box, False), key=rank)
        return strips if thin else [backed_up(s)._replace(thickness=THICKNESS) for s in strips]

    def _resumed(self, strip: Strip, start: Point | None) -> Strip | None:
        """The strip stretched back to ``start``, if that costs no more than moving the cursor."""
        if start is None or not self._reuses_cursor:
            return None
        x, y = start
        if strip.upright:
            lead, offset, room = strip.x - x, strip.y - y, self._grid.height - y
        else:
            lead, offset, room = strip.y - y, strip.x - x, self._grid.width - x
        if (
            0 <= lead <= self._move
            and 0 <= offset <= THICKNESS - strip.thickness
            and room >= THICKNESS
        ):
            return Strip(x, y, lead + strip.length, THICKNESS, strip.upright)
        return None

    def _placed(self, write: Command, move_opcode: int, x: int, y: int) -> list[Command]:
        """A write after any cursor move that it needs, as one command if the two fit into one."""
        if self._reuses_cursor and self._cursor == (x, y):
            return [write]
        move = Command("cursor position", bytes((move_opcode, x, y)), ((3, self._timing.byte),))
        fits = len(move.data) + len(write.data) <= self._longest
        return [joined(move, write)] if fits else [move, write]

    def _whole_bytes(self, strip: Strip) -> Point:
        """Where a strip starts once it is eight thick, which must not take it past an edge."""
        if strip.upright:
            return strip.x, min(strip.y, self._grid.height - THICKNESS)
        return min(strip.x, self._grid.width - THICKNESS), strip.y
