"""Shapes from a font file, for what a ROM font lacks, fitted to its line and its baseline."""

import re
from functools import lru_cache

from PIL import Image

from luma_noritake.glyphs import TYPOGRAPHIC
from luma_noritake.glyphs.font_file import Face
from luma_noritake.glyphs.shapes import squeezed
from luma_noritake.models import Font

_REMEMBERED_SHAPES = 1024
#: A font may be this much taller than the line. Its tallest shapes then lose a row.
_SPARE_ROWS = 1
#: Hebrew and Arabic with what lies between their words, and the scripts from India to Cambodia.
#: Their letters join or change places, so a run of them is drawn as one shape.
_JOINED = re.compile(r"[\u0590-\u08ff](?:\W*[\u0590-\u08ff])*|[\u0900-\u109f\u1780-\u17ff]+")
_PIECE = re.compile(f"{_JOINED.pattern}|.", re.DOTALL)
_SQUARE_KANJI = "国"


class Fallback:
    def __init__(self, face: Face, font: Font) -> None:
        self.face = face.resized(font.line_height) if face.scales else face
        self._font = font
        #: A pixel font is enlarged by a whole factor, and never reduced.
        self._factor = (font.line_height + _SPARE_ROWS) // self.face.size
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
        """The line in parts that are each one shape: most are single characters."""
        return _PIECE.findall(line)

    def _shape(self, piece: str) -> Image.Image:
        """As high as the line, and without the gap that follows each character."""
        ink, rise = self._ink(piece)
        height = self._font.line_height
        if ink.height > height:
            ink = _squeezed_image(ink, height)
        width = max(self.face.width(piece) * self._factor - self._font.gap, ink.width)
        shape = Image.new("1", (width, height))
        shape.paste(ink, (0, min(max(self._baseline - rise, 0), height - ink.height)))
        return shape

    def _ink(self, piece: str) -> tuple[Image.Image, int]:
        """The piece without dark rows around it, and how far it rises above the baseline."""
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
