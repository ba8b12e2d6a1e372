"""List the serial ports that are present."""

import argparse
import os

from luma_noritake.interface import ports


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has no options."""


def run(args: argparse.Namespace) -> int:
    present, stable_names = ports.present(), ports.stable_names()
    for port in present:
        notes = [port.description] if port.description != "n/a" else []
        if port.vid is not None:
            notes.append(f"USB {port.vid:04x}:{port.pid:04x}")
        if os.name == "posix" and not os.access(port.device, os.R_OK | os.W_OK):
            notes.append("no permission: join the dialout group")
        print(f"{port.device:16}{', '.join(notes)}".rstrip())
        if port.device in stable_names:
            print(f"{'':16}{stable_names[port.device]}")
    if not present:
        print("No serial ports. Plug in an adapter, or on a Pi enable the port with raspi-config.")
    return 0
