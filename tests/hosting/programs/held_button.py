"""Prints how many presses and holds it has seen: once GPIO 4 is pressed, and after a hold."""

import threading
import time

import gpiozero
from luma.oled.device import ssd1306

presses, holds, was_held = [], [], threading.Event()


def fetch_slowly():
    presses.append(1)
    # The first two presses outlast hold_time because of this, and the third does by itself.
    time.sleep(0.4 if len(presses) <= 2 else 0)


def hold():
    holds.append(1)
    was_held.set()


def report():
    print(len(presses), len(holds), flush=True)


button, other = gpiozero.Button(17, hold_time=0.05), gpiozero.Button(4)
button.when_pressed, button.when_held, other.when_pressed = fetch_slowly, hold, report
device = ssd1306()
was_held.wait(60)
report()
