"""The K6xx modules' ROM fonts: the character that each code stands for, and its dots."""

import string
from functools import lru_cache

from luma_noritake.glyphs import glyph
from luma_noritake.models import Charset, Font


def _from(first: int, characters: str) -> dict[int, str]:
    """Give the characters consecutive codes, starting at ``first``."""
    return dict(enumerate(characters, first))


def _span(first: int, last: int) -> str:
    return "".join(map(chr, range(first, last + 1)))


_ASCII = _from(0x20, _span(0x20, 0x7E) + "█")
_GU_LOW = _ASCII | _from(0x5E, "€█") | _from(0x7E, "£¥")
# A shaded block stands for each glyph that no source identifies.
_SYMBOLS = _from(0x80, "Ë▒ƒŀĿαγδεηθλπτφωΣΩ≡×÷○▒▒≤≥≠√∂∫∞▒")
_PUNCTUATION = _from(0xA0, "°¡¢¤§µ¶´®©ª±¨˜¬¯º¹²³½¼▒◆←→●○«×»¿")
_LATIN_LETTERS = _span(0xC0, 0xFF)

CHARACTERS: dict[Charset, dict[int, str]] = {
    # The mini font has capitals, but also a lower-case l, b, s and g for units of weight. Unicode's
    # superscript letters stand for those four here.
    Charset.MINI: _from(0x20, " !ˡ#ᵇ%ˢᵍ" + _span(0x28, 0x5B) + "£]^_"),
    Charset.ASCII: _ASCII,
    Charset.GU_LOW: _GU_LOW,
    Charset.GU_FULL: _GU_LOW | _SYMBOLS | _PUNCTUATION | _from(0xC0, _LATIN_LETTERS),
    Charset.CYRILLIC: _from(0x80, "▒" * 16 + _span(ord("А"), ord("я")) + "▒" * 48),
    Charset.ALPHANUMERIC: {
        ord(char): char for char in string.ascii_letters + string.digits + " !'()*,.:;?"
    },
    Charset.DIGITS: _from(0x30, _span(0x30, 0x3F)),
    Charset.SIGN: _ASCII | _SYMBOLS | _from(0xA0, _LATIN_LETTERS),
}


@lru_cache(maxsize=4096)
def cell(font: Font, code: int, proportional: bool, gap: int) -> tuple[bytes, ...] | None:
    """Return a glyph's rows of dots, with ``gap`` blank columns, or None for an unknown code."""
    char = CHARACTERS[font.charset].get(code)
    image = None if char is None else glyph(font, char, proportional)
    if image is None:
        return None
    dots, width = image.convert("L").tobytes(), image.width
    return tuple(dots[start : start + width] + bytes(gap) for start in range(0, len(dots), width))
