"""Uses keywords in the calls that it makes once it has been interrupted."""

import time

from luma_noritake.cmdline import get_device

device = get_device()
try:
    time.sleep(100)
finally:
    device.contrast(level=0)
    device.display(image=None)
