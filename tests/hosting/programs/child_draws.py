"""Draws in a child process of the default kind."""

import multiprocessing

from luma.core.interface.serial import i2c
from luma.oled.device import ssd1306
from probe import box

device = ssd1306(i2c(), height=16)
device.persist = True

if __name__ == "__main__":
    child = multiprocessing.Process(target=box, args=[device])
    child.start()
    child.join()
    print(child.exitcode)
