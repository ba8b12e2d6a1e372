"""Adds options to luma's parser that have the names of two of ours."""

import sys

from luma.core import cmdline
from probe import box, glass, simulator

arguments = sys.argv[1:]
parser = cmdline.create_parser("a script")
parser.add_argument("--crop", type=int)
parser.add_argument("--trace", action="store_true")
args = parser.parse_args(arguments)
if args.config:
    args = parser.parse_args(cmdline.load_config(args.config) + arguments)
device = cmdline.create_device(args)
box(device)
print(type(device).__name__, *device.size, device.mode, simulator().image.size, glass()[0])
print(args.crop, args.trace)
