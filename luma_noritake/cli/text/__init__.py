"""Show text from the arguments, or the newest lines from a pipe. It stays after exit.

  luma-noritake text Hello, world
  tail -f app.log | luma-noritake text --font mini
  luma-noritake text --scroll --font NotoSansJP.ttf こんにちは

Text that starts with a hyphen goes after two of them: luma-noritake text -- -5°C
"""

import argparse
import math
import sys
from functools import partial

from luma_noritake.cli.text.feed import Feed
from luma_noritake.cli.text.fonts import TextFont, find_font
from luma_noritake.cli.text.layout import first_rows, last_rows
from luma_noritake.cli.text.ticker import Ticker
from luma_noritake.clock import RealClock
from luma_noritake.device import Device
from luma_noritake.options import factory, table
from luma_noritake.options.adapter import waiting_for_adapter

_SIMULATED_SCROLL_SECONDS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", help="the text; without it, standard input is read")
    parser.add_argument(
        "--font",
        default="5x7",
        help="a ROM font, such as mini, 5x7 or 10x14, or a TrueType, OpenType or BDF file",
    )
    parser.add_argument(
        "--font-size", type=int, metavar="PIXELS", help="for a TrueType or OpenType file (12)"
    )
    parser.add_argument("--scroll", action="store_true", help="show it as a ticker")
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    # That is for a program's frames, and text is laid out for the glass itself.
    args.frame_size = None
    model, (_, height) = factory.device_class(args).model, factory.display_size(args)
    font = find_font(model, args.font, args.font_size, height)
    feed = Feed(" ".join(args.words) if args.words else sys.stdin.fileno())
    # In the background the device also checks, and heals, a module whose text stands still.
    with factory.open_device(args, persist=True, background=not args.words) as device:
        if args.scroll:
            # A window would be neither negative nor moved with the rest, and has ROM text only.
            by_frames = bool(args.negative or args.orbit or args.bitmaps)
            Ticker(device, font, feed, RealClock(), by_frames).run(_scroll_limit(args))
        elif args.words:
            font.draw(device, [], first_rows(feed.lines(), font, device.size))
        else:
            follow(device, font, feed)
    return 0


def _scroll_limit(args: argparse.Namespace) -> float | None:
    """A real module scrolls for as long as it has power, but the simulator ends with us."""
    if not factory.is_simulated(args):
        return None
    return _SIMULATED_SCROLL_SECONDS if args.stop_after is None else math.inf


def follow(device: Device, font: TextFont, feed: Feed) -> None:
    """Keep the newest lines on the glass until the input ends."""
    lines: list[str] = []
    shown: list[str] = []
    while True:
        is_last = feed.ended
        if lines != (lines := feed.lines()):
            rows = last_rows(lines, font, device.size)
            waiting_for_adapter(device, partial(font.draw, device, shown, rows), feed.is_long_over)
            shown = rows
        # This also brings up a failure that the device has met while idle.
        waiting_for_adapter(device, device.flush, feed.is_long_over)
        if is_last:
            return
        feed.wait()
