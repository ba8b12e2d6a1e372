"""An ordinary program for a 128x64 OLED."""

import os
import shutil
import time

from luma.core.interface.serial import i2c
from luma.core.render import canvas
from luma.oled.device import ssd1306

device = ssd1306(i2c(port=1, address=0x3C))
while True:
    disk = shutil.disk_usage("/")
    with canvas(device) as draw:
        draw.text((0, 2), time.strftime("%a %d %b  %H:%M"), fill="white")
        draw.text((0, 24), f"Load: {os.getloadavg()[0]:.2f}", fill="white")
        draw.text((0, 46), f"Disk: {disk.used / disk.total:.0%} full", fill="white")
    time.sleep(5)
