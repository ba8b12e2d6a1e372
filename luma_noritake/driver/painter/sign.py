"""Paints frames for a sign, which is one byte high and shares its line with other signs.

Every sign on the line takes three 1EH bytes in a row as an address select, even inside data.
"""

from itertools import accumulate

from luma_noritake.driver.painter.planned import PlannedPainter
from luma_noritake.driver.planner import Costs, Plan
from luma_noritake.driver.planner.blinks import DIMMING, TILE
from luma_noritake.driver.protocol import sign
from luma_noritake.driver.protocol.command import Command, byte_count, joined
from luma_noritake.picture.strips import Picture

#: The bytes before a strip's data: a column command, and the write's opcode and length.
_HEADER = 4


class SignPainter(PlannedPainter):
    def paint_around(
        self, shown: int, wanted: int, unknown: int, spared: int
    ) -> tuple[list[Command], int]:
        paint = super().paint_around
        commands, touched = paint(shown, wanted, unknown, spared)
        if commands and self.steady and not (self._plain or unknown or spared):
            length = byte_count(commands)
            if column := self._darkest_column(shown, wanted, length):
                left = self._grid.mask((0, 0, column - 1, self._grid.height - 1))
                halfway = shown & left | wanted & ~left
                commands = paint(shown, halfway, 0, 0)[0] + paint(halfway, wanted, 0, 0)[0]
        return commands, touched

    def _darkest_column(self, shown: int, wanted: int, length: int) -> int | None:
        """Return the column at which to start painting, or None to start at the left as usual.

        A write runs to the right, so a figure that moves right is erased before it is redrawn, and
        looks dim. The sign is judged in tiles of ``TILE`` columns. If a tile would lose too much
        light during a frame of ``length`` bytes, the frame starts where that tile would be darkest.
        The figure is then drawn before it is erased.
        """
        width = self._grid.width
        old, new = (Picture(self._grid, bits).upright(0, 0, width) for bits in (shown, wanted))
        for left in range(0, width, TILE):
            before, after = old[left : left + TILE], new[left : left + TILE]
            if before == after:
                continue
            gains = (b.bit_count() - a.bit_count() for a, b in zip(before, after, strict=True))
            # The tile's lit dots before each of its columns is written, and after the last.
            light = list(accumulate(gains, initial=sum(map(int.bit_count, before))))
            # The tile should always have as many lit dots as the darker of the two frames has.
            due = min(light[0], light[-1])
            if sum(max(due - dots, 0) for dots in light) > DIMMING * due * length:
                return left + light.index(min(light))
        return None

    def _price(self, byte: float, area: float) -> Costs:
        return Costs(strip=_HEADER * byte, longest=self._longest - _HEADER)

    def _encode(self, plan: Plan, picture: Picture, stretch: bool) -> list[Command]:
        commands = []
        for strip in plan.strips:
            columns = picture.upright(strip.x, 0, strip.length)
            for start, write in sign.graphic_writes(self._timing, columns, self._longest - _HEADER):
                # No source says where a write leaves the column, so each names its own.
                commands.append(joined(sign.COLUMN(self._timing, strip.x + start), write))
        if commands and commands[-1].data[-1] == sign.ESCAPE:
            # An address select may come next, and this final 1EH would count as its first byte.
            commands.append(sign.COLUMN(self._timing, 0))
        return commands
