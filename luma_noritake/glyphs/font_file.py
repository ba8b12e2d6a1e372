"""Opens font files and Pillow fonts, and draws text in them. It is imported only when needed."""

import codecs
import gzip
import io
import os
import re
import string
import zlib
from contextlib import suppress
from functools import lru_cache
from typing import Any

from PIL import Image, ImageDraw, ImageFont

from luma_noritake.errors import ArgumentError
from luma_noritake.glyphs import bitmap_fonts
from luma_noritake.support import arguments

_USUAL_SIZE, _SMALLEST_SIZE, _LARGEST_SIZE = 12, 4, 128
_PIXEL_FONT_SIZES = range(5, 25)
_REMEMBERED_CHARACTERS = 4096
_NOT_A_CHARACTER = "\uffff"
_HEADER_BYTES, _LARGEST_BYTES = 1 << 16, 1 << 26
_BITMAP_FORMATS = (bitmap_fonts.BDF_START, bitmap_fonts.PCF_START)


class Face:
    """A font at one size.

    :param scales: Whether the font looks right at any size. A pixel font does not.
    """

    def __init__(self, font: Any, name: str, scales: bool = False) -> None:
        self._font, self.name, self.scales = font, name, scales
        if isinstance(font, ImageFont.FreeTypeFont):
            self.size = round(font.size)
            self.ascent, self.descent = font.getmetrics()
        else:
            # Pillow's own bitmap format does not say where its baseline is.
            self.size = font.getbbox("Hg")[3]
            self.ascent = (font.getmask("H").getbbox() or (self.size,))[-1]
            self.descent = self.size - self.ascent
        #: The file's bytes if this is a BDF or PCF font in a usable encoding, and otherwise empty.
        self.bitmaps = b""
        self._pixels = lru_cache(_REMEMBERED_CHARACTERS)(self._rendered)
        self._is_listed = lru_cache(_REMEMBERED_CHARACTERS)(bitmap_fonts.has_glyph)

    def resized(self, size: int) -> "Face":
        arguments.integer("--font-size", size, _SMALLEST_SIZE, _LARGEST_SIZE)
        if size == self.size:
            return self
        try:
            return Face(self._font.font_variant(size=size), self.name, self.scales)
        except OSError:
            raise ArgumentError(
                f"{self.name} has one size, {self.size}. Leave out --font-size."
            ) from None

    def has(self, char: str) -> bool:
        # Pillow cannot say whether a font has a character. But a font draws the same placeholder
        # for all that it lacks, so compare with a character that no font has.
        if char == " " or self._pixels(char) not in (None, self._pixels(_NOT_A_CHARACTER)):
            return True
        # A bitmap font's placeholder may be one of its real characters, so check the file too.
        return self._pixels(char) is not None and self._is_listed(self.bitmaps, char)

    def width(self, text: str) -> int:
        """The text's width in pixels, including any part of a letter that overhangs either end."""
        left, right = self._span(text)
        return right - left

    def image(self, text: str, baseline: int, height: int, mode: str = "1") -> Image.Image:
        """Draw the text in an image ``height`` rows high, standing on top of row ``baseline``."""
        left, right = self._span(text)
        image = Image.new(mode, (max(right - left, 1), height))
        ImageDraw.Draw(image).text((-left, baseline - self.ascent), text, 255, self._font)
        return image

    def is_sharp(self) -> bool:
        """Whether curved letters have no grey pixels, as in a pixel font at its native size."""
        sample = "".join(filter(self.has, "S2aあ"))
        counts = self.image(sample, self.ascent, 2 * self.size, "L").histogram()
        return any(counts[240:]) and not any(counts[16:240])

    def _span(self, text: str) -> tuple[int, int]:
        """The text's left and right edge, relative to its origin.

        The left edge is negative if ink overhangs there, as the hook of a J may.
        """
        advance = round(float(self._font.getlength(text, mode="1")))
        left, _, right, _ = self._font.getbbox(text, mode="1")
        if left >= 0 and right <= advance:
            return 0, advance
        # Pillow's box often includes a blank column at an edge, so measure the drawn pixels.
        mask, (offset, _) = self._font.getmask2(text, "1")
        left, _, right, _ = mask.getbbox() or (-offset, 0, -offset, 0)
        return min(offset + left, 0), max(offset + right, advance)

    def _rendered(self, char: str) -> bytes | None:
        try:
            return self.image(char, self.size, 2 * self.size).tobytes()
        except (OSError, ValueError):
            # Pillow fails on a damaged glyph, and on a zero-width joiner if the font has no space.
            return None


