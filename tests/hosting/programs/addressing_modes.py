"""Writes to the chip's memory in each addressing mode, and prints what is lit."""

import board
from adafruit_ssd1306 import SSD1306_I2C
from probe import glass

i2c = board.I2C()
oled = SSD1306_I2C(128, 64, i2c)
for commands, data in (
    ("20 00 21 08 09 22 01 02", "00 00 80 00"),
    ("20 01 21 08 09 22 01 02", "00 00 80 00"),
    ("20 02 21 00 7f b3 05 12", "00 01"),
):
    i2c.writeto(0x3C, bytes.fromhex("00" + commands))
    i2c.writeto(0x3C, bytes.fromhex("40" + data))
    while not glass()[0]:
        pass
    print(glass()[0])
    i2c.writeto(0x3C, bytes.fromhex("00 20 00"))
    oled.show()
