"""Where ``text`` and ``show`` draw: on the display, or as a notice if another program shares it."""

import argparse
import os
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import partial
from typing import Any

from PIL import Image, ImageChops

from luma_noritake.device.controls import starting_gently
from luma_noritake.errors import log
from luma_noritake.options import factory, table, turns, unattended
from luma_noritake.options.stopping import exiting_on_hangup, stop_after
from luma_noritake.support.arguments import LONGEST_NOTICE


def add_time_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--for",
        dest="seconds",
        type=_time,
        metavar="SECONDS",
        help="show it only so long; as a notice to a program with --share, 5 by default",
    )


def _time(text: str) -> float:
    with suppress(ValueError, argparse.ArgumentTypeError):
        if 0 < table.seconds(text) <= LONGEST_NOTICE:
            return float(text)
    raise argparse.ArgumentTypeError(
        f"{text} is no time. Give more than 0 seconds, up to {LONGEST_NOTICE}"
    )


class SharedGlass:
    """Stands in for the device that another program holds. Each frame becomes a notice."""

    def __init__(self, args: argparse.Namespace) -> None:
        from luma_noritake.notices import sender

        seconds = sender.USUAL_SECONDS if args.seconds is None else args.seconds
        self._send = partial(sender.send, args.share, seconds=seconds)
        self._negative = args.negative
        self.size = self.width, self.height = sender.glass_size(args.share)

    def display(self, image: Image.Image) -> None:
        lit = Image.new("1", image.size, 1)
        self._send(ImageChops.logical_xor(image, lit) if self._negative else image)

    def flush(self) -> None:
        """``display`` has waited already."""


def send_or_open(
    args: argparse.Namespace, send: Callable[[], None], open_: Callable[[], None]
) -> None:
    """Call ``send`` if a program listens, and otherwise ``open_`` once the display is free."""

    def hand_over() -> bool:
        from luma_noritake.notices.sender import NobodyListensError

        try:
            send()
        except NobodyListensError:
            return False
        return True

    turns.take_turn(args, open_, hand_over)


def draw_on_display(
    args: argparse.Namespace,
    draw: Callable[[Any], None],
    *,
    keeps_running: bool = False,
    endless: bool = False,
    background: bool = False,
) -> None:
    """Open the display and call ``draw``. The picture stays, unless ``--for`` ends it.

    The last command's picture stays on the glass until ``draw`` shows a frame, or flushes.

    :param keeps_running: Whether ``draw`` may take long enough to need healing, and to share.
    :param endless: Whether ``draw`` may go on until it is stopped.
    """
    seconds = args.seconds

    def open_device() -> Any:
        with starting_gently(bool(args.write_only)):
            return factory.open_device(args, persist=True, background=background)

    if keeps_running or seconds:
        opened = unattended.running(_socket_to_share(args), open_device)
    else:
        opened = open_device()
    with exiting_on_hangup() if seconds else nullcontext(), opened as device:
        if seconds:
            # A recording or a terminal should still end on the picture.
            device.persist = factory.is_simulated(args)
            stop_after(seconds if endless else None)
        draw(device)
        # A last frame that fails to arrive must not pass for a success.
        device.flush()
        time.sleep(seconds or 0)


def _socket_to_share(args: argparse.Namespace) -> str | None:
    # A command that is soon over lets the next one wait, so that both are seen.
    if args.share is None or (args.seconds and args.seconds <= turns.LONGEST_WAIT / 2):
        return None
    # A sender may find its service stopped, and the service's folder gone with it.
    folder = os.path.dirname(os.path.abspath(os.path.expanduser(args.share)))
    if not os.access(folder, os.W_OK):
        log.warning("Cannot make a socket in %s, so this command takes no notices.", folder)
        return None
    return str(args.share)
