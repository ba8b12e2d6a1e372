"""The link time of the usual ways to send frames, worked out from the datasheets' busy times."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from luma.core.framebuffer import diff_to_previous
from PIL import Image

from luma_noritake.bench.scenes import Frames
from luma_noritake.interface.base import Interface
from luma_noritake.link.pacer import Pacer
from luma_noritake.models import Model
from luma_noritake.painter import create_painter
from luma_noritake.picture.bitmap import Grid
from luma_noritake.picture.strips import Picture
from luma_noritake.planner import THICKNESS

#: A band of columns, as (x, y, length).
_Band = tuple[int, int, int]
_Method = Callable[[Grid, Frames], Iterator[list[_Band]]]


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


def link_time(method: str, model: Model, frames: Frames, interface: Interface) -> float:
    """The mean seconds for each frame after the first, with bytes paced as well as ours are."""
    grid, pacer = Grid(*model.size), Pacer(interface, model)
    pacer.use_buffer(interface.buffered)
    painter = create_painter(model, cost=pacer.cost)
    runs = [
        run
        for frame, bands in zip(frames[1:], METHODS[method](grid, frames), strict=True)
        for command in painter.unplanned(grid.pack(frame), bands)
        for run in command.busy
    ]
    if pacer.capacity:
        # At best, a buffer lets the wire and the module work side by side from start to end.
        wire = sum(count for count, _ in runs) * pacer.cost(0)
        total = max(wire, sum(count * (busy + model.timing.scan) for count, busy in runs))
    else:
        total = sum(count * pacer.cost(busy) for count, busy in runs)
    return total / (len(frames) - 1)
