"""The parts and links that the machine runs on, and a clock that only the machine moves."""

import sys
import time
from contextlib import ExitStack, contextmanager
from functools import cache
from unittest import mock

from PIL import Image, ImageChops, ImageDraw, ImageFont

from luma_noritake.interface import simulated
from luma_noritake.registry import find_device

GU_PARTS = "GU128x18F-K612A4", "GU128x64D-K610A8"
SIGN = "GU96x8M-K612C5"
WRITE_ONLY = {"answers": False}
#: By part, the keywords of ``simulated`` for each of its links.
LINKS = {
    "GU128x18F-K612A4": [{}, WRITE_ONLY, {"bus": "spi"}, {"busy": True}],
    "GU128x64D-K610A8": [
        {},
        WRITE_ONLY,
        {"buffered": True, "baudrate": 38400},
        {"packets": True},
        {"bus": "spi", "reset": True},
        {"bus": "i2c"},
        {"bus": "parallel", "busy": True},
    ],
    "GW128x32C-K610A": [{}, WRITE_ONLY, {"bus": "spi"}],
    SIGN: [{}, {"baudrate": 19200}],
    # Their long filler makes the two series too slow to simulate on a bus that goes byte by byte.
    "GU140X16G-7003": [{}, {"baudrate": 9600}],
    "GU128X32D-3900B": [{}, WRITE_ONLY],
}
#: By part, bytes from its datasheet that light some dots in the top-left corner.
RAW_DRAWING = {
    **dict.fromkeys(GU_PARTS, b"\x11\x00\x00\x14\x07"),
    "GW128x32C-K610A": b"\x13\x00\x00\x14\x07",
    SIGN: b"\x15\x00HH",
    **dict.fromkeys(["GU140X16G-7003", "GU128X32D-3900B"], b"\x0bHH"),
}
#: Longer than a boot, a fade, or any delay that noise can start.
SETTLING_SECONDS = 10
#: Longer than all the other waits of a sequence together, so an orbit moves only when it is told.
LONG_WAIT = 1000


class StoppedTime:
    """Stands in for the ``time`` module, by which the driver starts its periodic tasks."""

    def __init__(self):
        self.now = time.monotonic()

    def monotonic(self):
        return self.now

    perf_counter = monotonic

    def sleep(self, seconds):
        self.now += seconds


@contextmanager
def stopped_time():
    """The link's thread keeps real time, so that a call which hangs still meets its deadline."""
    clock = StoppedTime()
    with ExitStack() as stack:
        for name in _modules_that_tell_time(len(sys.modules)):
            stack.enter_context(mock.patch(f"{name}.time", clock))
        yield clock


@cache
def _modules_that_tell_time(_count_of_modules):
    folders = tuple(f"luma_noritake.{name}." for name in ("device", "driver.session", "support"))
    return [
        name
        for name, module in list(sys.modules.items())
        if name.startswith(folders) and getattr(module, "time", None) is time
    ]


def let_tasks_run(device, simulator, clock, seconds):
    """Periodic tasks run after a call, so the second flush returns when they have finished."""
    device.flush()
    simulator.advance(seconds)
    clock.sleep(2)
    device.flush()
    device.flush()


# The shapes of letters and the layout of pages have tests of their own. The model takes both from
# a photograph of a module on which nothing else has happened.


@cache
def letters(part, text, font):
    """The lit dots of a text, and all the dots that it overwrites."""
    simulator = simulated()
    with find_device(part)(simulator) as device:
        device.text((0, 0), text, font)
        ink = simulator.image
        device.fill(device.bounding_box)
        device.text((0, 0), text, font)
        return ink, ImageChops.logical_or(ink, ImageChops.invert(simulator.image))


def paging_options(part):
    width, height = find_device(part).model.size
    return {"frame_size": (width, height + 24), "fit": "pages"}


@cache
def tall_frame(part):
    frame = Image.new("1", paging_options(part)["frame_size"])
    font = ImageFont.load_default()
    for row in range(frame.height // 10):
        # Without a descender, the lines of an older Pillow's font would close up into one page.
        ImageDraw.Draw(frame).text((2, row * 10), f"Day {row}", 255, font)
    return frame


_pages = {}


def pages(part, clock):
    if part not in _pages:
        simulator, seen = simulated(), {}
        with find_device(part)(simulator, **paging_options(part)) as device:
            device.display(tall_frame(part))
            for _ in range(8):
                seen[simulator.image.tobytes()] = simulator.image
                let_tasks_run(device, simulator, clock, LONG_WAIT)
        assert len(seen) > 1, "the tall frame must need more than one page"
        _pages[part] = list(seen.values())
    return _pages[part]
