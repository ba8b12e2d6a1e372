"""The calls that a program makes, alone or in a batch or a macro.

Each has ``make``, which makes the call on a device, and ``expect``, which changes the model. A call
that draws has ``drawn``, which does the same to a Pillow image.
"""

import random
from dataclasses import dataclass
from functools import cache

from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageDraw

from tests.machine import rig
from tests.machine.model import DARK, LIT, area_of, with_pen
from tests.support import DANGEROUS, columns_of, noise, scene

PENS = ("overwrite", "or", "xor", "and")
#: The last has a byte that is a prefix on some modules, and a shape that no ROM holds.
TEXTS = ("H", "OPEN", "i 7", "`▶é")
#: Drawings crowd into the corners, so that they meet. Text often stands on a row of bytes.
coordinates = st.sampled_from([0, 8, -12, -8] * 4 + list(range(-14, 23)))
points = st.tuples(coordinates, coordinates)
pens = st.sampled_from(("overwrite", *PENS))


def placed(point, size):
    """A point on the glass or just beyond its edge. Negative numbers count from the far edge."""
    return tuple((n + 2) % (length + 4) - 2 for n, length in zip(point, size, strict=True))


def box_between(first, second, size):
    (left, right), (top, bottom) = map(
        sorted, zip(placed(first, size), placed(second, size), strict=True)
    )
    return left, top, right, bottom


@cache
def sample_picture(size, number):
    """Dark for 0 and lit for 1. The others have shapes, and bytes that could start a command."""
    if number < 2:
        return Image.new("1", size, LIT * number)
    picture = scene(size, number).point(lambda value: LIT * bool(value))
    picture.paste(noise((24, 16), number), (size[0] - 24, 0))
    picture.paste(columns_of((12, 8), DANGEROUS, number), (random.Random(number).randrange(9), 0))
    return picture


class Drawing:
    def expect(self, model, program):
        model.draw(lambda picture: self.drawn(picture, program))


@dataclass
class Frame(Drawing):
    """On a device whose frames are too tall for the glass, a frame is blank or else has pages."""

    number: int

    def make(self, device, program):
        if not self.number:
            device.clear()
        elif program.pages:
            device.display(rig.tall_frame(program.part))
        else:
            device.display(sample_picture(device.size, self.number))

    def expect(self, model, program):
        model.pages = program.pages if self.number else []
        if model.windows.get(1, (None, None))[1] == "scroll once":
            del model.windows[1]
        model.pictures = list(model.pages) or [self.drawn(model.pictures[0], program)]

    def drawn(self, picture, program):
        return sample_picture(picture.size, self.number)


@dataclass
class Shape(Drawing):
    name: str
    first: tuple
    second: tuple

    def make(self, device, program):
        box = box_between(self.first, self.second, program.size)
        if self.name.endswith("outline"):
            device.outline(box, lit=self.name == "outline")
        else:
            getattr(device, self.name)(box)

    def drawn(self, picture, program):
        box, picture = box_between(self.first, self.second, picture.size), picture.copy()
        left, top, right, bottom = box
        color = LIT if self.name in ("fill", "outline") else DARK
        if self.name == "invert":
            picture.paste(ImageChops.invert(picture.crop(area_of(box))), area_of(box))
        elif self.name.endswith("outline"):
            for x, y in (left, top), (right, bottom):
                picture.paste(color, area_of((left, y, right, y)))
                picture.paste(color, area_of((x, top, x, bottom)))
        else:
            picture.paste(color, area_of(box))
        return picture


@dataclass
class Pixel(Drawing):
    point: tuple
    lit: bool

    def make(self, device, program):
        device.pixel(placed(self.point, program.size), self.lit)

    def drawn(self, picture, program):
        picture = picture.copy()
        ImageDraw.Draw(picture).point(placed(self.point, picture.size), LIT * self.lit)
        return picture


@dataclass
class Line(Drawing):
    """Level, upright or at 45 degrees, since no source says which pixels other slopes take."""

    start: tuple
    step: tuple

    def make(self, device, program):
        device.line(*self._ends(program.size))

    def drawn(self, picture, program):
        picture = picture.copy()
        ImageDraw.Draw(picture).line(self._ends(picture.size), LIT)
        return picture

    def _ends(self, size):
        x, y = placed(self.start, size)
        return (x, y), (x + self.step[0], y + self.step[1])


@dataclass
class Bitmap(Drawing):
    point: tuple
    size: tuple
    pen: str

    def make(self, device, program):
        device.bitmap(placed(self.point, program.size), noise(self.size), pen=self.pen)

    def drawn(self, picture, program):
        cell = Image.new("1", self.size, LIT)
        return with_pen(picture, placed(self.point, picture.size), noise(self.size), cell, self.pen)


