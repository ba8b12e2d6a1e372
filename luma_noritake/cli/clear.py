"""Blank the glass, end any ticker or effect, and switch the glass off."""

import argparse

from luma_noritake.options import factory, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    # A config file's settings for pictures must not light the glass, or keep it lit.
    args.negative = args.orbit = args.persist = None
    with factory.open_device(args) as device:
        device.hide()
        device.clear()
        # A blank that fails to arrive must not pass for a success.
        device.flush()
    return 0
