"""The gu commands for the EEPROM, the serial settings and the I/O port."""

from collections.abc import Callable
from functools import partial

from luma_noritake.models import Parity
from luma_noritake.simulator.firmware.base import Board, Handler, Handlers
from luma_noritake.simulator.firmware.eeprom import SerialSettings

#: The baud rates, indexed by bits 3, 1 and 0 of the serial settings byte.
_BAUDRATES = (4800, 9600, 19200, 38400, 57600, 76800, 1200, 2400)
#: The other bits of the serial settings byte.
_AUTO_SEND, _PACKETS, _BUFFER, _UNUSED, _EVEN_PARITY = 0x80, 0x40, 0x20, 0x10, 0x04


class SetupCommands:
    def __init__(self, board: Board, now: Callable[[], float]) -> None:
        self._board, self._now = board, now
        self._eeprom, self._port, self._timing = board.eeprom, board.port, board.model.timing
        self._tagged = board.eeprom.serial.buffered

    def commands(self) -> Handlers:
        return {
            0x44: Handler("port directions", 1, self._set_directions),
            0x49: Handler("serial settings", 1, self._set_serial),
            0x4B: Handler("scan keys", 0, self._scan_keys),
            0x4C: Handler("lock EEPROM", 0, partial(self._lock, True)),
            0x4D: Handler("erase macros", 0, self._erase_macros),
            0x4F: Handler("set port lines", 1, self._set_lines),
            0x52: Handler("read port", 0, lambda: self.answer(b"I", self._port.state)),
            0x55: Handler("unlock EEPROM", 0, partial(self._lock, False)),
        }

    def answer(self, tag: bytes, value: int) -> None:
        """Send a one-byte reply. With the receive buffer on, the letter ``tag`` precedes it."""
        self._board.reply((tag if self._tagged else b"") + bytes([value]), self._now())

    def _lock(self, locked: bool) -> float:
        self._eeprom.locked = locked
        self._eeprom.writes += 1
        return self._timing.lock

    def _erase_macros(self) -> float:
        if self._eeprom.write():
            self._eeprom.macros.clear()
        return self._timing.erase

    def _set_serial(self, value: int) -> float:
        model = self._board.model
        settings = SerialSettings(
            _BAUDRATES[value >> 1 & 4 | value & 3],
            Parity.EVEN if value & _EVEN_PARITY else Parity.NONE,
            buffered=bool(value & (_BUFFER | _PACKETS)),
            packets=bool(value & _PACKETS),
            auto_send=bool(value & _AUTO_SEND),
        )
        known = (
            not value & _UNUSED
            and settings.baudrate in model.baudrates
            and (model.optional_buffer or not settings.buffered)
        )
        if not known:
            self._board.report(f"unknown serial settings {value:02X}H")
        if self._eeprom.write() and known:
            self._eeprom.serial = settings
        return self._timing.serial_setup

    def _set_directions(self, inputs: int) -> float:
        self._port.set_directions(inputs)
        if self._eeprom.write():
            self._eeprom.inputs, self._eeprom.key_scanning = inputs, False
        return self._timing.port_setup

    def _scan_keys(self) -> float:
        self._port.scanning = True
        if self._eeprom.write():
            self._eeprom.key_scanning = True
        return self._timing.key_setup

    def _set_lines(self, levels: int) -> None:
        if self._port.scanning:
            self._board.report("port lines are set while the port scans keys")
        self._port.latch = levels
