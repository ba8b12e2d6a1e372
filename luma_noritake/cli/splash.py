"""Store a picture in EEPROM, for the display to show at power-up.

The picture is stored as a macro: a list of commands that the display runs by itself. A macro holds
only 255 bytes, so a detailed picture is scaled down until it fits.

A small picture keeps its size unless you give --enlarge. Shades are rounded to lit or dark unless
you give --dither. An animation gives its first frame. A blank picture is refused, and a piped
picture needs --yes.
"""

import argparse
from typing import Any

from luma_noritake.cli.eeprom import add_yes, confirm, open_to_write, outcome, progress_bar
from luma_noritake.cli.picture_source import name_of
from luma_noritake.cli.pictures import add_picture_options, picture_to_store
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface import simulated
from luma_noritake.options import factory, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_picture_options(parser, optional=True)
    parser.add_argument(
        "--erase", action="store_true", help="erase the stored picture, and every other macro"
    )
    add_yes(parser)
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    kind = factory.device_class(args)
    if not hasattr(kind, "macros"):
        raise UnsupportedError(
            f"No boot picture can be stored in the {kind.model.part_number}. "
            "Run `luma-noritake show` when the computer starts instead."
        )
    if args.erase == (args.file is not None):
        raise ArgumentError("Give either a picture or --erase.")
    factory.require_one_module(args)
    print(_erase(args) if args.erase else _store(args, kind))
    return 0


def _erase(args: argparse.Namespace) -> str:
    confirm(args, "Erase every macro in the module's EEPROM?")
    with open_to_write(args) as device:
        device.macros.erase()
        return outcome(args, device, "the command to erase every macro")


def _store(args: argparse.Namespace, kind: Any) -> str:
    image = picture_to_store(args)
    # Try the picture on the simulator first, so that it is refused before any byte is sent.
    with kind(simulated(), rotate=args.rotate or 0) as preview:
        box = preview.macros.preview_splash(image, shrink=True).getbbox()
    if not box:
        how = "once it is small enough for a macro" if image.getbbox() else "on this display"
        raise ArgumentError(
            f"{name_of(args.file)} comes out blank {how}, so nothing was written. Try it "
            f"{'without' if args.invert else 'with'} --invert, or a bolder picture."
        )
    left, top, right, bottom = box
    what = f"a boot picture of {right - left}x{bottom - top} pixels"
    confirm(args, f"Replace the boot macro in the module's EEPROM with {what}?")
    with open_to_write(args, persist=True) as device:
        with progress_bar("Sending") as progress:
            stored = device.macros.splash(image, shrink=True, progress=progress)
        device.display(stored)
        return outcome(args, device, what)
