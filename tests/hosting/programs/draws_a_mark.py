"""Draws a mark on an Adafruit display, and prints where the VFD shows it."""

from probe import glass


def draw(oled):
    oled.fill_rect(0, 0, 4, 2, 1)
    oled.show()
    print(glass()[0])
