"""Show text from the arguments, or the newest lines from a pipe. It stays after exit.

  luma-noritake text Hello, world
  luma-noritake text --config vfd.conf --for 5 Door open
  tail -f app.log | luma-noritake text --font mini
  while :; do clear; date +%T; sleep 1; done | luma-noritake text --align centre
  luma-noritake text --scroll --fallback-font misaki_gothic_2nd.ttf Now: 東京

If the text starts with a hyphen, put -- before it: luma-noritake text -- -5°C

Details:

Text uses the whole display or grid of signs, whatever --frame-size says. Only the first 2,000
characters of a line are read. ROM fonts are quicker to send than font files.

From a pipe, the command keeps the last 100 lines and sends only the characters that change. It
never holds up the program that writes to the pipe. The input is UTF-8, or UTF-16 or UTF-32 with a
byte-order mark. Text after a carriage return replaces the line, and a backspace removes a
character. A form feed, `clear` or `tput home` starts a new screen, which is shown when the input
pauses or after 1.5 seconds. Other escape sequences, such as colours, are dropped.

With --scroll, a module with windows scrolls up to 255 characters of one ROM font by itself. For
other text, or with --rotate, --negative, --orbit or --bitmaps, the command sends frames until you
stop it. Those move about 30 pixels a second, in steps of up to six pixels.

With --scroll and a pipe, lines that arrive together make one message of up to 2,000 characters. A
newer message takes over when the current pass ends. In the simulator, the command ends five seconds
after its last message starts, unless you give --stop-after.
"""

import argparse
import math
import sys

from luma_noritake.cli import notices
from luma_noritake.cli.text.feed import Feed
from luma_noritake.cli.text.layout import first_rows, fits, last_rows
from luma_noritake.cli.text.page import ALIGNMENTS, Page
from luma_noritake.cli.text.ticker import Ticker
from luma_noritake.device.managed import Managed
from luma_noritake.errors import log
from luma_noritake.native.fonts import Fonts
from luma_noritake.options import factory, table
from luma_noritake.support.clock import RealClock

_SIMULATED_SCROLL_SECONDS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", help="the text; without it, standard input is read")
    parser.add_argument(
        "--font",
        default="5x7",
        help="a built-in font such as mini, 5x7 or 10x14, or a TrueType, OpenType or BDF file",
    )
    parser.add_argument(
        "--font-size",
        type=int,
        metavar="PIXELS",
        help="the size for a font file, from 4 to 128 (the font's own size, or 12)",
    )
    parser.add_argument(
        "--align",
        type=str.lower,
        choices=ALIGNMENTS,
        default="left",
        metavar="SIDE",
        help="left, centre, center or right; ignored with --scroll (left)",
    )
    parser.add_argument(
        "--scroll", action="store_true", help="scroll the text sideways, as a ticker"
    )
    notices.add_time_option(parser)
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    # --frame-size is for a program's frames, and text is laid out for the display itself.
    args.frame_size = None
    model, size = factory.device_class(args).model, factory.display_size(args)
    fonts = Fonts(model, size[1], args.fallback_font)
    # Give the device the loaded font, so that it does not read the file again.
    args.fallback_font = fonts.fallback_face
    font = fonts.find(args.font, size=args.font_size)
    feed = Feed(" ".join(args.words) if args.words else sys.stdin.fileno())

    def write(device: Managed) -> None:
        page = Page(font, device.size, args.align)
        if args.words:
            page.draw(device, first_rows(feed.lines(), font, page.size))
        else:
            follow(device, page, feed)

    def scroll(device: Managed) -> None:
        # The display's own scrolling window ignores --negative and --orbit, and cannot show
        # bitmaps.
        by_frames = bool(args.negative or args.orbit or args.bitmaps)
        Ticker(device, font, feed, RealClock(), by_frames).run(_scroll_limit(args))

    def draw() -> None:
        notices.draw_on_display(
            args,
            scroll if args.scroll else write,
            keeps_running=args.scroll or not feed.ended,
            endless=args.scroll,
            # In background mode, the device checks the display even while the text stays the same.
            background=not args.words,
        )

    has_warned = False

    def draw_notice(target: notices.Display) -> None:
        nonlocal has_warned
        if not (lines := feed.take_lines()):
            return
        rows = (first_rows if args.words else last_rows)(lines, font, target.size)
        target.display(Page(font, target.size, args.align).image(rows))
        if args.scroll and not has_warned and not fits(feed.newest_message(), font, target.size):
            has_warned = True
            log.warning(
                "A notice is a still picture, so the ticker was cut to fit. Shorten the text, or "
                "choose a smaller --font."
            )

    def send() -> None:
        draw_notice(notices.SharedDisplay(args))

    # With --for, a pipe's lines are notices from the start, even if no program listens yet.
    is_sender = args.share and args.seconds and not (args.words or args.scroll or args.output)
    if is_sender or notices.send_or_open(args, send, draw):
        notices.send_changes(args, feed, draw_notice)
    return 0


def _scroll_limit(args: argparse.Namespace) -> float | None:
    """How long to scroll the last message, or None to leave that to the display or to ``--for``.

    A real display goes on scrolling after the command has ended. The simulator ends with the
    command, so the command has to stay for a while.
    """
    if args.seconds or not factory.is_simulated(args):
        return None
    return _SIMULATED_SCROLL_SECONDS if args.stop_after is None else math.inf


def follow(device: Managed, page: Page, feed: Feed) -> None:
    """Keep the newest lines on the display until the input ends."""
    while feed.wait_for_change():
        page.draw(device, last_rows(feed.take_lines(), page.font, page.size))
