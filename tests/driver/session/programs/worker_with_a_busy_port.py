"""A worker imports this again while the port is held. The second argument is the start method."""

import multiprocessing
import sys

from common import FIRST, LAST, open_vfd

device = open_vfd(background=True, persist=True)
device.keypad.subscribe(print)
device.display(FIRST)


def draw():
    device.display(LAST)


if __name__ == "__main__":
    device.display(LAST)
    with multiprocessing.get_context(sys.argv[2]).Pool(1) as pool:
        print(pool.apply(abs, [-1]))
        pool.apply_async(draw, error_callback=print).wait()
