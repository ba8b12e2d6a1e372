"""The windows and cursors through which text and images are drawn into display memory.

The memory is wider than the glass, which shows its left end. The rest is the hidden area. The base
window always exists, and the host may define four user windows. Positions are in pixels.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from PIL import Image

from luma_noritake.simulator.firmware.ram import CLEAR, INVERT, Pen, Ram
from luma_noritake.support.arguments import Point

BASE_WINDOW = 0


class Flow(Enum):
    """What text does when it runs out of room."""

    OVERWRITE = auto()
    SCROLL_UP = auto()
    SCROLL_LEFT = auto()


@dataclass
class Window:
    #: The right and the bottom edge are exclusive.
    left: int
    top: int
    right: int
    bottom: int
    #: The cursor, as a place in the whole memory.
    x: int
    y: int
    flow: Flow = Flow.OVERWRITE


class Screen:
    def __init__(self, ram: Ram, glass_width: int) -> None:
        self.ram, self._glass_width = ram, glass_width
        self.window = Window(0, 0, glass_width, ram.height, 0, 0)
        self._windows = {BASE_WINDOW: self.window}
        #: Whether the base window spans both the visible area and the hidden area.
        self._one_area = False
        self.pen: Pen = None
        self.inverted = False

    # Windows

    def select(self, number: int) -> None:
        self.window = self._windows.get(number, self.window)

    def define(self, number: int, left: int, top: int, width: int, height: int) -> None:
        current = self._windows.get(number) is self.window
        self._windows[number] = Window(left, top, left + width, top + height, left, top)
        if current:
            self.select(number)

    def delete(self, number: int) -> None:
        if self._windows.pop(number, None) is self.window:
            self.select(BASE_WINDOW)

    def join_areas(self, joined: int) -> None:
        """If ``joined``, make the base window span the whole memory.

        Otherwise it is either the visible area or the hidden area, whichever the cursor is in.
        """
        self._one_area = bool(joined)
        self._fit_base_window()

    def _fit_base_window(self) -> None:
        base = self._windows[BASE_WINDOW]
        hidden = base.x >= self._glass_width and not self._one_area
        base.left = self._glass_width if hidden else 0
        base.right = self.ram.width if hidden or self._one_area else self._glass_width

    def place(self, x: int, y: int) -> Point:
        """Convert a command's position to one in memory. In a user window it is relative."""
        if self.window is self._windows[BASE_WINDOW]:
            return x, y
        return self.window.left + x, self.window.top + y

    # The cursor. ``step`` is the width and the height of a character.

    def move_to(self, x: int, y: int) -> None:
        self.window.x, self.window.y = self.place(x, y)
        if self.window is self._windows[BASE_WINDOW]:
            self._fit_base_window()

    def home(self) -> None:
        self.window.x, self.window.y = self.window.left, self.window.top

    def carriage_return(self) -> None:
        self.window.x = self.window.left

    def backspace(self, step: Point) -> None:
        window, (width, height) = self.window, step
        if window.x - width >= window.left:
            window.x -= width
        elif window.flow is not Flow.SCROLL_LEFT and window.y - height >= window.top:
            cells = max((window.right - window.left) // width, 1)
            window.x, window.y = window.left + (cells - 1) * width, window.y - height

    def line_feed(self, height: int) -> bool:
        """Move the cursor down a line, and return whether it wrapped round to the top."""
        window = self.window
        if window.flow is Flow.SCROLL_LEFT:
            return False
        window.y += height
        return self._make_room_below(height)

    def make_room(self, step: Point) -> int:
        """Wrap or scroll so that a character fits at the cursor.

        Return the number of pixels by which the line scrolled left.
        """
        window, (width, height) = self.window, step
        overhang = window.x + width - window.right
        if overhang > 0 and window.flow is Flow.SCROLL_LEFT:
            self._shift(window.y, min(window.y + height, window.bottom), overhang, 0)
            window.x -= overhang
            return overhang
        if overhang > 0:
            window.x, window.y = window.left, window.y + height
        if window.flow is not Flow.SCROLL_LEFT and self._make_room_below(height):
            window.x = window.left
        return 0

    def _make_room_below(self, height: int) -> bool:
        """Scroll up or wrap to the top if a line does not fit. Return whether it wrapped."""
        window = self.window
        overhang = window.y + height - window.bottom
        if overhang > 0 and window.flow is Flow.SCROLL_UP:
            self._shift(window.top, window.bottom, 0, overhang)
            window.y = max(window.y - overhang, window.top)
        elif overhang > 0:
            window.y = window.top
            return True
        return False

    def _shift(self, top: int, bottom: int, left: int, up: int) -> None:
        """Move the window's rows from ``top`` to ``bottom`` by ``left`` and ``up`` pixels."""
        window = self.window
        part = self.ram.image().crop((window.left, top, window.right, max(bottom, top)))
        moved = part.crop((left, up, left + part.width, up + part.height))
        dots, width = moved.convert("L").tobytes(), moved.width
        self.ram.block(window.left, top, [dots[n : n + width] for n in range(0, len(dots), width)])

    # Drawing, which the window clips

    def area(self, left: int, top: int, right: int, bottom: int, table: bytes = CLEAR) -> None:
        window = self.window
        left, top = max(left, window.left), max(top, window.top)
        right, bottom = min(right, window.right), min(bottom, window.bottom)
        if left < right:
            self.ram.area((left, top, right - 1, bottom - 1), table)

    def clear(self) -> None:
        self.area(0, 0, self.ram.width, self.ram.height)
        self.home()

    def column(self, x: int, y: int, dots: bytes) -> None:
        window = self.window
        if window.left <= x < window.right and y < window.bottom:
            dots = dots[: window.bottom - y]
            self.ram.column(x, y, dots.translate(INVERT) if self.inverted else dots, self.pen)

    def columns(self, x: int, y: int, columns: Sequence[bytes]) -> None:
        for offset, dots in enumerate(columns):
            self.column(x + offset, y, dots)

    # The memory by address: column after column, each from the top, with the top dot in bit 7

    def to_bytes(self) -> bytes:
        return self.ram.image().transpose(Image.Transpose.TRANSPOSE).tobytes()

    def seen_from(self, address: int) -> Image.Image:
        """Return the memory as a picture that starts at ``address`` and wraps round at the end."""
        data = self.to_bytes()
        address %= len(data)
        size = self.ram.height, self.ram.width
        transposed = Image.frombytes("1", size, data[address:] + data[:address])
        return transposed.transpose(Image.Transpose.TRANSPOSE)

    def paste(self, image: Image.Image) -> None:
        memory = self.ram.image()
        memory.paste(image)
        self.ram.dots[:] = memory.convert("L").tobytes()
