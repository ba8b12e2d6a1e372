"""Decides, frame by frame, whether a frame is scaled or laid out, and which page is in front.

The caller tells the time, and paints. ``show`` runs on the program's threads and ``turn`` on the
link's, so all that they share is one tuple, which is replaced whole.
"""

import math
from collections import deque
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise, permutations
from typing import NamedTuple

from PIL import Image

from luma_noritake.arguments import Size
from luma_noritake.picture.choices import Dither, Fit
from luma_noritake.picture.convert import monochrome
from luma_noritake.picture.fit import fitted
from luma_noritake.picture.layout import Layout, Slot
from luma_noritake.picture.lines import Line, Screen, is_dithered, is_made_of_text

PAGE_SECONDS = 3.0
#: A line's change is news after a rest of twice its last one, but within these seconds.
_SHORTEST_REST, _LONGEST_REST = 3.0, 10.0
#: So many new layouts within so many seconds are an animation, until it has rested for the last.
_ANIMATION_LAYOUTS, _ANIMATION_SECONDS, _SETTLE_SECONDS = 4, 1.5, 1.0


class Method(Enum):
    SCALED = auto()
    LINES = auto()
    PAGES = auto()


class Shown(NamedTuple):
    #: What the glass should show now.
    picture: Image.Image
    #: The pages that have something on them, by number.
    pages: dict[int, Image.Image]
    #: The pages' numbers: first the one that has waited longest, and last the one in front.
    queue: tuple[int, ...] = ()
    #: When to bring the next page forward.
    due: float = math.inf


class Pager:
    """Fits the frames of one size into a room that has fewer rows."""

    def __init__(self, size: Size, room: Size, fit: Fit, dither: Dither) -> None:
        self.size, self.room, self._fit, self._dither = size, room, fit, dither
        #: What became of the last frame that was not blank.
        self.method: Method | None = None
        self._blank = Image.new("1", room)
        self.shown = Shown(self._blank, {})
        self._frame: object = None
        self._screen: Screen | None = None
        self._layout: Layout | None = None
        self._new_layouts = deque([-math.inf] * _ANIMATION_LAYOUTS, _ANIMATION_LAYOUTS)
        self._moving_until = self._last_change = self._laid_out = -math.inf
        #: For each slot's first row: when it last changed, and how long it had rested before.
        self._changes: dict[int, tuple[float, float]] = {}
        self._blank_since: dict[int, float] = {}

    def show(self, frame: Image.Image, now: float) -> None:
        content = frame.mode, frame.tobytes(), frame.getpalette(), frame.info.get("transparency")
        if content != self._frame:
            self.shown, self._frame = self._arranged(frame, now), content

    def turn(self, now: float) -> None:
        """Bring the next page forward, if that is due."""
        shown = self.shown
        if now >= shown.due and shown.pages:
            number = next(number for number in shown.queue if number in shown.pages)
            turned = _with_in_front(number, shown.pages, shown.queue, now + PAGE_SECONDS)
            if self.shown is shown:
                self.shown = turned

    def _arranged(self, frame: Image.Image, now: float) -> Shown:
        picture = monochrome(frame, self._dither)
        if not picture.getbbox():
            # Many programs clear the display before each frame, which must start nothing anew.
            return self.shown._replace(picture=self._blank, pages={})
        if self._fit is Fit.AUTO and is_dithered(picture):
            self._take(None, now)
            return Shown(self._scaled(frame), {})
        screen = Screen(picture)
        before, self._screen = self._screen or screen, screen
        is_another = _is_another_screen(before, screen)
        if self._layout is None or not self._keeps(self._layout, screen, is_another, now):
            self._take(self._new_layout(screen), now)
        layout = self._layout
        if layout is None:
            return Shown(self._scaled(frame), {})
        drawn = {number: layout.draw(screen, page) for number, page in enumerate(layout.pages)}
        pages = {n: drawn[n] for n in drawn if _has_content(screen, layout.pages[n])} or drawn
        numbers = tuple(drawn)
        if now < self._moving_until:
            return Shown(self._scaled(frame), pages, numbers, self._moving_until)
        was_paged = self.method is Method.PAGES
        self.method = Method.PAGES if len(drawn) > 1 else Method.LINES
        has_rested = now - self._last_change >= _SHORTEST_REST
        news = self._page_with_news(layout, before, screen, now)
        if len(drawn) == 1:
            return Shown(drawn[0], {})
        shown = self.shown
        if not was_paged or len(shown.queue) != len(drawn) or (is_another and has_rested):
            highlighted = (n for n in pages if any(_highlight(screen, s) for s in layout.pages[n]))
            return _with_in_front(next(highlighted, min(pages)), pages, numbers, now + PAGE_SECONDS)
        if news in pages:
            return _with_in_front(news, pages, shown.queue, now + PAGE_SECONDS)
        return shown._replace(picture=drawn[shown.queue[-1]], pages=pages)

    def _keeps(self, layout: Layout, screen: Screen, is_another: bool, now: float) -> bool:
        """A line that blinks keeps its slot, but one that has gone gives it up."""
        for slot in layout.slots:
            if not any(screen.ink[slot.start : slot.end]):
                was_blank = slot.start in self._blank_since
                since = self._blank_since.setdefault(slot.start, now)
                if (is_another and not was_blank) or now - since > _LONGEST_REST:
                    return False
            else:
                self._blank_since.pop(slot.start, None)
        if is_another and self._fit is Fit.AUTO and not is_made_of_text(screen.lines()):
            return False
        return layout.suits(screen)

    def _scaled(self, frame: Image.Image) -> Image.Image:
        self.method = Method.SCALED
        return fitted(frame, self.room, dither=self._dither)

    def _new_layout(self, screen: Screen) -> Layout | None:
        """None for a picture."""
        lines, is_auto = screen.lines(), self._fit is Fit.AUTO
        if not is_auto:
            lines = [part for line in lines for part in _in_parts(line, self.room[1])]
        is_wanted = is_made_of_text(lines) if is_auto else bool(lines)
        return Layout(screen, lines, self.room, may_merge=is_auto) if is_wanted else None

    def _take(self, layout: Layout | None, now: float) -> None:
        self._layout, self._laid_out, self._changes, self._blank_since = layout, now, {}, {}
        self._new_layouts.append(now)
        if self._fit is Fit.AUTO and now - self._new_layouts[0] < _ANIMATION_SECONDS:
            self._moving_until = now + _SETTLE_SECONDS

    def _page_with_news(
        self, layout: Layout, before: Screen, screen: Screen, now: float
    ) -> int | None:
        """The page that a menu's cursor has moved to, or that has changed after a long rest."""
        changed = [
            (number, slot)
            for number, page in enumerate(layout.pages)
            for slot in page
            if before.rows[slot.start : slot.end] != screen.rows[slot.start : slot.end]
        ]
        rested = []
        for number, slot in changed:
            last, last_rest = self._changes.get(slot.start, (self._laid_out, 0))
            self._changes[slot.start], self._last_change = (now, now - last), now
            if now - last >= min(max(2 * last_rest, _SHORTEST_REST), _LONGEST_REST):
                rested.append(number)
        for (number, slot), (_, other) in permutations(changed, 2):
            if _took_cursor(before, screen, slot, other):
                return number
        front = self.shown.queue[-1:]
        if len(set(rested)) == len(layout.pages):
            return None  # All was refreshed at once.
        return next((number for number in (*front, *rested) if number in rested), None)


