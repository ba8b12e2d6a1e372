"""Checks of the module's own characters: their codes, their positions and their widths.

A check also fails if one of these assumptions is wrong:

- A K6xx module's codes from 80H up match a figure in the GU144x40D's datasheet.
- Its Cyrillic codes match our reading of a table, of which we have only a garbled copy.
- The GU-7000 and GU-3000 have the code pages that Python calls cp1252, cp852, cp866 and cp437, and
  cells of 6x8, 8x16, 12x24 and 16x32 pixels.
- A GU-3100 or 3900 has the 3900B's font commands.
- The mini font's "!" is one dot wide, although one owner's program implies two.
"""

from dataclasses import replace

from luma_noritake.cli.doctor.check import BITMAPS, Check, one_line
from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest
from luma_noritake.cli.doctor.pace import tallest_line
from luma_noritake.cli.doctor.sketch import Sketch
from luma_noritake.driver.protocol.charsets import ROM_CODES
from luma_noritake.models import Model
from luma_noritake.native import text
from luma_noritake.support.arguments import Box

#: Characters from every part of the ROM tables. Those whose codes are least certain come first.
_SAMPLES = "Яя€£éαΩ°ÖŁ→½µ¥±ñßAg{"
#: Characters of every width in the mini font, including several whose widths the sources dispute.
_MINI_SAMPLE = "MW@GQ(,[!!!! . :AZ0"
_WIDE_SPACING = 4


def sample(model: Model, count: int) -> str:
    """Return up to ``count`` sample characters that the model has in ROM at its default size."""
    fonts = text.same_size_fonts(model, text.find_style(model).font)
    held = [char for char in _SAMPLES if any(char in ROM_CODES[font.charset] for font in fonts)]
    return "".join(held[:count])


def _characters(sketch: Sketch, box: Box) -> None:
    string = sample(sketch.model, (box[2] - box[0] + 1) // 6)
    sketch.write(box[:2], string, text.find_style(sketch.model))
    sketch.hints.append(f"One line reads {string}, though the shapes of its characters may differ.")


def _has_mini_font(dut: DeviceUnderTest) -> bool:
    return any(font.proportional for font in dut.model.fonts)


def _mini_widths(sketch: Sketch, box: Box) -> None:
    """Draw a bar just past where the sample should end, and then the sample in the mini font."""
    (left, top, _, bottom), model = box, sketch.model
    style = text.find_style(model, "mini")
    end = left + text.measure(model, _MINI_SAMPLE, style)[0]
    sketch.paint(sketch.grid.mask((end + 1, top, end + 2, bottom - 1)), box)
    sketch.write((left, top), _MINI_SAMPLE, style)


def _cells(sketch: Sketch, box: Box) -> None:
    """Write a character in each font, on a lit patch that its cell should wholly overwrite."""
    model, dialect = sketch.model, sketch.dut.dialect
    left, top, right, bottom = box
    magnified = [font for font in model.fonts if font.magnification != (1, 1)]
    fonts = [font for font in model.fonts if font not in magnified[1:]]
    styles = [text.find_style(model, font.name) for font in fonts]
    spaced = replace(text.find_style(model), spacing=_WIDE_SPACING)
    cells, patches, x = [], 0, left
    for style in [spaced] * bool(dialect.text_settings(spaced)) + styles:
        font = style.font
        char = "8" if "8" in ROM_CODES[font.charset] else "Ж"
        width = text.measure(model, char, style)[0]
        if x + width <= model.width and top + font.line_height <= bottom + 1:
            patches |= sketch.grid.mask(
                (x, top, x + width - 1, top + dialect.cell_height(font) - 1)
            )
            cells.append(((x, top), char, style))
            x += width
    sketch.paint(patches, (left, top, max(right, x - 1), bottom))
    for cell in cells:
        sketch.write(*cell)


CHECKS = (
    Check("characters", _characters, BITMAPS, hint="", rows=one_line),
    Check(
        "mini-widths",
        _mini_widths,
        BITMAPS,
        _has_mini_font,
        hint="The tiny text ends in AZ0, just short of the upright bar.",
        rows=one_line,
    ),
    Check(
        "character-cells",
        _cells,
        BITMAPS,
        hint="Each 8 or Ж stands on a dark background, with no lit bar or patch around it.",
        rows=tallest_line,
    ),
)
