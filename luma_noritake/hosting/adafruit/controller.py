"""An SSD1306's memory, from which the frames of a program are read back."""

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress

from PIL import Image, ImageChops, ImageOps

from luma_noritake.hosting import controllers
from luma_noritake.hosting.catalogue import DisplaySpec
from luma_noritake.hosting.controllers import Command, Reader
from luma_noritake.hosting.host import Host
from luma_noritake.hosting.panel import Panel
from luma_noritake.picture.convert import rotated
from luma_noritake.support import arguments

COLUMNS, _PAGES = 128, 8
_HORIZONTAL, _VERTICAL, _BY_PAGE = range(3)
#: The commands that set up an OLED's supply, clock and wiring, or that change nothing.
_SETUP = bytes.fromhex("2e 8d a8 ad d5 d9 da db e3")
#: Pixels that leave their window unfinished are shown after this many seconds.
_WAIT_FOR_THE_REST = 0.05


class Ssd1306:
    """
    :param place: Where the display is connected.
    :param left: The first column of the memory that the panel shows.
    :param rotation: Gives the quarter turns that the library makes as it draws.
    """

    def __init__(
        self,
        host: Host,
        name: str,
        place: Hashable,
        size: tuple[int, int],
        left: int = 0,
        rotation: Callable[[], int] = lambda: 0,
    ) -> None:
        arguments.integer("The SSD1306's width", size[0], 1, COLUMNS)
        arguments.integer("The SSD1306's height", size[1], 8, 8 * _PAGES)
        self._size, self._left, self._rotation = size, left, rotation
        self._reader = Reader(controllers.SSD1306)
        #: A byte is eight rows of one column, with the lowest bit on top.
        self._memory = bytearray(COLUMNS * _PAGES)
        self._mode = _HORIZONTAL
        self._columns, self._pages = _Counter(COLUMNS), _Counter(_PAGES)
        self._is_mirrored = self._is_flipped = False
        #: Both move the picture up by so many rows, and programs scroll with them.
        self._start_line = self._offset = 0
        #: Runs while there are changes that have not been shown.
        self._timer: threading.Timer | None = None
        self._is_shown, self._is_in_frame = True, False
        self._lock = threading.RLock()
        # Neither library clears its display at exit, and many programs draw once and end.
        self._panel = Panel(host, name, DisplaySpec("", controller=controllers.SSD1306), self._show)
        self._panel.place = place
        self._panel.open(size, "1", 0)

    def i2c_write(self, message: Iterable[int]) -> None:
        """Bit 6 of a control byte means data, and bit 7 that another follows after one byte."""
        rest = bytes(message)
        while rest:
            control, end = rest[0], 2 if rest[0] & 0x80 else len(rest)
            self.write(rest[1:end], is_data=bool(control & 0x40))
            rest = rest[end:]

    def write(self, values: Iterable[int], is_data: bool) -> None:
        with self._lock:
            if is_data:
                self._store(bytes(values))
            else:
                for command in self._reader.commands(values):
                    self._carry_out(command)

    @contextmanager
    def whole_frame(self) -> Iterator[None]:
        """Show nothing of a frame that comes in pieces, however slowly, until it ends."""
        with self._lock:
            self._is_in_frame = True
            try:
                yield
            finally:
                self._is_in_frame = False
            self._show()

    def _carry_out(self, command: Command) -> None:
        code, _, parameters = command
        if code < 0x10:
            self._columns.at = self._columns.at & 0x70 | code
        elif code < 0x20:
            self._columns.at = self._columns.at & 0x0F | (code & 0x07) << 4
        elif code == 0x20:
            self._mode = parameters[0] & 0x03
        elif code == 0x21:
            self._columns.set_range(*parameters)
        elif code == 0x22:
            self._pages.set_range(*parameters)
        elif 0xB0 <= code <= 0xB7:
            self._pages.at = code & 0x07
        # On Adafruit's panels, A1H and C8H are upright.
        elif code in (0xA0, 0xA1):
            self._is_mirrored = code == 0xA0
        elif code in (0xC0, 0xC8):
            self._is_flipped = code == 0xC0
        elif 0x40 <= code <= 0x7F:
            self._scroll(code & 0x3F, self._offset)
        elif code == 0xD3:
            self._scroll(self._start_line, parameters[0] & 0x3F)
        elif code not in _SETUP:
            self._panel.command(code, *parameters)

    def _scroll(self, start_line: int, offset: int) -> None:
        if (start_line, offset) != (self._start_line, self._offset):
            self._start_line, self._offset = start_line, offset
            self._note_change(is_complete=False)

    def _store(self, data: bytes) -> None:
        columns, pages, is_complete = self._columns, self._pages, False
        inner, outer = (pages, columns) if self._mode == _VERTICAL else (columns, pages)
        for value in data:
            self._memory[pages.at * COLUMNS + columns.at] = value
            is_complete = inner.advance() and self._mode != _BY_PAGE and outer.advance()
        self._note_change(is_complete)

    def _note_change(self, is_complete: bool) -> None:
        self._is_shown = False
        if self._is_in_frame:
            return
        if is_complete:
            self._show()
        elif self._timer is None:
            self._timer = threading.Timer(_WAIT_FOR_THE_REST, self._show)
            # No thread starts while Python exits, but the last frame is shown then anyway.
            with suppress(RuntimeError):
                self._timer.start()

    def _show(self) -> None:
        with self._lock:
            if self._timer:
                self._timer.cancel()
                self._timer = None
            if not self._is_shown:
                self._is_shown = True
                self._panel.display(self._frame())

    def _frame(self) -> Image.Image:
        by_column = b"".join(self._memory[column::COLUMNS] for column in range(COLUMNS))
        frame = Image.frombytes("1", (8 * _PAGES, COLUMNS), by_column, "raw", "1;R")
        width, height = self._size
        frame = frame.transpose(Image.Transpose.TRANSPOSE)
        frame = ImageChops.offset(frame, 0, -self._start_line - self._offset)
        frame = frame.crop((self._left, 0, self._left + width, height))
        # The program's rotation suits the way its own panel was mounted, so the user's wins.
        if self._panel.options.rotate is None:
            frame = ImageOps.mirror(frame) if self._is_mirrored else frame
            frame = ImageOps.flip(frame) if self._is_flipped else frame
        rotation = self._rotation()
        size = (height, width) if rotation % 2 else (width, height)
        turns = self._panel.set_rotation(size, rotation)
        return rotated(frame, turns - rotation)


class _Counter:
    """The column or the page that the next byte goes to."""

    def __init__(self, count: int) -> None:
        self._count = count
        self.set_range(0, count - 1)

    def set_range(self, first: int, last: int) -> None:
        self._first, self._last = first % self._count, last % self._count
        self.at = self._first

    def advance(self) -> bool:
        """Whether it has gone back to the start of its range."""
        is_at_end = self.at >= self._last
        self.at = self._first if is_at_end else self.at + 1
        return is_at_end
