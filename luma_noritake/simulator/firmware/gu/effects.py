"""Wipes, flashes and scrolls. Each is a function of time, worked out only when it is viewed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PIL import Image

#: Left, top, right and bottom. Right and bottom are exclusive.
Region = tuple[int, int, int, int]

#: Added before a position is rounded down, so that a float's error does not lose a pixel.
_ROUNDING = 1e-6


@dataclass
class Motion:
    """The progress of a wipe or a scroll, in pixels, at a speed that may change on the way."""

    distance: float
    speed: float
    since: float
    #: The pixels that had been travelled at the time ``since``.
    covered: float = 0

    def position(self, at: float) -> int:
        travelled = self.covered + self.speed * max(at - self.since, 0)
        return int(min(travelled + _ROUNDING, self.distance))

    def set_speed(self, speed: float, at: float) -> None:
        self.covered, self.since, self.speed = self.position(at), at, speed

    def moves(self, at: float) -> bool:
        return self.speed > 0 and self.position(at) < self.distance

    def time_left(self, at: float) -> float | None:
        """Return the seconds to go: 0 if the motion is over or endless, None if it is halted."""
        if self.distance == math.inf or self.position(at) >= self.distance:
            return 0
        return self.since + (self.distance - self.covered) / self.speed - at if self.speed else None


@dataclass(frozen=True)
class WipeKind:
    vertical: bool
    #: A window inverts, clears, fills or patterns the part of its region that it covers. True if
    #: the wipe makes that part grow, and False if it makes that part shrink.
    covers: bool
    #: Where the covered part lies: 0 at the left or top, 1 in the centre, 2 at the other edge.
    anchor: int

    def distance(self, region: Region) -> int:
        """Return the pixels that an edge travels. A centred wipe moves two edges half way each."""
        length = region[2 + self.vertical] - region[self.vertical]
        return (length + 1) // 2 if self.anchor == 1 else length

    def covered(self, region: Region, position: int) -> Region:
        """Return the part of the region that is covered once the wipe has reached ``position``."""
        bare = self.distance(region) - position if self.covers else position
        edges = list(region)
        edges[self.vertical] += bare if self.anchor > 0 else 0
        edges[2 + self.vertical] -= bare if self.anchor < 2 else 0
        return edges[0], edges[1], edges[2], edges[3]


#: By their numbers in the wipe command.
WIPES = (
    WipeKind(vertical=False, covers=True, anchor=0),
    WipeKind(vertical=False, covers=True, anchor=2),
    WipeKind(vertical=True, covers=True, anchor=0),
    WipeKind(vertical=True, covers=True, anchor=2),
    WipeKind(vertical=False, covers=False, anchor=2),
    WipeKind(vertical=False, covers=False, anchor=0),
    WipeKind(vertical=True, covers=False, anchor=2),
    WipeKind(vertical=True, covers=False, anchor=0),
    WipeKind(vertical=False, covers=True, anchor=1),
    WipeKind(vertical=False, covers=False, anchor=1),
    WipeKind(vertical=True, covers=True, anchor=1),
    WipeKind(vertical=True, covers=False, anchor=1),
)


@dataclass(frozen=True)
class Flash:
    """A window that flashes ``count`` times, ``on`` seconds shown and ``off`` seconds hidden."""

    count: float
    on: float
    off: float
    since: float

    def remaining(self, at: float) -> float:
        return max(self.count - int((at - self.since + 1e-9) / (self.on + self.off)), 0)

    def lit(self, at: float) -> bool:
        return (at - self.since) % (self.on + self.off) < self.on

    def time_left(self, at: float) -> float:
        """Return the seconds to go, or 0 if the flashing is over or endless."""
        end = self.since + self.count * (self.on + self.off)
        return 0 if end == math.inf else max(end - at, 0)


class Scroll:
    """Scrolling text, as a tape that moves through a window.

    The tape holds the window's old contents, followed by the text again and again. With ``pad``, a
    gap as long as the window follows each copy of the text.
    """

    def __init__(
        self,
        region: Region,
        contents: Image.Image,
        lines: Sequence[Image.Image],
        *,
        vertical: bool,
        backwards: bool,
        pad: bool,
    ) -> None:
        self.region, self._contents = region, contents
        self.vertical, self._backwards = vertical, backwards
        self._length = contents.size[vertical]
        size = max(line.width for line in lines), sum(line.height for line in lines)
        self._text = Image.new("1", size)
        for index, line in enumerate(lines):
            self._text.paste(line, (0, index * line.height))
        #: Pixels from one repeat to the next.
        self.period = size[vertical] + (self._length if pad else 0)

    def picture(self, position: int) -> Image.Image:
        view = Image.new("1", self._contents.size)

        def place(image: Image.Image, start: int) -> None:
            offset = start - position
            if self._backwards:
                offset = self._length - offset - image.size[self.vertical]
            view.paste(image, (0, offset) if self.vertical else (offset, 0))

        if position < self._length:
            place(self._contents, 0)
        if self.period:
            first = max(position - self._length, 0) // self.period
            for start in range(first * self.period, position, self.period):
                place(self._text, self._length + start)
        return view
