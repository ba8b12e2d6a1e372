"""Works out what each character cell of a frame holds, and draws cells as pictures.

LCDd draws for a character display whose 5x8 cells have gaps between them. It builds bars, big
numbers and icons from eight custom glyphs, numbered 0 to 7, whose dots it defines. Our cells may be
of any size, and they touch, so the pieces of bars and of big numbers are stretched until they join.
"""

from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from PIL import Image

from luma_noritake.glyphs import glyph
from luma_noritake.lcdproc.decoder import GLYPH_ROWS, GLYPHS, Frame
from luma_noritake.lcdproc.layout import Layout

_GLYPH_COLUMNS, _FULL_ROW = 5, 0x1F
_ICON_ROWS = 7
_BLOCK_CODE = 0xFF


class Kind(Enum):
    LETTER = auto()
    #: A small picture, drawn at the size of a letter.
    ICON = auto()
    #: The heart that LCDd animates at the top right. The cell's blank columns are on the heart's
    #: left, to keep it clear of the bar of blocks in the screen's title.
    HEARTBEAT = auto()
    #: A piece of a horizontal bar. It is as high as a letter, so that two rows' bars stay apart.
    BAR = auto()
    #: A piece of a vertical bar or of a big number, which reaches every edge of its cell.
    TILE = auto()


class Cell(NamedTuple):
    kind: Kind
    char: str = ""
    #: For every kind but a letter: LCDd's rows of dots, each with its leftmost dot in bit 4.
    dots: bytes = b""
    underlined: bool = False


BLANK = Cell(Kind.LETTER, " ")
BLOCK = Cell(Kind.BAR, dots=bytes([_FULL_ROW] * GLYPH_ROWS))
_TALL_BLOCK = BLOCK._replace(kind=Kind.TILE)
# These replace LCDd's hearts, which are dark shapes in a lit cell. Those can only be recognised on
# an LCD, with gaps between the cells.
_OPEN_HEART = Cell(Kind.ICON, dots=bytes.fromhex("00 0a 15 11 11 0a 04"))
_FILLED_HEART = Cell(Kind.ICON, dots=bytes.fromhex("00 0a 1f 1f 1f 0e 04"))

#: The codes that we show as something other than their Latin-1 character.
_NOT_LATIN_1 = {0x7E: "→", 0x7F: "←", 0xAD: "-"}
_LETTERS = [
    Cell(Kind.LETTER, _NOT_LATIN_1.get(code, chr(code) if chr(code).isprintable() else " "))
    for code in range(0x100)
]
#: Seven lit rows of eight. LCDd gives glyph 7 this shape only when it draws vertical bars.
_SEVEN_HIGH = bytes([0] + [_FULL_ROW] * 7)


def cells_of(frame: Frame, columns: int) -> list[Cell]:
    """Interpret a frame's character codes and custom glyphs as cells, row after row."""
    by_code = [*map(_custom_cell, range(GLYPHS), frame.glyphs), *_LETTERS[GLYPHS:]]
    has_vertical_bars = 7 in frame.defined and frame.glyphs[7] == _SEVEN_HIGH
    by_code[_BLOCK_CODE] = _TALL_BLOCK if has_vertical_bars else BLOCK
    cells = [by_code[code] for code in frame.codes]
    if frame.heartbeat is not None and frame.codes[columns - 1] == 0:
        cells[columns - 1] = _custom_cell(0, frame.heartbeat)._replace(kind=Kind.HEARTBEAT)
    if frame.cursor is not None:
        cells[frame.cursor] = cells[frame.cursor]._replace(underlined=True)
    return cells


@lru_cache(maxsize=64)
def _custom_cell(number: int, dots: bytes) -> Cell:
    """Tell from its dots whether a custom glyph is part of a bar or big number, or an icon.

    It must be one of those, since only LCDd itself can define glyphs, and its clients cannot.
    """
    # Glyph n of a horizontal bar is n dots wide.
    if 1 <= number <= _GLYPH_COLUMNS and set(dots) == {_FULL_ROW & ~(_FULL_ROW >> number)}:
        return Cell(Kind.BAR, dots=dots)
    # Only icons have lines that are one dot wide. Any other glyph is part of a vertical bar or of a
    # big number.
    if not any(row & ~(row << 1 | row >> 1) for row in dots):
        return Cell(Kind.TILE, dots=dots)
    # LCDd's hearts have their top and bottom rows fully lit.
    if number == 0 and dots[0] == dots[-1] == _FULL_ROW:
        return _FILLED_HEART if dots[3] else _OPEN_HEART
    return Cell(Kind.ICON, dots=dots)


def picture_of(cells: Sequence[Cell], layout: Layout, size: tuple[int, int]) -> Image.Image:
    """A whole frame as a mode "1" image, with our own shapes for the letters."""
    picture = Image.new("1", size)
    for index, cell in enumerate(cells):
        if cell != BLANK:
            picture.paste(_image(cell, layout), layout.corner(index))
    return picture


def row_picture_of(cells: Sequence[Cell], layout: Layout) -> Image.Image:
    """Draw cells side by side, in an image that is just large enough for them."""
    row = layout._replace(columns=len(cells), rows=1, origin=(0, 0))
    return picture_of(cells, row, (len(cells) * layout.cell_width, layout.cell_height))


@lru_cache(maxsize=512)
def _image(cell: Cell, layout: Layout) -> Image.Image:
    font, top = layout.font, layout.text_top
    image = Image.new("1", (layout.cell_width, layout.cell_height))
    if cell.kind is Kind.LETTER:
        if letter := glyph(font, cell.char, False):
            image.paste(letter, (0, top))
    elif cell.kind is Kind.BAR:
        length = cell.dots[0].bit_count() * layout.cell_width // _GLYPH_COLUMNS
        image.paste(255, (0, top, length, top + font.height))
    elif cell.kind is Kind.TILE:
        # Each dot grows to the right, into a sixth column that stands for the LCD's gap.
        grown = [row << 1 | row for row in cell.dots]
        image = _stretched(grown, _GLYPH_COLUMNS + 1, image.size)
    else:
        rows = _shortened(cell.dots[:_ICON_ROWS], font.height)
        icon = _stretched(rows, _GLYPH_COLUMNS, (font.width, font.height))
        image.paste(icon, (layout.spacing if cell.kind is Kind.HEARTBEAT else 0, top))
    if cell.underlined:
        y = top + font.height
        image.paste(0 if image.getpixel((0, y)) else 255, (0, y, font.width, y + 1))
    return image


def _shortened(rows: bytes, height: int) -> list[int]:
    """Shorten an icon towards ``height``, by dropping rows that are blank or repeat the last."""
    spare = [y for y, row in enumerate(rows) if not row or (y and row == rows[y - 1])]
    dropped = spare[: max(len(rows) - height, 0)]
    return [row for y, row in enumerate(rows) if y not in dropped]


def _stretched(rows: Sequence[int], columns: int, size: tuple[int, int]) -> Image.Image:
    dots = Image.frombytes("1", (columns, len(rows)), bytes(row << 8 - columns for row in rows))
    return dots.resize(size, Image.Resampling.NEAREST)
