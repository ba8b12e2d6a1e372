"""Show LCDproc's clients, such as Kodi or mpdlcd, with the real LCDd.

  luma-noritake lcdproc --display gu128x64d --serial-port /dev/ttyUSB0
  luma-noritake lcdproc --config vfd.conf --grid 20x4
  luma-noritake lcdproc --attach /run/luma-noritake/vfd

In the simulator, Escape opens LCDd's menu, and the arrow keys and Enter move through it. Stop the
command with Ctrl-C.

Details:

This command is a bridge between LCDd and the VFD. LCDd sees it as a Matrix Orbital display. LCDd's
backlight sets the brightness, and "off" is the dimmest lit level. Every cursor is a steady
underline. Bars, big numbers and icons grow with the grid, and a horizontal bar is as high as a
letter. The grid follows --rotate, and may span several gu96x8m signs. --debug also logs LCDd's
configuration and messages.

Only changed characters are sent, in the module's own fonts where possible. Bitmap letters are
slower to send, and are chosen only if they can have 1.5 times the area. Bitmaps are also used on a
rotated display, on several signs, and where the module cannot keep the grid's spacing. A link that
is slower than LCDd's eight frames a second gets only the newest frame.

LCDd ends with the bridge, even after SIGKILL. If LCDd dies or is silent for 15 seconds, it is
restarted after a pause that doubles from 0.25 to 30 seconds. Clients do not notice an unplugged
adapter. --attach makes a link to a pseudo-terminal, and replaces a stale link.
"""

import argparse
import string
from collections.abc import Mapping
from contextlib import suppress
from functools import partial

from luma_noritake.device.controls import Controls
from luma_noritake.device.managed import Managed
from luma_noritake.errors import ArgumentError, log
from luma_noritake.keymap import load_keymap
from luma_noritake.lcdproc import DEFAULT_KEYMAP, Bridge
from luma_noritake.lcdproc.address import DEFAULT_ADDRESS, free_address, parse_address
from luma_noritake.lcdproc.keys import MENU_KEYS, letters_for
from luma_noritake.lcdproc.layout import lay_out, parse_grid
from luma_noritake.lcdproc.line import require_ptys
from luma_noritake.lcdproc.server import find_lcdd
from luma_noritake.options import factory, table, unattended, waiting
from luma_noritake.options.stopping import time_limit
from luma_noritake.options.watched_simulator import WatchedSimulator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--grid",
        type=_grid,
        metavar="COLSxROWS",
        help="the columns and rows of text that clients get, such as 20x4; the largest font that "
        "fits is used (as many 6x8 characters as fit)",
    )
    server = parser.add_mutually_exclusive_group()
    server.add_argument(
        "--listen",
        metavar="HOST:PORT",
        help="where LCDd listens for clients: an IPv4 address or localhost, and a port; port 0 "
        f"picks a free one ({DEFAULT_ADDRESS})",
    )
    server.add_argument(
        "--attach",
        metavar="PATH",
        help="use your own LCDd instead of starting one: make this path a link to the display, "
        "and print the lines for LCDd.conf",
    )
    table.add_device_options(parser)


def _grid(text: str) -> tuple[int, int]:
    try:
        return parse_grid(text)
    except ArgumentError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def run(args: argparse.Namespace) -> int:
    # Ctrl-C and SIGTERM are how a service ends.
    with suppress(KeyboardInterrupt):
        keymap = load_keymap(args.keymap) if args.keymap else DEFAULT_KEYMAP
        _check_before_touching_the_display(args, keymap)
        _serve(args, keymap)
    return 0


def _check_before_touching_the_display(args: argparse.Namespace, keymap: Mapping[int, str]) -> None:
    require_ptys()
    lay_out(factory.display_size(args), args.grid)
    if not {"Escape", "Enter"} <= letters_for(keymap).keys():
        log.warning("LCDd's menus need an Escape and an Enter. Add them to %s.", args.keymap)
    if args.attach is None:
        address = parse_address(args.listen)
        find_lcdd()
        free_address(address)


def _serve(args: argparse.Namespace, keymap: Mapping[int, str]) -> None:
    keys, caption = _keyboard(keymap)

    def open_device() -> Managed:
        interface = factory.open_interface(args)
        if isinstance(interface, WatchedSimulator):
            interface.keyboard = keys, caption
        # In background mode, the device checks the display even while the screen does not change.
        return factory.open_device(args, interface, background=True)

    with (
        unattended.running(args.share, partial(waiting.when_free, args, open_device)) as device,
        Bridge(
            device, grid=args.grid, listen=args.listen, attach=args.attach, keymap=keymap
        ) as bridge,
    ):
        if bridge.address:
            where = "LCDd listens on {}:{}, with {}x{} characters."
            print(where.format(*bridge.address, *bridge.size), flush=True)
        else:
            print(f"# Put this in LCDd.conf, then restart LCDd.\n{bridge.config}", flush=True)
        interface = Controls(device).interface
        if isinstance(interface, WatchedSimulator) and not hasattr(device, "keypad"):
            print(f"The real model has no keypad. Simulated {caption}", flush=True)
            interface.forward_keys(list(keys), lambda key: bridge.press(keymap[keys[key]]))
        with time_limit(args.stop_after):
            bridge.wait()


def _keyboard(keymap: Mapping[int, str]) -> tuple[dict[str, int], str]:
    """Choose a keyboard key for each key of the keymap, for the simulator.

    Returns the key code for each keyboard key, and a caption that lists the keys.
    """
    codes = {name: code for code, name in keymap.items()}
    keys = {name.lower(): codes[name] for name in MENU_KEYS.values() if name in codes}
    others = sorted((name for name in codes if name.lower() not in keys), key=len)
    words = list(keys)
    for name in others:
        choices = name.lower() + string.digits + string.ascii_lowercase
        key = next(char for char in choices if char not in keys)
        keys[key] = codes[name]
        words.append(key if key == name.lower() else f"{key}={name}")
    return keys, "keys: " + " ".join(words).replace("up down left right", "arrows")
