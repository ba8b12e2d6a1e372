"""Scales, crops or centres a picture of any size to fit the display."""

from functools import lru_cache

from PIL import Image, ImageChops, ImageFilter, ImageOps

from luma_noritake.picture.choices import Dither
from luma_noritake.picture.convert import centred, is_one_bit, monochrome, opaque
from luma_noritake.picture.dots import dots_for, exceeds, from_half, moved
from luma_noritake.picture.solid import solid_parts
from luma_noritake.support.arguments import Size

#: A one-bit picture is taken to be dithered where this share of its pixels differ from all four
#: of their neighbours.
_LONE_SHARE = 0.08


def fitted(
    image: Image.Image,
    size: Size,
    *,
    enlarge: bool = False,
    crop: bool = False,
    dither: Dither = Dither.AUTO,
) -> Image.Image:
    """Any frame as mode "1" of exactly ``size``, centred.

    :param enlarge: Enlarge a small frame by the largest whole factor that fits.
    :param crop: Keep the middle of a large frame, rather than scale it down.
    """
    if is_one_bit(image):
        return _fitted(image, size, enlarge, crop, dither)
    image = opaque(image)
    return _remembered(image.mode, image.size, image.tobytes(), size, enlarge, crop, dither).copy()


@lru_cache(maxsize=2)
def _remembered(
    mode: str, frame: Size, pixels: bytes, size: Size, enlarge: bool, crop: bool, dither: Dither
) -> Image.Image:
    """Caches ``_fitted`` by pixel data, since many programs draw the same frame repeatedly."""
    return _fitted(Image.frombytes(mode, frame, pixels), size, enlarge, crop, dither)


def _fitted(
    image: Image.Image, size: Size, enlarge: bool, crop: bool, dither: Dither
) -> Image.Image:
    if crop:
        wanted = image.size
    elif image.height <= size[1] and image.width <= 2 * size[0]:
        # The frame's height fits, so reduce only its width. Fewer rows would make text unreadable.
        wanted = min(image.width, size[0]), image.height
    else:
        wanted = size_to_fit(image.size, size)
    picture = scaled_down(image, wanted, dither)
    if enlarge:
        picture = enlarged(picture, size)
    return picture if picture.size == size else centred(picture, size)


def size_to_fit(size: Size, room: Size) -> Size:
    """``size``, made smaller in proportion if it does not fit into ``room``."""
    scale = min(room[0] / size[0], room[1] / size[1], 1)
    return max(round(size[0] * scale), 1), max(round(size[1] * scale), 1)


def enlarged(image: Image.Image, room: Size) -> Image.Image:
    """Enlarged by the largest whole factor that fits into ``room``, so that its dots stay even."""
    factor = min(room[0] // image.width, room[1] // image.height)
    if factor < 2:
        return image
    return image.resize((image.width * factor, image.height * factor), Image.Resampling.NEAREST)


def scaled_down(image: Image.Image, size: Size, dither: Dither = Dither.AUTO) -> Image.Image:
    """Scales any image down to ``size`` and to mode "1", without losing its thin strokes."""
    if size == image.size:
        return monochrome(image, dither)
    if is_one_bit(image):
        lit, shaded = image, _dithered_parts(image, size)
        if dither is not Dither.THRESHOLD:
            dither = Dither.ORDERED
        elif shaded:
            # Blur the picture's own dither first, or its single dots would pass the threshold.
            image = opaque(image).filter(ImageFilter.BoxBlur(1))
    elif dither in (Dither.AUTO, Dither.THRESHOLD):
        lit, shaded, _ = solid_parts(opaque(image))
        shaded = shaded and from_half(_averaged(shaded, size))
    else:
        return monochrome(_averaged(image, size), dither)
    # Strokes are best found before scaling blurs them, and shades best dithered after it.
    strokes = _with_strokes_kept(lit, size)
    if shaded is None:
        return strokes
    return Image.composite(monochrome(_averaged(image, size), dither), strokes, shaded)


def _averaged(image: Image.Image, size: Size) -> Image.Image:
    return opaque(image).resize(size, Image.Resampling.BOX)


def _with_strokes_kept(picture: Image.Image, size: Size) -> Image.Image:
    """Scales mode "1" down, one direction at a time.

    A new dot's cover is the share of it that was lit in the original. A partly covered dot is lit
    if it has more cover than the mean of its two neighbours. That keeps a thin line, which rounding
    would lose, and a thin gap, which lighting every covered dot would close.
    """
    for step, (right, down) in (((size[0], picture.height), (1, 0)), (size, (0, 1))):
        if step == picture.size:
            continue
        cover = _averaged(picture, step)
        beside = Image.blend(moved(cover, right, down), moved(cover, -right, -down), 0.5)
        # A tie goes to the ink, which is whichever of lit and dark is the rarer nearby.
        beside = Image.blend(beside, cover.filter(ImageFilter.BoxBlur(4)), 0.125)
        full = exceeds(cover, Image.new("L", step, 254))
        picture = ImageChops.logical_or(exceeds(cover, beside), full)
    return picture


def _dithered_parts(picture: Image.Image, size: Size) -> Image.Image | None:
    """A mask of ``size`` for the dithered areas, where keeping every stroke would give noise."""
    if 4 * size[0] * size[1] > 3 * picture.width * picture.height:
        # A slight reduction merges so few dots that the shades survive it.
        return None
    dots = dots_for(picture.size)
    lit = dots.pack(picture)
    across, upright = lit ^ dots.left(lit), lit ^ dots.up(lit)
    lone = dots.unpack(across & dots.right(across) & upright & dots.down(upright))
    if min(lone.size) > 2:
        # The outermost pixels lack a neighbour, so they never count as alone.
        lone = ImageOps.crop(lone, 1)
    share = _averaged(lone, size).filter(ImageFilter.BoxBlur(4))
    return exceeds(share, Image.new("L", size, round(255 * _LONE_SHARE)))
