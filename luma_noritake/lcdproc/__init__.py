"""Shows LCDproc's clients on a luma device, from behind the MtxOrb driver of the real LCDd."""

from luma_noritake.lcdproc.bridge import Bridge
from luma_noritake.lcdproc.keys import DEFAULT_KEYMAP

__all__ = ["DEFAULT_KEYMAP", "Bridge"]
