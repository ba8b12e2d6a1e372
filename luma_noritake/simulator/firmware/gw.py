"""The command set of the gw family, which is the GW128x32C.

Where the datasheet is silent, the simulator guesses that the module sends the letter E for an
unknown command, a full buffer or a framing error, and the letter R after a reset. On SPI it drops a
byte that comes while it is still busy, as the modules in ``gu/`` do.
"""

from collections.abc import Callable
from functools import partial

from PIL import Image

from luma_noritake.simulator.firmware import rom
from luma_noritake.simulator.firmware.base import CursorFirmware, Handler, Handlers, Reading
from luma_noritake.simulator.firmware.ram import CLEAR, DOTS, FILL, INVERT

_ICONS, _ICON_SIDE = 16, 8


class GwFirmware(CursorFirmware):
    def _command_table(self) -> Handlers:
        ram = self.ram
        escapes = {
            0x41: Handler("show drawing at once", 0, partial(self._latch, False)),
            0x46: Handler("power off", 0, partial(self._set_power, False)),
            0x4C: Handler("brightness", 1, self._set_brightness),
            0x4D: Handler("latch the frame", 0, partial(self._latch, True)),
            0x4F: Handler("power on", 0, partial(self._set_power, True)),
            0x52: Handler("reset", 0, self._soft_reset),
        }
        return {
            **{n: Handler(f"icon {n}", 0, partial(self._icon, n)) for n in range(_ICONS)},
            0x10: Handler("cursor", 2, self._place_cursor),
            0x11: Handler("set pixel", 0, partial(self._slow_pixel, b"\xff")),
            0x12: Handler("clear pixel", 0, partial(self._slow_pixel, b"\x00")),
            0x13: self._area("fill area", ram.area, FILL),
            0x14: self._area("clear area", ram.area, CLEAR),
            0x15: self._area("invert area", ram.area, INVERT),
            0x16: self._area("draw outline", ram.outline, FILL),
            0x17: Handler("line", 4, self._line),
            0x18: Handler(
                "vertical graphic write", 2, partial(self._graphic_write, ram.column, (1, 8))
            ),
            0x19: Handler(
                "horizontal graphic write", 2, partial(self._graphic_write, ram.row, (8, 1))
            ),
            0x1A: Handler("store icon", 1, self._store_icon),
            0x1B: self._group(escapes),
            **{0x1C + n: Handler(f"font {n}", 0, partial(self._select_font, n)) for n in range(4)},
            **self._each_of(range(0x20, 0x80), "text", self._character),
        }

    def reset(self) -> None:
        self.ram.clear()
        self._select_font(1)
        self._place_cursor(0, 7)
        self._set_power(True)
        self._set_brightness(7)
        self._latch(False)

    def boot(self) -> None:
        """Send R, as the module does after every reset."""
        self.board.reply(b"R", self.now)

    def note_bad_byte(self, at: float) -> None:
        """Send E, the module's error reply."""
        self.board.reply(b"E", at)

    def picture(self, at: float) -> Image.Image:
        return self.ram.image() if self._latched is None else self._latched.copy()

    def brightness(self, at: float) -> int:
        return self._level

    def _soft_reset(self) -> float:
        self.reset()
        self.board.reply(b"R", self.now + self.timing.reset)
        return self.timing.reset

    def _latch(self, manual: bool) -> None:
        """If ``manual``, keep showing the present picture, whatever is drawn in memory later."""
        self._latched = self.ram.image() if manual else None

    def _set_brightness(self, level: int) -> None:
        if level > 7:
            self.report(f"unknown luminance {level:02X}H")
        else:
            self._level = level

    def _select_font(self, number: int) -> None:
        self._font = self.model.fonts[number]

    def _slow_pixel(self, dot: bytes) -> float:
        """Draw a pixel, which on this family takes as long as an area command."""
        self._pixel(dot)
        return self.timing.area

    def _line(self, x1: int, y1: int, x2: int, y2: int) -> float:
        self._draw_line((x1, y1), (x2, y2))
        self._lose_cursor((x1, y1, x2, y2))
        return self.timing.area

    def _graphic_write(
        self, write: Callable[[int, int, bytes], bool], size: tuple[int, int], down: int, count: int
    ) -> Reading:
        """Read ``count`` bytes of ``size`` dots each, and draw them downwards or to the right."""
        if down > 1 or not count:
            self.report(f"a graphic write with direction {down} and length {count}")
        self._use_cursor("a graphic write")
        data = bytearray()
        for _ in range(count):
            data.append((yield self.timing.graphic if data else self.timing.byte))
        # Nothing is drawn before the last byte.
        step_x, step_y = (0, size[1]) if down else (size[0], 0)
        fits, start, vertical = True, (self._x, self._y), size == (1, 8)
        rise = 7 if vertical and "bottom-origin" in self.quirks else 0
        for byte in data:
            fits &= write(self._x, self._y - rise, DOTS[byte] if vertical else self._row_of(byte))
            self._x += step_x
            self._y += step_y
        self._check_edge(fits, "a graphic write")
        if "still-cursor" in self.quirks:
            self._x, self._y = start
        return self.timing.area

    def _store_icon(self, number: int) -> Reading:
        if number >= _ICONS:
            self.report(f"unknown icon {number:02X}H")
        return self._store_macro(number, _ICON_SIDE, valid=number < _ICONS)

    def _icon(self, number: int) -> float:
        if number not in self.eeprom.macros:
            self.report(f"icon {number} is drawn but was never stored")
        columns = [DOTS[byte] for byte in self.eeprom.macros.get(number, bytes(_ICON_SIDE))]
        return self._write_cell([bytes(row) for row in zip(*columns, strict=True)], "an icon")

    def _character(self, code: int) -> float:
        font = self._font
        gap = self._gap_after(font, code, font.gap)
        rows = list(rom.cell(font, self._rom_code(code), font.proportional, gap) or ())
        if not rows:
            self.report(f"character {code:02X}H is not known to be in the {font.name} font")
        blank = bytes(len(rows[0]) if rows else font.width + font.gap)
        return self._write_cell(rows + [blank] * (font.line_height - len(rows)), "a character")

    def _write_cell(self, rows: list[bytes], what: str) -> float:
        """Draw a character or an icon with its bottom left at the cursor, and move the cursor."""
        self._use_cursor(what)
        top = self._y + 1 - len(rows) + ("low-text" in self.quirks)
        self.ram.block(self._x, top, rows, self._text_pen())
        self._x += len(rows[0])
        # The datasheet allows a cursor above or below the glass, so only the right edge counts.
        self._check_edge(self._x <= self.model.width, what)
        if self._x >= self.model.width:
            self._x = 0
        return self.timing.character
