"""Stores a greeting as macro 0, which runs at power-up. This writes EEPROM."""

import argparse
import sys

from luma_noritake.cmdline import get_device

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--greeting", default="Starting up")


def draw(device, greeting):
    width, height = device.measure(greeting)
    device.text(((device.width - width) // 2, (device.height - height + 1) // 2), greeting)
    if device.height > 8:
        device.outline(device.bounding_box)


def main(device):
    if not hasattr(device, "macros"):
        sys.exit("This model has no macros, and so no boot splash.")
    with device.macros.record(0):
        draw(device, device.args.greeting)
    print("Sent. Switch the module off and on to check the greeting.")
    draw(device, device.args.greeting)


if __name__ == "__main__":
    with get_device(parser=parser, persist=True) as device:
        main(device)
