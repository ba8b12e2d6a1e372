"""Chooses the page to bring forward, by comparing each frame with the one before it.

A menu's cursor comes first. Next comes news: a line that was added, or that changed after a rest (a
time without change). Then a screen that the program returns to goes on from where it was left, and
any other new screen opens on its first page.

A frame starts a new screen if half of its lines are rewritten. A slot is the place of one line in a
layout (see ``layout.py``).
"""

import math
from collections import Counter, deque
from functools import lru_cache
from itertools import groupby, permutations
from operator import or_, xor
from typing import NamedTuple

from PIL import Image

from luma_noritake.picture.paging.layout import Layout, Slot
from luma_noritake.picture.paging.lines import SHORTEST_TEXT
from luma_noritake.picture.paging.rows import Rows, count_runs
from luma_noritake.picture.paging.screen import Screen, long_run

#: A line counts as rewritten if this share of its lit pixels changes. A new value beside the same
#: label changes fewer.
_REWRITTEN = 0.45
#: In seconds. A change after _LONGEST_REST is always news, and one before _SHORTEST_REST never is.
#: Between the two, the rest must be at least twice as long as the line's previous rest.
_SHORTEST_REST, _LONGEST_REST = 3.0, 10.0
#: A screen is remembered only if it stayed this many seconds. One that changes every second is more
#: likely to be the same screen with new values.
_SHORTEST_VISIT = 1.5
#: A program is taken to have at most this many screens. If more keep coming, they are really one
#: screen of changing values, and opening each on its first page would hide the other pages.
_MOST_SCREENS = 12
#: A menu's cursor holds its page this long, since the user must see what the next key will choose.
_CURSOR_SECONDS = 10.0
#: For this many seconds after a menu's cursor has moved, a line on a new screen is taken for the
#: cursor if it is highlighted, is in a box, or starts with ">".
_MENU_SECONDS = 60.0


class PageState(NamedTuple):
    #: What the glass should show now.
    picture: Image.Image
    #: The pages that have something on them, by number. Empty if there is nothing to turn.
    pages: dict[int, Image.Image]
    #: The pages' numbers: first the one that has waited longest, and last the one in front.
    queue: tuple[int, ...] = ()
    #: When to bring the next page forward.
    due: float = math.inf

    def turned(self, until: float, number: int | None = None) -> "PageState":
        """The state with page ``number`` in front. By default it is the longest-waiting page."""
        if number is None:
            number = next(each for each in self.queue if each in self.pages)
        queue = (*(each for each in self.queue if each != number), number)
        return PageState(self.pages[number], self.pages, queue, until)


def is_new_screen(layout: Layout, before: Screen, screen: Screen) -> bool:
    """Whether half of the lines of text were rewritten. One line among several is only news."""
    rewritten = []
    for slot in layout.slots:
        old, new = slot.ink(before), slot.ink(screen)
        if slot.line.is_text and any(old) and any(new):  # A line that blinks is left out.
            changed, either = (sum(map(int.bit_count, map(op, old, new))) for op in (xor, or_))
            rewritten.append(changed >= _REWRITTEN * either)
    return all(rewritten) or sum(rewritten) >= max(2, len(rewritten) / 2)


class Visit(NamedTuple):
    """A screen as the program left it, the order of its pages then, and how long it was shown."""

    layout: Layout
    screen: Screen
    queue: tuple[int, ...]
    seconds: float


