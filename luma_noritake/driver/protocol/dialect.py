"""The native drawing that all families share in meaning, though not in bytes."""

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
    font: Font
    proportional: bool
    spacing: int
    pen: Pen = Pen.OVERWRITE
    #: Whether each character of a text stands for the ROM code of the same number.
    rom_codes: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether the font is spaced as it is by default."""
        return (self.proportional, self.spacing) == (self.font.proportional, self.font.gap)

    @property
    def is_default(self) -> bool:
        """Whether it needs neither another spacing nor a pen, which only the gu family has."""
        return self.is_plain and self.pen is Pen.OVERWRITE


class Opcode(NamedTuple):
    """A row of a datasheet's command table. Calling it gives the command."""

    name: str
    prefix: bytes
    #: The field of ``Timing`` that holds the last byte's busy time.
    last: str = "byte"
    repeat: Repeat = Repeat.SAFE

    def __call__(self, timing: Timing, *parameters: int) -> Command:
        data = self.prefix + bytes(parameters)
        return command(self.name, data, timing.byte, getattr(timing, self.last), self.repeat)


class Dialect(ABC):
    """A method returns None where the module has no such command, and a bitmap goes instead."""

    #: False where the datasheet contradicts itself on the pixel commands.
    pixel_is_certain = True

    def __init__(self, model: Model) -> None:
        self.model = model
        self.timing = model.timing

    def raw(self, data: bytes) -> Command:
        """The user's own bytes, slowly enough for any command that does not write EEPROM."""
        slowest = max(self.timing.clear_line, self.timing.area, self.timing.reset)
        return command("raw bytes", data, slowest, repeat=Repeat.NEVER)

    def shape(self, shape: AreaEffect, box: Box) -> Command | None:
        return None

    def pixel(self, xy: Point, lit: bool) -> Command | None:
        return None

    def line(self, start: Point, end: Point) -> Command | None:
        return None

    def with_pen(self, bits: int, box: Box, pen: Pen, longest: int | None) -> list[Command] | None:
        """Combine a box of a bitmap with whatever the glass shows there."""
        return None

    def outlasts_painting(self, setting: Command) -> bool:
        """Whether a setting is still in force after a painter's commands."""
        return True

    def drawing_settings(self) -> list[Command]:
        """What must be in force for a shape, a pixel or a line."""
        return []

    @abstractmethod
    def text_settings(self, style: Style) -> list[Command] | None:
        """What selects the style."""

    @abstractmethod
    def characters(self, xy: Point, style: Style, codes: Sequence[int]) -> Command:
        """ROM characters, as ``charsets.ROM_CODES`` numbers them, from this top-left corner."""

    def cell_height(self, font: Font) -> int:
        """The rows that a ROM character overwrites."""
        return font.line_height


def cursor_row(top: int, font: Font) -> int:
    return top + font.line_height - 1
