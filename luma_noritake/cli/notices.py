"""Lets ``text`` and ``show`` draw on the display, or send a notice to a program that shares it.

A notice is a picture that stays for a limited time, and a sender is a command that shows one.
`options.waiting` explains who gets the display when several commands want it.
"""

import argparse
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Protocol

from PIL import Image, ImageChops

from luma_noritake.device.controls import starting_gently
from luma_noritake.device.managed import Managed
from luma_noritake.options import factory, table, unattended, waiting
from luma_noritake.options.stopping import exiting_on_hangup, time_limit
from luma_noritake.support.arguments import LONGEST_NOTICE

#: After giving the display up, a sender pauses this long so that the waiting command can open it.
_HEAD_START_SECONDS = 1


def add_time_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--for",
        dest="seconds",
        type=_time,
        metavar="SECONDS",
        help="show it for this long only (5 if it is sent to another program with --share)",
    )


def _time(text: str) -> float:
    with suppress(ValueError, argparse.ArgumentTypeError):
        if 0 < table.seconds(text) <= LONGEST_NOTICE:
            return float(text)
    raise argparse.ArgumentTypeError(
        f"{text} is no time. Give more than 0 seconds, up to {LONGEST_NOTICE}"
    )


class SharedDisplay:
    """Stands in for a device that another program has open. Each frame is sent as a notice."""

    def __init__(self, args: argparse.Namespace) -> None:
        from luma_noritake.notices import sender

        self.size = self.width, self.height = sender.glass_size(args.share)
        # Set the time as if --for had been given. If the listening program ends, this command then
        # goes on showing notices, and does not keep the display for itself.
        args.seconds = args.seconds or sender.USUAL_SECONDS
        self._send = partial(sender.send, args.share, seconds=args.seconds)
        self._negative = args.negative

    def display(self, image: Image.Image) -> None:
        lit = Image.new("1", image.size, 1)
        self._send(ImageChops.logical_xor(image, lit) if self._negative else image)


Display = Managed | SharedDisplay


class Pipe(Protocol):
    """Input that goes on changing: lines of text, or frames."""

    @property
    def ended(self) -> bool: ...

    def wait_for_change(self, seconds: float = ...) -> bool:
        """Return True once there is something new to draw, or False at the end or the timeout."""


def send_or_open(
    args: argparse.Namespace, send: Callable[[], None], open_: Callable[[], None]
) -> bool:
    """Call ``send`` if a program listens, and otherwise ``open_`` once the display is free.

    If a program starts while ``open_`` shows a notice, ``send`` hands it the rest of that notice.

    :returns: Whether a program has taken the notice.
    """

    def hand_over() -> bool:
        from luma_noritake.notices.sender import NobodyListensError

        try:
            send()
        except NobodyListensError:
            return False
        return True

    try:
        return bool(waiting.when_free(args, open_, hand_over))
    except waiting.DisplayWanted as wanted:
        whole_time, args.seconds = args.seconds, wanted.seconds_left
        was_sent = wanted.seconds_left > 0 and hand_over()
        args.seconds = whole_time
    if not was_sent:
        time.sleep(_HEAD_START_SECONDS)
    return was_sent


def send_changes(args: argparse.Namespace, pipe: Pipe, draw: Callable[[Display], None]) -> None:
    """Make each change a notice of its own, since the program may come and go between them."""
    with time_limit(args.stop_after):
        while pipe.wait_for_change():
            open_ = partial(draw_on_display, args, draw, keeps_running=not pipe.ended, pipe=pipe)
            send_or_open(args, lambda: draw(SharedDisplay(args)), open_)


def draw_on_display(
    args: argparse.Namespace,
    draw: Callable[[Managed], None],
    *,
    keeps_running: bool = False,
    endless: bool = False,
    background: bool = False,
    pipe: Pipe | None = None,
) -> None:
    """Open the display and call ``draw``. The picture stays, unless ``--for`` makes it a notice.

    The previous command's picture stays on the display until ``draw`` shows a frame or flushes.

    :param keeps_running: Whether ``draw`` may run for a long time. If so, the display is repainted
        now and then, and without ``--for`` it takes notices from other commands.
    :param endless: Whether ``draw`` may go on until it is stopped.
    :param pipe: If this input changes during a notice, the notice is redrawn and its time restarts.
    """

    def open_device() -> Managed:
        with starting_gently(bool(args.write_only)):
            return factory.open_device(args, persist=True, background=background)

    if args.seconds is None:
        opened = unattended.running(args.share, open_device) if keeps_running else open_device()
        with opened as device:
            # --stop-after does not apply to a single picture, which is always drawn whole.
            with time_limit(args.stop_after if keeps_running or background else None):
                draw(device)
            # Flush, so that the command fails if the last frame does not arrive.
            device.flush()
        return
    # A long notice ends early if another sender wants the display. A brief one is shown in full
    # while the other sender waits, so that both notices are seen.
    is_brief = args.seconds <= waiting.LONGEST_WAIT / 2 and (endless or not keeps_running)
    with exiting_on_hangup(), unattended.running(None, open_device) as device:
        # A real display is blanked after the notice, but the simulator ends on the picture.
        device.persist = factory.is_simulated(args)
        ends_at = time.monotonic() + args.seconds
        try:
            with (
                waiting.giving_way(args, only_to_a_program=is_brief),
                time_limit(args.stop_after),
                time_limit(args.seconds if endless else None),
            ):
                has_changed = True
                while has_changed:
                    draw(device)
                    device.flush()
                    ends_at = time.monotonic() + args.seconds
                    has_changed = pipe is not None and pipe.wait_for_change(args.seconds)
                time.sleep(max(ends_at - time.monotonic(), 0))
        except waiting.DisplayWanted as wanted:
            wanted.seconds_left = ends_at - time.monotonic()
            raise
