"""Which page should come forward, judging by what a program has drawn so far."""

import math
from collections import deque
from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

from luma_noritake.picture.layout import Layout, Slot
from luma_noritake.picture.lines import Screen, difference, shapes, union

#: A change is news after a rest of twice the last one, but within these seconds.
_SHORTEST_REST, LONGEST_REST = 3.0, 10.0
#: A screen that is replaced sooner is a frame of an animation.
_SHORTEST_VISIT = 1.0


def is_long_rest(seconds: float, last_rest: float) -> bool:
    return seconds >= min(max(2 * last_rest, _SHORTEST_REST), LONGEST_REST)


class Visit(NamedTuple):
    """A screen that the program showed, the order of its pages as it left, and how long it was."""

    screen: Screen
    queue: tuple[int, ...]
    seconds: float


class Visits:
    """Many programs rotate screens of their own, and leave each before its last page is due."""

    def __init__(self) -> None:
        self._visits: deque[Visit] = deque(maxlen=12)
        self._since, self._seconds = -math.inf, 0.0
        #: Whether the last screen had stood for long, so that the next is read from its top.
        self.has_rested = False

    def leave(self, screen: Screen, queue: tuple[int, ...], now: float) -> None:
        seconds = now - self._since
        self.has_rested, self._seconds = is_long_rest(seconds, self._seconds), seconds
        if queue and seconds >= _SHORTEST_VISIT:
            self._visits.appendleft(Visit(screen, queue, seconds))

    def arrive(self, screen: Screen, now: float) -> Visit | None:
        """The last visit to this screen, whose values may have changed since."""
        since, self._since = self._since, now
        if now - since < _SHORTEST_VISIT:
            return None
        return next((each for each in self._visits if difference(each.screen, screen) < 0.5), None)


class News:
    """Finds the line that a reader wants to see now."""

    def __init__(self) -> None:
        #: For each slot's first row: when it last changed, and how long it had rested before.
        self._changes: dict[int, tuple[float, float]] = {}
        self._laid_out = -math.inf
        #: A menu's cursor, once it has been seen to move: a mark such as ">", or else any
        #: highlight but those that stayed where they were, as a title bar does.
        self._mark: list[int] = []
        self._bars: list[int] | None = None

    def start_layout(self, now: float) -> None:
        self._laid_out, self._changes = now, {}

    def page(
        self,
        layout: Layout,
        before: Screen,
        screen: Screen,
        front: int,
        is_another: bool,
        now: float,
    ) -> int | None:
        changed = {
            slot: number
            for number, page in enumerate(layout.pages)
            for slot in page
            if before.rows[slot.start : slot.end] != screen.rows[slot.start : slot.end]
        }
        rested = [changed[slot] for slot in changed if self._has_rested(slot, now)]
        if len(changed) > 1 and (slot := self._cursor(layout, before, screen, list(changed))):
            return changed[slot]
        if slot := _newest_line(before, screen, list(changed), now == self._laid_out):
            return changed[slot]
        if is_another or len(set(rested)) == len(layout.pages):
            return None  # All was refreshed at once.
        return front if front in rested else next(iter(rested), None)

    def _has_rested(self, slot: Slot, now: float) -> bool:
        last, last_rest = self._changes.get(slot.start, (self._laid_out, 0))
        self._changes[slot.start] = now, now - last
        return is_long_rest(now - last, last_rest)

    def _cursor(
        self, layout: Layout, before: Screen, screen: Screen, changed: Sequence[Slot]
    ) -> Slot | None:
        """The line that a menu's cursor has moved to, or that has scrolled to the cursor."""
        gains = {slot: _gain(before, screen, slot) for slot in changed}
        for slot, other in permutations(changed, 2):
            if _took_highlight(before, screen, slot) and _took_highlight(screen, before, other):
                if not any(gains[slot] + gains[other]):
                    pairs = zip(before.highlights, screen.highlights, strict=True)
                    self._bars = [old & new for old, new in pairs]
                    return slot
            elif min(gains[slot], default=0) > 0 and gains[other] == [-n for n in gains[slot]]:
                mark = _first_shape(screen, slot)
                if [row.bit_count() for row in mark] == gains[slot]:
                    self._mark = mark
                return slot
        chosen = [slot for slot in layout.slots if self._has_cursor(screen, slot)]
        return chosen[0] if len(chosen) == 1 and chosen[0] in changed else None

    def _has_cursor(self, screen: Screen, slot: Slot) -> bool:
        if self._bars and highlight(screen, slot) & ~self._bars[slot.line.base - 1]:
            return True
        return bool(self._mark) and _first_shape(screen, slot) == self._mark


def highlight(screen: Screen, slot: Slot) -> int:
    return screen.highlights[slot.line.base - 1]


def _took_highlight(before: Screen, screen: Screen, slot: Slot) -> bool:
    return bool(highlight(screen, slot)) and not highlight(before, slot)


def _counts(screen: Screen, slot: Slot) -> list[int]:
    """The lit pixels in each row, which stay the same if a mark pushes the text aside."""
    return [row.bit_count() for row in screen.ink[slot.start : slot.end]]


def _gain(before: Screen, screen: Screen, slot: Slot) -> list[int]:
    pairs = zip(_counts(before, slot), _counts(screen, slot), strict=True)
    return [new - old for old, new in pairs if new != old]


def _first_shape(screen: Screen, slot: Slot) -> list[int]:
    rows = screen.ink[slot.start : slot.end]
    columns = max(shapes(union(rows)), default=0)
    return [row & columns for row in rows if row & columns]


def _newest_line(
    before: Screen, screen: Screen, changed: Sequence[Slot], is_new_layout: bool
) -> Slot | None:
    """The end of a log that has grown or scrolled. A line that only blinks needs no new layout."""
    old, new = ([sum(_counts(each, slot)) for slot in changed] for each in (before, screen))
    written = [slot for slot, count in zip(changed, new, strict=True) if count]
    if written and is_new_layout and not any(old):
        return written[0]
    return written[-1] if written and len(changed) > 2 and old[1:] == new[:-1] else None
