"""What each cell of a frame looks like.

LCDd draws for a display whose 5x8 cells have gaps between them. Ours are 6x8 and touch, so the
pieces of bars and of big numbers are made to join.
"""

from functools import lru_cache
from typing import NamedTuple

from PIL import Image

from luma_noritake.glyphs import glyph
from luma_noritake.lcdproc.decoder import GLYPH_ROWS, GLYPHS, Frame
from luma_noritake.models import Charset, Font

WIDTH, HEIGHT = 6, 8
_FONT = Font("5x7", 5, 7, Charset.GU_FULL)
#: Rows have the leftmost dot in bit 7, as in Pillow.
_FULL_ROW, _UNDERLINE = 0xFC, 0xF8
_BLOCK_CODE = 0xFF


class Cell(NamedTuple):
    #: The character, or None for a picture.
    char: str | None
    #: The picture's upper seven rows.
    rows: bytes = b""
    #: The eighth row, which no character uses.
    foot: int = 0


BLANK = Cell(" ")
#: As high as a letter, so that the bars of two rows stay apart.
BLOCK = Cell(None, bytes([_FULL_ROW] * 7))
_TALL_BLOCK = BLOCK._replace(foot=_FULL_ROW)
# LCDd's own hearts are dark shapes in a lit cell, which only an LCD's gaps make readable.
_OPEN_HEART = Cell(None, bytes.fromhex("00 50 a8 88 88 50 20"))
_FILLED_HEART = Cell(None, bytes.fromhex("00 50 f8 f8 f8 70 20"))

_NOT_LATIN_1 = {0x7E: "→", 0x7F: "←", 0xAD: "-"}
_CHARACTERS = [
    Cell(_NOT_LATIN_1.get(code, chr(code) if chr(code).isprintable() else " "))
    for code in range(0x100)
]
#: The last piece of a vertical bar that LCDd defines, and the only glyph 7 of this shape.
_SEVEN_HIGH = bytes([0] + [0x1F] * 7)


def cells_of(frame: Frame, columns: int) -> list[Cell]:
    by_code = [*map(_custom, range(GLYPHS), frame.glyphs), *_CHARACTERS[GLYPHS:]]
    has_vertical_bars = 7 in frame.defined and frame.glyphs[7] == _SEVEN_HIGH
    by_code[_BLOCK_CODE] = _TALL_BLOCK if has_vertical_bars else BLOCK
    cells = [by_code[code] for code in frame.codes]
    if frame.heartbeat is not None and frame.codes[columns - 1] == 0:
        # The gap goes on its left, where a title's bar would touch it.
        heart = _custom(0, frame.heartbeat)
        cells[columns - 1] = heart._replace(rows=bytes(row >> 1 for row in heart.rows))
    if frame.cursor is not None:
        cell = cells[frame.cursor]
        cells[frame.cursor] = cell._replace(foot=cell.foot ^ _UNDERLINE)
    return cells


def picture_of(cells: list[Cell], columns: int) -> Image.Image:
    """Rows of so many cells as a mode "1" image, with stand-ins for the ROM's characters."""
    picture = Image.new("1", (columns * WIDTH, len(cells) // columns * HEIGHT))
    for index, cell in enumerate(cells):
        if cell != BLANK:
            picture.paste(_image(cell), (index % columns * WIDTH, index // columns * HEIGHT))
    return picture


@lru_cache(maxsize=512)
def _image(cell: Cell) -> Image.Image:
    rows = cell.rows.ljust(HEIGHT - 1, b"\0") + bytes([cell.foot])
    image = Image.frombytes("1", (WIDTH, HEIGHT), rows)
    if cell.char and (shape := glyph(_FONT, cell.char, False)):
        image.paste(shape)
    return image


@lru_cache(maxsize=64)
def _custom(number: int, dots: bytes) -> Cell:
    """Clients cannot define glyphs, so each is one of LCDd's bars, digit pieces or icons."""
    rows = [row << 3 for row in dots]
    has_lone_dot = any(row & ~(row << 1 | row >> 1) for row in rows)
    # Glyph n of a horizontal bar is n dots wide.
    if 1 <= number <= 5 and rows == [0xFF00 >> number & 0xFF] * GLYPH_ROWS:
        return BLOCK if number == 5 else Cell(None, bytes(rows[:-1]))
    if number == 0 and has_lone_dot and dots[0] == dots[-1] == 0x1F:
        return _FILLED_HEART if dots[3] else _OPEN_HEART
    # Icons are drawn in single dots. The rest are strokes, which grow into the gap.
    if not has_lone_dot:
        rows = [row | row >> 1 for row in rows]
    return Cell(None, bytes(rows[:-1]), rows[-1])
