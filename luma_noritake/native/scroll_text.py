"""Converts text to ROM codes for a window's scroll, which cannot show characters as bitmaps."""

from dataclasses import replace

from luma_noritake.driver.protocol import charsets, gu
from luma_noritake.driver.protocol.dialect import Style
from luma_noritake.errors import ArgumentError, log
from luma_noritake.models import Charset, Model

_MOST_HORIZONTAL_LINES = 8


def scroll_text(
    model: Model, string: str | bytes, style: Style, sideways: bool
) -> tuple[Style, list[bytes]]:
    """The style that can show the text, and its lines in that style's font."""
    if not style.rom_codes:
        style = _usable_style(model, set("".join(charsets.lines(string))), style)
    lines = charsets.rom_lines(string, style.font, style.rom_codes)
    size, limit = len(b"\r".join(lines)), gu.SCROLL_BUFFER - 1
    if not 0 < size <= limit:
        raise ArgumentError(
            f"A scroll text holds 1 to {limit} characters, line breaks included: the module's "
            f"buffer is {gu.SCROLL_BUFFER} bytes. This one has {size}."
        )
    if sideways and len(lines) > _MOST_HORIZONTAL_LINES:
        raise ArgumentError(
            f"At most {_MOST_HORIZONTAL_LINES} lines can scroll sideways, not {len(lines)}."
        )
    return style, lines


def _usable_style(model: Model, characters: set[str], style: Style) -> Style:
    """Change to the Latin font if a Cyrillic font lacks some of the characters.

    A scroll can use only one font, and the Cyrillic fonts are known to hold only letters.
    """
    font, codes = style.font, charsets.ROM_CODES[style.font.charset]
    if font.charset is not Charset.CYRILLIC or characters <= codes.keys():
        return style
    log.warning(
        "The font %s has no spaces, digits or Latin letters, so this text scrolls in Latin ones. "
        "To keep it Cyrillic, scroll it by frames with device.text().",
        font.name,
    )
    return replace(style, font=next(each for each in model.fonts if each.height == font.height))
