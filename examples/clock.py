"""A clock with a dial and large digits."""

import math
import time
from contextlib import suppress

from luma.core.render import canvas

from luma_noritake.cmdline import get_device


def draw_dial(draw, top, size, now):
    radius = (size - 1) / 2
    draw.ellipse((0, top, size - 1, top + size - 1), outline="white")
    hours = (now.tm_hour % 12 + now.tm_min / 60) / 12
    for fraction, length in ((hours, 0.5), (now.tm_min / 60, 0.8)):
        angle = 2 * math.pi * fraction
        x, y = radius * (1 + length * math.sin(angle)), radius * (1 - length * math.cos(angle))
        draw.line((radius, top + radius, x, top + y), fill="white")


def main(device):
    font = "10x14" if device.height >= 18 else "5x7"
    width, height = device.measure("00:00:00", font)
    dial = max(min(device.height, device.width - width - 6), 0)
    corner = (device.width + dial - width) // 2, (device.height - height + 1) // 2
    while True:
        now = time.localtime()
        # The canvas erases the digits. To avoid a blink, batch() sends only the finished picture.
        with device.batch():
            with canvas(device) as draw:
                if dial > 8:
                    draw_dial(draw, (device.height - dial) // 2, dial, now)
            device.text(corner, time.strftime("%H:%M:%S", now), font)
        time.sleep(1 - time.time() % 1)


if __name__ == "__main__":
    with get_device() as device, suppress(KeyboardInterrupt):
        main(device)
