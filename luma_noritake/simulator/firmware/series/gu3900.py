"""The commands that are particular to the GU-3000 series, in its normal command mode."""

import math
from collections.abc import Generator
from functools import partial

from PIL import Image

from luma_noritake.simulator.firmware.base import Reading
from luma_noritake.simulator.firmware.ram import CLEAR, FILL, Ram
from luma_noritake.simulator.firmware.series.actions import Blink, Look
from luma_noritake.simulator.firmware.series.base import (
    ANY,
    ANY_WORD,
    ONE,
    SWITCH,
    Parameter,
    Table,
    between,
)
from luma_noritake.simulator.firmware.series.core import ADDRESS, IMAGE_RAM
from luma_noritake.simulator.firmware.series.fonts import CODE_PAGES, FONTS, Columns, columns_of
from luma_noritake.simulator.firmware.series.gu3900_setup import Gu3900SetupFirmware
from luma_noritake.simulator.firmware.series.screen import Flow

#: Seconds in a tick, by display size. Other sizes have the usual 14 ms.
_TICKS = {(256, 128): 0.015, (384, 32): 0.013}
#: The brightness in eighths, by the command's parameter: 0 to 4 count quarters, 10H to 18H eighths.
_EIGHTHS = {**{n: 2 * n for n in range(5)}, **{0x10 + n: n for n in range(9)}}
#: The blank columns left and right of a proportional glyph, by the pitch command's parameter. The
#: two large fonts have twice as many.
_BLANKS = {2: (0, 1), 3: (1, 1), 4: (2, 2)}
#: The number of the code page that the owner defines.
_USER_TABLE = 0xFF
_LINE, _BOX, _FILLED_BOX = range(3)
_IMAGE_RAM_BYTES, _LONGEST_MACRO = 0x1000, 0x4000
_EFFECT_TICKS = 32


