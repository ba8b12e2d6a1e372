"""Print key presses, or learn a keymap.

  luma-noritake keys --display gu128x64d --serial-port /dev/ttyUSB0 --enable
  luma-noritake keys --learn keys.txt --names Up,Down,Enter

In the simulator, your keyboard acts as the keypad. Characters from a pipe count as presses too.

Details:

If --stop-after ends --learn before every key is learnt, the exit status is 1.
"""

import argparse
import itertools
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any

from luma_noritake.cli.eeprom import add_yes, confirm, outcome
from luma_noritake.errors import ArgumentError, Error, LinkError, UnsupportedError
from luma_noritake.keymap import format_keymap
from luma_noritake.models.button import does_not_answer
from luma_noritake.native import Key
from luma_noritake.options import factory, table, unattended, waiting
from luma_noritake.options.stopping import TimeIsUp, time_limit
from luma_noritake.options.watched_simulator import WatchedSimulator
from luma_noritake.simulator.terminal import KEYPAD
from luma_noritake.support.files.replacing import replace_text, require_writable

_HINT_SECONDS = 8.0
_ENABLE_HINT = (
    "No key has come yet. A module scans its keys only once that is stored in its EEPROM: "
    "if presses do nothing, run this once with --enable."
)
_AFTER_ENABLE_HINT = (
    "No key has come yet. If presses do nothing, check the keypad's wires. A locked EEPROM "
    "ignores --enable: `luma-noritake configure --unlock` unlocks it."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--count", type=int, metavar="N", help="stop after this many presses")
    parser.add_argument(
        "--learn", metavar="FILE", help="ask you to press each key, and write a keymap file"
    )
    parser.add_argument(
        "--names",
        default="Up,Down,Left,Right,Enter,Escape",
        help="the names of the keys to learn (%(default)s)",
    )
    parser.add_argument(
        "--enable",
        action="store_true",
        help="switch on key scanning in the display's EEPROM first; this is needed only once",
    )
    add_yes(parser)
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    names = [name.strip() for name in args.names.split(",") if name.strip()]
    _check_before_touching_the_display(args, names)
    args.frame_size = None
    # With piped input the simulator uses simulated time. In real time, a busy computer could miss a
    # press.
    interface = waiting.when_free(args, partial(factory.open_interface, args, sys.stdin.isatty()))
    create_device: Callable[[], Any] = partial(factory.create_device, args, interface)
    with ExitStack() as ending, unattended.running(args.share, create_device) as device:
        if not device.answers:
            raise LinkError(
                f"{does_not_answer(device.model, ', so its keys cannot be read')} "
                "Check that its replies are wired to a serial bus, and run `luma-noritake doctor`."
            )
        if args.enable:
            device.keypad.enable()
            result = outcome(args, device, "the setting for key scanning")
            unattended.require_display(device)
            print(result, file=sys.stderr)
        presses = _presses(device, interface, is_enabled=args.enable)
        if args.learn:
            keymap = _learnt(device, presses, names, args.stop_after)
            replace_text(args.learn, format_keymap(keymap))
            print(f"Wrote {args.learn}. Use it with --keymap {args.learn}")
            return 0
        # From here on Ctrl-C is a normal end. It is caught only after the device has closed.
        ending.enter_context(suppress(KeyboardInterrupt))
        _prompt(device, "Press a key")
        with time_limit(args.stop_after):
            for key in itertools.islice(presses, args.count):
                line = f"0x{key.code:02X} {key.name or ''}".rstrip()
                print(line, flush=True)
                _prompt(device, line)
    return 0


def _check_before_touching_the_display(args: argparse.Namespace, names: list[str]) -> None:
    kind = factory.device_class(args)
    if not hasattr(kind, "keypad"):
        raise UnsupportedError(
            f"The {kind.model.part_number} has no keypad port that this command can read. "
            "Wire your buttons to the host instead."
        )
    if args.count is not None and args.count < 1:
        raise ArgumentError("--count must be 1 or more.")
    if args.learn:
        if not names:
            raise ArgumentError("--names has no name to learn. Write it like: Up,Down,Enter")
        require_writable(args.learn)
        if os.path.isfile(os.path.expanduser(args.learn)):
            confirm(args, f"Replace {args.learn}?")
    if args.enable:
        confirm(args, "Store key scanning in the module's EEPROM?")


def _presses(device: Any, interface: Any, is_enabled: bool) -> Iterator[Key]:
    # This starts watching the keypad, so that a press right after the prompt is not missed.
    iter(device.keypad)

    def pressed() -> Iterator[Key]:
        if not isinstance(interface, WatchedSimulator):
            if key := device.keypad.get(_HINT_SECONDS):
                yield key
            else:
                print(_AFTER_ENABLE_HINT if is_enabled else _ENABLE_HINT, file=sys.stderr)
        yield from device.keypad

    def piped() -> Iterator[Key]:
        while char := sys.stdin.read(1):
            if char in KEYPAD:
                interface.press(KEYPAD[char])
                if key := device.keypad.get(timeout=2):
                    yield key

    return (
        piped() if isinstance(interface, WatchedSimulator) and not sys.stdin.isatty() else pressed()
    )


def _prompt(device: Any, message: str) -> None:
    device.text((0, 0), message.ljust(device.width // 6))


def _learnt(
    device: Any, presses: Iterator[Key], names: list[str], seconds: float | None
) -> dict[int, str]:
    """Ask for each named key to be pressed, and return the keymap."""
    keymap: dict[int, str] = {}
    name = names[0]
    try:
        with time_limit(seconds):
            for name in names:
                print(f"Press the key for {name}", flush=True)
                _prompt(device, f"Press {name}")
                while (code := next(presses).code) in keymap:
                    print(f"That key is {keymap[code]} already. Press another.", flush=True)
                keymap[code] = name
    except StopIteration:
        raise ArgumentError(
            f"The input ended before the key for {name}. Nothing was written."
        ) from None
    except TimeIsUp:
        raise Error(f"Time ran out before the key for {name}. Nothing was written.") from None
    return keymap
