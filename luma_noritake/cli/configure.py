"""Store serial settings in EEPROM, or lock it.

--baudrate and its like say how to reach the module now. The --set options say what to store:

  luma-noritake configure --config vfd.conf --set-baudrate 38400 --set-buffer on
"""

import argparse

from luma_noritake.cli.eeprom import add_yes, confirm
from luma_noritake.device import GuDevice
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface import simulated
from luma_noritake.interface.base import check_serial_format
from luma_noritake.models import Parity
from luma_noritake.options import factory, table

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
    kind = factory.device_class(args)
    model = kind.model
    if not issubclass(kind, GuDevice):
        raise UnsupportedError(
            f"The {model.part_number} keeps no settings in EEPROM. Use the links or switches on it."
        )
    settings = table.given(baudrate=args.set_baudrate, parity=args.set_parity)
    for keyword in _SWITCHES:
        if value := getattr(args, f"set_{keyword}"):
            settings[keyword] = value == "on"
    changes = [f"{name}={value}" for name, value in settings.items()]
    changes += [name for name in ("unlock", "lock") if getattr(args, name)]
    if not changes:
        raise ArgumentError("There is nothing to store. Give --lock, --unlock or a --set option.")
    check_serial_format(model, settings.get("baudrate", model.default_baudrate), Parity.NONE)
    confirm(args, f"Write to the module's EEPROM: {', '.join(changes)}?")
    # There is no picture to look at, so the simulator's is not shown.
    interface = simulated(**factory.module_settings(args)) if factory.is_simulated(args) else None
    with factory.open_device(args, interface) as device:
        if args.unlock:
            device.eeprom.unlock()
            print("Unlocked the EEPROM.")
        if settings:
            print(device.eeprom.configure(**settings))
        if args.lock:
            device.eeprom.lock()
            print("Locked the EEPROM.")
    if interface:
        print("That was the simulator. Give --display and --interface for a real module.")
    return 0
