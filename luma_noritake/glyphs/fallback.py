"""Draws the characters that a ROM font lacks from a font file, fitted to the ROM font's line."""

import re
from functools import lru_cache

from PIL import Image

from luma_noritake.glyphs import TYPOGRAPHIC
from luma_noritake.glyphs.font_file import Face
from luma_noritake.glyphs.shapes import squeezed
from luma_noritake.models import Font

_REMEMBERED_SHAPES = 1024
#: The file's font may be this many rows taller than the line. Its tallest glyphs then lose a row.
_SPARE_ROWS = 1
#: Matches a run of Hebrew or Arabic, with the spaces and punctuation between its words, or a run in
#: the scripts from India to Cambodia. Their letters join or change places, so a run is drawn as one
#: image.
_JOINED = re.compile(r"[\u0590-\u08ff](?:\W*[\u0590-\u08ff])*|[\u0900-\u109f\u1780-\u17ff]+")
_PIECE = re.compile(f"{_JOINED.pattern}|.", re.DOTALL)
#: A kanji that fills its whole square. It is measured to decide how high all kanji are placed.
_SQUARE_KANJI = "国"


class Fallback:
    """The font ``face``, sized and aligned to stand beside the ROM font ``font``."""

    def __init__(self, face: Face, font: Font) -> None:
        self.face = face.resized(font.line_height) if face.scales else face
        self._font = font
        #: A pixel font is enlarged by a whole factor, and never reduced.
        self._factor = (font.line_height + _SPARE_ROWS) // self.face.size
        #: False if the face is too tall for the line.
        self.fits = self._factor > 0
        self._baseline = font.height
        if self.fits and self.has(_SQUARE_KANJI):
            # Kanji hang below their font's baseline. They look best level with the capitals.
            ink, rise = self._ink(_SQUARE_KANJI)
            self._baseline = min(max(font.height - ink.height, 0) + rise, font.height)
        self.shape = lru_cache(_REMEMBERED_SHAPES)(self._shape)

    def has(self, char: str) -> bool:
        return char not in TYPOGRAPHIC and self.face.has(char)

    def has_mark(self, char: str) -> bool:
        """Whether a combining mark can be drawn with the letter before it."""
        return bool(_JOINED.match(char)) and self.has(char)

    def pieces(self, line: str) -> list[str]:
        """Split a line into the parts that are each drawn as one image: mostly one character."""
        return _PIECE.findall(line)

    def _shape(self, piece: str) -> Image.Image:
        """Draw a piece in an image as high as the line, without the gap after a character."""
        ink, rise = self._ink(piece)
        height = self._font.line_height
        if ink.height > height:
            ink = _squeezed_image(ink, height)
        width = max(self.face.width(piece) * self._factor - self._font.gap, ink.width)
        shape = Image.new("1", (width, height))
        shape.paste(ink, (0, min(max(self._baseline - rise, 0), height - ink.height)))
        return shape

    def _ink(self, piece: str) -> tuple[Image.Image, int]:
        """Return the piece's image without blank rows above and below, and its rise.

        The rise is the number of rows from the top of the image down to the baseline.
        """
        baseline = 2 * self.face.size
        image = self.face.image(piece, baseline, 3 * self.face.size)
        _, top, right, bottom = image.getbbox() or (0, baseline - 1, 1, baseline)
        size = right * self._factor, (bottom - top) * self._factor
        ink = image.crop((0, top, right, bottom)).resize(size, Image.Resampling.NEAREST)
        return ink, (baseline - top) * self._factor


def _squeezed_image(image: Image.Image, height: int) -> Image.Image:
    data, stride = image.tobytes(), (image.width + 7) // 8
    rows = tuple(
        int.from_bytes(data[at : at + stride], "big") for at in range(0, len(data), stride)
    )
    kept = b"".join(row.to_bytes(stride, "big") for row in squeezed(rows, height))
    return Image.frombytes("1", (image.width, height), kept)
