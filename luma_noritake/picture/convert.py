"""Converts an image of any Pillow mode to one bit a pixel."""

from functools import lru_cache

from PIL import Image, ImageChops

from luma_noritake.picture.choices import Dither
from luma_noritake.support.signals import preload


def monochrome(image: Image.Image, dither: Dither = Dither.AUTO) -> Image.Image:
    """Converts any image to mode "1". A one-bit image is returned itself, not as a copy."""
    if is_one_bit(image):
        return image
    # Imported late, since most programs draw only in one bit. Preloading `solid` loads `dots` too.
    preload("luma_noritake.picture.solid")
    from luma_noritake.picture.dots import exceeds, from_half
    from luma_noritake.picture.solid import solid_parts

    image, levels = opaque(image), _bayer_levels(image.size)
    if dither is Dither.AUTO:
        lit, shaded, tone = solid_parts(image)
        return Image.composite(exceeds(tone, levels), lit, shaded) if shaded else lit
    grey = image.convert("L")
    if dither is Dither.DIFFUSION:
        return grey.convert("1")
    return exceeds(grey, levels) if dither is Dither.ORDERED else from_half(grey)


def is_one_bit(image: Image.Image) -> bool:
    return image.mode == "1" and "transparency" not in image.info


def opaque(image: Image.Image) -> Image.Image:
    """Any image as mode "L" or "RGB", with its transparent parts black."""
    image = eight_bit(image)
    if image.mode != "RGBA":
        return image
    dark = Image.new("RGB", image.size)
    dark.paste(image, mask=image)
    return dark


def eight_bit(image: Image.Image) -> Image.Image:
    """Any image as mode "L", "RGB" or "RGBA"."""
    if image.mode.startswith("I;16"):
        return from_sixteen_bits(image)
    if image.mode == "LAB":
        return image.getchannel("L")
    if image.mode == "La":
        image = image.convert("LA")
    if image.mode in ("RGBA", "RGBa", "LA", "P", "PA") or "transparency" in image.info:
        mode = "RGBA"
    else:
        mode = "L" if image.mode in ("1", "L", "I", "F") else "RGB"
    return image if image.mode == mode else image.convert(mode)


def from_sixteen_bits(image: Image.Image) -> Image.Image:
    """Scales 16-bit greys to mode "L", or to "RGBA" if one grey level is marked transparent.

    Pillow's own conversion would clip the greys at 255, and would miss the transparent level.
    """
    deep, clear = image.convert("I"), image.info.get("transparency")
    deep.info = {}
    grey = deep.point(lambda value: value * (1 / 257)).convert("L")
    if not isinstance(clear, int):
        return grey
    # Clipping leaves 255 wherever a pixel is above, or below, the transparent level.
    above = deep.point(lambda value: (value - clear) * 255).convert("L")
    below = deep.point(lambda value: (value - clear) * -255).convert("L")
    return Image.merge("RGBA", (grey, grey, grey, ImageChops.lighter(above, below)))


@lru_cache(maxsize=4)
def _bayer_levels(size: tuple[int, int]) -> Image.Image:
    """For each pixel, the level above which it is lit: a 4x4 Bayer matrix, repeated."""
    width, height = size
    matrix = (0, 8, 2, 10), (12, 4, 14, 6), (3, 11, 1, 9), (15, 7, 13, 5)
    rows = [(bytes(16 * rank + 8 for rank in row) * width)[:width] for row in matrix]
    return Image.frombytes("L", size, b"".join(rows[y % 4] for y in range(height)))


def centred(image: Image.Image, size: tuple[int, int]) -> Image.Image:
    """Centres a mode "1" image on a dark background of ``size``, and cuts off any overhang."""
    picture = Image.new("1", size)
    picture.paste(image, ((size[0] - image.width) // 2, (size[1] - image.height) // 2))
    return picture


def rotated(image: Image.Image, rotation: int) -> Image.Image:
    """The image after ``rotation`` quarter turns clockwise."""
    return image.rotate(-90 * rotation, expand=True) if rotation % 4 else image
