"""The gu family's commands for drawing, text and the state of the display.

The commands for the EEPROM and the port are in ``setup.py``, and the windows in ``windows.py``.
"""

from functools import partial

from PIL import Image, ImageDraw

from luma_noritake.simulator.firmware import rom
from luma_noritake.simulator.firmware.base import (
    HEX_PREFIX,
    CursorFirmware,
    Handler,
    Handlers,
    Reading,
)
from luma_noritake.simulator.firmware.gu.patterns import TEST_SCREENS, tiled
from luma_noritake.simulator.firmware.gu.setup import SetupCommands
from luma_noritake.simulator.firmware.gu.windows import Windows
from luma_noritake.simulator.firmware.ram import CLEAR, DOTS, FILL, INVERT, PENS, Ram

# The bits of the write mode, a setting that says how data is laid out, how the cursor moves and
# looks, and how new dots combine with old ones (the pen).
_VERTICAL_DATA, _MOVES_DOWN, _BACKWARDS = 0x80, 0x40, 0x20
_UNDERSCORE, _FLASHING, _UNUSED, _PEN = 0x10, 0x08, 0x04, 0x03

_LONGEST_GRAPHIC_WRITE = 128
#: The first firmware version that has graphic area write.
_FIRST_WITH_AREA_WRITE = 3
#: The delay command counts in 10 ms. Its values above F0H wait for a window's effect instead.
_DELAY_UNIT, _LONGEST_DELAY = 0.01, 0xF0
# Seconds for each level of a fade, by fade speed, and for each phase of the cursor's blink and each
# screen of the self test. No source gives these times.
_FADE_STEPS = (0.03, 0.06, 0.12, 0.24)
_BLINK = _TEST_SCREEN_TIME = 0.5


