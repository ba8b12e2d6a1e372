"""Run a luma script, unchanged, on a VFD or in the simulator.

The options after SCRIPT go to the script. Where it takes luma's options it now takes ours too:

  luma-noritake run clock.py
  luma-noritake run clock.py --output clock.gif --stop-after 5
  luma-noritake run clock.py --display gu128x64d --interface uart --serial-port /dev/ttyUSB0

Frames are painted in the background unless --no-background is given.
`luma-noritake run SCRIPT --help` lists every option.
"""

import argparse
import os
import runpy
import sys
import traceback

from luma_noritake import cmdline
from luma_noritake.errors import ArgumentError, Error
from luma_noritake.options.table import DEFAULT_DISPLAY


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("script", metavar="SCRIPT", help="a Python program that uses luma")
    parser.add_argument(
        "options", nargs=argparse.REMAINDER, help="passed on to it"
    ).required = False


def run(args: argparse.Namespace) -> int:
    if not os.path.isfile(args.script) or not os.access(args.script, os.R_OK):
        raise ArgumentError(
            f"Cannot read the script {args.script}. Check its path, and put it before the options."
        )
    hooks = cmdline.hooks()
    hooks.option_defaults = {"display": DEFAULT_DISPLAY}
    hooks.device_defaults = {"background": True}
    sys.argv = [args.script, *args.options]
    sys.path.insert(0, os.path.dirname(os.path.realpath(args.script)))
    try:
        runpy.run_path(args.script, run_name="__main__")
    except (Error, BrokenPipeError):
        raise
    except Exception as error:
        # A fault in the script is shown as Python would show it, from the script's own frame on.
        frames = error.__traceback__
        while frames and frames.tb_frame.f_code.co_filename != args.script:
            frames = frames.tb_next
        traceback.print_exception(type(error), error, frames)
        return 1
    return 0
