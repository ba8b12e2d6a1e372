"""A dialect encodes text, shapes, pixels and lines as one family's own drawing commands."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from luma_noritake.driver.protocol.command import Command, Repeat, command
from luma_noritake.models import Font, Model, Timing
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.support.arguments import Box, Point


class Pen(Enum):
    """How new pixels combine with those on the glass."""

    OVERWRITE = 0
    AND = 1
    OR = 2
    XOR = 3


@dataclass(frozen=True)
class Style:
    """How a text is to be written."""

    font: Font
    proportional: bool
    spacing: int
    pen: Pen = Pen.OVERWRITE
    #: Whether each character of a text stands for the ROM code of the same number.
    rom_codes: bool = False

    @property
    def has_default_spacing(self) -> bool:
        """Whether the characters are spaced as the font does by default."""
        return (self.proportional, self.spacing) == (self.font.proportional, self.font.gap)

    @property
    def is_default(self) -> bool:
        """Whether spacing and pen are the defaults. Only the gu family can change them."""
        return self.has_default_spacing and self.pen is Pen.OVERWRITE


class Opcode(NamedTuple):
    """A row of a datasheet's command table. Call it with the parameters to get a ``Command``."""

    name: str
    prefix: bytes
    #: The field of ``Timing`` that holds the last byte's busy time.
    last: str = "byte"
    repeat: Repeat = Repeat.SAFE

    def __call__(self, timing: Timing, *parameters: int) -> Command:
        data = self.prefix + bytes(parameters)
        return command(self.name, data, timing.byte, getattr(timing, self.last), self.repeat)


class Dialect(ABC):
    """The drawing commands of one model.

    A method returns None if the module has no such command. The caller then sends a bitmap instead.
    """

    #: False where the datasheet contradicts itself on the pixel commands.
    pixel_is_certain = True

    def __init__(self, model: Model) -> None:
        self.model = model
        self.timing = model.timing

    def raw(self, data: bytes) -> Command:
        """Wrap the user's own bytes, paced for the slowest command that does not write EEPROM."""
        slowest = max(self.timing.clear_line, self.timing.area, self.timing.reset)
        return command("raw bytes", data, slowest, repeat=Repeat.NEVER)

    def shape(self, shape: AreaEffect, box: Box) -> Command | None:
        return None

    def pixel(self, xy: Point, lit: bool) -> Command | None:
        return None

    def line(self, start: Point, end: Point) -> Command | None:
        return None

    def with_pen(self, bits: int, box: Box, pen: Pen, longest: int | None) -> list[Command] | None:
        """Combine a box of the bitmap ``bits`` with what the display shows there, using a pen."""
        return None

    def outlasts_painting(self, setting: Command) -> bool:
        """Whether a setting, such as a font, is still in force after a frame is painted."""
        return True

    def drawing_settings(self) -> list[Command]:
        """The settings that must be sent before a shape, a pixel or a line."""
        return []

    @abstractmethod
    def text_settings(self, style: Style) -> list[Command] | None:
        """The commands that select a text style, or None if the module cannot write in it."""

    @abstractmethod
    def characters(self, xy: Point, style: Style, codes: Sequence[int]) -> Command:
        """Write ROM characters from the top-left corner ``xy``. Codes are as in ``ROM_CODES``."""

    def cell_height(self, font: Font) -> int:
        """The rows that a ROM character overwrites."""
        return font.line_height


def cursor_row(top: int, font: Font) -> int:
    """The row to put the cursor on for a line of text. A character's cell ends on that row."""
    return top + font.line_height - 1
