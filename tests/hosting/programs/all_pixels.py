"""Sends each controller's all-on and all-off commands, and prints how many dots are lit."""

from luma.core.interface.serial import i2c
from luma.lcd.device import pcd8544
from luma.oled.device import ssd1306, ssd1322, ssd1327
from probe import box, simulator

for kind, codes in (
    (ssd1322, "a4 a6 a5 a6"),
    (ssd1327, "a6 a4 a5 a4"),
    (ssd1306, "a5 a7 a6 a4"),
    (pcd8544, "08 0c 09 0c"),
):
    device = kind(i2c(), width=128, height=64)
    for code in bytes.fromhex(codes):
        box(device)
        device.command(code)
        lit = simulator().image.histogram()[-1]
        box(device)
        assert lit == simulator().image.histogram()[-1]
        print("all" if lit == device.width * device.height else lit, end=" ")
    print()
