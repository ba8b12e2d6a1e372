"""Calls stand_in after it has imported luma, first with a wrong option."""

import luma.oled.const
from luma.core.interface.serial import i2c
from luma.oled.device import ssd1306
from probe import box, glass

from luma_noritake.errors import ArgumentError
from luma_noritake.hosting import stand_in


class Mine(ssd1306):
    pass


try:
    stand_in(enlarje=True)
except ArgumentError as error:
    print(error)
try:
    i2c(port=99)
except Exception as error:
    print(type(error).__name__)
stand_in(display="gu240x64d", output="out.png", enlarge=True, crop=False)
device = Mine(i2c(port=99), height=32, width=64)
box(device)
print(glass()[0], device._const is luma.oled.const.ssd1306)
