"""Runs the module that its first argument names, with a recording that is slow to write."""

import runpy
import sys
import time

from luma_noritake.options import stopping
from luma_noritake.simulator.views.recorder import Recorder


def save_slowly(*arguments, save=Recorder.save):
    time.sleep(1.5)
    save(*arguments)


Recorder.save, stopping.GRACE = save_slowly, 0.1
del sys.argv[0]
runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
