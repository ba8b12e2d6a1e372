"""Tells whether a BDF or PCF font file has a character. Pillow has no call for that."""

import re
import struct

BDF_START, PCF_START = b"STARTFONT", b"\1fcp"
_PCF_ENCODINGS_TABLE, _PCF_BIG_ENDIAN = 1 << 5, 1 << 2
_PCF_NO_GLYPH = b"\xff\xff"


def has_glyph(font: bytes, char: str) -> bool:
    """Whether the font file has a glyph for the character. False if it is neither BDF nor PCF."""
    if font.startswith(PCF_START):
        return _pcf_has_glyph(font, ord(char))
    return re.search(rb"ENCODING[ \t]+%d\s" % ord(char), font) is not None


def _pcf_has_glyph(font: bytes, code: int) -> bool:
    """Look the code up in the PCF encodings table, a grid of glyph numbers.

    The code's high byte is the row, and its low byte is the column.
    """
    (count,) = struct.unpack_from("<i", font, 4)
    tables = struct.iter_unpack("<4i", font[8 : 8 + 16 * count])
    form, start = next((form, at) for kind, form, _, at in tables if kind == _PCF_ENCODINGS_TABLE)
    # The table opens with its format, its four limits and the default character, in 14 bytes.
    limits = ">4H" if form & _PCF_BIG_ENDIAN else "<4H"
    left, right, top, bottom = struct.unpack_from(limits, font, start + 4)
    row, column = divmod(code, 256)
    at = start + 14 + 2 * ((row - top) * (right - left + 1) + column - left)
    return top <= row <= bottom and left <= column <= right and font[at : at + 2] != _PCF_NO_GLYPH
