"""Store a picture in EEPROM, for the module to show at power-up.

A macro holds 255 bytes, so a detailed picture is scaled down until it fits.
"""

import argparse

from luma_noritake.cli.eeprom import add_yes, confirm, progress_bar
from luma_noritake.cli.pictures import read_frames
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.options import factory, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", nargs="?", help="any picture that Pillow reads")
    parser.add_argument("--erase", action="store_true", help="erase it, and every other macro")
    add_yes(parser)
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    kind = factory.device_class(args)
    if not hasattr(kind, "macros"):
        raise UnsupportedError(f"The {kind.model.part_number} has no macros, so no boot picture.")
    if args.erase == (args.file is not None):
        raise ArgumentError("Give either a picture or --erase.")
    factory.require_one_module(args)
    if args.erase:
        confirm(args, "Erase every macro in the module's EEPROM?")
        with factory.open_device(args) as device:
            device.macros.erase()
        print("Erased every macro.")
        return 0
    size = factory.display_size(args)
    image = read_frames(args.file, size, dither=False, enlarge=False, still=True)[0].image
    confirm(args, "Replace the boot macro in the module's EEPROM?")
    with factory.open_device(args, persist=True) as device:
        with progress_bar("Storing") as progress:
            stored = device.macros.splash(image, shrink=True, progress=progress)
        device.display(stored)
    left, top, right, bottom = stored.getbbox() or (0, 0, 0, 0)
    print(f"Stored a picture of {right - left}x{bottom - top} pixels. It shows at each power-up.")
    return 0
