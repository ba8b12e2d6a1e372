"""Converts any image to one bit a pixel, and fits it to the size of the display."""
