"""Fake GPIO pins for a hosted program, and the keys that press them.

``hooks`` waits for the program to import gpiozero or RPi.GPIO, and only then is the rest loaded.
``gpiozero_pins`` and ``rpi_gpio`` connect those libraries to the fake pins of ``pin``, and ``pins``
decides which pins are fake. ``keys`` collects key presses, which ``presses`` plays on the pins.
"""

import glob
import os


def host_has_gpio() -> bool:
    """Whether this computer is a board with GPIO pins.

    Many PCs have a /dev/gpiochip too, so that counts only together with a device tree.
    """
    is_board = os.path.exists("/proc/device-tree")
    return bool(glob.glob("/dev/gpiomem*") or (is_board and glob.glob("/dev/gpiochip*")))
