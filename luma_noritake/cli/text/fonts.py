"""The fonts that ``text`` writes in: the module's own, and font files."""

import os
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import zip_longest

from PIL import Image, ImageDraw, ImageFont

from luma_noritake import arguments
from luma_noritake.device import Device
from luma_noritake.errors import ArgumentError, UnsupportedError, log
from luma_noritake.glyphs import glyph
from luma_noritake.models import Model
from luma_noritake.native.text import find_style, text_lines
from luma_noritake.protocol.charsets import spelled

_USUAL_SIZE, _SMALLEST_SIZE, _LARGEST_SIZE = 12, 4, 128
_REMEMBERED_CHARACTERS = 4096
_QUESTION_MARKS = "?¿？⁇⁈⁉"
_NOT_A_CHARACTER, _UNDECODABLE = "\uffff", "\ufffd"


def find_font(model: Model, name: str, size: int | None, display_height: int) -> "TextFont":
    path = os.path.expanduser(name)
    try:
        font = RomFont(model, name)
    except UnsupportedError as error:
        if os.path.isfile(path):
            return FileFont(path, size, display_height)
        if os.path.splitext(path)[1] or os.path.dirname(path):
            raise ArgumentError(f"There is no font file {name}. Check the path.") from None
        raise UnsupportedError(f"{error} Or name a TrueType or BDF file.") from None
    if size is not None:
        raise ArgumentError(f"The ROM font {name} has one size. Leave out --font-size.")
    return font


class TextFont(ABC):
    name: str
    line_height: int
    #: Dark columns after each character, and dark rows under it.
    gap = leading = 0
    _has_warned = False

    def rows(self, height: int) -> int:
        return max((height + self.leading) // self.line_height, 1)

    def printable(self, line: str) -> str:
        """The line in characters that the font has. The first that becomes ``?`` is warned of."""
        visible = self.visible(line)
        self.warn_of_losses(visible, self._has)
        return spelled(visible, self._has)

    def warn_of_losses(self, line: str, has: Callable[[str], bool]) -> None:
        lost = (char for char in line if char not in _QUESTION_MARKS and "?" in spelled(char, has))
        if self._has_warned or not (char := next(lost, None)):
            return
        self._has_warned = True
        if char == _UNDECODABLE:
            log.warning("Bytes that are not UTF-8 show as ?. Convert the text, as with iconv.")
        else:
            log.warning(
                "The font %s lacks %s (U+%04X), so it and its like show as ?. Give --font a "
                "TrueType or BDF file that has them.",
                self.name,
                char,
                ord(char),
            )

    @abstractmethod
    def visible(self, line: str) -> str:
        """The line with its tabs expanded, and without control characters."""

    @abstractmethod
    def _has(self, char: str) -> bool: ...

    @abstractmethod
    def width(self, text: str) -> int:
        """In pixels. Here and below, the text has been through ``printable``."""

    @abstractmethod
    def image(self, text: str) -> Image.Image: ...

    def draw(self, device: Device, shown: list[str], rows: list[str]) -> None:
        """Turn the rows on the glass into others, sending only what differs."""
        frame = Image.new("1", device.size)
        for number, row in enumerate(rows):
            frame.paste(self.image(row), (0, number * self.line_height))
        device.display(frame)


class RomFont(TextFont):
    def __init__(self, model: Model, name: str) -> None:
        self.metrics = find_style(model, name).font
        self.name, self.line_height = self.metrics.name, self.metrics.line_height
        self.gap, self.leading = self.metrics.gap, self.metrics.leading

    def visible(self, line: str) -> str:
        return text_lines(line)[0]

    def _has(self, char: str) -> bool:
        return self._glyph(char) is not None

    def _glyph(self, char: str) -> Image.Image | None:
        return glyph(self.metrics, char, self.metrics.proportional)

    def width(self, text: str) -> int:
        return sum(shape.width + self.gap for shape in map(self._glyph, text) if shape)

    def image(self, text: str) -> Image.Image:
        image, left = Image.new("1", (self.width(text), self.metrics.height)), 0
        for shape in filter(None, map(self._glyph, text)):
            image.paste(shape, (left, 0))
            left += shape.width + self.gap
        return image

    def draw(self, device: Device, shown: list[str], rows: list[str]) -> None:
        if not hasattr(device, "text"):
            # A grid of signs takes only frames.
            super().draw(device, shown, rows)
            return
        for number, (old, new) in enumerate(zip_longest(shown, rows, fillvalue="")):
            top, old_width, new_width = number * self.line_height, self.width(old), self.width(new)
            start, end = _shared_start(old, new), len(new)
            if old_width == new_width:
                end -= _shared_start(old[::-1], new[::-1])
            if start < end:
                device.text((self.width(new[:start]), top), new[start:end], self.name)
            if old_width > new_width:
                device.clear((new_width, top, old_width - 1, top + self.line_height - 1))


def _shared_start(one: str, other: str) -> int:
    pairs = enumerate(zip_longest(one, other))
    return next((place for place, (ours, theirs) in pairs if ours != theirs), len(one))


class FileFont(TextFont):
    """Any file that FreeType reads. Its text goes to the module as frames."""

    def __init__(self, path: str, size: int | None, display_height: int) -> None:
        self.name = os.path.basename(path)
        if size is not None:
            arguments.integer("--font-size", size, _SMALLEST_SIZE, _LARGEST_SIZE)
        self._face = face = _loaded(path, size or min(_USUAL_SIZE, display_height))
        if size not in (None, face.size):
            raise ArgumentError(f"{self.name} has one size, {face.size}. Leave out --font-size.")
        ascent, descent = face.getmetrics()
        self.line_height = max(min(ascent + descent, display_height), 1)
        # On low glass, the room for accents goes first.
        self._baseline = ascent - (2 * (ascent + descent - self.line_height) + 2) // 3
        self._look = lru_cache(_REMEMBERED_CHARACTERS)(lambda char: self.image(char).tobytes())

    def visible(self, line: str) -> str:
        # Many scripts need their marks and joiners, so those stay if the font has them.
        return "".join(
            char
            for char in unicodedata.normalize("NFC", line).expandtabs(4)
            if text_lines(char)[0] or (unicodedata.category(char) != "Cc" and self._has(char))
        )

    def _has(self, char: str) -> bool:
        try:
            # Pillow does not tell, but a font draws all that it lacks alike.
            return char == " " or self._look(char) != self._look(_NOT_A_CHARACTER)
        except (OSError, ValueError):
            # A damaged glyph, or a joiner in a font that has no space to put for it.
            return False

    def width(self, text: str) -> int:
        return round(self._face.getlength(text, mode="1"))

    def image(self, text: str) -> Image.Image:
        reach = max(self.width(text), round(self._face.getbbox(text, mode="1")[2]), 1)
        image = Image.new("1", (reach, self.line_height))
        ImageDraw.Draw(image).text((0, self._baseline), text, 255, self._face, anchor="ls")
        return image


def _loaded(path: str, size: int) -> ImageFont.FreeTypeFont:
    """An outline font at this size. A bitmap font loads only at its own, which must be found."""
    try:
        with open(path, "rb") as file:
            stated = re.findall(rb"^PIXEL_SIZE +([1-9]\d?)\s", file.read(1 << 16), re.MULTILINE)
    except OSError as error:
        raise ArgumentError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    for each in (*map(int, stated), size, *range(_SMALLEST_SIZE, _LARGEST_SIZE + 1)):
        with suppress(OSError):
            return ImageFont.FreeTypeFont(path, each)
    raise ArgumentError(f"{path} is no font, or is damaged. Give a TrueType, OpenType or BDF file.")
