"""The GU-3000 commands that send a reply, write flash, or set up the serial and I/O ports."""

from PIL import Image

from luma_noritake.models import Parity
from luma_noritake.simulator.firmware.base import Reading
from luma_noritake.simulator.firmware.series.base import (
    ANY,
    SWITCH,
    Parameter,
    Table,
    between,
    literally,
)
from luma_noritake.simulator.firmware.series.core import SeriesFirmware
from luma_noritake.simulator.wire.uart import LineFormat

#: The baud rates and the parities, by their numbers in the baud rate command.
_BAUDRATES = (19200, 4800, 9600, 19200, 38400, 57600, 115200)
_PARITIES = (Parity.NONE, Parity.EVEN, Parity.ODD)
#: A memory switch is a setting that is kept in flash. In place of a switch's number, _SEVERAL
#: announces a count and a list of switches.
_SEVERAL, _SWITCH_NUMBER = 0xFF, between(0, 0x3F)
#: The memory switches that are not 0 as shipped: brightness, font and the two magnifications.
_FACTORY_SWITCHES = {5: 4, 8: 1, 10: 1, 11: 1}
#: The size in bytes of a user font of 128 glyphs, by font number.
_FONT_BYTES = {1: 768, 2: 2048, 3: 4608, 4: 8192}
#: The general-purpose memory holds the host's own data. In its commands, 31H selects its flash and
#: 30H its RAM.
_DATA_FLASH = 0x31
#: The sizes of the flash blocks that hold images. The first block is smaller than the others.
_BLOCK, _FIRST_BLOCK = 0x10000, 0x8000
_STATUS_CHECKSUM = 0x20


