"""Which page should come forward, judging by what a program has drawn so far."""

import math
from collections import Counter, deque
from collections.abc import Sequence
from itertools import groupby, permutations
from typing import NamedTuple

from luma_noritake.picture.paging.layout import Layout, Slot
from luma_noritake.picture.paging.lines import SHORTEST_TEXT, Screen, difference, long_run, runs_in

#: A change brings its page forward after a rest of twice the last one, but within these seconds.
_SHORTEST_REST, LONGEST_REST = 3.0, 10.0
#: A screen that is replaced sooner is a frame of an animation.
_SHORTEST_VISIT = 1.0
_MENU_SECONDS = 60.0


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
        self._since = -math.inf

    def leave(self, screen: Screen, queue: tuple[int, ...], now: float) -> None:
        seconds = now - self._since
        if queue and seconds >= _SHORTEST_VISIT:
            self._visits.appendleft(Visit(screen, queue, seconds))

    def arrive(self, screen: Screen, now: float) -> Visit | None:
        """The last visit to this screen, whose values may have changed since."""
        since, self._since = self._since, now
        if now - since < _SHORTEST_VISIT:
            return None
        return next((each for each in self._visits if difference(each.screen, screen) < 0.4), None)


class Changes:
    """Finds the line that a reader wants to see now."""

    def __init__(self) -> None:
        #: For each slot's first row: when it last changed, and how long it had rested before.
        self._changes: dict[int, tuple[float, float]] = {}
        self._laid_out = -math.inf
        #: Unless a cursor has moved lately, a highlight or a box may be only an ornament.
        self._menu_until = -math.inf

    def start_layout(self, now: float) -> None:
        self._laid_out, self._changes = now, {}

    def cursor(
        self, layout: Layout, before: Screen, screen: Screen, is_another: bool, now: float
    ) -> Slot | None:
        """The line that the user of a menu has just chosen."""
        changed = _changed(layout, before, screen)
        if len(changed) < 2:
            return None
        old, new = marked(layout, before), marked(layout, screen)
        gained, has_lost = [slot for slot in new if slot not in old], not set(old) <= set(new)
        # A title bar stays where it is.
        chosen = next((slot for slot in reversed(gained or new) if slot in changed), None)
        if (gained and has_lost and not is_another) or (chosen and _scrolled_by(before, screen)):
            self._menu_until = now + _MENU_SECONDS
        elif not (is_another and now < self._menu_until):
            return _took_mark(before, screen, changed)
        return chosen

    def lines(self, layout: Layout, before: Screen, screen: Screen, now: float) -> list[Slot]:
        """The end of a list that has grown or scrolled, or else those that changed after a rest."""
        changed = _changed(layout, before, screen)
        rested = [slot for slot in changed if self._has_rested(slot, now)]
        written = [slot for slot in changed if any(_ink(screen, slot))]
        # A line that only blinks needs no new layout.
        if now == self._laid_out and not any(any(_ink(before, slot)) for slot in changed):
            return written[:1]
        if len(changed) > 1 and (rows := _scrolled_by(before, screen)):
            return written[-1:] if rows < 0 else written[:1]
        return rested

    def _has_rested(self, slot: Slot, now: float) -> bool:
        last, last_rest = self._changes.get(slot.start, (self._laid_out, 0))
        self._changes[slot.start] = now, now - last
        return is_long_rest(now - last, last_rest)


def marked(layout: Layout, screen: Screen) -> list[Slot]:
    """The lines that are highlighted, are in a box, or start with ">"."""
    tips = _arrow_tips(screen.ink)
    slots = [
        slot
        for slot in layout.slots
        if screen.highlights[slot.line.base - 1]
        or _is_boxed([row for row in _ink(screen, slot) if row])
        or any(slot.start <= y < slot.end for y in tips)
    ]
    return slots if len(slots) < len(layout.slots) else []


def _is_boxed(rows: Sequence[int]) -> bool:
    """A bar has such a top and bottom too, but no letters between them."""
    return bool(rows and long_run(rows[0] & rows[-1])) and max(map(runs_in, rows)) > 4


def _arrow_tips(rows: Sequence[int]) -> list[int]:
    """Where the left edge of the ink steps in twice and out again. Letters may touch the arrow."""
    edges = groupby(range(len(rows)), lambda y: rows[y].bit_length())
    steps = [(edge, next(ys)) for edge, ys in edges]
    fives = (steps[n : n + 5] for n in range(len(steps) - 4))
    return [
        y
        for (a, _), (b, _), (tip, y), (c, _), (d, _) in fives
        if a > b > tip > 0 and d > c > tip and max(abs(a - d), abs(b - c)) <= 1 and a - tip <= 6
    ]


def _took_mark(before: Screen, screen: Screen, changed: Sequence[Slot]) -> Slot | None:
    """The line that has gained, row by row, as many pixels as another has lost: any mark's move."""
    gains = {}
    for slot in changed:
        pairs = zip(_ink(before, slot), _ink(screen, slot), strict=True)
        gains[slot] = [gain for old, new in pairs if (gain := new.bit_count() - old.bit_count())]
    for slot, other in permutations(changed, 2):
        if min(gains[slot], default=0) > 0 and gains[other] == [-n for n in gains[slot]]:
            return slot
    return None


def is_typed(before: Screen, screen: Screen) -> bool:
    """Whether letters were only added, or whole lines moved up, as they do on a terminal."""
    pairs = zip(before.ink, screen.ink, strict=True)
    # A letter's cell may cover the edge of the one before.
    is_added = sum((old & ~new).bit_count() for old, new in pairs) <= 4
    return is_added or _scrolled_by(before, screen) < -SHORTEST_TEXT


def _scrolled_by(before: Screen, screen: Screen) -> int:
    """How many rows down a line of text has moved, if one has. The edges may hold a box."""
    inside = (1 << max(screen.width - 3, 3)) - 8
    pairs = [(old & inside, new & inside) for old, new in zip(before.ink, screen.ink, strict=True)]
    changed = [(y, old, new) for y, (old, new) in enumerate(pairs) if old != new]
    places = {old: y for y, old, _ in changed if runs_in(old) > 2}
    moves = {new: y - places[new] for y, _, new in changed if new in places}
    rows, count = max(Counter(moves.values()).items(), key=lambda item: item[1], default=(0, 0))
    return rows if count >= 4 else 0


def _changed(layout: Layout, before: Screen, screen: Screen) -> list[Slot]:
    return [s for s in layout.slots if before.rows[s.start : s.end] != screen.rows[s.start : s.end]]


def _ink(screen: Screen, slot: Slot) -> list[int]:
    return screen.ink[slot.start : slot.end]
