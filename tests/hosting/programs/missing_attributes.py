"""Prints each attribute in real.json that its stand-in lacks."""

import importlib
import json
from pathlib import Path

from luma.lcd.device import st7735
from luma.led_matrix.device import max7219

for package, name, attributes in json.loads(Path("real.json").read_text()):
    device = getattr(importlib.import_module(f"luma.{package}.device"), name)()
    print(*[f"{name}.{each}" for each in attributes if not hasattr(device, each)], end="")

print(st7735(h_offset=1).apply_offsets((0, 1, 2, 3)))
print(max7219(blocks_arranged_in_reverse_order=True).blocks_arranged_in_reverse_order)
