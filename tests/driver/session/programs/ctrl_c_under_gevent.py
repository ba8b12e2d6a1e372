"""Gets Ctrl-C in the middle of a background frame, while the link's thread is a greenlet."""

from gevent import monkey

monkey.patch_all()


def main():
    import signal
    import time

    from common import FIRST, LAST, open_bus

    from luma_noritake.device import gu128x18f

    bus = open_bus()
    device, write = gu128x18f(bus, background=True, persist=True), bus.write

    def interrupted(data):
        bus.write = write
        signal.raise_signal(signal.SIGINT)

    bus.write = interrupted
    try:
        device.display(FIRST)
        time.sleep(30)
    except KeyboardInterrupt:
        device.display(LAST)


main()
