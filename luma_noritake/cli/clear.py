"""Blank the display, end any ticker or effect, and switch the display off."""

import argparse
from functools import partial

from PIL import Image

from luma_noritake.cli import notices
from luma_noritake.errors import log
from luma_noritake.options import factory, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    notices.send_or_open(args, partial(_end_notice, args.share), partial(_clear, args))
    return 0


def _end_notice(socket: str) -> None:
    from luma_noritake.notices import send

    send(socket, Image.new("1", (1, 1)), seconds=0)
    log.warning("A program is using the display, so only its notice was ended. Stop it to clear.")


def _clear(args: argparse.Namespace) -> None:
    # Ignore these settings from a config file, since they would light the display or keep it lit.
    args.negative = args.orbit = args.persist = None
    with factory.open_device(args) as device:
        device.hide()
        device.clear()
        # Flush, so that the command fails if the display was not cleared.
        device.flush()
