"""Simulate a display on a virtual serial port, for programs in any language, or replay a trace.

The display is shown live in the terminal. On a model with a keypad, the keys 1234, qwer, asdf and
zxcv act as its four rows. Stop the command with Ctrl-C.

Details:

A replay lists each command's time, name and first 16 bytes, with replies and resets in parentheses.
It also notes whatever the datasheets leave undefined. A terminal plays the picture at the recorded
speed, with pauses cut to 5 seconds. No byte is dropped for coming early, and macros that were
stored before the trace began are empty.

The trace names its model and link. Add --firmware 2 for an old module, or --address for a grid of
signs. The whole file is checked before it plays, so it cannot be a pipe.
"""

import argparse
import sys
import time
from collections import Counter
from contextlib import ExitStack, suppress

from luma_noritake.options import factory, table
from luma_noritake.options.stopping import time_limit
from luma_noritake.registry import find_device
from luma_noritake.simulator.pty_server import PtyServer
from luma_noritake.simulator.replay import Replay
from luma_noritake.simulator.simulated import simulated
from luma_noritake.simulator.terminal import LiveView

_OPTIONS = (
    "--display", "--config", "--baudrate", "--parity", "--output", "--address", "--buffered",
    "--packets", "--auto-send", "--stop-after",
)  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--firmware",
        type=int,
        default=3,
        help="the firmware version to simulate; before 3, most models lack graphic area write (3)",
    )
    parser.add_argument(
        "--quirk",
        action="append",
        default=[],
        metavar="NAME",
        help="make the display differ from what the driver assumes, such as half-speed; "
        "may be repeated",
    )
    parser.add_argument(
        "--replay",
        metavar="FILE",
        help="play a file that --trace recorded, and list its commands; the file gives the model "
        "and its settings",
    )
    table.add_device_options(parser, only=_OPTIONS)


def run(args: argparse.Namespace) -> int:
    if args.replay is None:
        _serve(args)
    else:
        _replay(args)
    return 0


def _serve(args: argparse.Namespace) -> None:
    model = factory.device_class(args).model
    settings = factory.module_settings(args)
    server = PtyServer(model, firmware=args.firmware, record=False, quirks=args.quirk, **settings)
    _place_signs(server, args.address or [])
    with suppress(KeyboardInterrupt), ExitStack() as showing:
        showing.enter_context(server)
        if args.output:
            showing.enter_context(server.recording(args.output))
        where = f"{model.part_number} on {server.port} at {server.baudrate} baud"
        showing.enter_context(LiveView(server, caption=where))
        print(where, flush=True)
        with time_limit(args.stop_after):
            while True:
                time.sleep(1)
    for complaint, count in Counter(server.undefined).most_common(10):
        print(f"Undefined by the datasheet ({count}x): {complaint}", file=sys.stderr)


def _replay(args: argparse.Namespace) -> None:
    replay = Replay(
        args.replay,
        lambda part_number: find_device(part_number).model,
        firmware=args.firmware,
        # Replay at the recorded speed only if somebody is watching.
        realtime=sys.stdout.isatty() and not args.output,
    )
    _place_signs(replay, args.address or [sorted(replay.addresses)])
    with ExitStack() as showing:
        if args.output:
            showing.enter_context(replay.recording(args.output))
        else:
            caption = f"{replay.module().model.part_number}, replayed"
            showing.enter_context(LiveView(replay, caption=caption, keys=None))
        with time_limit(args.stop_after):
            replay.play(print)


def _place_signs(simulator: simulated, rows: list[list[int]]) -> None:
    """Lay out the signs of a multi-drop line as the rows of ``--address`` say."""
    for row, addresses in enumerate(rows):
        for column, address in enumerate(addresses):
            simulator.expect(address, (column, row))
