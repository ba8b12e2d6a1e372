"""Print key presses, or learn a keymap.

  luma-noritake keys --display gu128x64d --serial-port /dev/ttyUSB0 --enable
  luma-noritake keys --learn keys.txt --names Up,Down,Enter

In the simulator the keyboard is the keypad, and so are characters from a pipe.
"""

import argparse
import itertools
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from luma_noritake.cli.eeprom import add_yes, confirm
from luma_noritake.device import GuDevice
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.keymap import format_keymap
from luma_noritake.native import Key
from luma_noritake.options import factory, table
from luma_noritake.simulator.terminal import KEYPAD


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--count", type=int, metavar="N", help="end after so many presses")
    parser.add_argument("--learn", metavar="FILE", help="ask for each key, and write a keymap")
    parser.add_argument(
        "--names",
        default="Up,Down,Left,Right,Enter,Escape",
        help="the keys to learn (%(default)s)",
    )
    parser.add_argument(
        "--enable", action="store_true", help="first store key scanning in EEPROM; needed once"
    )
    add_yes(parser)
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    kind = factory.device_class(args)
    if not issubclass(kind, GuDevice):
        raise UnsupportedError(f"The {kind.model.part_number} has no keypad. The gu models do.")
    if args.count is not None and args.count < 1:
        raise ArgumentError("--count must be 1 or more.")
    if args.learn:
        path = Path(args.learn)
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise ArgumentError(f"Cannot write {path}. Name a file in a folder you may write to.")
        if path.exists():
            confirm(args, f"Replace {path}?")
    if args.enable:
        confirm(args, "Store key scanning in the module's EEPROM?")
    interface = factory.open_interface(args)
    with factory.open_device(args, interface) as device:
        if args.enable:
            device.keypad.enable()
        presses = _presses(device, interface)
        if args.learn:
            _learn(device, presses, args)
            return 0
        _prompt(device, "Press a key")
        try:
            for key in itertools.islice(presses, args.count):
                line = f"0x{key.code:02X} {key.name or ''}".rstrip()
                print(line, flush=True)
                _prompt(device, line)
        except KeyboardInterrupt:
            pass
    return 0


def _presses(device: GuDevice, interface: Any) -> Iterator[Key]:
    keys = iter(device.keypad)
    if not isinstance(interface, factory.Shown) or sys.stdin.isatty():
        return keys

    def piped() -> Iterator[Key]:
        while char := sys.stdin.read(1):
            if char in KEYPAD:
                interface.press(KEYPAD[char])
                if key := device.keypad.get(timeout=2):
                    yield key

    return piped()


def _prompt(device: GuDevice, message: str) -> None:
    device.text((0, 0), message.ljust(device.width // 6))


def _learn(device: GuDevice, presses: Iterator[Key], args: argparse.Namespace) -> None:
    keymap: dict[int, str] = {}
    for name in filter(None, map(str.strip, args.names.split(","))):
        print(f"Press the key for {name}", flush=True)
        _prompt(device, f"Press {name}")
        for key in presses:
            if key.code not in keymap:
                keymap[key.code] = name
                break
            print(f"That key is {keymap[key.code]} already. Press another.", flush=True)
        else:
            raise ArgumentError(f"The input ended before the key for {name}. Nothing was written.")
    Path(args.learn).write_text(format_keymap(keymap), encoding="utf-8")
    print(f"Wrote {args.learn}. Use it with --keymap {args.learn}")
