"""Moves down a row for GPIO 5, and prints the row for GPIO 6."""

from luma.core.interface.serial import i2c
from luma.core.render import canvas
from luma.oled.device import ssd1306
from RPi import GPIO

device, row = ssd1306(i2c()), 0
GPIO.setup([5, 6], GPIO.IN)
while GPIO.input(6):
    if not GPIO.input(5):
        row += 1
        with canvas(device) as draw:
            draw.point((0, row), "white")
print(row)
