"""A menu for a 4x4 keypad: 2 is up, 8 is down and 5 chooses."""

import sys
from contextlib import suppress

from luma_noritake.cmdline import get_device

LEVELS = {"Bright": 255, "Normal": 128, "Dim": 0, "Quit": None}
ROW = 9


def draw(device, chosen):
    rows = device.height // ROW
    first = max(chosen - rows + 1, 0)
    top = (chosen - first) * ROW
    with device.batch():
        device.clear()
        for row, name in enumerate(list(LEVELS)[first : first + rows]):
            device.text((2, row * ROW + 1), name)
        device.invert((0, top, device.width - 1, top + ROW - 1))


def main(device):
    if not hasattr(device, "keypad"):
        sys.exit("This needs a model with a keypad, such as gu128x64d.")
    chosen = 0
    draw(device, chosen)
    for key in device.keypad:
        if key.name == "5":
            level = list(LEVELS.values())[chosen]
            if level is None:
                return
            device.contrast(level)
        elif key.name in ("2", "8"):
            chosen = (chosen + (1 if key.name == "8" else -1)) % len(LEVELS)
            draw(device, chosen)


if __name__ == "__main__":
    with get_device() as device, suppress(KeyboardInterrupt):
        main(device)
