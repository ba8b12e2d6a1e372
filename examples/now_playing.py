"""A now-playing screen. The module scrolls the title by itself while frames move the bars."""

import math
import sys
import time
from contextlib import suppress

from luma.core.render import canvas

from luma_noritake.cmdline import get_device

TITLE = "Clair de lune - Claude Debussy - Suite bergamasque"
SECONDS = 300


def main(device):
    if not hasattr(device, "window"):
        sys.exit("This needs a model with windows, such as gu128x64d.")
    right = device.width - 1
    device.window(1, (0, 2, right, 16)).scroll(TITLE, font="10x14", speed=35)
    start = time.monotonic()
    while (played := time.monotonic() - start) < SECONDS:
        with canvas(device) as draw:
            for left in range(1, right, 8):
                level = 14 + 8 * math.sin(played * 3 + left) + 4 * math.sin(played * 5 - left / 9)
                draw.rectangle((left, 52 - level, left + 5, 52), fill="white")
            draw.rectangle((0, 57, right, 63), outline="white")
            draw.rectangle((2, 59, 2 + (right - 4) * played / SECONDS, 61), fill="white")
        time.sleep(0.05)


if __name__ == "__main__":
    with get_device(background=True) as device, suppress(KeyboardInterrupt):
        main(device)
