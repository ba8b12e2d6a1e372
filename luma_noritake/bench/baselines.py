"""The link time of the usual ways to send frames, worked out from the datasheets' busy times."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from luma.core.framebuffer import diff_to_previous
from PIL import Image

from luma_noritake.bench.scenes import Frames
from luma_noritake.models import Family, Model
from luma_noritake.picture.bitmap import Grid
from luma_noritake.picture.strips import Picture
from luma_noritake.planner import THICKNESS

#: A band of columns, as (x, y, length).
_Band = tuple[int, int, int]
_Method = Callable[[Grid, Frames], Iterator[list[_Band]]]


class _Syntax(NamedTuple):
    #: Bytes to place the cursor, to start a graphic write, and to end a frame.
    cursor: int
    header: int
    latch: int = 0
    longest: int = 128
    slow_last_byte: bool = False
    doubled: bytes | None = None


_SYNTAX = {
    Family.GU: _Syntax(3, 2),
    Family.GW: _Syntax(3, 3, latch=2, slow_last_byte=True),
    Family.SIGN: _Syntax(2, 2, doubled=b"\x60"),
}


def _full_frame(grid: Grid, frames: Frames) -> Iterator[list[_Band]]:
    for _ in frames[1:]:
        yield [(0, y, grid.width) for y in range(0, grid.height, THICKNESS)]


def _lumas_diff(grid: Grid, frames: Frames) -> Iterator[list[_Band]]:
    """The boxes of luma's ``diff_to_previous``, each as bands from its top."""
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
    """For each aligned band, every column from the first changed one to the last."""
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


def link_time(method: str, model: Model, frames: Frames, byte_time: float, buffered: bool) -> float:
    """The mean seconds for each frame after the first."""
    grid = Grid(*model.size)
    total = 0.0
    for frame, bands in zip(frames[1:], METHODS[method](grid, frames), strict=True):
        waits = list(_waits(model, Picture(grid, grid.pack(frame)), bands))
        if buffered:
            # At best, the wire and the module work side by side from start to end.
            wire = byte_time * sum(count for count, _ in waits)
            total += max(wire, sum(count * wait for count, wait in waits))
        else:
            total += sum(count * max(byte_time, wait) for count, wait in waits)
    return total / (len(frames) - 1)


def _waits(model: Model, picture: Picture, bands: list[_Band]) -> Iterable[tuple[int, float]]:
    """Counts of bytes, each with the time that the module needs after such a byte."""
    syntax, timing = _SYNTAX[model.family], model.timing
    for x, y, length in bands:
        writes = math.ceil(length / syntax.longest)
        yield syntax.cursor + writes * syntax.header, timing.byte + timing.scan
        slow = writes if syntax.slow_last_byte else 0
        yield length - slow, timing.graphic + timing.scan
        yield slow, timing.area + timing.scan
        if syntax.doubled:
            yield (bytes((length,)) + picture.upright(x, y, length)).count(syntax.doubled), 0
    if bands:
        yield syntax.latch, timing.byte + timing.scan
