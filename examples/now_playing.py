"""A now-playing screen, for a display of 32 rows or more."""

import argparse
import time
from contextlib import suppress

from luma.core.render import canvas

from luma_noritake.cmdline import get_device

STEP_SECONDS = 1 / 3

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--title", default="Τα παιδιά του Πειραιά")
parser.add_argument("--artist", default="Μελίνα Μερκούρη")
parser.add_argument("--seconds", type=float, default=210, help="the length of the track")


def write_moving(device, y, text, font, step):
    """Write a line. A long line rests for four steps, then moves one character each step."""
    if device.measure(text, font)[0] > device.width:
        text += "   "
        start = max(step % (len(text) + 4) - 4, 0)
        text = text[start:] + text[:start]
    device.text((0, y), text, font)


def main(device, title, artist, seconds):
    top = max(device.height - 32, 0) // 4
    bottom, right = device.height - 8 - top, device.width - 1
    start = time.monotonic()
    # To follow a real player, get `played` from `playerctl position` or `mpc status`.
    while (played := time.monotonic() - start) < seconds:
        step = int(played / STEP_SECONDS)
        with device.batch():
            with canvas(device) as draw:
                draw.rectangle((48, bottom, right, bottom + 6), outline="white")
                end = 50 + (right - 52) * played / seconds
                draw.rectangle((50, bottom + 2, end, bottom + 4), fill="white")
            write_moving(device, top, title, "10x14", step)
            write_moving(device, device.height // 2, f"♪ {artist}", "5x7", step)
            device.text((0, bottom), f"▶ {played // 60:.0f}:{int(played % 60):02}")
        time.sleep(STEP_SECONDS - (time.monotonic() - start) % STEP_SECONDS)


if __name__ == "__main__":
    with get_device(parser=parser) as device, suppress(KeyboardInterrupt):
        main(device, device.args.title, device.args.artist, device.args.seconds)
