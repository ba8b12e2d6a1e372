"""The fonts of a device's calls and of the ``text`` command: ROM fonts and font files."""

import os
import unicodedata
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from PIL import Image

from luma_noritake.driver.protocol import charsets
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.dialect import Pen, Style
from luma_noritake.errors import ArgumentError, UnsupportedError, log
from luma_noritake.models import Model
from luma_noritake.native import text
from luma_noritake.native.batch import Drawing
from luma_noritake.native.surface import Surface
from luma_noritake.support.arguments import Point
from luma_noritake.support.signals import preload

if TYPE_CHECKING:
    from luma_noritake.glyphs.fallback import Fallback
    from luma_noritake.glyphs.font_file import Face

_REMEMBERED_FILES = 16
_QUESTION_MARKS = "?¿？⁇⁈⁉"
_UNDECODABLE = "\ufffd"
#: The least line height, in rows, for the misaki and Unifont fonts, which our warnings suggest.
_MISAKI_ROWS, _UNIFONT_ROWS = 8, 15
_MISAKI = "/usr/share/fonts/truetype/misaki/misaki_gothic_2nd.ttf from Debian's fonts-misaki"
_UNIFONT = "/usr/share/fonts/opentype/unifont/{}.otf from Debian's fonts-unifont"


class Fonts:
    """Finds the fonts of one display. Each font warns once if it shows a character as ``?``."""

    def __init__(self, model: Model, display_height: int, fallback_font: Any = None) -> None:
        self._model, self._display_height = model, display_height
        self.fallback_face = None if fallback_font is None else _open(fallback_font)
        self._fallbacks: dict[str, Fallback] = {}
        self._file = lru_cache(_REMEMBERED_FILES)(self._file_font)
        self._warned: set[str] = set()

    def find(
        self,
        font: Any,
        proportional: bool | None = None,
        spacing: int | None = None,
        size: int | None = None,
        rom_codes: bool = False,
    ) -> "TextFont":
        """A ROM font by its name, a font file by its path, or one of Pillow's fonts."""
        try:
            style = text.find_style(self._model, font, proportional, spacing, rom_codes)
        except UnsupportedError as error:
            if not _may_be_a_file(font):
                raise UnsupportedError(f"{error} Or name a TrueType or BDF file.") from None
        else:
            if size is not None:
                raise ArgumentError(f"The ROM font {font} has one size. Leave out --font-size.")
            return self.rom(style)
        if (proportional, spacing) != (None, None) or rom_codes:
            raise ArgumentError(
                "Only a ROM font takes proportional, spacing and rom_codes. Leave them out."
            )
        return self._file(font, size)

    def rom(self, style: Style) -> "RomFont":
        font = style.font
        if self.fallback_face and font.name not in self._fallbacks:
            preload("luma_noritake.glyphs.fallback")
            from luma_noritake.glyphs.fallback import Fallback

            self._fallbacks[font.name] = Fallback(self.fallback_face, font)
        return RomFont(self._model, style, self._fallbacks.get(font.name), self._warned)

    def _file_font(self, font: Any, size: int | None) -> "FileFont":
        face = _open(font)
        if size is None and face.scales and face.size > self._display_height:
            size = self._display_height
        face = face if size is None else face.resized(size)
        return FileFont(face, self._display_height, self._warned)


def _may_be_a_file(font: Any) -> bool:
    if not isinstance(font, str):
        return isinstance(font, os.PathLike) or hasattr(font, "getmask")
    return bool(os.path.splitext(font)[1] or os.path.dirname(font) or os.path.isfile(font))


def _open(font: Any) -> "Face":
    preload("luma_noritake.glyphs.font_file")
    from luma_noritake.glyphs.font_file import open_face

    return open_face(font)


def _draw_all(surface: Surface, *pieces: Drawing) -> list[Command]:
    return [command for piece in pieces for command in piece.on(surface)]


