"""Store serial settings in EEPROM, or lock it.

--baudrate and its like say how to reach the module now. The --set options say what to store:

  luma-noritake configure --config vfd.conf --set-baudrate 38400 --set-buffer on
"""

import argparse
from typing import Any

from luma_noritake.cli.eeprom import add_yes, confirm, outcome
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface import simulated
from luma_noritake.interface.base import check_serial_format
from luma_noritake.models import Parity
from luma_noritake.options import factory, table
from luma_noritake.options.configfile import config_line

_SWITCHES = {"buffered": "buffer", "packets": "packets", "auto_send": "auto-send"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--set-baudrate", type=int, metavar="RATE", help="the rate to store")
    parser.add_argument("--set-parity", choices=("none", "even"), help="the parity to store")
    for keyword, name in _SWITCHES.items():
        parser.add_argument(
            f"--set-{name}", dest=f"set_{keyword}", choices=("on", "off"), help=f"switch {name}"
        )
    parser.add_argument("--unlock", action="store_true", help="first allow EEPROM writes again")
    parser.add_argument("--lock", action="store_true", help="then guard the EEPROM against noise")
    add_yes(parser)
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    settings = table.given(baudrate=args.set_baudrate, parity=args.set_parity)
    for keyword in _SWITCHES:
        if value := getattr(args, f"set_{keyword}"):
            settings[keyword] = value == "on"
    _check(args, settings)
    lines = [config_line(name, value) for name, value in settings.items()]
    changes = ["unlock"] * args.unlock + lines + ["lock"] * args.lock
    if not changes:
        raise ArgumentError("There is nothing to store. Give --lock, --unlock or a --set option.")
    confirm(args, f"Write to the module's EEPROM: {', '.join(changes)}?")
    # There is no picture to look at, so the simulator's is not shown.
    interface = simulated(**factory.module_settings(args)) if factory.is_simulated(args) else None
    with factory.open_device(args, interface) as device:
        sent = []
        if args.unlock:
            device.eeprom.unlock()
            sent.append("the order to unlock")
        if settings:
            device.eeprom.configure(**settings)
            sent.append("the serial settings")
        if args.lock:
            device.eeprom.lock()
            sent.append("the order to lock")
        print(outcome(args, device, ", then ".join(sent), unlocked=args.unlock or not settings))
    if settings:
        print("New settings take effect at the module's next power-up or hardware reset.")
        print("From then on, use these lines at the end of your config file:", *lines, sep="\n")
    return 0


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
