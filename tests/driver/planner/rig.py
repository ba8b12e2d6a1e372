"""A painter wired straight to a simulated module, and pictures to give it."""

from PIL import Image, ImageDraw

from luma_noritake.driver.painter import create_painter
from luma_noritake.driver.protocol.command import Repeat
from luma_noritake.models import GU128X64D, Family
from luma_noritake.picture.bitmap import Grid
from luma_noritake.simulator import create_module

BAUD_19200 = 10 / 19200


def link(model, byte_time=BAUD_19200):
    return lambda busy: max(byte_time, busy + model.timing.scan)


def drawn(model, paint):
    image = Image.new("1", model.size)
    paint(ImageDraw.Draw(image))
    return Grid(*model.size).pack(image)


def columns(model, data, x=0, y=0):
    """A picture of vertical bytes, D7 on top."""
    dots = [
        (x + offset, y + bit)
        for offset, byte in enumerate(data)
        for bit in range(8)
        if byte << bit & 0x80
    ]
    return drawn(model, lambda draw: draw.point(dots, 255))


def wire(commands):
    return b"".join(command.data for command in commands).hex(" ")


def names(commands):
    return [command.name for command in commands if command.name != "write mode"]


class Rig:
    """Checks each list of commands against the module: its glass, its busy times, its reports."""

    def __init__(self, model=GU128X64D, cost=None, **options):
        self.model, self.grid = model, Grid(*model.size)
        self.options = options
        self.painter = create_painter(model, cost=cost or link(model), **options)
        # With no buffer, a byte that comes before a stated busy time is over would be lost.
        self.module = create_module(model, "spi" if model.family is Family.GW else "uart")
        self.now = 0.0
        self.shown = 0
        if model.family is Family.GU:
            self.feed(b"\x1b\x42", [1, 1])

    @property
    def glass(self):
        return self.grid.pack(self.module.image(self.now))

    def feed(self, data, waits):
        for byte, wait in zip(data, waits, strict=True):
            for _ in range(2 if byte == 0x60 and self.model.family is Family.SIGN else 1):
                self.module.receive(byte, self.now)
                self.now += wait + self.model.timing.scan

    def run(self, commands):
        for command in commands:
            assert len(command.data) <= (self.options.get("longest") or 1000)
            if self.options.get("repeatable"):
                assert command.repeat is not Repeat.NEVER
            assert (command.repeat is Repeat.SETTING) == (command.name == "write mode")
            waits = [seconds for count, seconds in command.busy for _ in range(count)]
            for _ in range(1 if command.repeat is Repeat.NEVER else 2):
                self.feed(command.data, waits)
        if self.model.family is Family.SIGN:
            assert "1e 1e 1e" not in wire(commands)
            assert not wire(commands).endswith("1e")
        assert (self.module.undefined, self.module.overruns) == ([], 0)
        return commands

    def paint(self, wanted, unknown=0, belief=0):
        """The painter is told that the unknown pixels are those of ``belief``."""
        told = self.shown & ~unknown | belief & unknown
        commands = self.run(self.painter.paint(told, wanted, unknown))
        assert self.glass == wanted
        self.shown = wanted
        return commands

    def patch(self, wanted, box):
        commands = self.run(self.painter.patch(wanted, box))
        self.shown = self.glass
        return commands
