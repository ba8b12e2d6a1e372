"""Text in a font file of your choice, on a luma canvas."""

import argparse

from luma.core.render import canvas
from PIL import ImageFont

from luma_noritake.cmdline import get_device

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--font", default="DejaVuSans.ttf", help="a path, or an installed font's file")

device = get_device(parser=parser, persist=True)
font = ImageFont.truetype(device.args.font, min(device.height, 28))
with canvas(device) as draw:
    middle = device.width // 2, device.height // 2
    draw.text(middle, "21.5 °C", font=font, anchor="mm", fill="white")
