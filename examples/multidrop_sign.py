"""Four GU96x8M signs as one display of 192x16 pixels."""

import time
from contextlib import suppress

from luma.core.legacy import text
from luma.core.legacy.font import LCD_FONT, proportional
from luma.core.render import canvas

from luma_noritake.cmdline import get_device

TRAINS = [("09:12", "Cambridge", "3"), ("09:20", "Norwich", "1"), ("09:34", "Ely", "2")]
FONT = proportional(LCD_FONT)


def main(device):
    while True:
        for first in range(len(TRAINS)):
            with canvas(device) as draw:
                for row in range(device.height // 8):
                    leaves, place, platform = TRAINS[(first + row) % len(TRAINS)]
                    text(draw, (0, 8 * row), f"{leaves}  {place}", "white", FONT)
                    text(draw, (device.width - 6, 8 * row), platform, "white", FONT)
            time.sleep(2)


if __name__ == "__main__":
    with (
        get_device(display="gu96x8m", address=[[1, 2], [3, 4]]) as device,
        suppress(KeyboardInterrupt),
    ):
        main(device)
