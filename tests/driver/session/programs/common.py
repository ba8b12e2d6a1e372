"""What the programs in this folder share. A program's first argument is the serial port."""

import multiprocessing
import random
import sys

from PIL import Image

from luma_noritake.device import gu128x18f
from luma_noritake.interface import uart

FIRST, LAST = (Image.frombytes("1", (128, 18), random.Random(n).randbytes(288)) for n in (1, 0))
forking = multiprocessing.get_context("fork")


def open_bus():
    return uart(sys.argv[1])


def open_vfd(**options):
    return gu128x18f(open_bus(), **options)


def run_in_worker(target):
    worker = forking.Process(target=target)
    worker.start()
    worker.join()
