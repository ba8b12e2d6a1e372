"""Shows a live view on its terminal, and prints the code of the first key."""

import fcntl
import termios

from luma_noritake.models import GU128X64D
from luma_noritake.simulator.simulated import simulated
from luma_noritake.simulator.terminal import LiveView

fcntl.ioctl(0, termios.TIOCSCTTY, 0)
simulator = simulated(realtime=True, auto_send=True)
simulator.attach(GU128X64D)
with LiveView(simulator, caption="a caption", keys={"up": 0x21}):
    print("key", simulator.read(1, 30).hex())
