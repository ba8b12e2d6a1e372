"""Reads buttons and an encoder in each of the ways that gpiozero offers."""

import time

from gpiozero import PWMLED, Button, RotaryEncoder
from luma.core.interface.serial import i2c
from luma.oled.device import ssd1306

ssd1306(i2c())
PWMLED(18).value = 0.5
called, polled = Button(5, bounce_time=0.3), Button("BOARD31", pull_up=False)
last, knob = Button(9, pull_up=None, active_state=True), RotaryEncoder(17, 27)
called.when_pressed = lambda: print("called", flush=True)
knob.when_rotated = lambda: print(knob.steps, flush=True)
for _ in range(2):
    while not polled.is_pressed:
        time.sleep(0.05)
    print("polled", flush=True)
    polled.wait_for_release()
print(last.is_pressed, last.wait_for_press())