def open_face(source: Any) -> Face:
    """Make a ``Face`` of a Pillow font or a font file's path. A pixel font gets its native size."""
    if isinstance(source, Face):
        return source
    if isinstance(source, str | os.PathLike):
        return _open_file(os.path.expanduser(os.fsdecode(source)))
    if isinstance(source, ImageFont.FreeTypeFont):
        face = Face(source, source.getname()[0] or "from Pillow")
        if isinstance(source.path, str | os.PathLike) and os.path.isfile(source.path):
            return _with_bitmaps(face, _read_bitmap_font(os.fsdecode(source.path)))
        return face
    if isinstance(source, ImageFont.ImageFont):
        return Face(source, "from Pillow")
    raise ArgumentError(
        f"{source!r} is no font. Give the path of a font file, or a font from PIL.ImageFont."
    )


def _open_file(path: str) -> Face:
    if not os.path.isfile(path):
        raise ArgumentError(f"There is no font file {path}. Check the path.")
    name, bitmaps = os.path.basename(path), _read_bitmap_font(path)
    if not bitmaps:
        with suppress(OSError, ArgumentError):
            return _at_own_size(Face(ImageFont.FreeTypeFont(path, _USUAL_SIZE), name, scales=True))
    header = _header(bitmaps)
    # A bitmap font loads only at its native size. Try the sizes in the header first, from
    # PIXEL_SIZE or from after the "--" in an X11 font name, and then all others.
    stated = re.findall(r"(?:^PIXEL_SIZE +|--)([1-9]\d?)[\s-]", header, re.MULTILINE)
    for size in (*map(int, stated), *range(_SMALLEST_SIZE, _LARGEST_SIZE + 1)):
        with suppress(OSError):
            face = Face(
                ImageFont.FreeTypeFont(io.BytesIO(bitmaps) if bitmaps else path, size), name
            )
            return _with_bitmaps(face, bitmaps)
    raise ArgumentError(f"{path} is no font, or is damaged. Give a TrueType, OpenType or BDF file.")


def _read_bitmap_font(path: str) -> bytes:
    """Return the bytes of a BDF or PCF file, or no bytes for any other kind of file.

    A gzipped file is unpacked once here, because FreeType would unpack it again for each glyph.
    """
    try:
        with (gzip.open if path.endswith(".gz") else open)(path, "rb") as file:
            # An editor may add a byte-order mark to a BDF file, or drop its last newline.
            start: bytes = file.read(_HEADER_BYTES).removeprefix(codecs.BOM_UTF8)
            is_bitmap_font = start.startswith(_BITMAP_FORMATS)
            return start + file.read(_LARGEST_BYTES) + b"\n" if is_bitmap_font else b""
    except (gzip.BadGzipFile, EOFError, zlib.error):
        return b""
    except OSError as error:
        raise ArgumentError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def _header(bitmaps: bytes) -> str:
    return bitmaps[:_HEADER_BYTES].decode("latin-1")


def _at_own_size(face: Face) -> Face:
    """Resize an outline font that is made of square pixels to the size at which it is sharp.

    Any other font is returned as it is.
    """
    for size in _PIXEL_FONT_SIZES:
        if (resized := face.resized(size)).is_sharp():
            resized.scales = False
            return resized
    return face


def _with_bitmaps(face: Face, bitmaps: bytes) -> Face:
    """Attach the bytes of its BDF or PCF file to a face, or refuse the font's encoding.

    FreeType finds no characters in a font whose encoding it cannot map to Unicode.
    """
    header = _header(bitmaps)
    encoding = "-".join(re.findall(r'CHARSET_(?:REGISTRY|ENCODING)[\0 ]+"?([\w.]+)', header))
    if (
        header
        and "10646" not in encoding
        and not any(map(face.has, string.ascii_letters + string.digits))
    ):
        raise ArgumentError(
            f"The encoding of {face.name} is {encoding or 'not stated'}, and only Unicode can be "
            "read. Use an ISO10646 version of the font."
        )
    face.bitmaps = bitmaps
    return face
