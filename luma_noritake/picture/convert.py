"""Any image to one bit a pixel."""

from enum import Enum

from PIL import Image, ImageChops


class Dither(Enum):
    """How greys and colours become lit and dark dots."""

    #: Crisp text and edges, and an ordered dither for shades.
    AUTO = "auto"
    #: Lit from half brightness up.
    THRESHOLD = "threshold"
    #: A fixed pattern of dots, as dense as the picture is bright.
    ORDERED = "ordered"
    #: Floyd-Steinberg error diffusion: the finest shades, but a change disturbs all below it.
    DIFFUSION = "diffusion"


def greyscale(image: Image.Image) -> Image.Image:
    """Any image as mode "L", with transparency as dark."""
    if image.mode.startswith("I;16"):
        # Pillow clips 16-bit greys instead of scaling them.
        image = image.convert("I").point(lambda value: value * (1 / 257))
    elif image.mode in ("La", "LAB"):
        image = image.getchannel("L")
    elif image.mode == "HSV":
        image = image.convert("RGB")
    elif image.mode in ("RGBA", "RGBa", "LA", "P", "PA") or "transparency" in image.info:
        dark = Image.new("RGBA", image.size, "black")
        image = Image.alpha_composite(dark, image.convert("RGBA"))
    return image.convert("L")


def monochrome(image: Image.Image, dither: Dither = Dither.AUTO) -> Image.Image:
    """Any image as mode "1"."""
    if image.mode == "1" and "transparency" not in image.info:
        return image
    grey = greyscale(image)
    if dither is Dither.DIFFUSION:
        return grey.convert("1")
    if dither is Dither.THRESHOLD:
        return grey.convert("1", dither=Image.Dither.NONE)
    order = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5]
    rows = [bytes(16 * n + 8 for n in order[y : y + 4]) * grey.width for y in range(0, 16, 4)]
    limits = b"".join(rows[y % 4][: grey.width] for y in range(grey.height))
    over = ImageChops.subtract(grey, Image.frombytes("L", grey.size, limits))
    return over.point([0] + [255] * 255, "1")


def centred(image: Image.Image, size: tuple[int, int]) -> Image.Image:
    picture = Image.new("1", size)
    picture.paste(image, ((size[0] - image.width) // 2, (size[1] - image.height) // 2))
    return picture
