"""Shows LCDproc's clients on a luma device.

The real server, LCDd, runs with its Matrix Orbital (MtxOrb) driver, and this package plays the part
of that display.
"""

from luma_noritake.lcdproc.bridge import Bridge
from luma_noritake.lcdproc.keys import DEFAULT_KEYMAP

__all__ = ["DEFAULT_KEYMAP", "Bridge"]
