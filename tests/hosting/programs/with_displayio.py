"""Draws a box with the displayio driver that the first argument names, and then moves it."""

import importlib
import sys

import board
import displayio
from i2cdisplaybus import I2CDisplayBus
from probe import glass

chip = sys.argv[1]
kind = getattr(importlib.import_module(f"adafruit_displayio_{chip.lower()}"), chip)
settings = {"colstart": 2} if chip == "SH1106" else {}
bus = I2CDisplayBus(board.I2C(), device_address=0x3D)
display = kind(bus, width=128, height=64, auto_refresh=False, **settings)
palette = displayio.Palette(1)
palette[0] = 0xFFFFFF
display.root_group = displayio.Group()
display.root_group.append(displayio.TileGrid(displayio.Bitmap(4, 2, 1), pixel_shader=palette))
display.refresh()
print(glass()[0])
display.root_group[0].y = 20
display.refresh()
while glass()[0] in (None, (0, 0, 4, 2)):
    pass
print(glass()[0])
