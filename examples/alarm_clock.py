"""An alarm clock, for a display of 32 rows or more."""

import argparse
import time
from contextlib import suppress
from datetime import datetime

from luma_noritake.cmdline import get_device


def time_of_day(text):
    return f"{datetime.strptime(text, '%H:%M'):%H:%M}"


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--alarm", type=time_of_day, default="07:00", metavar="HH:MM")


def write_centred(device, y, text, font):
    device.text(((device.width - device.measure(text, font)[0]) // 2, y), text, font)


def show(device, now, alarm):
    is_ringing = f"{now:%H:%M}" == alarm
    device.contrast(255 if is_ringing or 7 <= now.hour < 22 else 64)
    top = max(device.height - 32, 0) // 2
    with device.batch():
        device.clear()
        write_centred(device, top, f"{now:%H:%M:%S}", "10x14")
        note = "♫ Wake up! ♫" if is_ringing else f"{now:%a %d %b}  🔔 {alarm}"
        write_centred(device, top + 24, note, "5x7")
        if is_ringing and now.second % 2:
            device.invert((0, top + 22, device.width - 1, top + 31))


if __name__ == "__main__":
    with get_device(parser=parser) as device, suppress(KeyboardInterrupt):
        while True:
            show(device, datetime.now(), device.args.alarm)
            time.sleep(1 - time.time() % 1)
