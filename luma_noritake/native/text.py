"""Lays any text out as ROM characters where those are certain, and as bitmaps elsewhere."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

from PIL import Image

from luma_noritake import arguments
from luma_noritake.arguments import Point
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.glyphs import glyph
from luma_noritake.models import Charset, Font, Model
from luma_noritake.native.surface import Surface
from luma_noritake.protocol import charsets
from luma_noritake.protocol.command import Command
from luma_noritake.protocol.dialect import Pen, Style, cursor_row
from luma_noritake.session.rom_text import Character

_CURSOR_BYTES = 3


class _Cell(NamedTuple):
    x: int
    image: Image.Image
    #: The font that holds the character, and its code there.
    rom: tuple[Font, int] | None


def find_style(
    model: Model,
    font: str = "5x7",
    proportional: bool | None = None,
    spacing: int | None = None,
    pen: Pen | str = Pen.OVERWRITE,
) -> Style:
    name = str(font).strip().lower().replace("_", "-").replace(" ", "-")
    found = next(
        (each for each in model.fonts if each.name == {"5x5": "mini"}.get(name, name)), None
    )
    if found is None:
        names = ", ".join(each.name for each in model.fonts)
        raise UnsupportedError(
            f"The {model.part_number} has no font {font!r}. Choose from: {names}."
        )
    return Style(
        found,
        found.proportional if proportional is None else bool(proportional),
        found.gap if spacing is None else arguments.integer("spacing", spacing, 1, 8),
        arguments.choice(Pen, pen),
    )


def text_lines(text: str) -> list[str]:
    if not isinstance(text, str):
        raise ArgumentError(f"Text must be a str, not {type(text).__name__}. Convert it first.")
    return charsets.lines(text)


def measure(model: Model, text: str, style: Style) -> tuple[int, int]:
    lines = text_lines(text)
    width = max(
        sum(cell.image.width + style.spacing for cell in _cells(model, 0, line, style))
        for line in lines
    )
    return width, len(lines) * style.font.line_height


def write(surface: Surface, xy: Point, lines: list[str], style: Style) -> list[Command]:
    commands: list[Command] = []
    (width, height), line_height = surface.size, style.font.line_height
    for row, line in enumerate(lines):
        top = xy[1] + row * line_height
        if not -line_height < top < height:
            continue
        visible = []
        for cell in _cells(surface.session.model, xy[0], line, style):
            if cell.x >= width:
                break
            if cell.x + cell.image.width + style.spacing > 0:
                visible.append(cell)
        for font, run in groupby(visible, partial(_rom_font, surface, top, style)):
            cells = list(run)
            if font:
                commands += _as_characters(surface, cells, top, replace(style, font=font))
            else:
                commands += surface.bitmap(
                    (cells[0].x, top), _image(surface, cells, style), style.pen
                )
    return commands


def _cells(model: Model, x: int, line: str, style: Style) -> Iterator[_Cell]:
    font = style.font
    # A Cyrillic font and the Latin one of its size lend each other characters.
    fonts = [font] + [
        other
        for other in model.fonts
        if (other.width, other.height) == (font.width, font.height) and other is not font
    ]
    for char in charsets.spelled(line, lambda char: bool(glyph(font, char, style.proportional))):
        image = glyph(font, char, style.proportional)
        assert image is not None, "spelled() leaves only characters that have a shape"
        codes = ((each, charsets.ROM_CODES[each.charset].get(char)) for each in fonts)
        yield _Cell(x, image, next(((each, code) for each, code in codes if code), None))
        x += image.width + style.spacing


def has_known_widths(style: Style) -> bool:
    return not style.proportional or style.font.charset is Charset.MINI


def _widest(cell: _Cell, style: Style) -> int:
    """The most that the module may advance."""
    return (cell.image.width if has_known_widths(style) else style.font.width) + style.spacing


def _rom_font(surface: Surface, top: int, style: Style, cell: _Cell) -> Font | None:
    if cell.rom is None or surface.rotate or top % surface.session.model.text_row_step:
        return None
    # What the module does past an edge is undefined.
    if not surface.holds(
        (cell.x, top, cell.x + _widest(cell, style) - 1, cursor_row(top, style.font))
    ):
        return None
    font = cell.rom[0]
    return None if surface.dialect.text_settings(replace(style, font=font)) is None else font


def _image(surface: Surface, cells: list[_Cell], style: Style) -> Image.Image:
    left, last = cells[0].x, cells[-1]
    width = last.x + last.image.width + style.spacing - left
    image = Image.new("1", (width, surface.session.dialect.cell_height(style.font)))
    for cell in cells:
        image.paste(cell.image, (cell.x - left, 0))
    return image


def _as_characters(surface: Surface, cells: list[_Cell], top: int, style: Style) -> list[Command]:
    session = surface.session
    commands = session.settings(session.dialect.text_settings(style) or [])
    for run, right in _runs(surface, cells, style):
        xy = run[0].x, top
        reach = (*xy, right - 1, cursor_row(top, style.font))
        surface.drawn_by_module(xy, _image(surface, run, style), style.pen, reach)
        codes = [cell.rom[1] for cell in run if cell.rom]
        commands.append(session.dialect.characters(xy, style, codes))
        if style.pen is Pen.OVERWRITE and has_known_widths(style):
            bottom = top + session.dialect.cell_height(style.font) - 1
            for cell, code in zip(run, codes, strict=True):
                box = cell.x, top, cell.x + _widest(cell, style) - 1, bottom
                session.state.rom_text.add(Character(box, style, code, cell.image))
    return commands


def _runs(surface: Surface, cells: list[_Cell], style: Style) -> Iterator[tuple[list[_Cell], int]]:
    """Runs that fit a command and cannot pass the edge, each with the furthest it may reach."""
    longest = (surface.session.target.longest or 255) - _CURSOR_BYTES
    run: list[_Cell] = []
    reach = cells[0].x
    for cell in cells:
        if len(run) == longest or reach + _widest(cell, style) > surface.grid.width:
            yield run, reach
            run, reach = [], cell.x
        run.append(cell)
        reach += _widest(cell, style)
    yield run, reach
