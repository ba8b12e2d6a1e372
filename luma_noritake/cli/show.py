"""Show a still or animated picture, fitted to the display. It stays after exit."""

import argparse
import itertools
import time
from collections.abc import Iterable
from functools import partial
from typing import Any

from luma_noritake.cli import notices
from luma_noritake.cli.picture_files import name_of
from luma_noritake.cli.pictures import Frame, add_picture_options, frames_to_show
from luma_noritake.errors import log
from luma_noritake.options import table
from luma_noritake.picture.convert import centred
from luma_noritake.picture.fit import fitted

#: An animation that is later than this, as on a suspended host, does not rush to catch up.
_LATEST_SECONDS = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_picture_options(parser)
    parser.add_argument("--loop", action="store_true", help="repeat an animation until Ctrl-C")
    parser.add_argument("--no-dither", action="store_true", help="the same as --dither threshold")
    notices.add_time_option(parser)
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    frames = frames_to_show(args)
    if not any(frame.image.getbbox() for frame in frames):
        log.warning(
            "%s comes out blank: no dot is lit. Try %s --invert, or a picture with more contrast.",
            name_of(args.file),
            "it without" if args.invert else "it with",
        )
    animated = len(frames) > 1
    looping = args.loop and animated

    def send() -> None:
        glass = notices.SharedGlass(args)
        if animated:
            log.warning("A notice is a still picture, so only the first frame is shown.")
        # The listener's glass may be smaller than our options say, or rotated.
        glass.display(fitted(frames[0].image, glass.size))

    play = partial(_play, itertools.cycle(frames) if looping else frames)
    # In the background, an animation keeps its speed on a slow link.
    draw = partial(
        notices.draw_on_display,
        args,
        play,
        keeps_running=looping,
        endless=looping,
        background=animated,
    )
    notices.send_or_open(args, send, draw)
    return 0


def _play(frames: Iterable[Frame], device: Any) -> None:
    due = time.monotonic()
    for frame in frames:
        time.sleep(max(due - time.monotonic(), 0))
        device.display(centred(frame.image, device.size))
        if time.monotonic() - due > _LATEST_SECONDS:
            due = time.monotonic()
        due += frame.seconds