class Gu3900SetupFirmware(SeriesFirmware):
    _in_setup = False

    def _setup_table(self, is_b_part: bool) -> Table:
        command, skipped = self._command, self._not_simulated
        switch = Parameter({*range(0x40), _SEVERAL})
        table = {
            "1f 28 65 01": command("enter setup", self._enter_setup, *literally(b"IN")),
            "1f 28 65 02": command("leave setup", self._leave_setup, *literally(b"OUT")),
            "1f 28 65 03": command("set memory switches", self._set_switches, switch),
            "1f 28 65 04": command("read memory switches", self._read_switches, switch),
            "1f 28 65 10": command("flash an image", self._flash_image, between(0, 0x4FFFF, 3)),
            "1f 28 65 11": command("flash user glyphs", lambda _: self._flash(0), between(1, 6)),
            "1f 28 65 12": command(
                "flash a macro",
                lambda number, length, *times: self._flash(length),
                *(between(1, 4), between(0, 0x4000, 2), ANY, ANY),
            ),
            "1f 28 65 13": command(
                "flash a user font", lambda n: self._flash(_FONT_BYTES[n]), Parameter(_FONT_BYTES)
            ),
            "1f 28 65 21": skipped("restoring user glyphs", between(1, 6)),
            "1f 28 65 40": command("read status", self._read_status, Parameter(self._status())),
            "1f 28 70 01": skipped("an I/O port's directions", SWITCH, ANY),
            "1f 28 70 10": skipped("an I/O port's output", SWITCH, ANY),
            "1f 28 70 20": command("read an I/O port", self._read_port, SWITCH),
        }
        if not is_b_part:
            return table
        length, place = between(1, 0x1000, 3), (between(0x30, 0x31), between(0, 0xFFFF, 3))
        return table | {
            "1f 28 65 15": command(
                "flash the extension font",
                lambda bank, defines: self._flash(defines * _BLOCK),
                *(Parameter((1,)), SWITCH),
            ),
            "1f 28 65 18": command("store data", self._store_data, length, *place),
            "1f 28 65 19": command("copy data", self._copy_data, length, *place, *place),
            "1f 28 65 28": command("read data", self._read_data, length, *place),
            "1f 28 69 10": command("baud rate", self._set_rate, between(0, 0x0B), between(0, 2)),
        }

    def picture(self, at: float) -> Image.Image:
        return Image.new("1", self.model.size) if self._in_setup else super().picture(at)

    def _answer(self, function: int, data: bytes) -> None:
        self.board.reply(bytes([0x28, 0x65, function]) + data, self.now)

    def _status(self) -> dict[int, bytes]:
        """Return the replies to the status command, by the item that is asked for.

        The specification gives their lengths but no encoding, so ASCII is assumed.
        """
        return {
            0x01: b"F100",  # Boot version
            0x02: b"F100",  # Firmware version
            0x10: b"SHIFT JIS".ljust(15),
            0x11: b"JAPANESE".ljust(15),
            _STATUS_CHECKSUM: b"0000",
            0x30: self.model.part_number.encode().ljust(15)[:15],
            0x40: b"%03d" % (self.model.width - ("odd-size-reply" in self.quirks)),
            0x41: b"%03d" % self.model.height,
        }

    def _read_status(self, subject: int) -> Reading:
        yield from self._read_bytes(2 if subject == _STATUS_CHECKSUM else 0)
        self._answer(0x40, self._status()[subject])
        return self.timing.byte

    def _read_port(self, number: int) -> None:
        # The reply repeats the command's code. The ports are not simulated, and read as FFH.
        self.board.reply(b"\x28\x70\x20\xff", self.now)

    def _set_rate(self, rate: int, parity: int) -> None:
        # This writes no flash. It still counts as a write, because a wrong baud rate can lock the
        # host out just as a wrong stored setting can.
        self.eeprom.write()
        if rate < len(_BAUDRATES):
            self.board.set_format(LineFormat(_BAUDRATES[rate], _PARITIES[parity]))
        else:
            self.report(f"the forbidden baud rate {rate:02X}H")

    # Setup mode

    def _enter_setup(self, *key: int) -> None:
        self._in_setup = True
        self._answer(0x01, b"\x00")

    def _leave_setup(self, *key: int) -> None:
        if self._in_setup:
            self.board.restart()

    def _may_flash(self) -> bool:
        """Return whether flash may be written now, and count the write if so."""
        if not self._in_setup:
            self.report("a command that writes flash, outside setup mode")
        return self._in_setup and self.eeprom.write()

    def _flash(self, length: int) -> Reading:
        """Count a write to flash, and discard its ``length`` bytes of data."""
        self._may_flash()
        return self._skip("what this command keeps in flash", length)

    def _flash_image(self, address: int) -> Reading:
        """Store an image, at an even address and length. A 64 KB block is erased first."""
        address &= ~1
        block = address - address % _BLOCK
        end = block + _BLOCK if block else _FIRST_BLOCK
        (length,) = yield from self._read(between(2, end - address + 1, 3))
        allowed = self._may_flash()
        data = yield from self._read_bytes(length & ~1)
        if allowed and block:
            self.eeprom.flash[block:end] = b"\xff" * _BLOCK
        if allowed:
            self.eeprom.flash[address : address + len(data)] = data
        return self.timing.byte

    def _set_switches(self, number: int) -> Reading:
        self._may_flash()
        self.report("a memory switch's effect is not simulated")
        if number != _SEVERAL:
            yield from self._read(ANY)
        else:
            (count,) = yield from self._read(between(1, 0xFF))
            yield from self._read(*[_SWITCH_NUMBER, ANY] * count)
        return self.timing.byte

    def _read_switches(self, number: int) -> Reading:
        numbers = [number]
        if number == _SEVERAL:
            (count,) = yield from self._read(between(1, 0xFF))
            numbers = yield from self._read(*[_SWITCH_NUMBER] * count)
        self._answer(0x04, bytes(_FACTORY_SWITCHES.get(each, 0) for each in numbers))
        return self.timing.byte

    # The general-purpose memory. Its flash can be written even outside setup mode.

    def _store_data(self, length: int, memory: int, address: int) -> Reading:
        if memory == _DATA_FLASH:
            self.eeprom.write()
        return self._skip("the general-purpose memory", length)

    def _copy_data(self, length: int, memory: int, address: int, *source: int) -> Reading:
        return self._store_data(0, memory, address)

    def _read_data(self, length: int, memory: int, address: int) -> Reading:
        self._answer(0x28, b"\xff" * length)
        return self._skip("the general-purpose memory", 0)