def _with_in_front(
    number: int, pages: dict[int, Image.Image], queue: tuple[int, ...], due: float
) -> Shown:
    return Shown(pages[number], pages, (*(each for each in queue if each != number), number), due)


def _in_parts(line: Line, rows: int) -> list[Line]:
    """A picture that is taller than the glass is cut anywhere, if the user asks for pages."""
    if line.is_text or line.bottom - line.top <= rows:
        return [line]
    ends = [*range(line.top, line.bottom, rows), line.bottom]
    return [Line(top, bottom, bottom, False) for top, bottom in pairwise(ends)]


def _has_content(screen: Screen, page: Sequence[Slot]) -> bool:
    """A rule alone, such as the bottom of a box, is not worth a page."""
    return any(
        any(screen.ink[slot.start : slot.end]) and slot.line.bottom - slot.line.top > 1
        for slot in page
    )


def _is_another_screen(before: Screen, screen: Screen) -> bool:
    """Whether most has changed, of the rows that are in use in both. A blink is not counted."""
    pairs = [(old, new) for old, new in zip(before.ink, screen.ink, strict=True) if old and new]
    changed = sum((old ^ new).bit_count() for old, new in pairs)
    return 3 * changed >= 2 * sum((old | new).bit_count() for old, new in pairs)


def _highlight(screen: Screen, slot: Slot) -> int:
    return screen.highlights[slot.line.base - 1]


def _took_cursor(before: Screen, screen: Screen, slot: Slot, other: Slot) -> bool:
    """Whether a highlight, or a mark such as ``>``, has moved from the other line to this one."""
    if _highlight(screen, slot) and not _highlight(before, slot):
        return bool(_highlight(before, other)) and not _highlight(screen, other)
    gained = _only_added(before.ink[slot.start : slot.end], screen.ink[slot.start : slot.end])
    lost = _only_added(screen.ink[other.start : other.end], before.ink[other.start : other.end])
    return bool(gained) and gained == lost


def _only_added(old: Sequence[int], new: Sequence[int]) -> list[int]:
    """The rows of what was added, or none if anything was taken away too."""
    pairs = list(zip(old, new, strict=True))
    return [] if any(was & ~now for was, now in pairs) else [a ^ b for a, b in pairs if a != b]
