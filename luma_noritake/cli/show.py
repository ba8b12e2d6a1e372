"""Show a still or animated picture, fitted and dithered. It stays after exit."""

import argparse
import itertools
import time

from luma_noritake.cli.pictures import read_frames
from luma_noritake.options import factory, table
from luma_noritake.picture.convert import centred


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="any picture that Pillow reads")
    parser.add_argument("--loop", action="store_true", help="repeat an animation until Ctrl-C")
    parser.add_argument("--no-dither", action="store_true", help="round greys to lit or dark")
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    frames = read_frames(args.file, factory.display_size(args), dither=not args.no_dither)
    animated = len(frames) > 1
    # In the background, an animation keeps its speed on a slow link.
    with factory.open_device(args, persist=True, background=animated) as device:
        due = time.monotonic()
        for frame in itertools.cycle(frames) if args.loop and animated else frames:
            time.sleep(max(due - time.monotonic(), 0))
            device.display(centred(frame.image, device.size))
            due += frame.seconds
    return 0