class TextFont(ABC):
    """What ROM fonts and font files share: text can be made printable, measured and drawn."""

    name: str
    line_height: int
    #: Dark columns after each character, and dark rows under it.
    gap = leading = 0
    #: The names of the fonts that have warned of a missing character. A display's fonts share it.
    _warned: set[str]

    def rows(self, height: int) -> int:
        """How many lines of text fit into this many pixel rows. It is at least one."""
        return max((height + self.leading) // self.line_height, 1)

    def printable(self, string: str | bytes) -> str:
        """The text with only characters that the font has, and newlines. Others are replaced."""
        lines = self._lines(string)
        if self.name not in self._warned:
            self._warn_of_losses("".join(lines))
        return "\n".join(map(self._spelled, lines))

    def measure(self, string: str | bytes, vertical: bool = False) -> tuple[int, int]:
        """The text's size in pixels. A vertical line is as wide as its widest character."""
        lines = [self._spelled(line) for line in self._lines(string)]
        if not vertical:
            return max(map(self.width, lines)), len(lines) * self.line_height
        columns = [charsets.characters(line) for line in lines]
        width = sum(max(map(self.width, set(column or " "))) for column in columns)
        return width, max(map(len, columns)) * self.line_height

    def directed_drawing(
        self, start: Point, string: str, pen: Pen, backwards: bool, vertical: bool
    ) -> Drawing:
        """The drawing of a printable text that runs in any direction from the pixel ``start``.

        Backwards and vertical text is drawn as pieces of ordinary text. The gu family's write mode
        has bits for those directions, but no source says how far they move the cursor.
        """
        if not (backwards or vertical):
            return self.drawing(start, string, pen)
        (x, y), pieces = start, []
        for line in string.split("\n"):
            width, height = self.measure(line, vertical)
            characters = charsets.characters(line)[:: -1 if backwards else 1]
            if vertical:
                top = y + 1 - height if backwards else y
                pieces.append(self.drawing((x, top), "\n".join(characters), pen))
                x += width
            else:
                pieces.append(self.drawing((x + 1 - width, y), "".join(characters), pen))
                y += height
        return pieces[0]._replace(draw=_draw_all, values=tuple(pieces))

    def _lines(self, string: str | bytes) -> list[str]:
        return charsets.lines(string, self._has_mark)

    def _spelled(self, line: str) -> str:
        """The line, with each character that the font lacks transliterated or shown as ``?``."""
        return charsets.spelled(line, self._has)

    def _warn_of_losses(self, line: str) -> None:
        lost = (char for char in line if char not in _QUESTION_MARKS and "?" in self._spelled(char))
        if not (char := next(lost, None)):
            return
        self._warned.add(self.name)
        if char == _UNDECODABLE:
            log.warning("Bytes that are not UTF-8 show as ?. Convert the text, as with iconv.")
        else:
            loss = f"The font {self.name} lacks {char} (U+{ord(char):04X})"
            log.warning("%s, so it and its like show as ?. %s", loss, self._cure(char))

    @abstractmethod
    def _has(self, char: str) -> bool: ...

    @abstractmethod
    def _has_mark(self, char: str) -> bool:
        """Whether the font has this combining mark or joiner, which many scripts need."""

    @abstractmethod
    def _cure(self, char: str) -> str:
        """The sentence of a warning that says how to get this missing character."""

    @abstractmethod
    def width(self, line: str) -> int:
        """The line's width in pixels. This and the methods below take ``printable`` text."""

    @abstractmethod
    def image(self, line: str) -> Image.Image: ...

    @abstractmethod
    def drawing(self, xy: Point, string: str, pen: Pen) -> Drawing: ...


class RomFont(TextFont):
    def __init__(
        self, model: Model, style: Style, fallback: "Fallback | None", warned: set[str]
    ) -> None:
        self._model, self._style, self._warned = model, style, warned
        self._given_fallback = fallback
        self._fallback = fallback if fallback and fallback.fits else None
        self.name, self.line_height = style.font.name, style.font.line_height
        self.gap, self.leading = style.spacing, style.font.leading

    def cells(self, left: int, line: str) -> list[text.Cell]:
        return list(text.cells(self._model, left, line, self._style, self._fallback))

    def width(self, line: str) -> int:
        return text.width_of(self.cells(0, line), self.gap)

    def image(self, line: str) -> Image.Image:
        return text.image_of(self.cells(0, line), self.gap, self.line_height)

    def drawing(self, xy: Point, string: str, pen: Pen) -> Drawing:
        style = replace(self._style, pen=pen)
        values = xy, string.split("\n"), style, self._fallback
        return Drawing(text.write, values, True, text.has_known_widths(style))

    def scrolling_font(self, line: str) -> str | None:
        """The name of a ROM font that holds the whole line, as a window's scroll needs."""
        for font in text.same_size_fonts(self._model, self._style.font):
            holds = charsets.ROM_CODES[font.charset].__contains__
            if all(self._may_replace(char, charsets.spelled(char, holds)) for char in line):
                return font.name
        return None

    def _may_replace(self, char: str, spelling: str) -> bool:
        """Whether a replacement will do. It must look the same, except for punctuation."""
        if char == spelling or (unicodedata.category(char)[0] == "P" and "?" not in spelling):
            return True
        return self.image(char) == self.image(spelling)

    def _lines(self, string: str | bytes) -> list[str]:
        by_code = self._style.rom_codes
        return charsets.code_lines(string, self._style.font) if by_code else super()._lines(string)

    def _has(self, char: str) -> bool:
        return text.has_shape(self._style, self._fallback, char)

    def _has_mark(self, char: str) -> bool:
        return self._fallback is not None and self._fallback.has_mark(char)

    def _cure(self, char: str) -> str:
        cause = ""
        if given := self._given_fallback:
            fault = "lacks it too" if given.fits else f"is too tall for {self.line_height} rows"
            cause = f"The fallback font {given.face.name} {fault}. "
        example = _example_font(char, self.line_height)
        return f"{cause}Give --fallback-font, or fallback_font=, a file that has them, {example}"


class FileFont(TextFont):
    """A font file or a Pillow font. Its text is sent to the module as bitmaps."""

    def __init__(self, face: "Face", display_height: int, warned: set[str]) -> None:
        self._face, self.name, self._warned = face, face.name, warned
        full_height = face.ascent + face.descent
        self.line_height = max(min(full_height, display_height), 1)
        # If the font is taller than the display, two thirds of the excess is cut from the top,
        # where only accents are.
        self._baseline = face.ascent - (2 * (full_height - self.line_height) + 2) // 3

    def width(self, line: str) -> int:
        return self._face.width(line)

    def image(self, line: str) -> Image.Image:
        return self._face.image(line, self._baseline, self.line_height)

    def drawing(self, xy: Point, string: str, pen: Pen) -> Drawing:
        return Drawing(self._write, (xy, string.split("\n"), pen))

    def _write(self, surface: Surface, xy: Point, lines: list[str], pen: Pen) -> list[Command]:
        commands: list[Command] = []
        for top, line in text.lines_on_glass(surface, xy[1], lines, self.line_height):
            # Each character takes at least one column, so the rest of a longer line cannot be seen.
            if shown := line[: max(surface.size[0] - xy[0], 0)]:
                commands += surface.bitmap((xy[0], top), self.image(shown), pen)
        return commands

    def _has(self, char: str) -> bool:
        return self._face.has(char)

    _has_mark = _has

    def _cure(self, char: str) -> str:
        return f"Use a font file that has them, {_example_font(char, self.line_height)}"


def _example_font(char: str, rows: int) -> str:
    """The end of a sentence that names a packaged font for a line of this height."""
    unifont = _UNIFONT.format("unifont" if ord(char) <= 0xFFFF else "unifont_upper")
    if rows >= _UNIFONT_ROWS:
        return f"such as {unifont}."
    if not char.encode("shift_jis", "ignore"):
        return (
            f"such as {unifont}. That needs a line of {_UNIFONT_ROWS} rows, as the 10x14 font has; "
            f"fonts-misaki fits {_MISAKI_ROWS}, but has only Japanese."
        )
    return f"such as {_MISAKI}" + ("." if rows >= _MISAKI_ROWS else ", with the 5x7 font.")
