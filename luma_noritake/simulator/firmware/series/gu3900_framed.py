"""A GU-3000 whose DIP switches choose packet mode or graphic DMA mode.

The driver uses neither mode, so these commands are not run. Each is read to its end and noted in
``Module.undefined``.
"""

from functools import partial

from luma_noritake.simulator.firmware.base import Reading
from luma_noritake.simulator.firmware.series.base import (
    ANY,
    ANY_WORD,
    ONE,
    SeriesBase,
    Table,
    between,
)

#: A packet ends with 03H and a check byte.
_FOOTER_BYTES = 2


class PacketFirmware(SeriesBase):
    def _table(self) -> Table:
        def read(address: int, length: int) -> Reading:
            return self._skip("a packet", length + _FOOTER_BYTES)

        return {"02": self._command("packet", read, ANY, between(1, 0x80))}


class DmaFirmware(SeriesBase):
    def _table(self) -> Table:
        size = len(self.ram.dots) // 8
        address, skip = between(0, size - 1, 2), partial(self._skip, "a DMA write")
        box = between(1, self.ram.width, 2), between(1, self.ram.height // 8, 2)
        commands = {
            0x42: self._command("DMA box", lambda _, w, h: skip(w * h), address, *box),
            0x46: self._command("DMA write", lambda _, n: skip(n), address, between(1, size, 2)),
            0x53: self._not_simulated("the DMA start address", ANY_WORD),
            0x57: self._not_simulated("the DMA wait for a refresh", ONE),
            0x58: self._not_simulated("the DMA brightness", ANY),
        }
        # Every DMA command starts with 02H 44H, the module's address and the opcode.
        return {"02 44": self._command("DMA", lambda _, n: self._run(commands, n), ANY, ANY)}
