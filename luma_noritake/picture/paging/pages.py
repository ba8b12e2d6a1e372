"""Decides, frame by frame, whether a frame is scaled or laid out, and which page is in front.

The caller tells the time, and paints. ``show`` runs on the program's threads and ``turn`` on the
link's, so all that they share is one tuple, which is replaced whole.
"""

import math
from collections import deque
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import Any, NamedTuple

from PIL import Image, ImageChops

from luma_noritake.picture.choices import Dither, Fit
from luma_noritake.picture.convert import is_one_bit, monochrome, opaque
from luma_noritake.picture.fit import fitted
from luma_noritake.picture.paging.layout import Layout, Slot
from luma_noritake.picture.paging.lines import (
    Line,
    Screen,
    difference,
    is_dithered,
    is_made_of_text,
)
from luma_noritake.picture.paging.turning import (
    LONGEST_REST,
    Changes,
    Visits,
    is_long_rest,
    is_typed,
    marked,
)
from luma_noritake.support.arguments import Size

PAGE_SECONDS = 3.0
#: The user of a menu must see what the next key will choose.
_CURSOR_SECONDS = 10.0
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
        self._changes, self._visits = Changes(), Visits()
        self._new_layouts = deque([-math.inf] * _ANIMATION_LAYOUTS, _ANIMATION_LAYOUTS)
        self._moving_until = self._last_change = -math.inf
        self._last_rest = 0.0
        #: When the program is expected to go on to another of its screens.
        self._leaves_at = math.inf
        self._blank_since: dict[int, float] = {}

    @property
    def page_count(self) -> int:
        """How many pages are taking turns."""
        return len(self.shown.pages) if self.method is Method.PAGES else 0

    def show(self, frame: Image.Image, now: float) -> None:
        content = frame.mode, frame.tobytes(), frame.getpalette(), frame.info.get("transparency")
        if content != self._frame:
            self.shown, self._frame = self._arranged(frame, now), content

    def turn(self, now: float) -> None:
        """Bring the next page forward, if that is due."""
        shown = self.shown
        # A page that would be replaced before it could be read waits for the next visit.
        if now >= shown.due and shown.pages and abs(self._leaves_at - now) > PAGE_SECONDS / 2:
            number = next(number for number in shown.queue if number in shown.pages)
            turned = _with_in_front(number, shown.pages, shown.queue, now + PAGE_SECONDS)
            if self.shown is shown:
                self.shown = turned

    def _arranged(self, frame: Image.Image, now: float) -> Shown:
        is_auto = self._fit is Fit.AUTO
        flat = _flat_on_dark(frame) if is_auto else frame
        picture = monochrome(flat or frame, self._dither)
        if not picture.getbbox():
            # Many programs clear the display before each frame, which must start nothing anew.
            return self.shown._replace(picture=self._blank, pages={})
        rest, self._last_change = now - self._last_change, now
        has_rested, self._last_rest = is_long_rest(rest, self._last_rest), rest
        before = self._screen
        screen = self._screen = None if not flat and is_dithered(picture) else Screen(picture)
        is_another = not (before and screen) or difference(before, screen) >= 2 / 3
        if before and is_another:
            self._visits.leave(before, self.shown.queue, now)
        if screen is None:
            self._take(None, now)
            return Shown(self._scaled(frame), {})
        visit = self._visits.arrive(screen, now) if is_another else None
        if is_another:
            self._leaves_at = now + visit.seconds if visit else math.inf
        if self._layout is None or not self._keeps(self._layout, screen, is_another, now):
            layout = self._new_layout(screen)
            self._take(layout, now, is_typing=bool(layout and before and is_typed(before, screen)))
        layout = self._layout
        if layout is None:
            return Shown(self._scaled(frame), {})
        drawn = {number: layout.draw(screen, page) for number, page in enumerate(layout.pages)}
        pages = {n: drawn[n] for n in drawn if _has_content(screen, layout.pages[n])} or drawn
        if now < self._moving_until:
            return Shown(self._scaled(frame), pages, tuple(drawn), self._moving_until)
        shown = self.shown
        goes_on = self.method is Method.PAGES and len(shown.queue) == len(drawn)
        self.method = Method.PAGES if len(drawn) > 1 else Method.LINES
        if len(drawn) == 1:
            return Shown(drawn[0], {})
        queue, before = shown.queue if goes_on else tuple(drawn), before or screen
        number_of = {slot: n for n in pages for slot in layout.pages[n]}
        lines = self._changes.lines(layout, before, screen, now)
        changed = [number_of[slot] for slot in lines if slot in number_of]
        cursor = self._changes.cursor(layout, before, screen, is_another, now)
        if cursor in number_of:
            return _with_in_front(number_of[cursor], pages, queue, now + _CURSOR_SECONDS)
        # No page stands out if all were refreshed at once.
        if 0 < len(set(changed)) < len(drawn) and not (is_another and len(lines) > 1):
            front = queue[-1] if queue[-1] in changed else changed[0]
        elif visit and len(visit.queue) == len(drawn) and visit.seconds < PAGE_SECONDS * len(drawn):
            queue = visit.queue
            front = next(number for number in queue if number in pages)
        elif not goes_on or (is_another and (visit or has_rested)):
            marks = (number_of[slot] for slot in marked(layout, screen) if slot in number_of)
            queue, front = tuple(drawn), next(marks, min(pages))
        else:
            return shown._replace(picture=drawn[queue[-1]], pages=pages)
        return _with_in_front(front, pages, queue, now + PAGE_SECONDS)

    def _keeps(self, layout: Layout, screen: Screen, is_another: bool, now: float) -> bool:
        """A line that blinks keeps its slot, but one that has gone gives it up."""
        for slot in layout.slots:
            if not any(screen.ink[slot.start : slot.end]):
                was_blank = slot.start in self._blank_since
                since = self._blank_since.setdefault(slot.start, now)
                if (is_another and not was_blank) or now - since > LONGEST_REST:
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
        """The layout for a frame of text, or None for a picture."""
        lines, is_auto = screen.lines(), self._fit is Fit.AUTO
        if not is_auto:
            lines = [part for line in lines for part in _in_parts(line, self.room[1])]
        is_wanted = is_made_of_text(lines) if is_auto else bool(lines)
        return Layout(screen, lines, self.room, may_merge=is_auto) if is_wanted else None

    def _take(self, layout: Layout | None, now: float, is_typing: bool = False) -> None:
        self._layout, self._blank_since = layout, {}
        self._changes.start_layout(now)
        if is_typing:
            return
        self._new_layouts.append(now)
        if self._fit is Fit.AUTO and now - self._new_layouts[0] < _ANIMATION_SECONDS:
            self._moving_until = now + _SETTLE_SECONDS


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


def _flat_on_dark(frame: Image.Image) -> Image.Image | None:
    """A frame in a few plain colours, less its background, whose shading would hide the lines.

    None for any other frame. In this one, a shade is a bar or an icon and not a photograph.
    """
    if is_one_bit(frame):
        return None
    frame, area = opaque(frame).convert("RGB"), frame.width * frame.height
    colours: Any = sorted(frame.getcolors(4096) or (), reverse=True)[:4]
    if 4 * sum(count for count, _ in colours) < 3 * area:
        return None
    count, background = colours[0]
    if 2 * count < area or max(background) < 64 or min(background) > 216:
        return frame
    marks = ImageChops.difference(frame, Image.new("RGB", frame.size, background))
    return marks if marks.point(lambda level: level // 64).getbbox() else None