class GuFirmware(CursorFirmware):
    _checksum = 0
    #: When the self test began, or None if it is not running.
    _test_began: float | None = None

    def _command_table(self) -> Handlers:
        self._setup = SetupCommands(self.board, lambda: self.now)
        self._windows = Windows(self.ram, self.timing, self.report, lambda: self.now, self._typeset)
        ram = self.ram
        escapes = {
            **{n: Handler(f"store macro {n}", 0, partial(self._set_macro, n)) for n in range(8)},
            0x0D: Handler("filler", 0, lambda: None),
            0x42: Handler("hex mode off", 0, partial(self._set_hex_mode, False)),
            0x43: Handler("read checksum", 0, self._send_checksum),
            0x46: Handler("power off", 0, partial(self._set_power, False)),
            0x48: Handler("hex mode on", 0, partial(self._set_hex_mode, True)),
            0x50: Handler("power on", 0, partial(self._set_power, True)),
            **{
                0xF8 + n: Handler(f"brightness {n}", 0, partial(self._set_brightness, n))
                for n in range(8)
            },
            **self._setup.commands(),
        }
        if self.model.windows:
            escapes |= self._windows.commands() | {
                0x98: Handler("extended font", 1, self._select_extended_font),
                0x9A: Handler("line", 2, self._line),
                0x9C: Handler("fade", 1, self._fade),
                0x9F: Handler("delay", 1, self._delay),
            }
        commands = {
            0x00: Handler("filler", 0, lambda: None),
            **{n: Handler(f"run macro {n}", 0, partial(self._run_macro, n)) for n in range(1, 8)},
            0x08: Handler("backspace", 0, partial(self._step_across, -1)),
            0x09: Handler("tab", 0, partial(self._step_across, 1)),
            0x0A: Handler("line feed", 0, partial(self._step_down, 1)),
            0x0B: Handler("home", 0, lambda: self._place_cursor(0, self._font.height)),
            0x0C: Handler("vertical tab", 0, partial(self._step_down, -1)),
            0x0D: Handler("carriage return", 0, self._carriage_return),
            0x0E: Handler("clear to the line's end", 0, self._clear_line),
            0x0F: Handler("self test", 0, self._start_test),
            0x10: Handler("cursor", 2, self._place_cursor),
            0x11: self._area("fill area", ram.area, FILL),
            0x12: self._area("clear area", ram.area, CLEAR),
            0x13: self._area("invert area", ram.area, INVERT),
            0x14: self._area("draw outline", ram.outline, FILL),
            0x15: self._area("clear outline", ram.outline, CLEAR),
            0x16: Handler("set pixel", 0, partial(self._pixel, b"\xff")),
            0x17: Handler("clear pixel", 0, partial(self._pixel, b"\x00")),
            0x18: Handler("graphic write", 1, self._graphic_write),
            0x19: Handler("reset", 0, self._soft_reset),
            0x1A: Handler("write mode", 1, self._set_mode),
            0x1B: self._group(escapes),
            0x1C: Handler("mini font", 0, partial(self._select_font, 0, True)),
            0x1D: Handler("5x7 font", 0, partial(self._select_font, 1, False)),
            0x1E: Handler("10x14 font", 0, partial(self._select_font, 2, False)),
            **self._each_of(range(0x20, 0x100), "text", self._character),
        }
        if self.model.area_write_assured:
            has_area_write = "no-area-write" not in self.quirks
        else:
            has_area_write = self.board.version >= _FIRST_WITH_AREA_WRITE
        if has_area_write:
            commands[0x1F] = Handler("graphic area write", 4, self._area_write)
        return commands

    def reset(self) -> None:
        self.ram.clear()
        self._windows.reset()
        self._select_font(1, False)
        self._place_cursor(0, self._font.height)
        self._set_mode(0)
        self._set_brightness(7)
        self._set_power(True)
        self._set_hex_mode(True)

    def boot(self) -> None:
        self._start_macro(0)

    def feed(self, byte: int, at: float) -> float:
        self.now = at
        if not (
            "checksum-skips-pictures" in self.quirks
            and self.in_mid_command
            and self.command_name == "graphic write"
        ):
            self._checksum = self._checksum + byte & 0xFF
        if self._test_began is not None:
            self._end_test()
        if self._hex_mode and (byte == HEX_PREFIX or self._digits is not None):
            if self._hex_mode_unknown and self._digits is None:
                self.report("60H after a reset, with no 1BH 42H or 1BH 48H since")
            decoded = self._unhex(byte)
            if decoded is None:
                return self.timing.byte + self._overhead
            byte = decoded
        return self._execute(byte)

    def _execute(self, byte: int) -> float:
        # ``_overhead`` is larger while the underscore cursor is on, and this byte may switch that
        # cursor on or off. Such a byte gets the smaller of the two values.
        before = self._overhead
        busy = self._step(byte)
        return busy + (before if before < self._overhead else self._overhead)

    def picture(self, at: float) -> Image.Image:
        if self._test_began is not None:
            screen = int((at - self._test_began) / _TEST_SCREEN_TIME) % len(TEST_SCREENS)
            return tiled(TEST_SCREENS[screen], self.model.size)
        image = self.ram.image()
        blinked_off = self._mode & _FLASHING and int((at - self._mode_set_at) / _BLINK) % 2
        if self._mode & _UNDERSCORE and not blinked_off:
            right = self._x + self._font.width - 1
            ImageDraw.Draw(image).line((self._x, self._y, right, self._y), fill=255)
        self._windows.paint(image, at)
        return image

    def brightness(self, at: float) -> int:
        start, target = self._levels
        steps = min(int(max(at - self._fade_began, 0) / self._fade_step), abs(target - start))
        return start + steps if target > start else start - steps

    def moves(self, at: float) -> bool:
        return (
            self._test_began is not None
            or self._mode & (_UNDERSCORE | _FLASHING) == _UNDERSCORE | _FLASHING
            or self.brightness(at) != self._levels[1]
            or self._windows.moves(at)
        )

    # The display's state

    def _soft_reset(self) -> float:
        self.reset()
        # The datasheets do not say whether a reset switches hex mode back on.
        self._hex_mode_unknown = True
        return self.timing.reset

    def _set_hex_mode(self, on: bool) -> None:
        self._hex_mode, self._hex_mode_unknown = on, False

    def _set_mode(self, mode: int) -> None:
        if mode & _UNUSED:
            self.report(f"write mode {mode:02X}H sets an unused bit")
        self._mode, self._mode_set_at = mode, self.now
        self._pen = None if "no-pens" in self.quirks else PENS[mode & _PEN]
        #: Seconds that are added to the busy time of every byte.
        self._overhead = self.timing.scan + (self.timing.cursor if mode & _UNDERSCORE else 0)

    def _set_brightness(self, level: int) -> None:
        #: The levels at which a fade starts and ends. A fixed brightness is a fade to itself.
        self._levels, self._fade_began, self._fade_step = (level, level), self.now, _FADE_STEPS[0]

    def _fade(self, value: int) -> None:
        # Bits 0-2 are the level to fade to, and bits 4-5 the speed.
        if value & 0xC8:
            self.report(f"fade {value:02X}H sets an unused bit")
        self._levels = self.brightness(self.now), value & 7
        self._fade_began, self._fade_step = self.now, _FADE_STEPS[value >> 4 & 3]

    def _delay(self, value: int) -> float:
        wait = value * _DELAY_UNIT if value <= _LONGEST_DELAY else self._windows.time_left(value)
        return max(wait, self.timing.byte)

    def _send_checksum(self) -> None:
        # 1BH 43H is the request itself, which the sum normally includes.
        request = 0x1B + 0x43 if "checksum-skips-request" in self.quirks else 0
        self._setup.answer(b"C", self._checksum - request & 0xFF)
        self._checksum = 0

    def _start_test(self) -> None:
        self._test_began, self._checksum = self.now, 0

    def _end_test(self) -> None:
        # The datasheets do not say that the old picture comes back, so the test's last screen
        # stays.
        self.ram.dots[:] = self.picture(self.now).convert("L").tobytes()
        self._test_began = None

    def _set_macro(self, number: int) -> Reading:
        length = yield self.timing.store
        return (yield from self._store_macro(number, length))

    def _run_macro(self, number: int) -> None:
        if self.playing:
            self.report(f"macro {number} is started inside a macro")
        else:
            self._start_macro(number)

    # Text

    def _select_font(self, number: int, proportional: bool, gap: int = 1) -> None:
        self._font, self._proportional, self._gap = self.model.fonts[number], proportional, gap

    def _select_extended_font(self, value: int) -> None:
        # Bits 0-2 are the font, bit 3 is proportional spacing, and bits 4-6 are the gap less one.
        if value & 0x80 or value & 7 >= len(self.model.fonts):
            self.report(f"unknown extended font {value:02X}H")
        else:
            self._select_font(value & 7, bool(value & 8), (value >> 4) + 1)

    def _cell(self, code: int) -> tuple[bytes, ...]:
        font = self._font
        gap = self._gap_after(font, code, self._gap)
        rows = rom.cell(font, self._rom_code(code), self._proportional, gap)
        if rows is None:
            self.report(f"character {code:02X}H is not known to be in the {font.name} font")
        return rows or (bytes(font.width + self._gap),) * font.height

    def _typeset(self, text: bytes) -> Image.Image:
        cells = [self._cell(code) for code in text]
        line = Ram(sum(len(rows[0]) for rows in cells) or 1, self._font.line_height)
        line.block(0, 0, [b"".join(parts) for parts in zip(*cells, strict=True)])
        return line.image()

    def _character(self, code: int) -> float:
        self._use_cursor("a character")
        rows = self._cell(code)
        top = self._y - len(rows) + ("low-text" in self.quirks)
        fits = self.ram.block(self._x, top, rows, self._text_pen(self._pen))
        self._check_edge(fits, "a character")
        across, down = self._movement(len(rows[0]), self._font.line_height)
        self._x += across
        self._y += down
        # The cursor is now undefined after a vertical step, whose size no source gives, or a
        # proportional step backwards, which may take the width of either character.
        self._cursor_lost |= bool(down or (across < 0 and self._proportional))
        return self.timing.character

    def _movement(self, width: int, height: int) -> tuple[int, int]:
        """Return the (x, y) by which the cursor moves after drawing something of this size."""
        sign = -1 if self._mode & _BACKWARDS else 1
        return (0, sign * height) if self._mode & _MOVES_DOWN else (sign * width, 0)

    def _step_across(self, sign: int) -> None:
        x = self._x + sign * (self._font.width + self._gap)
        if 0 <= x < self.model.width and not (sign < 0 and self._proportional):
            self._x = x

    def _step_down(self, sign: int) -> None:
        y = self._y + sign * self._font.line_height
        if y <= self.model.height if sign > 0 else y >= self._font.height:
            self._y = y

    def _carriage_return(self) -> None:
        self._x = 0

    def _clear_line(self) -> float:
        self._use_cursor("clearing the line")
        box = self._x, self._y - self._font.height, self.model.width - 1, self._y - 1
        self._check_edge(self.ram.area(box, CLEAR), "clearing the line")
        return self.timing.clear_line

    # Graphics

    def _line(self, x: int, y: int) -> None:
        self._use_cursor("a line")
        self._draw_line((self._x, self._y), (x, y))
        self._place_cursor(x, y)

    def _graphic_write(self, length: int) -> Reading:
        if not 1 <= length <= _LONGEST_GRAPHIC_WRITE:
            self.report(f"a graphic write of length {length}")
        self._use_cursor("a graphic write")
        vertical = self._mode & _VERTICAL_DATA
        write = self.ram.column if vertical else self.ram.row
        dots_of = DOTS.__getitem__ if vertical else self._row_of
        across, down = self._movement(*((1, 8) if vertical else (8, 1)))
        busy, fits, start = self.timing.byte, True, (self._x, self._y)
        for _ in range(length):
            fits &= write(self._x, self._y, dots_of((yield busy)), self._pen)
            self._x += across
            self._y += down
            busy = self.timing.graphic
        self._check_edge(fits, "a graphic write")
        if "still-cursor" in self.quirks:
            self._x, self._y = start
        return busy

    def _area_write(self, left: int, top: int, right: int, bottom: int) -> Reading:
        """Read the data of a graphic area write, and draw it in strips that are 8 dots thick."""
        box = left, top, right, bottom
        self._lose_cursor(box)
        busy = self.timing.byte
        if not self._check_corners(box, "an area write"):
            return busy
        self._check_edge(self.ram.holds(box), "an area write")
        layout = self._mode & (_VERTICAL_DATA | _MOVES_DOWN | _BACKWARDS)
        if layout not in (_VERTICAL_DATA, _MOVES_DOWN):
            self.report(f"an area write in write mode {self._mode:02X}H")
        vertical = layout & _VERTICAL_DATA
        first, last = (top, bottom) if vertical else (left, right)
        if last - first >= 8:
            self.report(f"an area write more than a byte thick {box}")
        for strip in range(first, last + 1, 8):
            thickness = min(last + 1 - strip, 8)
            used = slice(8 - thickness, 8) if "low-thin-strips" in self.quirks else slice(thickness)
            if "no-area-write" in self.quirks:
                # With this quirk the command is read but draws nothing. The driver tests only
                # whether it is read, and so wrongly concludes that it works.
                used = slice(0)
            for place in range(left, right + 1) if vertical else range(top, bottom + 1):
                byte = yield busy
                dots = (DOTS[byte] if vertical else self._row_of(byte))[used]
                if vertical:
                    self.ram.column(place, strip, dots, self._pen)
                else:
                    self.ram.row(strip, place, dots, self._pen)
                busy = self.timing.graphic
        return busy
