"""The base of the K6xx painters, which get a plan from the planner and encode it as commands.

A plan consists of area commands, single pixels and strips. A strip is a run of picture bytes, up to
eight pixels thick. An upright strip has a byte for each column, and a sideways one for each row.
*Spared* pixels are those that a frame must leave alone, such as text that the module has drawn.
"""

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

#: The least that ``longest`` may be: the longest header of any family, and one byte of data.
_SHORTEST_LIMIT = 7
_NO_LIMIT = 0xFFFF
#: How long a pixel that the frame does not change may be wrong. The limit is 20 ms, and 1 ms of
#: that is left as a margin for the host.
_BLINK_SECONDS = 0.019


class PlannedPainter(Painter):
    """Remembers the write mode and cursor that its commands leave, to avoid setting them again."""

    _areas: ClassVar[Mapping[AreaEffect, Opcode]] = {}

    def __init__(self, model: Model, options: PainterOptions) -> None:
        super().__init__(model, options)
        cost, area_write, longest, repeatable, plain, bottom_origin = options
        timing = model.timing
        self._plain, self._bottom_origin = plain, bottom_origin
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
        # Costs are in units of one byte of picture data. If that takes no time, count bytes.
        byte, area = (cost(timing.byte) / unit, cost(timing.area) / unit) if unit else (1, 1)
        self._costs = self._price(byte, area)
        # In packet mode (``repeatable``) ``Costs.blink`` stays 0, so no redraw counts as too quick
        # to see. Each packet waits for the last one's acknowledgement, and ``cost`` does not
        # include that wait.
        if unit and not repeatable:
            self._costs = self._costs._replace(blink=_BLINK_SECONDS / unit)
        if plain:
            self._costs = Costs(strip=self._costs.strip, longest=self._costs.longest)
        #: What a cursor move costs, in bytes of picture data.
        self._move = 3 * byte
        self.forget()

    @cached_property
    def _planner(self) -> Planner:
        """The planner, made on first use: its masks are large, and many painters never paint."""
        return Planner(self._grid, self._costs)

    def forget(self) -> None:
        self._cursor: Point | None = None
        #: Whether the module's write mode is for upright strips. None if that is unknown.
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
        """Return the family's costs, in bytes of picture data.

        ``byte`` is the cost of an ordinary byte, and ``area`` that of an area command's last byte.
        """

    @abstractmethod
    def _encode(self, plan: Plan, picture: Picture, stretch: bool) -> list[Command]:
        """Encode a plan. With ``stretch``, a strip may be enlarged where that saves time."""

    def _encode_around(
        self, plan: Plan, picture: Picture, spared: int
    ) -> tuple[list[Command], int]:
        """Encode a plan around the ``spared`` pixels.

        Return the commands, and the spared pixels that had to be overwritten to fill whole bytes.
        """
        strips = list(dict.fromkeys(self._thickened(strip, spared) for strip in plan.strips))
        touched = 0
        for strip in strips:
            touched |= spared & self._grid.mask(strip.box)
        return self._encode(plan._replace(strips=strips), picture, stretch=False), touched

    def _thickened(self, strip: Strip, spared: int) -> Strip:
        """Widen a strip to eight pixels thick, on the side that covers the fewest spared pixels."""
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
        """Cover a box with strips that spill out of it the least, and then cost the least.

        With ``thin``, strips may be less than eight pixels thick, so they never spill.
        """
        left, top, right, bottom = box

        def backed_up(strip: Strip) -> Strip:
            # Move the last strip back to overlap the one before, so that it stays in the box when
            # it is eight pixels thick.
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
        """Extend a strip back to ``start``, so that it can be written without a cursor move.

        Return None if that is impossible, or costs more than the move.
        """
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
        """Put a cursor move before a write if it needs one. The two are joined if they fit."""
        if self._reuses_cursor and self._cursor == (x, y):
            return [write]
        move = Command("cursor position", bytes((move_opcode, x, y)), ((3, self._timing.byte),))
        fits = len(move.data) + len(write.data) <= self._longest
        return [joined(move, write)] if fits else [move, write]

    def _whole_bytes(self, strip: Strip) -> Point:
        """Where a strip must start, so that it stays on the display when it is eight thick."""
        if strip.upright:
            return strip.x, min(strip.y, self._grid.height - THICKNESS)
        return min(strip.x, self._grid.width - THICKNESS), strip.y
