"""How steady the glass is while frames arrive, judged by watching the simulator.

The glass is the part of the display that lights up. Nothing here knows which commands the driver
chose, so it cannot share the driver's mistakes. A picture is an integer with a bit for each pixel.
"""

from collections import deque
from itertools import pairwise, product
from typing import NamedTuple

from luma_noritake.cli.bench.scenes import Frames
from luma_noritake.device import Device
from luma_noritake.picture.bitmap import Grid
from luma_noritake.simulator.firmware.ram import Glass
from luma_noritake.simulator.simulated import simulated

#: A pixel that a frame does not change blinks if it is wrong for more seconds than this.
BLINK_SECONDS = 0.02
TILE = 16
_SAMPLE_SECONDS = 0.001

#: The pictures that the display showed, in order, each with the seconds that it stayed.
Film = list[tuple[int, float]]


class Steadiness(NamedTuple):
    #: The most pixels that blinked during any one frame.
    blinking: int
    #: The dimmest tile's light as a fraction of the light that it is due, at most 1. A tile is a
    #: square of ``TILE`` pixels a side. While a frame arrives, the tile's due is its number of lit
    #: pixels in the old frame or in the new one, whichever is smaller.
    light: float


class SampledSimulator(simulated):
    """A simulator that records each change of its picture, with the time."""

    def start_watching(self, grid: Grid) -> None:
        self._grid = grid
        self._changes = [(grid.pack(self.image), self.clock.now())]
        self.due = self.clock.now()
        self._samplers.append(self)

    def sample(self, glass: Glass, still_until: float) -> None:
        bits = self._grid.pack(glass.image)
        if bits != self._changes[-1][0]:
            self._changes.append((bits, self.due))
        self.due = max(self.due + _SAMPLE_SECONDS, still_until + 1e-6)

    def take_film(self) -> Film:
        """Wait until all that was sent is drawn, and return what was shown since the last call."""
        end = self._grid.pack(self.image), self.clock.now()
        changes, self._changes = [*self._changes, end], [end]
        return [(bits, until - since) for (bits, since), (_, until) in pairwise(changes)]


def watch(device: Device, simulator: SampledSimulator, frames: Frames) -> Steadiness:
    """Show the frames back to back on a device that is connected to ``simulator``."""
    grid = Grid(*device.model.size)
    meter = _LightMeter(grid)
    most = 0
    device.display(frames[0])
    simulator.start_watching(grid)
    for frame, (before, after) in zip(frames[1:], pairwise(map(grid.pack, frames)), strict=True):
        device.display(frame)
        film = simulator.take_film()
        most = max(most, blinking(film, before, after).bit_count())
        meter.add(film, before, after)
    return Steadiness(most, meter.dimmest)


def blinking(film: Film, before: int, after: int) -> int:
    """Return the pixels that are the same in both frames, but wrong for too long in between."""
    unchanged = ~(before ^ after)
    found = 0
    #: For each recent picture, oldest first: the pixels that have been wrong ever since it was
    #: shown, and the seconds since then.
    spells: deque[tuple[int, float]] = deque()
    for bits, seconds in film:
        wrong = (bits ^ before) & unchanged
        if not spells or spells[-1][0] != wrong:
            spells.append((wrong, 0))
        spells = deque((still, age + seconds) for old, age in spells if (still := old & wrong))
        while spells and spells[0][1] > BLINK_SECONDS:
            found |= spells.popleft()[0]
    return found


class _LightMeter:
    """Adds up each tile's light, in pixel-seconds, and the light that it is due."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._tiles = {
            (x, y): grid.mask((x, y, min(x + TILE, grid.width) - 1, min(y + TILE, grid.height) - 1))
            for x, y in product(range(0, grid.width, TILE), range(0, grid.height, TILE))
        }
        self._given = dict.fromkeys(self._tiles, 0.0)
        self._due = dict.fromkeys(self._tiles, 0.0)

    def add(self, film: Film, before: int, after: int) -> None:
        remaining = sum(seconds for _, seconds in film)
        for corner, tile in self._tiles.items():
            old, new = (before & tile).bit_count(), (after & tile).bit_count()
            self._due[corner] += min(old, new) * remaining
            self._given[corner] += old * remaining
        # Each change of the glass then corrects the few tiles that it touches.
        size = self._grid.stride * self._grid.height
        for bits, seconds in film:
            changed = bits ^ before
            while changed:
                y, x = divmod(size - changed.bit_length(), self._grid.stride)
                corner = x - x % TILE, y - y % TILE
                here = changed & self._tiles[corner]
                gained = (here & bits).bit_count() - (here & before).bit_count()
                self._given[corner] += gained * remaining
                changed ^= here
            before, remaining = bits, remaining - seconds

    @property
    def dimmest(self) -> float:
        return min([1.0, *(self._given[tile] / due for tile, due in self._due.items() if due)])
