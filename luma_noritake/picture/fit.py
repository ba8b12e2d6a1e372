"""A picture of any size, fitted to the glass."""

from PIL import Image

from luma_noritake.picture.convert import Dither, centred, greyscale, monochrome


def fitted(
    image: Image.Image,
    size: tuple[int, int],
    *,
    enlarge: bool = False,
    crop: bool = False,
    dither: Dither = Dither.AUTO,
) -> Image.Image:
    """Any image as mode "1" of exactly ``size``, centred."""
    scale = min(size[0] / image.width, size[1] / image.height)
    if scale < 1 and not crop:
        smaller = max(round(image.width * scale), 1), max(round(image.height * scale), 1)
        image = greyscale(image).resize(smaller, Image.Resampling.BOX)
    picture = monochrome(image, dither)
    if enlarge and scale >= 2:
        larger = picture.width * int(scale), picture.height * int(scale)
        picture = picture.resize(larger, Image.Resampling.NEAREST)
    return picture if picture.size == size else centred(picture, size)