class Gu3900Firmware(Gu3900SetupFirmware):
    def _table(self) -> Table:
        self._tick = _TICKS.get(self.model.size, self._tick)
        self._image_ram = bytearray(_IMAGE_RAM_BYTES)
        command, skipped, is_b_part = self._command, self._not_simulated, "B" in self._suffix
        code_pages, tallest = Parameter({*CODE_PAGES, _USER_TABLE}), self.model.height // 16
        address, direction = between(0, len(self.ram.dots) // 8 - 1, 2), between(0, 3)
        table = {
            **self._shared_table(),
            **self._power_table(),
            **self._setup_table(is_b_part),
            **self._text_table(range(1, 5), code_pages, min(tallest, 4)),
            **self._large_font_table(Parameter((1, 2, 3, 4) if is_b_part else (1, 2, 4))),
            **self._stored_image_table(between(0, 2)),
            "1f 3a": command(
                "define a macro", partial(self._skip, "a macro"), between(0, _LONGEST_MACRO, 2)
            ),
            "1f 58": command(
                "brightness", lambda code: self._set_brightness(_EIGHTHS[code]), Parameter(_EIGHTHS)
            ),
            "1f 5e": skipped("running a macro", ANY, ANY, ANY),
            "1f 6d": command("text scroll quality", lambda _: None, SWITCH),
            "1f 28 61 02": command("short wait", lambda n: self._blocking(n * self._tick), ANY),
            "1f 28 61 12": command("curtain", self._curtain, direction, ANY, ANY),
            "1f 28 61 13": command("spring", self._spring, direction, ANY, address),
            "1f 28 61 14": command("dissolve", self._reveal, ANY, address),
            "1f 28 61 40 10": command("power off later", self._power_off_later),
            "1f 28 64 10": command("pixel", self._pixel, SWITCH, *self._place()),
            "1f 28 64 11": command(
                "line or box", self._shape, between(0, 2), SWITCH, *self._place(), *self._place()
            ),
            "1f 28 66 01": command(
                "store an image in RAM", self._store_image, between(0, _IMAGE_RAM_BYTES - 1, 3)
            ),
            "1f 28 66 90": skipped(
                "scrolling a stored image",
                *(SWITCH, ADDRESS, ANY_WORD, between(1, 0xFFFF, 2), self._size(unit=8)[1], ONE),
                between(0, 0x1F),
            ),
            "1f 28 67 03": command("two-byte language", self._setting("language"), between(0, 3)),
            "1f 28 67 10": skipped("defining a 16x16 glyph", ANY, ANY, data=32),
            "1f 28 67 11": skipped("deleting a 16x16 glyph", ANY, ANY),
            "1f 28 67 41": command("bold", self._setting("bold"), SWITCH),
        }
        return table | self._b_part_table() if is_b_part else table

    def _b_part_table(self) -> Table:
        """Return the commands that only parts with a B in their suffix have, such as the 3900B."""
        command, skipped = self._command, self._not_simulated
        return {
            **self._pixel_image_table(between(0, 2)),
            **self._pixel_text_table(replies=SWITCH),
            "18": command("clear the line", partial(self._clear_line, whole=True)),
            "19": command("clear to the line's end", partial(self._clear_line, whole=False)),
            "1f 05": command("text scrolls left at once", self._scroll_at_once),
            "1f 28 61 40 11": command(
                "minutes to power off",
                partial(setattr, self, "_minutes_to_power_off"),
                between(1, 0xFF),
            ),
            "1f 28 67 04": command("pitch", self._set_pitch, Parameter((0, *_BLANKS))),
            "1f 28 67 05": command("extension font", lambda _: None, ANY),
            "1f 28 67 14": skipped("defining a 32x32 glyph", ANY, ANY, data=128),
            "1f 28 67 15": skipped("deleting a 32x32 glyph", ANY, ANY),
            "1f 28 69 20": skipped("a macro's end condition", SWITCH, ANY, SWITCH),
        }

    def reset(self) -> None:
        super().reset()
        self._minutes_to_power_off = 30

    def _power_off_later(self) -> None:
        self.powered = True
        self._screen_saver = Blink(
            Look.DARK, self._minutes_to_power_off * 60, math.inf, self.now, math.inf
        )

    def _while_rewriting(self) -> Reading:
        """Discard every byte until a power cycle, since rewrite mode's commands are unpublished."""
        while True:
            yield self.timing.byte

    # Text

    def _set_pitch(self, pitch: int) -> None:
        for number, font in FONTS.items():
            left, right = _BLANKS.get(pitch, (0, 1))
            self._text.pitches[number] = bool(pitch), left * font.gap, right * font.gap

    def _scroll_at_once(self) -> None:
        self._set_flow(Flow.SCROLL_LEFT)
        self._screen.window.x = self._screen.window.right

    def _line_feed(self) -> None:
        self._screen.line_feed(self._text.step[1])

    def _leave_line(self, height: int) -> None:
        window = self._screen.window
        if window.y + height <= window.bottom:
            self._screen.area(window.x, window.y, window.right, window.y + height)

    def _clear_line(self, *, whole: bool) -> None:
        window = self._screen.window
        window.x = window.left if whole else window.x
        self._screen.area(window.x, window.y, window.right, window.y + self._text.step[1])

    def _read_glyph(self, font_number: int) -> Generator[float, int, tuple[Columns, bool]]:
        font = FONTS[font_number]
        (width,) = yield from self._read(between(0, font.width + font.gap))
        bands = font.line_height // 8
        return columns_of((yield from self._read_bytes(width * bands)), bands), True

    # Graphics

    def _pixel(self, lit: int, x: int, y: int) -> float:
        return self._shape(_FILLED_BOX, lit, x, y, x, y)

    def _shape(self, kind: int, lit: int, x1: int, y1: int, x2: int, y2: int) -> float:
        start, end = self._screen.place(x1, y1), self._screen.place(x2, y2)
        (left, right), (top, bottom) = (sorted(pair) for pair in zip(start, end, strict=True))
        boxes = [(left, top, right, bottom)]
        if kind == _BOX:
            boxes = [(x, top, x, bottom) for x in (left, right)]
            boxes += [(left, y, right, y) for y in (top, bottom)]
        elif kind == _LINE and left != right and top != bottom:
            self.report("a diagonal line, whose pixels the specification leaves open")
            line = Ram(self.ram.width, self.ram.height)
            line.line(start, end)
            places = (divmod(n, line.width) for n, dot in enumerate(line.dots) if dot)
            boxes = [(x, y, x, y) for y, x in places]
        for left, top, right, bottom in boxes:
            self._screen.area(left, top, right + 1, bottom + 1, FILL if lit else CLEAR)
        return self.timing.area

    def _store_image(self, address: int) -> Reading:
        (length,) = yield from self._read(between(1, _IMAGE_RAM_BYTES - address, 3))
        self._image_ram[address : address + length] = yield from self._read_bytes(length)
        return self.timing.byte

    def _stored(self, source: int) -> bytes | bytearray:
        return self._image_ram if source == IMAGE_RAM else super()._stored(source)

    # Curtain, spring and dissolve keep the module busy for their full time, but are not animated:
    # the final picture appears at once.

    def _curtain(self, direction: int, speed: int, pattern: int) -> float:
        width, height = self.model.size
        transposed = Image.frombytes("1", (height, width), bytes([pattern]) * (width * height // 8))
        self._screen.paste(transposed.transpose(Image.Transpose.TRANSPOSE))
        return self._blocking(_EFFECT_TICKS * speed * self._tick)

    def _spring(self, direction: int, speed: int, address: int) -> float:
        return self._reveal(speed, address)

    def _reveal(self, speed: int, address: int) -> float:
        self._screen.paste(self._screen.seen_from(address).crop((0, 0, *self.model.size)))
        return self._blocking(_EFFECT_TICKS * speed * self._tick)
