"""Show a still or animated picture, fitted to the display. It stays after exit.

  luma-noritake show --config vfd.conf logo.png
  ffmpeg -re -i film.mp4 -vf scale=128:-1 -f image2pipe -c:v ppm - | luma-noritake show -

Details:

A small picture is enlarged by a whole factor, and --frame-size keeps a picture within the middle
of the display. A camera's orientation is followed. An animation keeps its speed by skipping frames.
Only the first page or layer of a file is shown.

A logo is lit if its background is dark or transparent, and dark if its background is light.
Lettering inside a badge is cut out of the badge. A photograph keeps its shades, even on a
transparent background. 16-bit greys are read over their whole range. Floating-point and 32-bit
greys run from 0 to 1, or to 255, if they fit, and otherwise from their darkest to their brightest.

Without --crop, a JPEG counts towards the limit of 40 million pixels at its decoded size, which can
be an eighth of each side. A progressive JPEG may have at most 250 million pixels.

A pipe or a named pipe may carry a stream of PPM, PGM, PBM (binary or plain) or PNG frames, which
are shown as they arrive. Their formats and sizes may differ, and only white space may stand between
them. Any other format, such as ffmpeg's default JPEG, gives one picture when the pipe closes. A
damaged frame ends the stream with an error, and the last whole frame stays. --for ends a stream
after that time. If another program shares the display, each frame is a notice that lasts for --for.
"""

import argparse
import itertools
import time
from collections.abc import Callable, Iterable
from functools import partial

from PIL import Image

from luma_noritake.cli import notices, pictures
from luma_noritake.cli.picture_files import Encoded
from luma_noritake.cli.picture_source import Stream, name_of, opened
from luma_noritake.cli.pictures import Frame
from luma_noritake.device.managed import Managed
from luma_noritake.errors import log
from luma_noritake.options import table
from luma_noritake.picture.convert import centred
from luma_noritake.picture.fit import fitted

#: If an animation falls this far behind, as after a suspend, it does not rush to catch up.
_MOST_LAG_SECONDS = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pictures.add_picture_options(parser)
    parser.add_argument("--loop", action="store_true", help="repeat an animation until Ctrl-C")
    parser.add_argument("--no-dither", action="store_true", help="the same as --dither threshold")
    notices.add_time_option(parser)
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    room = pictures.room_for_picture(args)
    with opened(args.file) as (first, stream):
        frames = pictures.frames_to_show(first, args, room)

        def convert(frame: Encoded) -> Image.Image:
            # The first frame was converted as a still picture, before more were known to follow.
            return frames[0].image if frame is first else pictures.streamed_frame(frame, args, room)

        if stream and len(frames) == 1 and stream.start():
            _show_stream(args, stream, convert)
        else:
            _show_file(args, frames)
    return 0


def _show_stream(
    args: argparse.Namespace, stream: Stream, convert: Callable[[Encoded], Image.Image]
) -> None:
    def draw_newest(target: notices.Display) -> None:
        # A listening program's display may be smaller than our options say, or rotated.
        target.display(fitted(convert(stream.take_frame()), target.size))

    def play(device: Managed) -> None:
        while stream.wait_for_change():
            draw_newest(device)
            # While this waits for the link, newer frames replace each other without being decoded.
            device.flush()

    # In background mode, the device checks the display even while the picture does not change.
    draw = partial(
        notices.draw_on_display, args, play, keeps_running=True, endless=True, background=True
    )
    if notices.send_or_open(args, lambda: draw_newest(notices.SharedDisplay(args)), draw):
        notices.send_changes(args, stream, draw_newest)


def _show_file(args: argparse.Namespace, frames: list[Frame]) -> None:
    if not any(frame.image.getbbox() for frame in frames):
        log.warning(
            "%s comes out blank: no dot is lit. Try %s --invert, or a picture with more contrast.",
            name_of(args.file),
            "it without" if args.invert else "it with",
        )
    animated = len(frames) > 1
    looping = args.loop and animated

    def send() -> None:
        target = notices.SharedDisplay(args)
        if animated:
            log.warning("A notice is a still picture, so only the first frame is shown.")
        # The listening program's display may be smaller than our options say, or rotated.
        target.display(fitted(frames[0].image, target.size))

    play = partial(_play, itertools.cycle(frames) if looping else frames)
    # Background mode skips frames, so that an animation keeps its speed on a slow link.
    draw = partial(
        notices.draw_on_display,
        args,
        play,
        keeps_running=looping,
        endless=looping,
        background=animated,
    )
    notices.send_or_open(args, send, draw)


def _play(frames: Iterable[Frame], device: Managed) -> None:
    due = time.monotonic()
    for frame in frames:
        time.sleep(max(due - time.monotonic(), 0))
        device.display(centred(frame.image, device.size))
        if time.monotonic() - due > _MOST_LAG_SECONDS:
            due = time.monotonic()
        due += frame.seconds
