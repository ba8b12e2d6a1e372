"""Store serial settings in EEPROM, or lock it.

Options such as --baudrate say how the display is set now. The --set options say what to store:

  luma-noritake configure --config vfd.conf --set-baudrate 38400 --set-buffer on

The module stores all its serial settings together. A setting that you leave out is stored with the
value that the connection is using now. The settings take effect at the next power-up.
"""

import argparse
import sys
from typing import Any

from luma_noritake.cli.eeprom import (
    add_yes,
    confirm,
    open_to_write,
    outcome,
    require_a_way_to_confirm,
)
from luma_noritake.device.controls import default_serial_settings, driver_of
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface import simulated
from luma_noritake.interface.base import check_serial_format
from luma_noritake.models import Bus, Parity
from luma_noritake.options import factory, table
from luma_noritake.options.configfile import as_arguments

_SWITCHES = {"buffered": "buffer", "packets": "packets", "auto_send": "auto-send"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--set-baudrate", type=int, metavar="RATE", help="the baud rate to store")
    parser.add_argument("--set-parity", choices=("none", "even"), help="the parity to store")
    for keyword, name in _SWITCHES.items():
        parser.add_argument(
            f"--set-{name}",
            dest=f"set_{keyword}",
            choices=("on", "off"),
            help=f"the {name} setting to store",
        )
    parser.add_argument("--unlock", action="store_true", help="unlock the EEPROM before writing")
    parser.add_argument(
        "--lock",
        action="store_true",
        help="lock the EEPROM afterwards, so that noise cannot change it",
    )
    add_yes(parser)
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    settings = table.given(baudrate=args.set_baudrate, parity=args.set_parity)
    for keyword in _SWITCHES:
        if value := getattr(args, f"set_{keyword}"):
            settings[keyword] = value == "on"
    _check(args, settings)
    if not (settings or args.lock or args.unlock):
        raise ArgumentError("There is nothing to store. Give --lock, --unlock or a --set option.")
    require_a_way_to_confirm(args)
    # This command draws nothing, so use a simulator without a view in the terminal.
    interface = simulated(**factory.module_settings(args)) if factory.is_simulated(args) else None
    with open_to_write(args, interface) as device:
        stored = _all_settings(device, settings) if settings else {}
        changes = ["unlock it"] * args.unlock + ["store these settings"] * bool(stored)
        changes += ["lock it"] * args.lock
        confirm(args, f"Write to the module's EEPROM, to {', then '.join(changes)}?")
        sent = []
        if args.unlock:
            device.eeprom.unlock()
            sent.append("the command to unlock")
        if stored:
            device.eeprom.configure(**stored)
            sent.append("the serial settings")
        if args.lock:
            device.eeprom.lock()
            sent.append("the command to lock")
        print(outcome(args, device, ", then ".join(sent), unlocked=args.unlock or not stored))
    if stored:
        print("New settings take effect at the module's next power-up or hardware reset.")
        print("From then on, use these lines at the end of your config file:")
        print(*as_arguments(stored), sep="\n")
    return 0


def _all_settings(device: Any, given: dict[str, Any]) -> dict[str, Any]:
    """Print and return every serial setting that will be stored, whether it was given or not."""
    stored: dict[str, Any] = default_serial_settings(device) | given
    if not device.model.optional_buffer:
        del stored["buffered"], stored["packets"]
    is_uart = driver_of(device).link.interface.bus is Bus.UART
    lines = ["The module stores its serial settings together, so all of these are written:"]
    for keyword, value in stored.items():
        shown = ("on" if value else "off") if keyword in _SWITCHES else value
        source = "as this link has it" if is_uart or keyword in _SWITCHES else "as shipped"
        mark = "" if keyword in given else f"(not given: {source})"
        lines.append(f"  --set-{_SWITCHES.get(keyword, keyword):10}{shown:<7}{mark}".rstrip())
    if stored.keys() - given.keys():
        lines.append("That undoes any other value stored earlier. To keep one, give it again.")
    print(*lines, sep="\n", file=sys.stderr)
    return stored


def _check(args: argparse.Namespace, settings: dict[str, Any]) -> None:
    kind = factory.device_class(args)
    model = kind.model
    if not hasattr(kind, "eeprom"):
        raise UnsupportedError(
            f"The {model.part_number} has no EEPROM settings that this command can write. Set its "
            "rate and parity with the jumpers or switches on the module."
        )
    check_serial_format(model, settings.get("baudrate", model.default_baudrate), Parity.NONE)
    if (settings.get("buffered") or settings.get("packets")) and not model.optional_buffer:
        raise UnsupportedError(
            f"The {model.part_number} has no buffer and no packet mode to switch on. "
            "Leave out --set-buffer and --set-packets."
        )
