"""The link times that simpler drivers would need for the same frames, to compare ours with.

A link time is how long a frame takes to send. These are calculated from the datasheets' busy times,
which say how long the module needs after each byte. No commands are sent.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from luma.core.framebuffer import diff_to_previous
from PIL import Image

from luma_noritake.cli.bench.scenes import Frames
from luma_noritake.driver.link.pacer import Pacer
from luma_noritake.driver.planner import THICKNESS
from luma_noritake.driver.protocol import gu, gw, series
from luma_noritake.driver.protocol.command import HEX_PREFIX
from luma_noritake.interface.base import Interface
from luma_noritake.models import Family, Model
from luma_noritake.picture.bitmap import Grid
from luma_noritake.picture.strips import Picture

#: A run of picture bytes, eight rows high, as (x, y, length).
_Band = tuple[int, int, int]
#: Yields the bands that a method would send for each frame after the first.
_Method = Callable[[Grid, Frames], Iterator[list[_Band]]]


def _full_frame(grid: Grid, frames: Frames) -> Iterator[list[_Band]]:
    for _ in frames[1:]:
        yield [(0, y, grid.width) for y in range(0, grid.height, THICKNESS)]


def _lumas_diff(grid: Grid, frames: Frames) -> Iterator[list[_Band]]:
    """Send the boxes that luma's ``diff_to_previous`` finds, cut into bands from their tops."""
    framebuffer = diff_to_previous()

    def bands(frame: Image.Image) -> list[_Band]:
        # luma refuses a size that its 2x2 grid does not divide.
        even = frame.crop((0, 0, grid.width + 1 & ~1, grid.height + 1 & ~1))
        return [
            (left, y, right - left)
            for _, (left, top, right, bottom) in framebuffer.redraw(even)
            for y in range(top, bottom, THICKNESS)
        ]

    bands(frames[0])
    return map(bands, frames[1:])


def _row_span(grid: Grid, frames: Frames) -> Iterator[list[_Band]]:
    """In each band of eight rows, send every column from the first changed one to the last."""
    for shown, wanted in pairwise(map(grid.pack, frames)):
        changes = Picture(grid, shown ^ wanted)
        bands = []
        for y in range(0, grid.height, THICKNESS):
            up_to_last = changes.upright(0, y, grid.width).rstrip(b"\0")
            if length := len(up_to_last.lstrip(b"\0")):
                bands.append((len(up_to_last) - length, y, length))
        yield bands


METHODS: dict[str, _Method] = {
    "full frame": _full_frame,
    "luma's diff": _lumas_diff,
    "row-span": _row_span,
}


def _busy_times(model: Model, x: int, data: bytes) -> Iterable[tuple[int, float]]:
    """The bytes that move the cursor and write one band, as (count, busy seconds each) pairs."""
    timing, count = model.timing, len(data)
    match model.family:
        case Family.GU:
            writes = math.ceil(count / gu.LONGEST_WRITE)
            return (3 + 2 * writes, timing.byte), (count, timing.graphic)
        case Family.GW:
            return (3, timing.byte), (count + 2, timing.graphic), (1, timing.area)
        case Family.SIGN:
            doubled = [x, count, *data].count(HEX_PREFIX)
            return (4 + doubled, timing.byte), (count, timing.graphic)
        case Family.GU7000 | Family.GU3900:
            return series.band_image(timing, (x, 0, x + count - 1, THICKNESS - 1), data).busy


def link_time(method: str, model: Model, frames: Frames, interface: Interface) -> float:
    """The method's mean seconds for each frame after the first, given the same pacing as ours."""
    grid, pacer = Grid(*model.size), Pacer(interface, model)
    pacer.use_buffer(interface.buffered)
    runs: list[tuple[int, float]] = []
    for frame, bands in zip(frames[1:], METHODS[method](grid, frames), strict=True):
        picture = Picture(grid, grid.pack(frame))
        for x, y, length in bands:
            runs += _busy_times(model, x, picture.upright(x, y, length))
        if bands and model.family is Family.GW:
            runs += gw.LATCH(model.timing).busy
    if pacer.capacity:
        # At best, a buffer lets the wire and the module work side by side from start to end.
        wire = sum(count for count, _ in runs) * pacer.cost(0)
        total = max(wire, sum(count * (busy + model.timing.scan) for count, busy in runs))
    else:
        total = sum(count * pacer.cost(busy) for count, busy in runs)
    return total / (len(frames) - 1)
