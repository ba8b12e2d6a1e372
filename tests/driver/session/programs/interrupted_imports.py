"""Gets a signal as each late import starts, and its handler repeats the interrupted call.

It prints how many modules were interrupted.
"""

import signal
import sys

from PIL import Image, ImageFont

from luma_noritake.device import gu128x64d
from luma_noritake.interface import simulated

scaling, paging = (gu128x64d(simulated(), frame_size=size) for size in [(256, 64), (128, 96)])
calls = [
    lambda: scaling.bitmap((0, 0), Image.new("L", (8, 8))),
    lambda: scaling.display(Image.new("1", scaling.size)),
    lambda: paging.display(Image.new("1", paging.size)),
    lambda: scaling.text((0, 0), "text"),
    lambda: scaling.text((0, 0), "text", ImageFont.load_default()),
    lambda: scaling.screensaver(),
    lambda: scaling.window(1, (0, 0, 9, 9)),
    lambda: scaling.eeprom,
    lambda: scaling.macros,
    lambda: scaling.keypad,
    lambda: scaling.cursor,
]
interrupted = []


def signal_at_import(frame, event, argument):
    name, file = frame.f_code.co_name, frame.f_code.co_filename
    # A handler that came during a package's __init__.py would import the module undisturbed.
    if name == "<module>" and not file.endswith("__init__.py"):
        interrupted.append(file)
        signal.raise_signal(signal.SIGUSR2)


for call in calls:
    signal.signal(signal.SIGUSR2, lambda number, frame, call=call: call())
    sys.settrace(signal_at_import)
    call()
    sys.settrace(None)
print(len(interrupted))
