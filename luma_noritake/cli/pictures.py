"""Reads a picture file into frames that fit the display, or refuses it before anything is sent."""

import os
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from PIL import Image, ImageOps, ImageSequence

from luma_noritake.errors import ArgumentError
from luma_noritake.picture.convert import greyscale

#: Decoded pixels in one frame, and in all together: a second or two of work on a desktop.
_FRAME_PIXELS, _TOTAL_PIXELS = 40_000_000, 200_000_000
_MOST_FRAMES = 2000
#: What browsers make of a delay of 10 ms or less.
_DEFAULT_SECONDS = 0.1


class Frame(NamedTuple):
    image: Image.Image
    seconds: float


def read_frames(
    path: str,
    size: tuple[int, int],
    *,
    dither: bool = True,
    enlarge: bool = True,
    still: bool = False,
) -> list[Frame]:
    """Each frame upright, in mode "1", and as large as fits into ``size``."""
    if not os.path.isfile(path):
        raise ArgumentError(f"There is no file {path}. Check the path.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with Image.open(path) as file:
                return [
                    Frame(_fitted(frame, size, dither, enlarge), _seconds(frame))
                    for frame in _decoded(file, path, max(size), still)
                ]
    except ArgumentError:
        raise
    except Image.DecompressionBombError as error:
        raise _too_large(path) from error
    except PermissionError as error:
        raise ArgumentError(f"Permission denied on {path}. Make it readable.") from error
    except Exception as error:  # Pillow's decoders raise nearly anything on a damaged file.
        raise ArgumentError(
            f"{path} is damaged or is no picture. Save it again as PNG, GIF or JPEG."
        ) from error


def _too_large(path: str) -> ArgumentError:
    return ArgumentError(
        f"{path} is too large: the limits are {_FRAME_PIXELS // 10**6} million pixels a frame, "
        f"{_TOTAL_PIXELS // 10**6} million in all and {_MOST_FRAMES} frames. Scale it down first."
    )


def _decoded(file: Image.Image, path: str, longest_side: int, still: bool) -> Iterator[Image.Image]:
    # A JPEG can be decoded at an eighth of its size.
    file.draft("L", (2 * longest_side, 2 * longest_side))
    pixels = 0
    for count, frame in enumerate(ImageSequence.Iterator(file), 1):
        pixels += frame.width * frame.height
        if (
            frame.width * frame.height > _FRAME_PIXELS
            or pixels > _TOTAL_PIXELS
            or count > _MOST_FRAMES
        ):
            raise _too_large(path)
        yield frame
        # A camera's further frames are previews and depth maps.
        if still or file.format == "MPO":
            return


def _seconds(frame: Image.Image) -> float:
    milliseconds = frame.info.get("duration") or 0
    return milliseconds / 1000 if milliseconds > 10 else _DEFAULT_SECONDS


def _fitted(frame: Image.Image, size: tuple[int, int], dither: bool, enlarge: bool) -> Image.Image:
    grey = greyscale(ImageOps.exif_transpose(frame) or frame)
    scale = min(size[0] / grey.width, size[1] / grey.height)
    if scale < 1 or enlarge:
        fitted = max(round(grey.width * scale), 1), max(round(grey.height * scale), 1)
        # Enlarged pixel art should keep its edges.
        grey = grey.resize(
            fitted, Image.Resampling.LANCZOS if scale < 1 else Image.Resampling.NEAREST
        )
    return grey.convert("1", dither=Image.Dither.FLOYDSTEINBERG if dither else Image.Dither.NONE)
