"""Draws the simulated display as a real VFD looks, with glowing dots and a bezel.

The light is worked out as one grey picture and coloured by a palette, so a GIF needs no dithering.
"""

from functools import lru_cache
from itertools import pairwise

from PIL import Image, ImageChops, ImageDraw, ImageFilter

from luma_noritake.models import Model
from luma_noritake.simulator.firmware.ram import Glass
from luma_noritake.support.arguments import Point, integer

Colour = tuple[int, int, int]

#: The phosphor's colour at some amounts of light, from 0 to 1.
_RAMP: tuple[tuple[float, Colour], ...] = (
    (0.0, (3, 9, 11)),
    (0.25, (4, 62, 60)),
    (0.55, (14, 158, 138)),
    (0.8, (56, 232, 198)),
    (1.0, (158, 255, 232)),
)
#: The colours of the bezel, its inner edge and its outer edge.
_BEZEL: tuple[Colour, ...] = ((20, 23, 26), (0, 2, 3), (44, 50, 55))
#: The amount of light from a dot that is off.
_UNLIT = 0.065
#: The two halos around a lit dot, each as (blur radius in dot pitches, strength).
_GLOWS = ((0.45, 0.42), (1.6, 0.3))
_LARGEST_SCALE = 32


def phosphor(light: float) -> Colour:
    """Return the phosphor's colour for an amount of light from 0 to 1."""
    for (low, dark), (high, bright) in pairwise(_RAMP):
        if light <= high:
            share = (light - low) / (high - low)
            red, green, blue = (
                round(a + (b - a) * share) for a, b in zip(dark, bright, strict=True)
            )
            return red, green, blue
    return _RAMP[-1][1]


def light_of(glass: Glass) -> float:
    """How bright a lit dot looks, from 0 to 1. The levels are linear, but the eye is not."""
    return float(0.9 * (glass.brightness / glass.brightest) ** 0.55)


def check_scale(scale: int | None) -> int | None:
    return None if scale is None else integer("scale", scale, 1, _LARGEST_SCALE)


def _dimmed(image: Image.Image, factor: float) -> Image.Image:
    return image.point(lambda value: round(value * factor))


class Renderer:
    """Draws pictures of ``size`` dots, all with one palette of ``shades`` phosphor colours."""

    def __init__(self, model: Model, size: Point, scale: int | None, shades: int) -> None:
        across = check_scale(scale) or max(round(768 / size[0]), 4)
        self._pitch = across, round(across * model.dot_pitch[1] / model.dot_pitch[0])
        self._area = size[0] * self._pitch[0], size[1] * self._pitch[1]
        self._dots = self._dot_mask(model)
        self._unlit = _dimmed(self._dots, _UNLIT)
        self._margin, bezel = 3 * across, 2 * across
        self._shade_of = [round(value * (shades - 1) / 255) for value in range(256)]
        colours = [phosphor(shade / (shades - 1)) for shade in range(shades)] + list(_BEZEL)
        self.palette = [channel for colour in colours for channel in colour]

        self._inset = self._margin + bezel
        self.size = width, height = self._area[0] + 2 * self._inset, self._area[1] + 2 * self._inset
        self._bezel = Image.new("L", self.size, shades)
        self._opening = Image.new("1", self.size)
        opening = bezel, bezel, width - bezel - 1, height - bezel - 1
        edge = bezel - 1, bezel - 1, width - bezel, height - bezel
        draw = ImageDraw.Draw(self._bezel)
        draw.rectangle((0, 0, width - 1, height - 1), outline=shades + 2)
        draw.rounded_rectangle(edge, across + 1, fill=shades + 1, outline=shades + 2)
        ImageDraw.Draw(self._opening).rounded_rectangle(opening, across, fill=255)

    def _dot_mask(self, model: Model) -> Image.Image:
        """Return the picture with every dot lit. Dots start on whole pixels, to stay crisp."""
        mask = Image.new("L", self._area, 255)
        for axis, pitch in enumerate(self._pitch):
            dot = max(pitch * model.dot_size[axis] / model.dot_pitch[axis], 1)
            cell = bytes(round(255 * min(max(dot - place, 0), 1)) for place in range(pitch))
            length = self._area[axis]
            line = Image.frombytes(
                "L", (1, length) if axis else (length, 1), cell * (length // pitch)
            )
            mask = ImageChops.multiply(mask, line.resize(self._area, Image.Resampling.NEAREST))
        return mask

    def shades(self, glass: Glass) -> Image.Image:
        """The picture in mode "L", where each value is an index into ``palette``."""
        level = _dimmed(glass.image.convert("L"), light_of(glass))
        lit = ImageChops.multiply(level.resize(self._area, Image.Resampling.NEAREST), self._dots)
        source, light = Image.new("L", self.size), Image.new("L", self.size)
        source.paste(lit, (self._inset, self._inset))
        light.paste(ImageChops.lighter(lit, self._unlit), (self._inset, self._inset))
        for reach, strength in _GLOWS:
            glow = source.filter(ImageFilter.GaussianBlur(reach * self._pitch[0]))
            light = ImageChops.screen(light, _dimmed(glow, strength))
        return Image.composite(light.point(self._shade_of), self._bezel, self._opening)


@lru_cache(maxsize=4, typed=True)
def _renderer(model: Model, size: Point, scale: int | None) -> Renderer:
    return Renderer(model, size, scale, shades=128)


def render(glass: Glass, model: Model, scale: int | None = None) -> Image.Image:
    """An RGB picture with ``scale`` pixels from dot to dot. The default suits a web page."""
    renderer = _renderer(model, glass.image.size, check_scale(scale))
    picture = renderer.shades(glass)
    picture.putpalette(renderer.palette)
    return picture.convert("RGB")
