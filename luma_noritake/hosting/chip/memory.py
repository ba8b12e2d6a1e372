"""An OLED chip's pixel memory, and what the program's use of it tells about the panel.

A byte is eight rows of one column, with the lowest bit on top. A row of bytes is called a page.
A window is the range of columns that a program has chosen to write to.
"""

from collections.abc import Callable

from PIL import Image, ImageChops

_PAGES, _PANEL_COLUMNS = 8, 128
#: The SH1106 and the SSD1305 have this many columns of memory, and the SSD1306 has only 128.
_MOST_COLUMNS = 132
#: The chips by their margin, which is the column of memory where a panel of 128 columns starts.
_CHIPS = {0: "SSD1306", 2: "SH1106", 4: "SSD1305"}
_NARROWEST_PANEL = 64
#: The addressing modes, which decide where the next byte goes.
_HORIZONTAL, _VERTICAL, _BY_PAGE = range(3)


class Memory:
    """Stores the pixels that a program sends, and works out the chip and the panel's size.

    :param rows: The panel's height, until the program sets it.
    :param on_frame: Called when the pixels that were stored make up a finished frame.
    """

    def __init__(self, rows: int, on_frame: Callable[[], None]) -> None:
        self._rows, self._on_frame = rows, on_frame
        self._pixels = bytearray(_MOST_COLUMNS * _PAGES)
        #: Has a 1 for each byte of the pixels that was stored since the last `take_frame`.
        self._fresh = bytearray(len(self._pixels))
        #: The addressing mode. Until the program chooses or implies one, None acts as `_BY_PAGE`.
        self._mode: int | None = None
        self._column, self._page = _Counter(_PANEL_COLUMNS), _Counter(_PAGES)
        #: The column that the program last moved to, and the margin of the chip (see `_CHIPS`).
        self._moved_to = self._margin = 0
        #: The columns that the panel shows.
        self._visible = range(_PANEL_COLUMNS)
        self._awaits_first_window = False

    @property
    def chip_name(self) -> str:
        return _CHIPS[self._margin]

    @property
    def has_fresh_pixels(self) -> bool:
        return 1 in self._fresh

    @property
    def is_frame_begun(self) -> bool:
        """Whether the panel's first byte has been stored since the last `take_frame`."""
        return bool(self._fresh[self._visible[0]])

    def carry_out(self, code: int, parameters: tuple[int, ...]) -> bool:
        """Carry out an instruction about the memory or the panel. Return False for any other."""
        if code < 0x10:  # Set the column's lower four bits.
            self._moved_to = self._column.at = self._column.at & 0xF0 | code
        elif code < 0x20:  # Set the column's upper four bits.
            self._moved_to = self._column.at = self._column.at & 0x0F | (code & 0x0F) << 4
        elif code == 0x20:  # Set the addressing mode.
            # An SH1106 has no such instruction, though many of its drivers send it.
            self._mode = None if self.chip_name == "SH1106" else parameters[0] & 0x03
        elif code == 0x21:  # Set the range of columns.
            self._set_window(*parameters)
        elif code == 0x22:  # Set the range of pages.
            self._page.set_range(*parameters)
        elif 0xB0 <= code <= 0xB7:  # Set the page.
            self._page.at = code & 0x07
        elif code == 0xA8:  # Set the multiplex ratio, which is the number of rows less one.
            self._rows = max((parameters[0] & 0x3F) + 1, 8)
            self._awaits_first_window = True
        elif code == 0xAD and parameters[0] in (0x8A, 0x8B):
            # Only the SH1106 switches its DC-DC converter with these values.
            self._set_margin(2)
        else:
            return False
        return True

    def _set_window(self, first: int, last: int) -> None:
        if first in _CHIPS and last - first + 1 == _PANEL_COLUMNS:
            self._set_margin(first)
        self._column.set_range(first, last)
        # Page mode uses no window. So a program that has set no mode must be relying on an earlier
        # program having left the chip in horizontal mode.
        self._moved_to, self._mode = 0, self._mode or _HORIZONTAL
        # A driver clears its whole panel after setting it up, so the first window is the panel.
        window = range(first, min(last + 1, self._column.count))
        if self._awaits_first_window and _NARROWEST_PANEL <= len(window) < _PANEL_COLUMNS:
            self._visible = window
        elif first not in self._visible or last not in self._visible:
            self._visible = range(self._margin, self._margin + _PANEL_COLUMNS)
        self._awaits_first_window = False

    def _set_margin(self, margin: int) -> None:
        self._margin, self._visible = margin, range(margin, margin + _PANEL_COLUMNS)
        self._column.resize(_MOST_COLUMNS if margin else _PANEL_COLUMNS)
        if self.chip_name == "SH1106":
            self._mode = None

    def store(self, data: bytes) -> None:
        """Store pixels, and report each frame that they finish.

        The chip has no notion of a frame. One has ended when the panel's last byte is written, or
        when a byte is about to be replaced before `take_frame` has read it.
        """
        column, page = self._column, self._page
        # If a row starts at column 2 or 4 and goes past 128 columns, the program is written for the
        # wider chip that has this margin.
        if self._may_be_wider_chip() and column.at + len(data) > _PANEL_COLUMNS:
            self._set_margin(self._moved_to)
        column.at %= column.count
        last_byte = (self._rows // 8 - 1) * _MOST_COLUMNS + self._visible[-1]
        done = 0
        while done < len(data):
            count = 1 if self._mode == _VERTICAL else min(len(data) - done, column.room())
            start = page.at * _MOST_COLUMNS + column.at
            end = start + count
            if 1 in self._fresh[start:end]:
                self._on_frame()
            self._pixels[start:end] = data[done : done + count]
            self._fresh[start:end] = b"\1" * count
            done += count
            if self._mode == _VERTICAL:
                if page.advance(1):
                    column.advance(1)
            elif self._may_be_wider_chip():
                # Do not wrap at the right edge, since one more byte would prove the chip wider.
                column.at += count
            elif column.advance(count) and self._mode == _HORIZONTAL:
                page.advance(1)
            if start <= last_byte < end:
                self._on_frame()

    def _may_be_wider_chip(self) -> bool:
        """Whether we assume an SSD1306 so far, but this row began at a wider chip's margin."""
        return self._margin == 0 and self._moved_to != 0 and self._moved_to in _CHIPS

    def take_frame(self, top_row: int) -> Image.Image:
        """The panel's picture, with this row of the memory at its top."""
        self._fresh = bytearray(len(self._pixels))
        by_column = b"".join(self._pixels[column::_MOST_COLUMNS] for column in self._visible)
        frame = Image.frombytes("1", (8 * _PAGES, len(self._visible)), by_column, "raw", "1;R")
        frame = ImageChops.offset(frame.transpose(Image.Transpose.TRANSPOSE), 0, -top_row)
        return frame.crop((0, 0, frame.width, self._rows // 8 * 8))


class _Counter:
    """The column or the page that the next byte goes to."""

    def __init__(self, count: int) -> None:
        self.at = 0
        self.resize(count)

    def resize(self, count: int) -> None:
        self.count, self._first, self._last = count, 0, count - 1

    def set_range(self, first: int, last: int) -> None:
        self._first, self._last = first % self.count, last % self.count
        self.at = self._first

    def room(self) -> int:
        """How many places are left before the end of the range, counting the present one."""
        return max(self._last - self.at + 1, 1)

    def advance(self, steps: int) -> bool:
        """Move on, and return whether the counter wrapped round to the start of its range."""
        is_past_end = self.at + steps > self._last
        self.at = self._first if is_past_end else self.at + steps
        return is_past_end
