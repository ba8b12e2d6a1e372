"""A tour of the twelve wipes, each with a pattern of its own."""

import sys
import time
from contextlib import suppress

from luma_noritake.cmdline import get_device
from luma_noritake.native import Wipe


def main(device):
    if not hasattr(device, "window"):
        sys.exit("This needs a model with windows, such as gu128x64d.")
    for number, wipe in enumerate(Wipe):
        label = wipe.name.title().replace("_", "\n")
        width, height = device.measure(label)
        device.clear()
        device.text(((device.width - width) // 2, (device.height - height) // 2), label)
        with device.window(1).pattern(number + 1) as window:
            window.wipe(wipe, speed=140).wait()
            time.sleep(0.3)


if __name__ == "__main__":
    with get_device() as device, suppress(KeyboardInterrupt):
        main(device)
