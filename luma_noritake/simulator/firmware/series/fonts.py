"""Works out a character's dots from the font, code page, pitch (spacing) and other settings."""

import operator
from functools import lru_cache

from PIL import Image

from luma_noritake.glyphs import glyph
from luma_noritake.models import Charset, Font
from luma_noritake.simulator.firmware.ram import DOTS
from luma_noritake.support.arguments import Point

#: Dots as columns from left to right, each with a byte for every dot from the top down.
Columns = tuple[bytes, ...]

#: The fonts by their numbers in the font command. The specifications give only the size of each
#: cell, so the glyphs' shapes and the blank margins of the larger cells are guesses.
FONTS = {
    1: Font("6x8", 5, 7, Charset.CODE_PAGES),
    2: Font("8x16", 7, 14, Charset.CODE_PAGES, leading=2),
    3: Font("12x24", 10, 21, Charset.CODE_PAGES, gap=2, leading=3),
    4: Font("16x32", 14, 28, Charset.CODE_PAGES, gap=2, leading=4),
}
MOST_USER_GLYPHS = 16
#: The placeholder for a glyph that has no shape here.
_UNKNOWN = "▒"


def _upper_half(codec: str) -> str:
    return bytes(range(0x80, 0x100)).decode(codec, "replace").replace("\ufffd", " ")


_KATAKANA_PAGE = (
    "▒▒▄▒▒▒▒▒▀▒▒▒▒▌▒▒▒▐▒▒█▒▒→←↑↓×÷±≤≥ "
    + bytes(range(0xA1, 0xE0)).decode("shift_jis")
    + "▒▒■○●▒◆▒▒▒▒▒«»½¼▒▒▒▒▒▒▒▒▒▒▒▒▒▒▒ "
)

#: The characters for the codes 80H to FFH, by the number of the code page.
CODE_PAGES = {
    0x00: _upper_half("cp437"),
    0x01: _KATAKANA_PAGE,
    0x02: _upper_half("cp850"),
    0x03: _upper_half("cp860"),
    0x04: _upper_half("cp863"),
    0x05: _upper_half("cp865"),
    0x10: _upper_half("cp1252"),
    0x11: _upper_half("cp866"),
    0x12: _upper_half("cp852"),
    0x13: _upper_half("cp858"),
}

#: The national character sets by number. Set 0 lists the ASCII characters that the other sets
#: replace.
NATIONAL_SETS = (
    "#$@[\\]^`{|}~",
    "#$à°ç§^`éùè¨",
    "#$§ÄÖÜ^`äöüß",
    "£$@[\\]^`{|}~",
    "#$@ÆØÅ^`æøå~",
    "#¤ÉÄÖÅÜéäöåü",
    "#$@°\\é^ùàòèì",
    "₧$@¡Ñ¿^`¨ñ}~",
    "#$@[¥]^`{|}~",
    "#¤ÉÆØÅÜéæøåü",
    "#$ÉÆØÅÜéæøåü",
    "#$á¡Ñ¿é`íñóú",
    "#$á¡Ñ¿éüíñóú",
    "#$@[₩]^`{|}~",
)
JAPANESE, KOREAN = 0, 1


@lru_cache(maxsize=4096)
def _rom_glyph(font: Font, char: str, proportional: bool) -> Columns:
    image = glyph(font, char, proportional) or glyph(font, _UNKNOWN, proportional)
    assert image is not None
    dots = image.transpose(Image.Transpose.TRANSPOSE).convert("L").tobytes()
    height, below = font.height, bytes(font.leading)
    return tuple(dots[start : start + height] + below for start in range(0, len(dots), height))


def columns_of(data: bytes, bands: int) -> Columns:
    """The dots of image data whose columns are ``bands`` bytes high."""
    dots = b"".join(DOTS[byte] for byte in data)
    return tuple(dots[start : start + 8 * bands] for start in range(0, len(dots), 8 * bands))


class Typesetter:
    """Holds the text settings, and gives the dots of each character under those settings."""

    def __init__(self) -> None:
        self.font_number = 1
        self.magnification = 1, 1
        self.bold = False
        self.code_page = self.national_set = 0
        self.two_byte_codes, self.language = False, JAPANESE
        #: For each font number: (proportional, blank columns on the left, on the right).
        self.pitches = {number: (False, 0, font.gap) for number, font in FONTS.items()}
        self.user_glyphs_on = False
        #: For each font number and code: (dots, whether the dots include the cell's spacing).
        self.user_glyphs: dict[int, dict[int, tuple[Columns, bool]]] = {n: {} for n in FONTS}

    @property
    def step(self) -> Point:
        """How far a tab and a line feed move the cursor."""
        across, down = self.magnification
        return self._width * across, FONTS[self.font_number].line_height * down

    @property
    def _width(self) -> int:
        return FONTS[self.font_number].width + sum(self.pitches[self.font_number][1:])

    def starts_two_bytes(self, code: int) -> bool:
        if not self.two_byte_codes or self.font_number not in (2, 4):
            return False
        if self.language == JAPANESE:
            return 0x81 <= code <= 0x9F or 0xE0 <= code <= 0xEF
        return 0xA1 <= code <= 0xFE

    def two_byte_cell(self) -> Columns:
        """Return an empty square, since the simulator has no glyphs for two-byte characters."""
        side = FONTS[self.font_number].line_height
        blank, wall = bytes(side), b"\0" + b"\xff" * (side - 2) + b"\0"
        return blank, wall, *[b"\0\xff" + bytes(side - 4) + b"\xff\0"] * (side - 4), wall, blank

    def cell(self, code: int) -> Columns:
        """Return a character's dots and spacing, before ``styled`` is applied."""
        font = FONTS[self.font_number]
        proportional, left, right = self.pitches[self.font_number]
        blank = (bytes(font.line_height),)
        if self.user_glyphs_on and code in self.user_glyphs[self.font_number]:
            ink, is_whole_cell = self.user_glyphs[self.font_number][code]
            if is_whole_cell:
                return (ink + blank * self._width)[: self._width]
        elif proportional and code == ord(" "):
            ink = blank * 2 * self.font_number
        else:
            ink = _rom_glyph(font, self._character(code), proportional)
        return blank * left + ink + blank * right

    def styled(self, cell: Columns) -> Columns:
        """Return the cell with bold and magnification applied."""
        if self.bold:
            shifted = zip(cell, (cell[0], *cell), strict=False)
            cell = tuple(bytes(map(operator.or_, *pair)) for pair in shifted)
        across, down = self.magnification
        if down > 1:
            cell = tuple(bytes(dot for dot in column for _ in range(down)) for column in cell)
        return tuple(column for column in cell for _ in range(across))

    def _character(self, code: int) -> str:
        if code >= 0x80:
            # The only page missing from CODE_PAGES is the GU-3000's user table, blank as shipped.
            return CODE_PAGES.get(self.code_page, " " * 0x80)[code - 0x80]
        place = NATIONAL_SETS[0].find(chr(code))
        if place >= 0:
            return NATIONAL_SETS[self.national_set][place]
        return " " if code == 0x7F else chr(code)
