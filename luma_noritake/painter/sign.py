"""Frames for the sign, which has one row of bytes and shares its line with other signs.

Every sign on the line takes three 1EH in a row for an address select, even inside data.
"""

from luma_noritake.painter.base import Painter
from luma_noritake.picture.strips import Picture
from luma_noritake.planner import Costs, Plan
from luma_noritake.protocol.command import Command, command
from luma_noritake.protocol.framing import escaped

_COLUMN, _WRITE = 0x15, 0x17
_SELECT = b"\x1e\x1e\x1e"
_HEADER = 4


class SignPainter(Painter):
    def unplanned(self, wanted: int, bands: list[tuple[int, int, int]]) -> list[Command]:
        return [escaped(each, self._timing.byte) for each in super().unplanned(wanted, bands)]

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
