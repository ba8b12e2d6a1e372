"""How steady the glass is while frames arrive, judged by watching the simulator.

Nothing here knows what the planner did, so it cannot share the planner's mistakes.
"""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from luma_noritake.bench.scenes import Frames
from luma_noritake.device import Device
from luma_noritake.picture.bitmap import Grid
from luma_noritake.simulator.ram import Glass
from luma_noritake.simulator.simulated import simulated

#: A pixel that a frame does not change blinks if it is wrong for more seconds than this.
BLINK_SECONDS = 0.02
TILE = 16
_SAMPLE_SECONDS = 0.0005

#: Pictures in the order that the glass showed them, each with the seconds that it stayed.
Film = list[tuple[int, float]]


class Steadiness(NamedTuple):
    #: The most pixels that blinked during any one frame.
    blinking: int
    #: The dimmest tile's light, as a share of what both neighbouring frames give it. At most 1.
    light: float


class WatchedSimulator(simulated):
    """Notes each change of its glass, with the time."""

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
        """What the glass showed since the last call, until all that was sent has been drawn."""
        end = self._grid.pack(self.image), self.clock.now()
        changes, self._changes = [*self._changes, end], [end]
        return [(bits, until - since) for (bits, since), (_, until) in pairwise(changes)]


def watch(device: Device, simulator: WatchedSimulator, frames: Frames) -> Steadiness:
    """Show the frames back to back on a device that is connected to ``simulator``."""
    grid = Grid(*device.model.size)
    tiles = list(_tiles(grid))
    given, due = [0.0] * len(tiles), [0.0] * len(tiles)
    most = 0
    device.display(frames[0])
    simulator.start_watching(grid)
    for frame, (before, after) in zip(frames[1:], pairwise(map(grid.pack, frames)), strict=True):
        device.display(frame)
        film = simulator.take_film()
        most = max(most, blinking(film, before, after).bit_count())
        duration = sum(seconds for _, seconds in film)
        for index, tile in enumerate(tiles):
            due[index] += min((before & tile).bit_count(), (after & tile).bit_count()) * duration
            given[index] += sum((bits & tile).bit_count() * seconds for bits, seconds in film)
    shares = [light / owed for light, owed in zip(given, due, strict=True) if owed]
    return Steadiness(most, min([1.0, *shares]))


def blinking(film: Film, before: int, after: int) -> int:
    """The pixels that are alike in two frames, yet wrong for too long on the way between them."""
    unchanged = ~(before ^ after)
    found = 0
    #: For each recent picture: the pixels that have been wrong ever since, and for how long.
    spells: deque[tuple[int, float]] = deque()
    for bits, seconds in film:
        wrong = (bits ^ before) & unchanged
        spells.append((wrong, 0))
        spells = deque((still, age + seconds) for old, age in spells if (still := old & wrong))
        while spells and spells[0][1] > BLINK_SECONDS:
            found |= spells.popleft()[0]
    return found


def _tiles(grid: Grid) -> Iterator[int]:
    for top in range(0, grid.height, TILE):
        for left in range(0, grid.width, TILE):
            right, bottom = min(left + TILE, grid.width) - 1, min(top + TILE, grid.height) - 1
            yield grid.mask((left, top, right, bottom))
