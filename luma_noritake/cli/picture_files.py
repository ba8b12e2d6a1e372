"""Decodes a picture, or refuses it with the reason."""

import math
import warnings
from collections.abc import Iterator
from typing import IO, NamedTuple

from PIL import Image, ImageOps, ImageSequence, JpegImagePlugin, UnidentifiedImageError

from luma_noritake.errors import ArgumentError
from luma_noritake.picture.convert import eight_bit, from_sixteen_bits, is_one_bit
from luma_noritake.picture.fit import size_to_fit

#: The most pixels to decode in one frame, and in all frames. They take some seconds on a desktop.
FRAME_PIXELS, _TOTAL_PIXELS = 40_000_000, 200_000_000
#: A progressive JPEG is held in memory whole, however small it is decoded.
_PROGRESSIVE_PIXELS = 250_000_000
_MOST_FRAMES = 2000
#: The most bytes in one picture from a pipe.
PIPE_BYTES = 200_000_000
#: Only these are played. In other formats, extra frames are pages, layers, previews or depth maps.
_ANIMATED_FORMATS = ("GIF", "PNG", "WEBP", "AVIF", "FLI")
#: The time for a frame whose own time is 10 ms or less. Browsers do the same.
_DEFAULT_SECONDS = 0.1


class Encoded(NamedTuple):
    """A picture that has not been decoded yet."""

    #: A seekable file, which Pillow's decoders need.
    file: IO[bytes]
    #: The picture's name in error messages.
    name: str


class Decoded(NamedTuple):
    #: Upright, in mode "1", "L", "RGB" or "RGBA".
    image: Image.Image
    #: How long the frame is shown. None for a still picture.
    seconds: float | None


def decoded_frames(picture: Encoded, longest_side: int | None, *, still: bool) -> Iterator[Decoded]:
    """The frames of a picture.

    :param longest_side: A JPEG may be decoded at a reduced size, down to this many pixels along its
        longer side. None decodes it in full.
    :param still: Give only the first frame of an animation.
    """
    name = picture.name
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with _identified(picture.file, name) as file:
                yield from _frames(file, name, longest_side, still)
    except ArgumentError:
        raise
    except (Image.DecompressionBombError, MemoryError) as error:
        raise too_large(name) from error
    except Exception as error:  # Pillow's decoders raise nearly anything on a damaged file.
        raise ArgumentError(f"{name} is damaged. Save it again as PNG, GIF or JPEG.") from error


def too_large(name: str) -> ArgumentError:
    return ArgumentError(
        f"{name} is too large: the limits are {FRAME_PIXELS // 10**6} million pixels a frame, "
        f"{_TOTAL_PIXELS // 10**6} million in all, {_MOST_FRAMES} frames, and "
        f"{PIPE_BYTES // 10**6} MB from a pipe. Scale it down first."
    )


def _identified(stream: IO[bytes], name: str) -> Image.Image:
    """Open the picture with Pillow, or raise an error that says why its format is refused."""
    stream.seek(0)
    start = stream.read(4096)
    stream.seek(0)
    if not start:
        raise ArgumentError(f"{name} is empty. Check what made it.")
    if start.startswith(b"\xff\xd8\xff"):
        # This is a JPEG. Image.open() would refuse a large one, although it can be decoded small.
        return JpegImagePlugin.JpegImageFile(stream)
    try:
        return Image.open(stream)
    except UnidentifiedImageError as error:
        if b"<svg" in start or name.lower().endswith((".svg", ".svgz")):
            raise ArgumentError(
                f"{name} is an SVG drawing, which is not supported. Export it as PNG, or pipe it "
                "through a converter: rsvg-convert FILE | luma-noritake show -"
            ) from error
        raise ArgumentError(
            f"{name} is no picture of a supported format, or its start is damaged. "
            "Save it as PNG, GIF or JPEG."
        ) from error


def _frames(
    file: Image.Image, name: str, longest_side: int | None, still: bool
) -> Iterator[Decoded]:
    if file.info.get("progressive") and file.width * file.height > _PROGRESSIVE_PIXELS:
        raise ArgumentError(
            f"{name} is too large: a progressive JPEG may have {_PROGRESSIVE_PIXELS // 10**6} "
            "million pixels. Scale it down first."
        )
    if longest_side:
        file.draft(file.mode, size_to_fit(file.size, (longest_side, longest_side)))
    _mend_transparent_colour(file)
    may_play = not still and file.format in _ANIMATED_FORMATS
    animated = may_play and getattr(file, "is_animated", False)
    pixels = 0
    for count, frame in enumerate(ImageSequence.Iterator(file) if animated else [file], 1):
        area = frame.width * frame.height
        pixels += area
        if area > FRAME_PIXELS or pixels > _TOTAL_PIXELS or count > _MOST_FRAMES:
            raise too_large(name)
        image = _with_eight_bit_levels(ImageOps.exif_transpose(frame) or frame, file.format)
        # Some formats tell a frame's time only once it is decoded.
        milliseconds = frame.info.get("duration") or 0
        seconds = milliseconds / 1000 if milliseconds > 10 else _DEFAULT_SECONDS
        yield Decoded(image, seconds if animated else None)


def _mend_transparent_colour(file: Image.Image) -> None:
    """Scale a PNG's transparent colour to 8 bits, which Pillow does only for the pixels."""
    clear = file.info.get("transparency")
    if file.format != "PNG" or clear is None:
        return
    # Pillow's "raw mode", which gives the bits per sample in the file.
    stored_as = getattr(file, "tile")[0][3]  # noqa: B009
    if stored_as == "RGB;16B":
        file.info["transparency"] = tuple(level >> 8 for level in clear)
    elif (white := {"1": 1, "L;2": 3, "L;4": 15}.get(stored_as)) and clear <= white:
        file.info["transparency"] = clear * 255 // white


def _with_eight_bit_levels(image: Image.Image, file_format: str | None) -> Image.Image:
    if image.mode == "I" and file_format in ("PNG", "PPM"):
        return from_sixteen_bits(image)
    if image.mode in ("I", "F"):
        # These modes do not say which value is white. Try the ranges 0 to 1 and 0 to 255, and
        # otherwise use the picture's own range.
        image = image.convert("F")
        low, high = (n if isinstance(n, float) else 0 for n in image.getextrema())
        if not math.isfinite(high - low) or (low > -0.5 and high < 1.5):
            low, high = 0, 1
        elif low >= 0 and high <= 255:
            low, high = 0, 255
        image = image.point(lambda level: (level - low) * (255 / (high - low or 1)))
    return image if is_one_bit(image) else eight_bit(image)
