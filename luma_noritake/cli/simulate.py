"""Serve a virtual module on a pseudo-terminal, for programs in any language.

The glass is shown live, and the keys 1234, qwer, asdf and zxcv are its 4x4 keypad. End with Ctrl-C.
"""

import argparse
import sys
import time
from collections import Counter
from contextlib import ExitStack, suppress

from luma_noritake.options import factory, table
from luma_noritake.options.stopping import stop_after
from luma_noritake.simulator.pty_server import PtyServer
from luma_noritake.simulator.terminal import LiveView

_OPTIONS = (
    "--display", "--config", "--baudrate", "--parity", "--output", "--address", "--buffered",
    "--packets", "--auto-send", "--stop-after",
)  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--firmware", type=int, default=3, help="before 3, most models lack graphic area write"
    )
    table.add_device_options(parser, only=_OPTIONS)


def run(args: argparse.Namespace) -> int:
    model = factory.device_class(args).model
    server = PtyServer(model, firmware=args.firmware, record=False, **factory.module_settings(args))
    for row, addresses in enumerate(args.address or []):
        for column, address in enumerate(addresses):
            server.expect(address, (column, row))
    with suppress(KeyboardInterrupt), ExitStack() as showing:
        showing.enter_context(server)
        if args.output:
            showing.enter_context(server.recording(args.output))
        where = f"{model.part_number} on {server.port} at {server.baudrate} baud"
        showing.enter_context(LiveView(server, caption=where))
        print(where, flush=True)
        stop_after(args.stop_after)
        while True:
            time.sleep(1)
    for complaint, count in Counter(server.undefined).most_common(10):
        print(f"Undefined by the datasheet ({count}x): {complaint}", file=sys.stderr)
    return 0
