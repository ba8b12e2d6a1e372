"""Display memory as text and images reach it: through a window, at that window's cursor.

The memory is wider than the glass, which shows its left end. All places here are in pixels.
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
        """Make the base window all of the memory, or else the area that holds its cursor."""
        self._one_area = bool(joined)
        self._fit_base_window()

    def _fit_base_window(self) -> None:
        base = self._windows[BASE_WINDOW]
        hidden = base.x >= self._glass_width and not self._one_area
        base.left = self._glass_width if hidden else 0
        base.right = self.ram.width if hidden or self._one_area else self._glass_width

    def place(self, x: int, y: int) -> Point:
        """Where in the memory a command's position lies. A user window counts from its corner."""
        if self.window is self._windows[BASE_WINDOW]:
            return x, y
        return self.window.left + x, self.window.top + y

    # The cursor. A step is the width and the height of a character.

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
        """Return whether the cursor has wrapped round to the top."""
        window = self.window
        if window.flow is Flow.SCROLL_LEFT:
            return False
        window.y += height
        return self._make_room_below(height)

    def make_room(self, step: Point) -> int:
        """Bring the cursor to where a character fits. Return the pixels that its line scrolled."""
        window, (width, height) = self.window, step
        lack = window.x + width - window.right
        if lack > 0 and window.flow is Flow.SCROLL_LEFT:
            self._shift(window.y, min(window.y + height, window.bottom), lack, 0)
            window.x -= lack
            return lack
        if lack > 0:
            window.x, window.y = window.left, window.y + height
        if window.flow is not Flow.SCROLL_LEFT and self._make_room_below(height):
            window.x = window.left
        return 0

    def _make_room_below(self, height: int) -> bool:
        window = self.window
        lack = window.y + height - window.bottom
        if lack > 0 and window.flow is Flow.SCROLL_UP:
            self._shift(window.top, window.bottom, 0, lack)
            window.y = max(window.y - lack, window.top)
        elif lack > 0:
            window.y = window.top
            return True
        return False

    def _shift(self, top: int, bottom: int, left: int, up: int) -> None:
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
        """The whole memory as it would look if it began at this address. It is a ring."""
        data = self.to_bytes()
        address %= len(data)
        size = self.ram.height, self.ram.width
        turned = Image.frombytes("1", size, data[address:] + data[:address])
        return turned.transpose(Image.Transpose.TRANSPOSE)

    def paste(self, image: Image.Image) -> None:
        memory = self.ram.image()
        memory.paste(image)
        self.ram.dots[:] = memory.convert("L").tobytes()
