"""Any image to one bit a pixel."""

from PIL import Image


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


def monochrome(image: Image.Image) -> Image.Image:
    """Any image as mode "1", with greys dithered."""
    if image.mode == "1" and "transparency" not in image.info:
        return image
    return greyscale(image).convert("1")


def centred(image: Image.Image, size: tuple[int, int]) -> Image.Image:
    picture = Image.new("1", size)
    picture.paste(image, ((size[0] - image.width) // 2, (size[1] - image.height) // 2))
    return picture
