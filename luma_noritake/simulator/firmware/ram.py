"""Display memory. Each dot is a byte, 0 or 255, so rows and columns are written as slices."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PIL import Image, ImageDraw

from luma_noritake.support.arguments import Box, Point

#: A function that combines an old dot with a new dot, or None to overwrite the old dot.
Pen = Callable[[int, int], int] | None
#: The pens by their number in the write mode command of ``gu/core.py``.
PENS: tuple[Pen, ...] = (None, operator.and_, operator.or_, operator.xor)

#: Tables for ``bytes.translate`` that light, darken or invert dots.
FILL, CLEAR, INVERT = b"\xff" * 256, bytes(256), bytes(range(255, -1, -1))

#: For each value of a data byte, its eight dots, starting with bit 7.
DOTS = tuple(bytes(255 * (byte >> 7 - bit & 1) for bit in range(8)) for byte in range(256))


@dataclass(frozen=True)
class Glass:
    """The picture and the brightness of a simulated display at one moment."""

    #: The picture, in mode "1". It is dark while the power is off or the brightness is 0.
    image: Image.Image
    #: The brightness level, from 0 to ``brightest``.
    brightness: int
    #: The module's highest level: 7, or 8 on the GU-7000 and GU-3000, which count in eighths.
    brightest: int = 7


class Ram:
    """The dots, row by row. Each drawing method clips, and returns whether everything fitted."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.dots = bytearray(width * height)

    def clear(self) -> None:
        self.dots[:] = bytes(len(self.dots))

    def holds(self, box: Box) -> bool:
        return min(box) >= 0 and box[2] < self.width and box[3] < self.height

    def row(self, x: int, y: int, dots: bytes, pen: Pen = None) -> bool:
        if not 0 <= y < self.height:
            return False
        fits = 0 <= x <= self.width - len(dots)
        if not fits:
            dots, x = dots[max(-x, 0) : max(self.width - x, 0)], max(x, 0)
        start = y * self.width + x
        place = slice(start, start + len(dots))
        self.dots[place] = bytes(map(pen, self.dots[place], dots)) if pen else dots
        return fits

    def column(self, x: int, y: int, dots: bytes, pen: Pen = None) -> bool:
        width = self.width
        if not 0 <= x < width:
            return False
        fits = 0 <= y <= self.height - len(dots)
        if not fits:
            dots, y = dots[max(-y, 0) : max(self.height - y, 0)], max(y, 0)
        start = y * width + x
        place = slice(start, start + len(dots) * width, width)
        self.dots[place] = bytes(map(pen, self.dots[place], dots)) if pen else dots
        return fits

    def block(self, x: int, y: int, rows: Sequence[bytes], pen: Pen = None) -> bool:
        fits = True
        for offset, dots in enumerate(rows):
            fits &= self.row(x, y + offset, dots, pen)
        return fits

    def area(self, box: Box, table: bytes) -> bool:
        left, top, right, bottom = box
        left, end = max(left, 0), min(right + 1, self.width)
        for y in range(max(top, 0), min(bottom + 1, self.height)):
            place = slice(y * self.width + left, y * self.width + end)
            self.dots[place] = self.dots[place].translate(table)
        return self.holds(box)

    def outline(self, box: Box, table: bytes) -> bool:
        left, top, right, bottom = box
        for x, y in (left, top), (right, bottom):
            self.area((left, y, right, y), table)
            self.area((x, top, x, bottom), table)
        return self.holds(box)

    def line(self, start: Point, end: Point) -> bool:
        canvas = Image.frombytes("L", (self.width, self.height), bytes(self.dots))
        ImageDraw.Draw(canvas).line((start, end), fill=255)
        self.dots[:] = canvas.tobytes()
        return self.holds((*start, *start)) and self.holds((*end, *end))

    def image(self) -> Image.Image:
        return Image.frombytes("1", (self.width, self.height), bytes(self.dots), "raw", "1;8")
