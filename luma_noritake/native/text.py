"""Draws text in a ROM font.

A character is sent as its ROM code if the module is sure to draw it correctly there. Otherwise it
is sent as a bitmap: at an edge, on a rotated device, or if the ROM lacks the character or the
style.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from PIL import Image

from luma_noritake.driver.protocol import charsets
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.dialect import Pen, Style, cursor_row
from luma_noritake.driver.session.rom_text import Character
from luma_noritake.errors import UnsupportedError, log
from luma_noritake.glyphs import glyph
from luma_noritake.models import Charset, Font, Model
from luma_noritake.native.surface import Surface
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.support import arguments
from luma_noritake.support.arguments import Point

if TYPE_CHECKING:
    from luma_noritake.glyphs.fallback import Fallback


class Cell(NamedTuple):
    """One character of a line, with its position and its shape."""

    x: int
    #: One character, or a run of them in a script that joins its letters. It is empty for a
    #: ROM code whose shape only the module has.
    text: str
    image: Image.Image
    #: The font that holds the character, and its code there.
    rom: tuple[Font, int] | None


def find_style(
    model: Model,
    font: str = "5x7",
    proportional: bool | None = None,
    spacing: int | None = None,
    rom_codes: bool = False,
) -> Style:
    name = str(font).strip().lower().replace("_", "-").replace(" ", "-")
    name = "mini" if name == "5x5" else name
    found = next((rom_font for rom_font in model.fonts if rom_font.name == name), None)
    if found is None:
        names = ", ".join(each.name for each in model.fonts)
        raise UnsupportedError(
            f"The {model.part_number} has no font {font!r}. Choose from: {names}."
        )
    return Style(
        found,
        found.proportional if proportional is None else bool(proportional),
        found.gap
        if spacing is None
        else arguments.integer("spacing", spacing, 1, arguments.WIDEST_SPACING),
        rom_codes=bool(rom_codes),
    )


def has_shape(style: Style, fallback: "Fallback | None", char: str) -> bool:
    has_glyph = glyph(style.font, char, style.proportional) is not None
    return style.rom_codes or has_glyph or (fallback is not None and fallback.has(char))


def measure(model: Model, text: str, style: Style) -> tuple[int, int]:
    lines = charsets.lines(text)
    width = max(width_of(list(cells(model, 0, line, style)), style.spacing) for line in lines)
    return width, len(lines) * style.font.line_height


def write(
    surface: Surface, xy: Point, lines: list[str], style: Style, fallback: "Fallback | None" = None
) -> list[Command]:
    commands: list[Command] = []
    model, font = surface.session.model, style.font
    # A fallback font's shapes may use the whole line height. So with one, every character clears
    # that whole height, in case it is written over such a shape.
    height = font.line_height if fallback else surface.session.dialect.cell_height(font)
    for top, line in lines_on_glass(surface, xy[1], lines, font.line_height):
        visible = []
        for cell in cells(model, xy[0], line, style, fallback):
            if cell.x >= surface.size[0]:
                break
            if cell.x + cell.image.width + style.spacing > 0:
                visible.append(cell)
        for rom_font, group in groupby(visible, partial(_rom_font, surface, top, style)):
            run = list(group)
            if rom_font:
                commands += _clear_under(surface, run, top, style, height)
                commands += _as_characters(surface, run, top, replace(style, font=rom_font))
            else:
                if not all(cell.text for cell in run):
                    _warn_of_unknown_shapes(font.name)
                image = image_of(run, style.spacing, height)
                commands += surface.bitmap((run[0].x, top), image, style.pen)
    return commands


@cache
def _warn_of_unknown_shapes(font_name: str) -> None:
    log.warning(
        "Only the module has the shapes of some codes of the font %s, so they show as ? where "
        "text goes as a bitmap: at an edge, in a style that the model lacks, and with rotate, "
        "negative, orbit or bitmaps. Avoid those, or draw the shape with bitmap().",
        font_name,
    )


def lines_on_glass(
    surface: Surface, top: int, lines: list[str], line_height: int
) -> Iterator[tuple[int, str]]:
    """The lines of which some row can be seen, each with its top."""
    for line in lines:
        if -line_height < top < surface.size[1]:
            yield top, line
        top += line_height


def cells(
    model: Model, x: int, line: str, style: Style, fallback: "Fallback | None" = None
) -> Iterator[Cell]:
    fonts = same_size_fonts(model, style.font)
    line = charsets.spelled(line, partial(has_shape, style, fallback))
    for text in fallback.pieces(line) if fallback else line:
        codes = [(each, charsets.ROM_CODES[each.charset].get(text)) for each in fonts]
        if style.rom_codes:
            codes = [(style.font, ord(text))]
            text = charsets.character_at(style.font.charset, ord(text))
        image = glyph(style.font, text or "?", style.proportional) or (
            fallback and fallback.shape(text)
        )
        assert image, "spelled() leaves only characters that have a shape"
        yield Cell(x, text, image, next(((each, code) for each, code in codes if code), None))
        x += image.width + style.spacing


def same_size_fonts(model: Model, font: Font) -> list[Font]:
    """The font, followed by the others of its size, from which it can borrow characters."""
    return [font] + [
        other
        for other in model.fonts
        if (other.width, other.height) == (font.width, font.height) and other is not font
    ]


def width_of(run: list[Cell], spacing: int) -> int:
    return sum(cell.image.width + spacing for cell in run)


def image_of(run: list[Cell], spacing: int, height: int) -> Image.Image:
    image = Image.new("1", (width_of(run, spacing), height))
    for cell in run:
        image.paste(cell.image, (cell.x - run[0].x, 0))
    return image


def has_known_widths(style: Style) -> bool:
    """Whether we know how wide the module draws each character in this style."""
    return not style.proportional or style.font.charset is Charset.MINI


def _widest(cell: Cell, style: Style) -> int:
    """The most columns by which the module may move its cursor for this cell."""
    return (cell.image.width if has_known_widths(style) else style.font.width) + style.spacing


def _rom_font(surface: Surface, top: int, style: Style, cell: Cell) -> Font | None:
    """The ROM font in which the module can draw this cell, or None if it needs a bitmap."""
    if cell.rom is None or surface.rotate or top % surface.session.model.text_row_step:
        return None
    # What the module does past an edge is undefined.
    if not surface.holds(
        (cell.x, top, cell.x + _widest(cell, style) - 1, cursor_row(top, style.font))
    ):
        return None
    font = cell.rom[0]
    return None if surface.dialect.text_settings(replace(style, font=font)) is None else font


def _clear_under(
    surface: Surface, run: list[Cell], top: int, style: Style, height: int
) -> list[Command]:
    """Darken the rows below the ROM characters, so that ``height`` rows in all are overwritten."""
    first = top + surface.session.dialect.cell_height(style.font)
    box = run[0].x, first, run[0].x + width_of(run, style.spacing) - 1, top + height - 1
    if first > box[3] or style.pen in (Pen.OR, Pen.XOR):
        return []
    state = surface.session.state
    may_be_lit = (state.bits | state.see_through) & surface.grid.mask(box)
    return surface.shape(AreaEffect.CLEAR, box) if may_be_lit else []


def _as_characters(surface: Surface, line: list[Cell], top: int, style: Style) -> list[Command]:
    session = surface.session
    commands = session.target.missing_settings(session.dialect.text_settings(style) or [])
    for run, right in _runs(surface, line, style):
        xy = run[0].x, top
        reach = (*xy, right - 1, cursor_row(top, style.font))
        placeholder = image_of(run, style.spacing, session.dialect.cell_height(style.font))
        surface.drawn_by_module(xy, placeholder, style.pen, reach)
        codes = [cell.rom[1] for cell in run if cell.rom]
        commands.append(session.dialect.characters(xy, style, codes))
        if style.pen is Pen.OVERWRITE and has_known_widths(style):
            bottom = top + session.dialect.cell_height(style.font) - 1
            for cell, code in zip(run, codes, strict=True):
                box = cell.x, top, cell.x + _widest(cell, style) - 1, bottom
                session.target.note_character(Character(box, style, code, cell.image))
    return commands


def _runs(surface: Surface, line: list[Cell], style: Style) -> Iterator[tuple[list[Cell], int]]:
    """Split the cells into runs that each fit one command, and cannot pass the right edge.

    Yield each run, and the furthest x to which it may move the module's cursor.
    """
    longest = surface.session.target.most_characters
    run: list[Cell] = []
    reach = line[0].x
    for cell in line:
        if len(run) == longest or reach + _widest(cell, style) > surface.grid.width:
            yield run, reach
            run, reach = [], cell.x
        run.append(cell)
        reach += _widest(cell, style)
    yield run, reach
