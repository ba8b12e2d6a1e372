"""A sitecustomize that hides luma's display packages and the Pi's libraries."""

import sys


class Absent:
    def find_spec(self, name, path, target=None):
        if name in ("luma.oled", "luma.lcd", "luma.led_matrix", "luma.emulator", "RPi", "spidev"):
            raise ModuleNotFoundError(name, name=name)


sys.meta_path.insert(0, Absent())
