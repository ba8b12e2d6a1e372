"""Show a still or animated picture, fitted to the display. It stays after exit."""

import argparse
import itertools
import time
from functools import partial

from luma_noritake.cli.picture_files import name_of
from luma_noritake.cli.pictures import add_picture_options, frames_to_show
from luma_noritake.errors import log
from luma_noritake.options import factory, table
from luma_noritake.options.adapter import waiting_for_adapter
from luma_noritake.picture.convert import centred

#: An animation that is later than this, as after an unplugged adapter, does not rush to catch up.
_LATEST_SECONDS = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_picture_options(parser)
    parser.add_argument("--loop", action="store_true", help="repeat an animation until Ctrl-C")
    parser.add_argument("--no-dither", action="store_true", help="the same as --dither threshold")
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
    # In the background, an animation keeps its speed on a slow link.
    with factory.open_device(args, persist=True, background=animated) as device:
        due = time.monotonic()
        for frame in itertools.cycle(frames) if looping else frames:
            time.sleep(max(due - time.monotonic(), 0))
            display = partial(device.display, centred(frame.image, device.size))
            if looping:
                waiting_for_adapter(device, display)
            else:
                display()
            if time.monotonic() - due > _LATEST_SECONDS:
                due = time.monotonic()
            due += frame.seconds
        # A last frame that fails to arrive must not pass for a success.
        device.flush()
    return 0
