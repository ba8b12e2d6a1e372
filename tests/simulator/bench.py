"""A module with a host that waits for it, and ways to say what its glass should show."""

from itertools import product

from luma_noritake.glyphs import glyph
from luma_noritake.models import GU128X64D
from luma_noritake.simulator import create_module
from luma_noritake.simulator.simulated import simulated


def encode(*parts):
    """Strings are hexadecimal, and bytes are themselves."""
    return b"".join(bytes.fromhex(part) if isinstance(part, str) else part for part in parts)


def lit(image):
    dots = image.convert("L").tobytes()
    return {(place % image.width, place // image.width) for place, dot in enumerate(dots) if dot}


def block(left, top, right, bottom):
    return set(product(range(left, right + 1), range(top, bottom + 1)))


def moved(dots, across, down):
    return {(x + across, y + down) for x, y in dots}


def text(font, string, x=0, y=0, *, proportional=False, gap=None):
    dots = set()
    for char in string:
        image = glyph(font, char, proportional)
        dots |= moved(lit(image), x, y)
        x += image.width + (gap or font.gap)
    return dots


def attached(model=GU128X64D, **options):
    simulator = simulated(**options)
    simulator.attach(model)
    return simulator


class Bench:
    """Sends each byte at the first moment that the module can take it."""

    def __init__(self, model=GU128X64D, bus="spi", **options):
        self.module = create_module(model, bus, **options)
        self.now = 0.0

    def send(self, *parts):
        """Leave the clock at the last byte, and return self."""
        for byte in encode(*parts):
            self.wait()
            self.module.receive(byte, self.now)
        return self

    def wait(self):
        """Return how long the module stayed busy."""
        start = self.now
        while not self.module.settled:
            self.now = max(self.now, self.module.next_work)
            self.module.run_until(self.now)
        self.now = max(self.now, self.module.ready_at)
        return self.now - start

    def after(self, seconds):
        self.now += seconds
        return self

    def power_cycle(self):
        self.module.power_cycle(self.now)
        return self.wait()

    @property
    def dots(self):
        return lit(self.module.image(self.now))

    @property
    def brightness(self):
        return self.module.glass(self.now).brightness

    @property
    def replies(self):
        self.wait()
        return self.module.take_output(self.now)
