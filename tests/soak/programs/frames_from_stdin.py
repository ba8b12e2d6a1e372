"""An OLED program. Each line of input gives it a contrast and a frame in hexadecimal."""

import sys

from luma.core.interface.serial import i2c
from luma.oled.device import ssd1306
from PIL import Image

device = ssd1306(i2c(), height=32)
for line in sys.stdin:
    level, pixels = line.split()
    device.contrast(int(level))
    device.display(Image.frombytes("1", device.size, bytes.fromhex(pixels)))