@dataclass
class Text(Drawing):
    point: tuple
    text: str
    font: str
    pen: str

    def make(self, device, program):
        device.text(placed(self.point, program.size), self.text, self._font(program), pen=self.pen)

    def drawn(self, picture, program):
        ink, cell = rig.letters(program.part, self.text, self._font(program))
        return with_pen(picture, placed(self.point, picture.size), ink, cell, self.pen)

    def _font(self, program):
        return self.font if self.font in program.device.fonts else "5x7"


@dataclass
class Power:
    on: bool

    def make(self, device, program):
        (device.show if self.on else device.hide)()

    def expect(self, model, program):
        model.powered = self.on


@dataclass
class Contrast:
    level: int

    def make(self, device, program):
        device.contrast(self.level)

    def expect(self, model, program):
        model.set_contrast(self.level)


@dataclass
class Fade:
    """Does nothing on a part that cannot fade."""

    level: int

    def make(self, device, program):
        if hasattr(device, "fade"):
            device.fade(self.level, "fastest")
            program.simulator.advance(rig.SETTLING_SECONDS)

    def expect(self, model, program):
        if hasattr(program.device, "fade"):
            model.set_contrast(self.level)
            model.level *= bool(self.level)


@dataclass
class Negative:
    on: bool

    def make(self, device, program):
        device.negative(self.on)

    def expect(self, model, program):
        model.negative = self.on


@dataclass
class UnseenMode:
    on: bool

    def make(self, device, program):
        for name in "hex_mode", "automatic_latch":
            if hasattr(device, name):
                getattr(device, name)(self.on)

    def expect(self, model, program):
        pass


@dataclass
class Reset:
    def make(self, device, program):
        device.reset()

    def expect(self, model, program):
        model.reset()


@dataclass
class Window:
    """Does nothing on a part without windows."""

    number: int
    first: tuple
    second: tuple
    effect: str

    def make(self, device, program):
        if not hasattr(device, "window"):
            return
        window, effect = device.window(self.number, self._box(program.size)), self._effect(program)
        if effect == "close":
            window.close()
        elif effect == "scroll":
            window.scroll("Hi")
        elif effect == "scroll once":
            window.scroll("Hi", repeat=1, speed=315).wait()
        elif effect == "flash":
            window.flash(mode="invert")
        elif effect == "flash once":
            window.flash(1, on=0.1, off=0.1, mode="invert").wait()
        elif effect in ("cover", "uncover"):
            window.wipe(f"{effect}_right", speed=315, mode="fill").wait()
        else:
            window.show(effect)

    def expect(self, model, program):
        effect = self._effect(program)
        if effect in ("close", "flash once", "uncover") or not hasattr(program.device, "window"):
            model.windows.pop(self.number, None)
        else:
            look = "fill" if effect == "cover" else effect
            model.windows[self.number] = self._box(program.size), look

    def _effect(self, program):
        can_scroll = self.number == 1 and not program.device.rotate
        return "invert" if "scroll" in self.effect and not can_scroll else self.effect

    def _box(self, size):
        box = box_between(self.first, self.second, size)
        return tuple(min(max(n, 0), length - 1) for n, length in zip(box, size * 2, strict=True))


SHAPES = ("invert", "fill", "clear", "outline", "clear outline")
LOOKS = ("invert", "clear", "fill")
EFFECTS = (*LOOKS, "close", "scroll", "scroll once", "flash", "flash once", "cover", "uncover")
levels = st.sampled_from([130, 255, 0])
frames = st.builds(Frame, st.sampled_from([*range(2, 10), 0, 1]))
shapes = st.builds(Shape, st.sampled_from(SHAPES), points, points)
texts = st.builds(
    Text, points, st.sampled_from(TEXTS), st.sampled_from(["5x7", "5x7", "mini", "10x14"]), pens
)
drawings = st.one_of(
    shapes,
    texts,
    st.builds(Pixel, points, st.booleans()),
    st.builds(Line, points, st.sampled_from([(9, 0), (0, 4), (5, 5), (-9, 9), (40, 0)])),
    st.builds(Bitmap, points, st.sampled_from([(3, 3), (11, 2), (2, 11), (8, 8), (13, 10)]), pens),
)
settings = st.builds(Power, st.sampled_from([True, True, False])) | st.builds(Contrast, levels)
#: The settings that cannot be part of a batch or a macro.
modes = st.one_of(
    st.builds(Negative, st.sampled_from([True, False])),
    st.builds(Fade, levels),
    st.builds(UnseenMode, st.sampled_from([True, False])),
    st.just(Reset()),
)
windows = st.builds(Window, st.sampled_from([1, 1, 2]), points, points, st.sampled_from(EFFECTS))
