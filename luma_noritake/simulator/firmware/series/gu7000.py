"""The commands that are particular to the GU-7000 series."""

import math
from collections.abc import Generator
from functools import partial

from luma_noritake.simulator.firmware.base import Reading
from luma_noritake.simulator.firmware.series.actions import Blink, Look
from luma_noritake.simulator.firmware.series.base import ANY, Parameter, Table, between
from luma_noritake.simulator.firmware.series.core import DISPLAY_MEMORY, FLASH, SeriesFirmware
from luma_noritake.simulator.firmware.series.fonts import CODE_PAGES, KOREAN, Columns, columns_of

#: The screen savers by number, as (look, seconds). Each alternates between the normal picture for
#: those seconds and a dark, lit or inverted one for 2 s.
_SCREEN_SAVERS = {2: (Look.DARK, 0), 3: (Look.LIT, 0), 4: (Look.INVERTED, 2)}
#: The commands of rewrite mode, in which the host can reprogram the flash.
_WRITE_BANK, _COMPARE_SUM, _LEAVE = b"B\xbd", b"S\xac", b"E\xba"
_BANKS, _BANK_BYTES = 16, 0x8000


class Gu7000Firmware(SeriesFirmware):
    def _table(self) -> Table:
        command, has_flash = self._command, self._suffix.startswith(("79", "D9"))
        table = {
            **self._shared_table(),
            **self._power_table(),
            **self._text_table(range(1, 2), Parameter(CODE_PAGES), tallest=2),
            **{f"1{n}": command(f"select window {n}", partial(self._select, n)) for n in range(5)},
            **{
                f"1f 28 61 40 {number:02x}": command(
                    "screen saver", partial(self._start_screen_saver, *saver)
                )
                for number, saver in _SCREEN_SAVERS.items()
            },
            "1f 58": command("brightness", self._set_brightness, between(1, 8)),
            "1f 28 67 03": command("pitch", self._set_pitch, between(0, 3)),
        }
        if has_flash:
            table |= self._large_font_table(between(1, 2))
            table |= self._stored_image_table(Parameter((FLASH,)))
        if "B" in self._suffix:
            sources = (FLASH, DISPLAY_MEMORY) if has_flash else (DISPLAY_MEMORY,)
            table |= self._pixel_image_table(Parameter(sources))
            table |= self._pixel_text_table(replies=Parameter((0,)))
        # A 7x4x part has an RGB backlight.
        if self._suffix[2:3] == "4":
            table["1f 4c 10"] = self._not_simulated("the backlight's colour", ANY, ANY, ANY)
        return table

    def reset(self) -> None:
        super().reset()
        self._set_pitch(1)
        self._text.language = KOREAN

    def _select(self, number: int) -> None:
        self._screen.select(number)

    def _start_screen_saver(self, look: Look, normal_time: float) -> None:
        self._screen_saver = Blink(look, normal_time, 2, self.now, math.inf)

    def _set_pitch(self, pitch: int) -> None:
        """Space the 5x7 font. 2 and 3 are proportional, and 1 and 3 add a blank column."""
        self._text.pitches[1] = pitch >= 2, pitch % 2, 1

    def _line_feed(self) -> None:
        if self._screen.line_feed(self._text.step[1]):
            self._screen.carriage_return()

    def _read_glyph(self, font_number: int) -> Generator[float, int, tuple[Columns, bool]]:
        (width,) = yield from self._read(Parameter((5, 7)))
        data = yield from self._read_bytes(width)
        if width == 5:
            return columns_of(bytes(byte & 0xFE for byte in data), 1), False
        return columns_of(data, 1), True

    def _while_rewriting(self) -> Reading:
        last_two = b""
        while last_two != _LEAVE:
            last_two = last_two[-1:] + (yield from self._read_bytes(1))
            if last_two == _COMPARE_SUM:
                yield from self._read_bytes(5)
            elif last_two == _WRITE_BANK and (bank := (yield self.timing.byte)) < _BANKS:
                self.eeprom.write()
                data = yield from self._read_bytes(_BANK_BYTES)
                self.eeprom.flash[bank * _BANK_BYTES : (bank + 1) * _BANK_BYTES] = data
        return self._initialise()
