"""Frames for the sign, which has one row of bytes and shares its line with other signs.

Every sign on the line takes three 1EH in a row for an address select, even inside data.
"""

from itertools import accumulate

from luma_noritake.driver.painter.planned import PlannedPainter
from luma_noritake.driver.planner import Costs, Plan
from luma_noritake.driver.planner.blinks import DIMMING, TILE
from luma_noritake.driver.protocol.command import Command, byte_count, command
from luma_noritake.picture.strips import Picture

_COLUMN, _WRITE = 0x15, 0x17
_SELECT = b"\x1e\x1e\x1e"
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
        """Where to start a frame of ``length`` bytes, if not from the left.

        A write runs to the right, so it erases a figure that moves that way before it draws it.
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
            due = min(light[0], light[-1])
            if sum(max(due - dots, 0) for dots in light) > DIMMING * due * length:
                return left + light.index(min(light))
        return None

    def _price(self, byte: float, area: float) -> Costs:
        return Costs(strip=_HEADER * byte, longest=self._longest - _HEADER)

    def _encode(self, plan: Plan, picture: Picture, stretch: bool) -> list[Command]:
        commands = []
        for strip in plan.strips:
            x, end = strip.x, strip.x + strip.length
            while x < end:
                data = _safe_start(picture.upright(x, 0, min(end - x, self._longest - _HEADER)))
                busy = ((_HEADER, self._timing.byte), (len(data), self._timing.graphic))
                # No source says where a write leaves the column, so each names its own.
                header = bytes((_COLUMN, x, _WRITE, len(data)))
                commands.append(Command("graphic data write", header + data, busy))
                x += len(data)
        if commands and commands[-1].data[-1] == _SELECT[0]:
            # An address select may follow, and must not start early.
            commands.append(command("absolute column", (_COLUMN, 0), self._timing.byte))
        return commands


def _safe_start(data: bytes) -> bytes:
    """As much of ``data`` as one write can carry, its length byte counted, without a select."""
    if (found := data.find(_SELECT)) >= 0:
        data = data[: found + 2]
    return data[:-1] if bytes((len(data),)) + data[:2] == _SELECT else data
