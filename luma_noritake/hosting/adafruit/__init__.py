"""Gives Adafruit's SSD1306 libraries a bus that leads to the VFD. They do the rest themselves."""
