"""Draws after the test has unplugged the display."""

import os
import time

from luma.oled.device import ssd1306
from probe import box

from luma_noritake.options import unattended

unattended._LONGEST_WAIT_SECONDS = 0
device = ssd1306(height=16)
print("opened", flush=True)
while not os.path.exists("unplugged"):
    time.sleep(0.01)
box(device)
device.contrast(1)
print("went on")
