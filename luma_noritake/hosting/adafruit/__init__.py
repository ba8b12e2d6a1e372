"""Patches Adafruit's libraries, so that the bytes they send to an OLED reach `chip` instead."""
