"""Paints frames for the gw family, where every drawing command takes 5 ms.

``planned.py`` explains plans and strips.
"""

from luma_noritake.driver.painter.planned import PlannedPainter
from luma_noritake.driver.planner import Costs, Plan, Strip
from luma_noritake.driver.protocol import gw
from luma_noritake.driver.protocol.command import Command, Repeat
from luma_noritake.picture.strips import Picture

_CURSOR = 0x10
#: By ``Strip.upright``: the command's name, its opcode, and its code for the cursor's direction.
_WRITES = {True: ("vertical graphic write", 0x18, 0), False: ("horizontal graphic write", 0x19, 1)}


class GwPainter(PlannedPainter):
    _areas = gw.AREAS

    def _price(self, byte: float, area: float) -> Costs:
        # Pixel commands get no price and so are never used: the datasheet contradicts itself on
        # which opcode lights a pixel. A strip's six bytes are a cursor move and the write's header.
        return Costs(
            strip=6 * byte + area - 1,
            area=4 * byte + area,
            switch=0,
            effects=self._effects,
            longest=None if self._reuses_cursor else self._longest - 6,
        )

    def _encode(self, plan: Plan, picture: Picture, stretch: bool) -> list[Command]:
        commands = [self._area(area) for area in plan.areas]
        for strip in plan.strips:
            resumed = self._resumed(strip, self._cursor) if stretch else None
            commands += self._strip(resumed or strip, picture)
        return commands

    def _strip(self, strip: Strip, picture: Picture) -> list[Command]:
        x, y = self._whole_bytes(strip)
        data = (picture.upright if strip.upright else picture.sideways)(x, y, strip.length)
        name, opcode, direction = _WRITES[strip.upright]
        timing = self._timing
        room = self._longest - (3 if self._reuses_cursor else 6)
        commands = []
        for start in range(0, len(data), room):
            piece = data[start : start + room]
            count = len(piece)
            busy = ((count + 2, timing.graphic), (1, timing.area))
            write = Command(name, bytes((opcode, direction, count)) + piece, busy, Repeat.NEVER)
            row = y + 7 if self._bottom_origin else y
            commands += self._placed(write, _CURSOR, x, row)
            # After a write that reaches an edge, the real cursor may be elsewhere. That does no
            # harm: this position is then off the display, so no strip starts there.
            self._cursor = x, y = (x + count, y) if strip.upright else (x, y + count)
        return commands
