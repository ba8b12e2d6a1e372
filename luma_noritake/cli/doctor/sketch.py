"""Builds a test pattern: its commands, and the picture that they should leave on the display."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from PIL import Image

from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest
from luma_noritake.driver.painter import Painter
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.dialect import Style
from luma_noritake.errors import UnsupportedError
from luma_noritake.native import text
from luma_noritake.native.surface import Surface
from luma_noritake.support.arguments import Box, Point


class RiskyPatternError(UnsupportedError):
    """The pattern could write EEPROM if the module took its data for commands."""


@dataclass
class Pattern:
    """What the user should see on the display."""

    #: The whole display's picture, unrotated.
    picture: Image.Image
    #: The part of it that is worth showing. The rest is dark.
    area: Box
    #: What to look for, in sentences.
    hints: list[str]


class Sketch:
    """Collects a pattern's commands and its expected picture.

    A painter turns a picture into commands. The default one uses the plainest commands, unless the
    caller passes another painter.
    """

    def __init__(self, dut: DeviceUnderTest, only_plain: bool = False) -> None:
        self.dut, self.model, self.grid = dut, dut.model, dut.grid
        self._only_plain = only_plain
        self.commands: list[Command] = []
        #: The picture that is expected, as ``grid`` packs it.
        self.bits = 0
        self.hints: list[str] = []

    def painter(self, *, plain: bool = False, area_write: bool = False) -> Painter:
        """Return a painter that sends the fewest bytes, and so takes every shortcut allowed."""
        return self.dut.driver.create_painter(
            cost=lambda busy: 1,
            area_write=area_write,
            longest=self.dut.driver.longest,
            repeatable=self.dut.interface.packets,
            plain=plain or self._only_plain,
        )

    def expect(self, bits: int, box: Box) -> None:
        """Copy a box of ``bits`` into the expected picture, without adding any command."""
        mask = self.grid.mask(box)
        self.bits = self.bits & ~mask | bits & mask

    def paint(self, bits: int, box: Box, painter: Painter | None = None) -> None:
        """Overwrite the box with that part of ``bits``."""
        self.expect(bits, box)
        self.add_safely((painter or self.painter(plain=True)).patch(self.bits, box))

    def add_safely(self, commands: Iterable[Command]) -> None:
        """Add commands to the pattern, or raise ``RiskyPatternError`` if they are not safe."""
        commands = list(commands)
        if not self.is_safe(commands):
            raise RiskyPatternError(
                f"No test pattern is known that is safe on the {self.model.part_number}. "
                "Please report its part number."
            )
        self.commands += commands

    def is_safe(self, commands: Iterable[Command]) -> bool:
        """Whether the commands cannot write EEPROM, even if bytes are lost or misread."""
        data = b"".join(command.data for command in commands)
        return not any(byte in data for byte in self.dut.probes.risky_bytes)

    def draw(self, drawing: Callable[[Surface], list[Command]], rotate: int = 0) -> None:
        """Add a drawing made on a ``Surface``, as the device's ``fill`` and ``text`` are."""
        commands, self.bits = self.dut.record(drawing, self.bits, self.painter(plain=True), rotate)
        self.commands += commands

    def write(self, xy: Point, string: str, style: Style, rotate: int = 0) -> None:
        self.draw(lambda surface: text.write(surface, xy, string.split("\n"), style), rotate)

    def send(self) -> None:
        """Send the commands collected so far. Do this before calling the device directly."""
        self.dut.send(self.commands)
        self.commands = []

    def stairs(self, box: Box) -> int:
        """Return a picture of as many staircases as fit side by side in the box.

        A shifted or lost byte visibly spoils a staircase's outline.
        """
        left, top, right, bottom = box
        side = bottom - top + 1
        step, bits = side // 4, 0
        for x in range(left, right - side + 2, side):
            for down in range(0, side, step):
                bits |= self.grid.mask((x, top + down, x + side - down - 1, top + down + step - 1))
        return bits

    def pattern(self, area: Box, hints: Iterable[str]) -> Pattern:
        picture = self.grid.unpack(self.bits)
        return Pattern(picture, area, list(dict.fromkeys([*self.hints, *hints])))
