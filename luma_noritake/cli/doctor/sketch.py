"""A test pattern in the making: its commands, and the picture that they should leave."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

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
    """What the operator should see."""

    #: The whole glass, unrotated.
    picture: Image.Image
    #: The part of it that is worth showing. The rest is dark.
    area: Box
    #: What to look for, in sentences.
    hints: list[str] = field(default_factory=list)
    #: Whether the picture is one moment of something that moves.
    moves: bool = False
    dim: bool = False


class Sketch:
    """Pictures go by the plainest commands unless another painter is named."""

    def __init__(self, dut: DeviceUnderTest, only_plain: bool = False) -> None:
        self.dut, self.model, self.grid = dut, dut.model, dut.grid
        self._only_plain = only_plain
        self.commands: list[Command] = []
        #: The picture that is expected, as ``grid`` packs it.
        self.bits = 0
        self.moves = self.dim = False
        self.hints: list[str] = []

    def painter(self, *, plain: bool = False, area_write: bool = False) -> Painter:
        """One that takes the fewest bytes, and so uses whatever shortcut it is allowed."""
        return self.dut.driver.create_painter(
            cost=lambda busy: 1,
            area_write=area_write,
            longest=self.dut.driver.longest,
            repeatable=self.dut.interface.packets,
            plain=plain or self._only_plain,
        )

    def expect(self, bits: int, box: Box) -> None:
        mask = self.grid.mask(box)
        self.bits = self.bits & ~mask | bits & mask

    def paint(self, bits: int, box: Box, painter: Painter | None = None) -> None:
        """Overwrite the box with that part of ``bits``."""
        self.expect(bits, box)
        self.add_safely((painter or self.painter(plain=True)).patch(self.bits, box))

    def add_safely(self, commands: Iterable[Command]) -> None:
        commands = list(commands)
        if not self.is_safe(commands):
            raise RiskyPatternError(
                f"No test pattern is known that is safe on the {self.model.part_number}. "
                "Please report its part number."
            )
        self.commands += commands

    def is_safe(self, commands: Iterable[Command]) -> bool:
        """Whether no loss of bytes, and no misreading of them, could write EEPROM."""
        data = b"".join(command.data for command in commands)
        return not any(byte in data for byte in self.dut.probes.risky_bytes)

    def draw(self, drawing: Callable[[Surface], list[Command]], rotate: int = 0) -> None:
        """Draw as the device's own calls do, such as ``fill``."""
        commands, self.bits = self.dut.record(drawing, self.bits, self.painter(plain=True), rotate)
        self.commands += commands

    def write(self, xy: Point, string: str, style: Style, rotate: int = 0) -> None:
        self.draw(lambda surface: text.write(surface, xy, string.split("\n"), style), rotate)

    def send(self) -> None:
        """Send the commands so far, as is needed before a call to the device itself."""
        self.dut.send(self.commands)
        self.commands = []

    def stairs(self, box: Box) -> int:
        """As many staircases as fit side by side. Any slip or lost byte spoils their outline."""
        left, top, right, bottom = box
        side = bottom - top + 1
        step, bits = side // 4, 0
        for x in range(left, right - side + 2, side):
            for down in range(0, side, step):
                bits |= self.grid.mask((x, top + down, x + side - down - 1, top + down + step - 1))
        return bits

    def pattern(self, area: Box, hints: Iterable[str]) -> Pattern:
        picture = self.grid.unpack(self.bits)
        return Pattern(
            picture, area, list(dict.fromkeys([*self.hints, *hints])), self.moves, self.dim
        )
