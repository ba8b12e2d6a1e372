"""Draws a picture as lines of text, in the largest dots that fit the terminal."""

import math
from dataclasses import dataclass

from PIL import Image

from luma_noritake.support.arguments import Point


@dataclass(frozen=True)
class Cells:
    """A way to show several dots in one character."""

    size: Point
    #: The (x, y) of each dot in the cell. Dot n gives bit n of the index into ``characters``.
    dots: tuple[Point, ...]
    characters: str


HALF_BLOCKS = Cells((1, 2), ((0, 0), (0, 1)), " ▀▄█")
ASCII = Cells((1, 2), ((0, 0), (0, 1)), ' ",#')
BRAILLE = Cells(
    (2, 4),
    ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)),
    " " + "".join(chr(0x2800 + code) for code in range(1, 256)),
)


def text_art(image: Image.Image, room: Point | None = None, *, unicode: bool = True) -> list[str]:
    """Return the picture as lines of equal length, within ``room`` (columns, rows) if given.

    The first way that fits is used: half blocks, braille, the picture cut into stacked pieces, or
    the picture shrunk. Without ``unicode``, ASCII takes the place of half blocks and braille.
    """
    for cells in (HALF_BLOCKS, BRAILLE) if unicode else (ASCII,):
        if room is None:
            return _lines(image, cells)
        width, height = (max(room[axis], 1) * cells.size[axis] for axis in (0, 1))
        if image.width <= width and image.height <= height:
            return _lines(image, cells)
    folded = _folded(image, width, gap=cells.size[1])
    if folded.height <= height:
        return _lines(folded, cells)
    across = Image.Transpose.TRANSPOSE
    image = _narrowed(_narrowed(image, width).transpose(across), height).transpose(across)
    return _lines(image, cells)


def _lines(image: Image.Image, cells: Cells) -> list[str]:
    across, down = cells.size
    columns, rows = math.ceil(image.width / across), math.ceil(image.height / down)
    width = columns * across
    dots = image.crop((0, 0, width, rows * down)).convert("L").point([0] + [1] * 255).tobytes()
    lines = []
    for top in range(0, rows * down, down):
        # Work out a whole line's indexes at once, in one big integer with a byte for each
        # character. Each dot is a byte of 0 or 1, so the shifted rows add up without a carry.
        codes = sum(
            int.from_bytes(dots[(top + y) * width + x : (top + y + 1) * width : across], "big")
            << bit
            for bit, (x, y) in enumerate(cells.dots)
        )
        lines.append(codes.to_bytes(columns, "big").decode("latin-1").translate(cells.characters))
    return lines


def _folded(image: Image.Image, width: int, gap: int) -> Image.Image:
    """Cut a wide picture into pieces that fit ``width``, and stack them ``gap`` rows apart."""
    pieces = math.ceil(image.width / width)
    step = math.ceil(image.width / pieces)
    folded = Image.new("1", (step, pieces * (image.height + gap) - gap))
    for piece in range(pieces):
        folded.paste(image, (-piece * step, piece * (image.height + gap)))
    return folded


def _narrowed(image: Image.Image, width: int) -> Image.Image:
    """Shrink to ``width`` by ORing together the adjacent columns that differ least.

    Unlike scaling, this leaves small text readable. Each band of 8 rows is shrunk separately.
    """
    if image.width <= width:
        return image
    across = Image.Transpose.TRANSPOSE
    data, depth = image.transpose(across).tobytes(), math.ceil(image.height / 8)
    merged = bytearray(width * depth)
    for band in range(depth):
        merged[band::depth] = _merged(list(data[band::depth]), width)
    return Image.frombytes("1", (image.height, width), bytes(merged)).transpose(across)


def _merged(columns: list[int], width: int) -> list[int]:
    def loss(x: int) -> int:
        left, right = columns[x], columns[x + 1]
        # Merging a blank column with a lit one may join two letters, so it costs the most.
        closes_gap = bool(left) != bool(right)
        return (left ^ right).bit_count() + 8 * closes_gap

    while surplus := min(len(columns) - width, len(columns) // 2):
        # Divide the columns into equal stretches and merge one pair in each, so that every dot
        # stays near its true place.
        edges = [index * len(columns) // surplus for index in range(surplus + 1)]
        for index in reversed(range(surplus)):
            x = min(range(edges[index], edges[index + 1] - 1), key=loss)
            columns[x] |= columns.pop(x + 1)
    return columns
