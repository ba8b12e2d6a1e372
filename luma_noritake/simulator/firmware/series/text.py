"""The text and cursor commands that the GU-7000 and GU-3000 share."""

from abc import abstractmethod
from collections.abc import Callable, Generator
from functools import partial

from luma_noritake.simulator.firmware.base import Handlers, Reading
from luma_noritake.simulator.firmware.series.base import (
    ANY,
    ANY_WORD,
    SWITCH,
    Parameter,
    SeriesBase,
    Table,
    between,
)
from luma_noritake.simulator.firmware.series.fonts import MOST_USER_GLYPHS, NATIONAL_SETS, Columns
from luma_noritake.simulator.firmware.series.screen import Flow

#: As the x of the command "text at a pixel", this continues where the last such text ended.
_CONTINUE = 0xFFFF
#: Control codes within the data of "text at a pixel".
_INVERSE_OFF, _INVERSE_ON = 0x10, 0x11
#: The pixels in the smallest character cell. ``Timing.character`` is the time to draw that many.
_SMALLEST_CELL = 6 * 8


class TextCommands(SeriesBase):
    def reset(self) -> None:
        super().reset()
        self._scroll_speed = 0
        #: The x at which the last "text at a pixel" ended.
        self._text_end = 0

    def _command_table(self) -> Handlers:
        return super()._command_table() | self._each_of(range(0x20, 0x100), "text", self._character)

    def _text_table(self, font_numbers: range, code_pages: Parameter, tallest: int) -> Table:
        command, font, code = self._command, Parameter(font_numbers), between(0x20, 0xFF)
        return {
            "08": command("backspace", lambda: self._screen.backspace(self._text.step)),
            "09": command("tab", self._tab),
            "0a": command("line feed", self._line_feed),
            "0b": command("home", lambda: self._screen.home()),
            "0d": command("carriage return", lambda: self._screen.carriage_return()),
            "1b 25": command("user glyphs on or off", self._setting("user_glyphs_on"), SWITCH),
            "1b 26": command("define user glyphs", self._define_glyphs, font, code),
            "1b 3f": command("delete a user glyph", self._delete_glyph, font, code),
            "1b 52": command(
                "national set", self._setting("national_set"), between(0, len(NATIONAL_SETS) - 1)
            ),
            "1b 74": command("code page", self._setting("code_page"), code_pages),
            "1f 01": command("text overwrites", partial(self._set_flow, Flow.OVERWRITE)),
            "1f 02": command("text scrolls up", partial(self._set_flow, Flow.SCROLL_UP)),
            "1f 03": command("text scrolls left", partial(self._set_flow, Flow.SCROLL_LEFT)),
            "1f 24": command("cursor", self._set_cursor, ANY_WORD, ANY_WORD),
            "1f 43": command("cursor mark", partial(setattr, self, "_cursor_mark"), SWITCH),
            "1f 73": command(
                "text scroll speed", partial(setattr, self, "_scroll_speed"), between(0, 0x1F)
            ),
            "1f 28 67 40": command("magnify", self._magnify, between(1, 4), between(1, tallest)),
        }

    def _large_font_table(self, font_numbers: Parameter) -> Table:
        command = self._command
        return {
            "1f 28 67 01": command("font", self._setting("font_number"), font_numbers),
            "1f 28 67 02": command("two-byte codes", self._setting("two_byte_codes"), SWITCH),
            "1f 28 67 0f": command("two-byte language", self._setting("language"), between(0, 3)),
        }

    def _pixel_text_table(self, replies: Parameter) -> Table:
        x = Parameter({*range(self.ram.width), _CONTINUE}, 2)
        y = between(0, self.ram.height - 1, 2)
        return {"1f 28 64 30": self._command("text at a pixel", self._text_at, x, y, replies, ANY)}

    def _setting(self, name: str) -> Callable[[int], None]:
        """Return a function that sets the typesetter's attribute ``name``."""
        # A reset replaces the typesetter, so it is looked up each time.
        return lambda value: setattr(self._text, name, value)

    @abstractmethod
    def _line_feed(self) -> None: ...

    @abstractmethod
    def _read_glyph(self, font_number: int) -> Generator[float, int, tuple[Columns, bool]]:
        """Read a user glyph. Return its dots, and whether they include the cell's spacing."""

    def _leave_line(self, height: int) -> None:
        """Called before text wraps to the next line. A GU-3000 clears the rest of the line."""

    def _set_flow(self, flow: Flow) -> None:
        self._screen.window.flow = flow

    def _magnify(self, across: int, down: int) -> None:
        self._text.magnification = across, down

    def _set_cursor(self, x: int, band: int) -> None:
        if x < self.ram.width and band * 8 < self.ram.height:
            self._screen.move_to(x, band * 8)
        else:
            self.report(f"a cursor outside the memory, at column {x} and band {band}, is ignored")

    def _tab(self) -> float:
        window, step = self._screen.window, self._text.step
        fitted = window.x + step[0] <= window.right
        scrolled = self._screen.make_room(step)
        window.x += step[0] if fitted or scrolled else 0
        return self._blocking(self._scroll_time(scrolled))

    def _character(self, code: int) -> Reading:
        screen, text, window = self._screen, self._text, self._screen.window
        if text.starts_two_bytes(code):
            yield from self._skip("a two-byte character", 1)
            cell = text.styled(text.two_byte_cell())
        else:
            cell = text.styled(text.cell(self._rom_code(code)))
        width, height = len(cell), len(cell[0])
        if width > window.right - window.left or height > window.bottom - window.top:
            self.report("a character that is larger than its window is ignored")
            return self.timing.byte
        if window.flow is Flow.SCROLL_LEFT and window.y + height > window.bottom:
            return self.timing.byte
        if window.flow is not Flow.SCROLL_LEFT and window.x + width > window.right:
            self._leave_line(height)
        scrolled = screen.make_room((width, height))
        pen, screen.pen = screen.pen, self._text_pen(screen.pen)
        screen.columns(window.x, window.y, cell)
        screen.pen = pen
        window.x += width
        return self._drawing_time(cell) + self._scroll_time(scrolled)

    def _drawing_time(self, cell: Columns) -> float:
        return self.timing.character * len(cell) * len(cell[0]) / _SMALLEST_CELL

    def _scroll_time(self, pixels: int) -> float:
        # Ticks for each pixel: speed 0 is instant, 1 is two pixels a tick, and n takes n - 1.
        ticks = {0: 0, 1: 0.5}.get(self._scroll_speed, self._scroll_speed - 1)
        return pixels * ticks * self._tick

    def _text_at(self, x: int, y: int, reply: int, length: int) -> Reading:
        screen, busy, inverted = self._screen, self.timing.byte, self._screen.inverted
        self._text_end = self._text_end if x == _CONTINUE else x
        codes = iter(range(length))
        for _ in codes:
            code = yield busy
            busy = self.timing.byte
            if code in (_INVERSE_OFF, _INVERSE_ON):
                screen.inverted = code == _INVERSE_ON
            elif code < 0x20:
                self.report(f"the control code {code:02X}H in text at a pixel")
            else:
                cell = self._text.cell(code)
                if self._text.starts_two_bytes(code) and next(codes, None) is not None:
                    yield from self._skip("a two-byte character", 1)
                    cell = self._text.two_byte_cell()
                screen.columns(*screen.place(self._text_end, y), cell)
                self._text_end += len(cell)
                busy = self._drawing_time(cell)
        screen.inverted = inverted
        if reply:
            self.board.reply(
                # The reply repeats the command's code, then gives the x at which the text ended.
                b"\x28\x64\x30" + (self._text_end & 0xFFFF).to_bytes(2, "little"),
                self.now,
            )
        return busy

    def _define_glyphs(self, font_number: int, first: int) -> Reading:
        (last,) = yield from self._read(between(first, 0xFF))
        defined = self._text.user_glyphs[font_number]
        for code in range(first, last + 1):
            shape = yield from self._read_glyph(font_number)
            if code in defined or len(defined) < MOST_USER_GLYPHS:
                defined[code] = shape
            else:
                self.report(f"more than {MOST_USER_GLYPHS} user glyphs")
        return self.timing.byte

    def _delete_glyph(self, font_number: int, code: int) -> None:
        self._text.user_glyphs[font_number].pop(code, None)