class Turner:
    """Remembers the program's screens, and when each line of the present one changed."""

    def __init__(self, page_seconds: float) -> None:
        self._page_seconds = page_seconds
        self._visits: deque[Visit] = deque(maxlen=_MOST_SCREENS)
        #: The last visit to this screen, if that was too short to show all of its pages.
        self._resumed: Visit | None = None
        #: Counts the new screens that matched none in ``_visits``. The count restarts when a screen
        #: stays long enough to show all of its pages.
        self._unknown_screens = 0
        #: For each slot: when its line last changed, and how long it had rested before that.
        self._changes: dict[Slot, tuple[float, float]] = {}
        self._opened_at = self._laid_out_at = self._menu_until = -math.inf

    def is_about_to_leave(self, now: float) -> bool:
        """Whether the program is likely to replace this screen before another page can be read."""
        visit = self._resumed
        return bool(visit and abs(self._opened_at + visit.seconds - now) <= self._page_seconds / 2)

    def leave(self, layout: Layout, old: Screen, queue: tuple[int, ...], now: float) -> None:
        """Remembers the screen that the program is leaving."""
        seconds = now - self._opened_at
        if seconds >= self._page_seconds * len(queue):
            self._unknown_screens, queue = 0, ()  # The next visit has no pages to catch up on.
        if seconds >= _SHORTEST_VISIT:
            self._visits.appendleft(Visit(layout, old, queue, seconds))

    def open_screen(self, screen: Screen, now: float) -> None:
        visits = self._visits if now - self._opened_at >= _SHORTEST_VISIT else ()
        last = next((v for v in visits if not is_new_screen(v.layout, v.screen, screen)), None)
        self._unknown_screens += last is None
        self._opened_at, self._resumed = now, last if last and last.queue else None

    def start_layout(self, now: float) -> None:
        self._laid_out_at, self._changes = now, {}

    def chosen(
        self, state: PageState, layout: Layout, old: Screen, new: Screen, now: float
    ) -> PageState:
        """Chooses the page for frame ``new``. ``state.due`` is infinite if none was chosen yet."""
        page_of = {slot: number for number in state.pages for slot in layout.pages[number]}
        changed = [
            s for s in layout.slots if old.rows[s.start : s.end] != new.rows[s.start : s.end]
        ]
        news = [page_of[s] for s in self._news(old, new, changed, now) if s in page_of]
        cursor = self._cursor(layout, old, new, changed, now) if len(changed) > 1 else None
        until, in_order = now + self._page_seconds, tuple(sorted(state.queue))
        is_new = now == self._opened_at
        if cursor in page_of:
            return state.turned(now + _CURSOR_SECONDS, page_of[cursor])
        if 0 < len(set(news)) < len(in_order):  # No page stands out if all of them have news.
            return state.turned(until, state.queue[-1] if state.queue[-1] in news else news[0])
        if is_new and self._resumed and len(self._resumed.queue) == len(in_order):
            return state._replace(queue=self._resumed.queue).turned(until)
        if state.due == math.inf or (is_new and self._unknown_screens <= _MOST_SCREENS):
            # A single highlight is a menu's cursor, unless it is on the first line or the last.
            lit = [slot for slot in layout.slots if new.highlights[slot.line.base - 1]]
            front = page_of.get(lit[0]) if len(lit) == 1 and lit[0] in layout.slots[1:-1] else None
            return state._replace(queue=in_order).turned(until, front)
        return state

    def _news(self, old: Screen, new: Screen, changed: list[Slot], now: float) -> list[Slot]:
        """The newest line of a list that grew or scrolled, or else those changed after a rest."""
        rested, written = [], [slot for slot in changed if any(slot.ink(new))]
        for slot in changed:
            last, last_rest = self._changes.get(slot, (self._laid_out_at, 0))
            self._changes[slot] = now, now - last
            rest = now - max(last, self._opened_at)
            if rest >= min(max(2 * last_rest, _SHORTEST_REST), _LONGEST_REST):
                rested.append(slot)
        # Text that appears in blank rows is an added line only if it needed a new layout. A line
        # that merely blinks has kept its slot.
        if now == self._laid_out_at and not any(any(slot.ink(old)) for slot in changed):
            return written[:1]
        if len(changed) > 1 and (rows := _scrolled_by(old, new)):
            return written[-1:] if rows < 0 else written[:1]
        return rested

    def _cursor(
        self, layout: Layout, old: Screen, new: Screen, changed: list[Slot], now: float
    ) -> Slot | None:
        """The line that the user of a menu has just chosen."""
        before, after = _marked(layout, old), _marked(layout, new)
        gained = [slot for slot in after if slot not in before]
        # A box that moves needs a new layout, in which the old box may not be recognised.
        has_lost = not set(before) <= set(after) or now == self._laid_out_at
        # Take the last marked line that changed, since the first may be a title bar.
        chosen = next((slot for slot in reversed(gained or after) if slot in changed), None)
        has_moved = gained and has_lost and (len(changed) == 2 or now > self._opened_at)
        if has_moved or (chosen and _scrolled_by(old, new)):
            self._menu_until = now + _MENU_SECONDS
        elif now > self._opened_at or now >= self._menu_until:
            return _took_mark(old, new, changed)
        return chosen


