"""Decodes what LCDd's MtxOrb driver sends to its display.

A frame comes in this order: the brightness, the custom glyphs for the widgets (bars, big numbers
and icons), the cursor, the glyph for the heartbeat (an animated heart at the top right), and the
text that has changed. Nothing marks the end of a frame.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

GLYPHS, GLYPH_ROWS = 8, 8
#: Matches "cursor on" or "cursor off". LCDd sends one in every frame, and none while it starts.
IN_EVERY_FRAME = re.compile(rb"\xfe[JK]")
#: Every command starts with this byte. Other bytes are text.
_COMMAND = 0xFE
_BLANK_GLYPH = bytes(GLYPH_ROWS)


class Frame(NamedTuple):
    #: Character codes, row after row.
    codes: bytes
    #: The eight custom glyphs. Each has eight rows, with the leftmost dot in bit 4.
    glyphs: tuple[bytes, ...]
    #: The numbers of the glyphs defined in this frame, which show what kind of widgets it has.
    defined: frozenset[int]
    #: The heartbeat's glyph, for the top right cell. It is kept apart from ``glyphs``, because LCDd
    #: sends it as glyph 0, which big numbers also use.
    heartbeat: bytes | None
    #: The cursor's index in ``codes``, or None if the cursor is hidden.
    cursor: int | None
    brightness: int


class Decoder:
    """Takes LCDd's bytes in pieces of any size, and passes each frame to ``on_frame``.

    A frame is complete when the next one starts, or when ``end_frame`` is called.
    """

    def __init__(self, size: tuple[int, int], on_frame: Callable[[Frame], None]) -> None:
        self._columns, self._rows = size
        self._on_frame = on_frame
        self._unread = b""
        self._glyphs = [_BLANK_GLYPH] * GLYPHS
        self._brightness = 0xFF
        #: Whether any bytes have arrived since ``on_frame`` was last called.
        self.has_unreported_data = False
        self._clear()

    def feed(self, data: bytes) -> None:
        data, at = self._unread + data, 0
        while at < len(data):
            if data[at] != _COMMAND:
                end = data.find(_COMMAND, at)
                end = len(data) if end < 0 else end
                self._write(data[at:end])
            elif at + 1 == len(data):
                break
            else:
                count, action = _COMMANDS.get(data[at + 1], (0, None))
                end = at + 2 + count
                # FEH starts a command. Only the brightness, which is its command's one parameter,
                # can also be FEH. Among any other parameters, FEH means that LCDd died in
                # mid-command, and that a new LCDd's first command starts there.
                if count > 1 and (cut := data.find(_COMMAND, at + 2, end)) >= 0:
                    end = cut
                elif end > len(data):
                    break
                elif action:
                    action(self, *data[at + 2 : end])
            at, self.has_unreported_data = end, True
        self._unread = data[at:]

    @property
    def frame(self) -> Frame:
        """The frame as received so far, which may be incomplete."""
        codes, glyphs, defined = bytes(self._codes), tuple(self._glyphs), self._defined
        return Frame(codes, glyphs, defined, self._heartbeat, self._cursor, self._brightness)

    def end_frame(self) -> None:
        if self.has_unreported_data:
            self.has_unreported_data = False
            self._on_frame(self.frame)

    def _clear(self) -> None:
        self._codes = bytearray(b" " * (self._columns * self._rows))
        self._position: int | None = 0
        self._cursor: int | None = None
        self._placing_cursor = False
        self._forget_widgets()

    def _forget_widgets(self) -> None:
        self._defined: frozenset[int] = frozenset()
        self._heartbeat: bytes | None = None
        self._past_widgets = False

    def _start_frame(self, brightness: int) -> None:
        self.end_frame()
        self._brightness = brightness
        self._forget_widgets()

    def _move(self, column: int, row: int) -> None:
        # LCDd sends 0 for a column or a row that is off the grid.
        on_grid = 1 <= column <= self._columns and 1 <= row <= self._rows
        self._position = (row - 1) * self._columns + column - 1 if on_grid else None
        if self._placing_cursor:
            self._cursor, self._placing_cursor = self._position, False

    def _write(self, text: bytes) -> None:
        if self._position is not None:
            text = text[: len(self._codes) - self._position]
            self._codes[self._position : self._position + len(text)] = text
            self._position += len(text)

    def _define(self, number: int, *rows: int) -> None:
        glyph = bytes(row & 0x1F for row in rows)
        if number == 0 and self._past_widgets:
            self._heartbeat = glyph
        elif number < GLYPHS:
            self._glyphs[number] = glyph
            self._defined |= {number}

    def _show_cursor(self) -> None:
        self._placing_cursor = self._past_widgets = True

    def _hide_cursor(self) -> None:
        self._cursor, self._placing_cursor, self._past_widgets = None, False, True


#: By opcode: the number of parameter bytes, and the method that takes them. Any other opcode has no
#: parameters, and is ignored.
_COMMANDS: dict[int, tuple[int, Callable[..., None] | None]] = {
    0x47: (2, Decoder._move),
    0x4A: (0, Decoder._show_cursor),
    0x4B: (0, Decoder._hide_cursor),
    0x4E: (1 + GLYPH_ROWS, Decoder._define),
    0x58: (0, Decoder._clear),
    0x99: (1, Decoder._start_frame),
}
