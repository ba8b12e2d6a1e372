"""Where LCDd's grid of characters lies on the display, and which font it is written in."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from luma_noritake.errors import ArgumentError
from luma_noritake.models import Charset, Font
from luma_noritake.support import arguments
from luma_noritake.support.arguments import Point

#: The most columns or rows. LCDd sends each position as one byte, and FEH starts a command.
_MOST_CELLS = 0xFD
_GRID = re.compile(r"\s*([0-9]{1,9})\s*[xX×]\s*([0-9]{1,9})\s*")

#: The sizes in which we draw letters ourselves, from the smallest up.
_DRAWN_FONTS = tuple(
    Font(f"{width}x{height}", width, height, Charset.GU_FULL)
    for width, height in ((5, 5), (5, 7), (7, 9), (7, 15), (10, 14), (13, 14), (20, 28))
)
_SMALLEST_CELL, _DEFAULT_CELL = (6, 6), (6, 8)
#: Text in a display's built-in (ROM) font is several times quicker to send than a picture of it. So
#: one of _DRAWN_FONTS is chosen only if its letters have this many times the area.
_ROM_ADVANTAGE = 1.5


class Layout(NamedTuple):
    """A grid of equal cells that touch each other. Sizes and positions are in pixels."""

    columns: int
    rows: int
    cell_width: int
    cell_height: int
    #: The top-left corner of the first cell.
    origin: Point
    font: Font

    @property
    def text_top(self) -> int:
        """The dark rows above a letter, which is centred in the height of its cell."""
        return (self.cell_height - self.font.line_height) // 2

    @property
    def spacing(self) -> int:
        """The dark columns after a letter."""
        return self.cell_width - self.font.width

    def corner(self, index: int) -> Point:
        """The top-left corner of a cell. Cells are counted row after row."""
        row, column = divmod(index, self.columns)
        return self.origin[0] + column * self.cell_width, self.origin[1] + row * self.cell_height


def parse_grid(grid: object) -> tuple[int, int]:
    """Columns and rows, from a pair of numbers or from a text such as ``20x4``."""
    if isinstance(grid, str) and (match := _GRID.fullmatch(grid)):
        grid = int(match[1]), int(match[2])
    if not isinstance(grid, tuple | list) or len(grid) != 2:
        raise ArgumentError(f"{grid!r} is no grid. Give its columns and rows, as in 20x4.")
    return (
        arguments.integer("A grid's columns", grid[0], 1, _MOST_CELLS),
        arguments.integer("A grid's rows", grid[1], 1, _MOST_CELLS),
    )


def lay_out(size: tuple[int, int], grid: object = None, rom_fonts: Sequence[Font] = ()) -> Layout:
    """Spread a grid over a display of this size. With no grid, take as many 6x8 cells as fit."""
    width, height = size
    if grid is None:
        (cell_width, cell_height), origin = _DEFAULT_CELL, (0, 0)
        columns, rows = _most_cells(size, _DEFAULT_CELL)
    else:
        columns, rows = parse_grid(grid)
        most_columns, most_rows = _most_cells(size, _SMALLEST_CELL)
        if columns > most_columns or rows > most_rows:
            raise ArgumentError(
                f"A grid of {columns}x{rows} does not fit {width}x{height} pixels, because a "
                f"character needs 6x6. Give at most {most_columns}x{most_rows}."
            )
        cell_width, cell_height = width // columns, height // rows
        origin = width % columns // 2, height % rows // 2
    font = _largest_font(cell_width, cell_height, rom_fonts)
    return Layout(columns, rows, cell_width, cell_height, origin, font)


def _most_cells(size: tuple[int, int], cell: tuple[int, int]) -> tuple[int, int]:
    (width, height), (cell_width, cell_height) = size, cell
    columns, rows = width // cell_width, height // cell_height
    if not columns or not rows:
        raise ArgumentError(
            f"A {width}x{height} display has no room for a character. Use one of at least "
            f"{cell_width}x{cell_height} pixels."
        )
    return min(columns, _MOST_CELLS), min(rows, _MOST_CELLS)


def _largest_font(cell_width: int, cell_height: int, rom_fonts: Sequence[Font]) -> Font:
    fitting = [
        font
        for font in (*_DRAWN_FONTS, *rom_fonts)
        if font.width + font.gap <= cell_width
        and font.line_height <= cell_height
        and not font.proportional
    ]
    return max(
        fitting,
        key=lambda font: font.width * font.height * (_ROM_ADVANTAGE if font in rom_fonts else 1),
    )
