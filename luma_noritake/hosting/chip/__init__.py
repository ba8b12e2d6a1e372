"""Plays the part of an SSD1306 or SH1106 chip, for programs that send it bytes themselves.

`i2c` takes the messages for the chip's two addresses off the program's bus. `oled` carries them
out and sends each finished frame to the VFD, and `memory` holds the pixels.
"""
