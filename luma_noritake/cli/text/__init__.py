"""Show text from the arguments, or the newest lines from a pipe. It stays after exit.

  luma-noritake text Hello, world
  luma-noritake text --config vfd.conf --for 5 Door open
  tail -f app.log | luma-noritake text --font mini
  while :; do clear; date +%T; sleep 1; done | luma-noritake text --align centre
  luma-noritake text --scroll --fallback-font misaki_gothic_2nd.ttf Now: 東京

Text that starts with a hyphen goes after two of them: luma-noritake text -- -5°C
"""

import argparse
import math
import sys
from typing import Any

from luma_noritake.cli import notices
from luma_noritake.cli.text.feed import Feed
from luma_noritake.cli.text.layout import first_rows, last_rows
from luma_noritake.cli.text.page import ALIGNMENTS, Page
from luma_noritake.cli.text.ticker import Ticker
from luma_noritake.device import Device
from luma_noritake.native.fonts import Fonts
from luma_noritake.options import factory, table
from luma_noritake.support.clock import RealClock

_SIMULATED_SCROLL_SECONDS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", help="the text; without it, standard input is read")
    parser.add_argument(
        "--font",
        default="5x7",
        help="a ROM font, such as mini, 5x7 or 10x14, or a TrueType, OpenType or BDF file",
    )
    parser.add_argument(
        "--font-size",
        type=int,
        metavar="PIXELS",
        help="4 to 128, for the file of --font (its own size, or 12)",
    )
    parser.add_argument(
        "--align",
        type=str.lower,
        choices=ALIGNMENTS,
        default="left",
        metavar="SIDE",
        help="left, centre, center or right, except for a ticker (left)",
    )
    parser.add_argument("--scroll", action="store_true", help="show it as a ticker")
    notices.add_time_option(parser)
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    # That is for a program's frames, and text is laid out for the glass itself.
    args.frame_size = None
    model, size = factory.device_class(args).model, factory.display_size(args)
    fonts = Fonts(model, size[1], args.fallback_font)
    # The device need not read that file again.
    args.fallback_font = fonts.fallback_face
    font = fonts.find(args.font, size=args.font_size)
    feed = Feed(" ".join(args.words) if args.words else sys.stdin.fileno())

    def write(device: Any) -> None:
        page = Page(font, device.size, args.align)
        if args.words:
            page.draw(device, first_rows(feed.lines(), font, page.size))
        else:
            follow(device, page, feed)

    def scroll(device: Any) -> None:
        # A window would be neither negative nor moved with the rest, and has ROM text only.
        by_frames = bool(args.negative or args.orbit or args.bitmaps)
        Ticker(device, font, feed, RealClock(), by_frames).run(_scroll_limit(args))

    def draw() -> None:
        notices.draw_on_display(
            args,
            scroll if args.scroll else write,
            keeps_running=args.scroll or not feed.ended,
            endless=args.scroll,
            # In the background the device also checks a module whose text stands still.
            background=not args.words,
        )

    notices.send_or_open(args, lambda: write(notices.SharedGlass(args)), draw)
    return 0


def _scroll_limit(args: argparse.Namespace) -> float | None:
    """A real module scrolls for as long as it has power, but the simulator ends with us."""
    if args.seconds or not factory.is_simulated(args):
        return None
    return _SIMULATED_SCROLL_SECONDS if args.stop_after is None else math.inf


def follow(device: Device, page: Page, feed: Feed) -> None:
    """Keep the newest lines on the glass until the input ends."""
    lines: list[str] = []
    while True:
        is_last = feed.ended
        if lines != (lines := feed.lines()):
            page.draw(device, last_rows(lines, page.font, page.size))
        if is_last:
            return
        feed.wait()