def is_typed(before: Screen, screen: Screen) -> bool:
    """Whether letters were only added, or whole lines moved up, as they do on a terminal."""
    erased = sum((old & ~new).bit_count() for old, new in zip(before.ink, screen.ink, strict=True))
    # A new letter's cell may erase the edge of the letter before it.
    return erased <= 4 or _scrolled_by(before, screen) < -SHORTEST_TEXT


@lru_cache(maxsize=2)
def _marked(layout: Layout, screen: Screen) -> list[Slot]:
    """The lines that are highlighted, are in a box, or start with ">". Empty if all are."""
    tips, slots = _arrow_tips(screen.ink), []
    for slot in layout.slots:
        rows = [row for row in slot.ink(screen) if row]
        is_boxed = rows and long_run(rows[0] & rows[-1]) and max(map(count_runs, rows)) > 4
        has_arrow = any(slot.start <= y < slot.end for y in tips)
        if screen.highlights[slot.line.base - 1] or is_boxed or has_arrow:
            slots.append(slot)
    return slots if len(slots) < len(layout.slots) else []


def _arrow_tips(rows: Rows) -> list[int]:
    """The row of each ">" tip, where the ink's left edge steps right twice and then back."""
    edges = groupby(range(len(rows)), lambda y: rows[y].bit_length())
    steps = [(edge, next(ys)) for edge, ys in edges]
    fives = (steps[n : n + 5] for n in range(len(steps) - 4))
    return [
        y
        for (a, _), (b, _), (tip, y), (c, _), (d, _) in fives
        if a > b > tip > 0 and d > c > tip and max(abs(a - d), abs(b - c)) <= 1 and a - tip <= 6
    ]


def _took_mark(before: Screen, screen: Screen, changed: list[Slot]) -> Slot | None:
    """The line to which a cursor of any shape has moved, or None.

    That line has gained, row by row, as many lit pixels as another line has lost.
    """
    gains = {}
    for slot in changed:
        pairs = zip(slot.ink(before), slot.ink(screen), strict=True)
        gains[slot] = [gain for old, new in pairs if (gain := new.bit_count() - old.bit_count())]
    for slot, other in permutations(changed, 2):
        if min(gains[slot], default=0) > 0 and gains[other] == [-n for n in gains[slot]]:
            return slot
    return None


def _scrolled_by(before: Screen, screen: Screen) -> int:
    """How many rows down the text has moved, if a third of the changed rows moved alike, or 0."""
    # Three columns at each edge are left out, since a cursor's box may be there.
    inside = (1 << max(screen.width - 3, 3)) - 8
    pairs = [(old & inside, new & inside) for old, new in zip(before.ink, screen.ink, strict=True)]
    changed = [(y, old, new) for y, (old, new) in enumerate(pairs) if old != new]
    places = {old: y for y, old, _ in changed if count_runs(old) > 2}
    moves = {new: y - places[new] for y, _, new in changed if new in places}
    rows, count = max(Counter(moves.values()).items(), key=lambda item: item[1], default=(0, 0))
    return rows if count >= max(4, len(places) / 3) else 0
