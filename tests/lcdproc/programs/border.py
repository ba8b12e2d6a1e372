"""An OLED program that draws a border and waits to be stopped."""

import time

from luma.core.interface.serial import i2c
from luma.core.render import canvas
from luma.oled.device import ssd1306

device = ssd1306(i2c())
with canvas(device) as draw:
    draw.rectangle(device.bounding_box, outline="white")
while True:
    time.sleep(0.1)
