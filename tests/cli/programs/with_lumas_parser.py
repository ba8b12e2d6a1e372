"""Opens its display as luma's examples do, and imports a module that lies beside it."""

import sys
import time

import neighbour  # noqa: F401
from luma.core import cmdline
from luma.core.render import canvas

assert __name__ == "__main__"
parser = cmdline.create_parser(description="a script")
parser.add_argument("--forever", action="store_true")
args = parser.parse_args()
if args.config:
    args = parser.parse_args(cmdline.load_config(args.config) + sys.argv[1:])
device = cmdline.create_device(args)
library = cmdline.get_library_for_display_type(args.display)
print(library, args.interface, device._dispatcher.background)
with canvas(device) as draw:
    draw.rectangle(device.bounding_box, fill="white")
while args.forever:
    time.sleep(1)
