"""Draws two lines, and waits until the glass has shown each width, in tens of dots.

Its arguments are the rotation and then the widths.
"""

import sys
import time

from luma.core.render import canvas
from luma.oled.device import ssd1306
from probe import simulator

from luma_noritake.picture.paging import pages

rotate, *widths = map(int, sys.argv[1:])
pages.PAGE_SECONDS = 0.5
with canvas(ssd1306(rotate=rotate)) as draw:
    draw.text((0, 0), "CPU 38", fill="white")
    draw.text((0, 40), "Memory in use 61", fill="white")
    draw.line((0, 53, 104, 53), fill="white")


def width():
    left, _, right, _ = simulator().image.getbbox()
    return (right - left) // 10


for wanted in widths:
    while width() != wanted:
        time.sleep(0.01)
