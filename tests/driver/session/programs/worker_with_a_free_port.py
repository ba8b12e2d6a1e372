"""A worker imports this again, and draws. The second argument is "uart" or "own", for the bus."""

import multiprocessing
import sys

import serial
from common import FIRST, LAST, open_bus

from luma_noritake.device import gu128x18f


class OwnBus:
    """Unlike uart, it does not lock its port."""

    def __init__(self):
        self.port = serial.Serial(sys.argv[1], 19200)

    def data(self, data):
        self.port.write(bytes(data))

    def cleanup(self):
        self.port.flush()


device = gu128x18f(OwnBus() if sys.argv[2] == "own" else open_bus(), persist=True)
port = device.port
device.contrast(255 if __name__ == "__main__" else 0)
device.display(FIRST if __name__ == "__main__" else LAST)


def draw():
    device.display(LAST)
    print(device.answers and port.read() is not None)


if __name__ == "__main__":
    device.cleanup()
    worker = multiprocessing.get_context("spawn").Process(target=draw)
    worker.start()
    worker.join()
