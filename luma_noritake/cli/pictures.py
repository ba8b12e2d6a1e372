"""Shared by ``show`` and ``splash``: their options, and converting a picture into dots.

``room`` is always the width and height on the display that the picture may fill.
"""

import argparse
import math
from typing import NamedTuple

from PIL import Image, ImageChops

from luma_noritake.cli.picture_files import Decoded, Encoded, decoded_frames
from luma_noritake.cli.picture_source import opened
from luma_noritake.options import factory
from luma_noritake.picture import logo
from luma_noritake.picture.choices import Dither
from luma_noritake.picture.convert import opaque
from luma_noritake.picture.fit import enlarged, scaled_down, size_to_fit
from luma_noritake.picture.solid import solid_parts
from luma_noritake.support import arguments
from luma_noritake.support.arguments import Size

#: Larger pictures are averaged down to about this many pixels first, to save time.
_STILL_PIXELS, _ANIMATED_PIXELS = 500_000, 30_000


class Frame(NamedTuple):
    #: Mode "1", and no larger than the display.
    image: Image.Image
    seconds: float


def add_picture_options(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?" if optional else None,
        help="a PNG, GIF, JPEG or other picture that Pillow can read, or - to read from a pipe",
    )
    parser.add_argument("--invert", action="store_true", help="swap lit and dark in the picture")


def frames_to_show(picture: Encoded, args: argparse.Namespace, room: Size) -> list[Frame]:
    frames = decoded_frames(picture, _side_to_decode(args, room), still=False)
    return [Frame(_dots(frame, args, room), frame.seconds or 0) for frame in frames]


def streamed_frame(picture: Encoded, args: argparse.Namespace, room: Size) -> Image.Image:
    """A later frame of a stream. It is converted as an animation's frame is, not as a still."""
    (frame,) = decoded_frames(picture, None, still=True)
    return _dots(frame._replace(seconds=0), args, room)


def picture_to_store(args: argparse.Namespace) -> Image.Image:
    """The boot picture, in mode "1".

    It is dithered only if ``--dither`` asks for that, since a dithered picture soon fills the 255
    bytes of the macro (stored list of commands) that holds it.
    """
    room = room_for_picture(args)
    with opened(args.file) as (first, _):
        (frame,) = decoded_frames(first, _side_to_decode(args, room), still=True)
    image, size = _prepare_for_scaling(frame, room, args.crop)
    dither = arguments.choice(Dither, args.dither or "threshold")
    picture = scaled_down(image, size, dither)
    if args.dither is None and size == image.size and image.mode != "1":
        # A plain threshold alone would lose coloured text.
        lit, shaded, _ = solid_parts(opaque(image))
        picture = Image.composite(picture, lit, shaded) if shaded else lit
    picture = _inverted_if(picture, args.invert)
    return enlarged(picture, room) if args.enlarge else picture


def room_for_picture(args: argparse.Namespace) -> Size:
    """The size that the picture may fill: the display, or the part that ``--frame-size`` covers.

    This clears ``args.frame_size``.
    """
    width, height = factory.display_size(args)
    # The device gets no frame size, or it would scale the picture a second time.
    args.frame_size = None
    glass = factory.display_size(args)
    factor = max(min(glass[0] // width, glass[1] // height), 1) if args.enlarge else 1
    return min(width * factor, glass[0]), min(height * factor, glass[1])


def _dots(frame: Decoded, args: argparse.Namespace, room: Size) -> Image.Image:
    dither = Dither.THRESHOLD if args.no_dither else arguments.choice(Dither, args.dither or "auto")
    image, size = _prepare_for_scaling(frame, room, args.crop)
    return enlarged(_inverted_if(scaled_down(image, size, dither), args.invert), room)


def _side_to_decode(args: argparse.Namespace, room: Size) -> int | None:
    """The longest side that is worth decoding."""
    return None if args.crop else 4 * max(room)


def _prepare_for_scaling(frame: Decoded, room: Size, crop: bool) -> tuple[Image.Image, Size]:
    """Crop and reduce the picture, and return it with the size that it should be scaled to.

    A logo is replaced by its shape, without the background.
    """
    image, is_still = frame.image, frame.seconds is None
    if crop:
        left, top = max(image.width - room[0], 0) // 2, max(image.height - room[1], 0) // 2
        right, bottom = min(left + room[0], image.width), min(top + room[1], image.height)
        image = image.crop((left, top, right, bottom))
    size = size_to_fit(image.size, room)
    enough = _STILL_PIXELS if is_still else _ANIMATED_PIXELS
    factor = min(math.isqrt(image.width * image.height // enough), max(image.size) // max(size))
    if factor > 1:
        image = (image.convert("L") if image.mode == "1" else image).reduce(factor)
        size = min(size[0], image.width), min(size[1], image.height)
    shape = logo.shape_on_transparency(image) if image.mode == "RGBA" else None
    # Skip this test in an animation, where one frame might pass as a logo and the next not.
    if shape is None and is_still and image.mode != "1":
        shape = logo.shape_on_plain_background(opaque(image))
    if shape is None and image.mode != "1" and logo.is_photograph(opaque(image)):
        # Scale a photograph here by averaging, or its grain would be preserved like thin lines.
        return opaque(image).resize(size, Image.Resampling.BOX), size
    return shape or image, size


def _inverted_if(picture: Image.Image, invert: bool) -> Image.Image:
    return ImageChops.logical_xor(picture, Image.new("1", picture.size, 1)) if invert else picture
