"""Decides, frame by frame, whether a frame is scaled or laid out, and which page is in front.

The caller supplies the time, and does the painting. ``show`` runs on the program's threads, and
``turn`` on the thread that sends to the display. So they share only one ``PageState``, which is
replaced whole.
"""

import math
from collections import deque
from enum import Enum, auto
from typing import Any

from PIL import Image, ImageChops

from luma_noritake.picture.choices import Dither, Fit
from luma_noritake.picture.convert import is_one_bit, monochrome, opaque
from luma_noritake.picture.dots import dots_for
from luma_noritake.picture.fit import fitted
from luma_noritake.picture.paging.layout import Layout, has_content
from luma_noritake.picture.paging.lines import is_made_of_text
from luma_noritake.picture.paging.screen import Screen
from luma_noritake.picture.paging.turning import PageState, Turner, is_new_screen, is_typed
from luma_noritake.support.arguments import Size

PAGE_SECONDS = 3.0
#: A line that is blank for less than this only blinks, and keeps its place.
_BLINK_SECONDS = 10.0
#: A program that needs _ANIMATION_LAYOUTS new layouts within _ANIMATION_SECONDS is animating. Its
#: frames are scaled until _SETTLE_SECONDS after the last such layout.
_ANIMATION_LAYOUTS, _ANIMATION_SECONDS, _SETTLE_SECONDS = 4, 1.5, 1.0


class Method(Enum):
    """How a frame was fitted: scaled whole, laid out on one page, or laid out on several."""

    SCALED = auto()
    LINES = auto()
    PAGES = auto()


class Pager:
    """Fits frames of one ``size`` into ``room``, the size of a display that has fewer rows."""

    def __init__(self, size: Size, room: Size, fit: Fit, dither: Dither) -> None:
        self.size, self.room, self._is_auto, self._dither = size, room, fit is Fit.AUTO, dither
        #: How the last frame that was not blank was fitted.
        self.method: Method | None = None
        self.shown = PageState(Image.new("1", room), {})
        self._frame: object = None
        self._screen: Screen | None = None
        self._layout: Layout | None = None
        self._turner = Turner(PAGE_SECONDS)
        self._layout_times = deque([-math.inf] * _ANIMATION_LAYOUTS, _ANIMATION_LAYOUTS)
        self._animated_until = self._all_lines_seen_at = -math.inf

    @property
    def page_count(self) -> int:
        """How many pages are being turned."""
        return len(self.shown.pages) if self.method is Method.PAGES else 0

    def show(self, frame: Image.Image, now: float) -> None:
        content = frame.mode, frame.tobytes(), frame.getpalette(), frame.info.get("transparency")
        if content != self._frame:
            self.shown, self._frame = self._arranged(frame, now), content

    def turn(self, now: float) -> None:
        """Bring the next page forward, if that is due."""
        shown = self.shown
        if now >= shown.due and shown.pages and not self._turner.is_about_to_leave(now):
            turned = shown.turned(now + PAGE_SECONDS)
            if self.shown is shown:
                self.shown = turned

    def _arranged(self, frame: Image.Image, now: float) -> PageState:
        """Scales a frame or draws its pages, and chooses the page to show."""
        plain = _without_background(frame) if self._is_auto else frame
        picture = monochrome(plain or frame, self._dither)
        if not picture.getbbox():
            # Many programs clear the display before each frame, so a blank one restarts nothing.
            return self.shown._replace(picture=Image.new("1", self.room), pages={})
        screen = None if not plain and _is_dithered(picture) else Screen(picture, self.room[1])
        before, layout, self._screen = self._screen, self._layout, screen
        is_new = not (layout and before and screen) or is_new_screen(layout, before, screen)
        if is_new and layout and before:
            self._turner.leave(layout, before, self.shown.queue, now)
        if is_new and screen:
            self._turner.open_screen(screen, now)
        if not (layout and screen and self._keeps(layout, screen, is_new, now)):
            layout = self._lay_out(before, screen, now)
        if not (layout and screen):
            return PageState(self._scaled(frame), {})
        drawn = {number: layout.draw(screen, page) for number, page in enumerate(layout.pages)}
        pages = {n: drawn[n] for n in drawn if has_content(screen, layout.pages[n])} or drawn
        if now < self._animated_until:
            return PageState(self._scaled(frame), pages, tuple(drawn), self._animated_until)
        shown, state = self.shown, PageState(drawn[0], pages, tuple(drawn))
        if self.method is Method.PAGES and len(shown.queue) == len(drawn):
            state = shown._replace(picture=drawn[shown.queue[-1]], pages=pages)
        self.method = Method.PAGES if len(drawn) > 1 else Method.LINES
        if len(drawn) == 1:
            return PageState(drawn[0], {})
        return self._turner.chosen(state, layout, before or screen, screen, now)

    def _keeps(self, layout: Layout, screen: Screen, is_new: bool, now: float) -> bool:
        """Whether to reuse the last frame's layout.

        If the text was rewritten (``is_new``), its lines must have the same baselines as before.
        """
        if all(any(slot.ink(screen)) for slot in layout.slots):
            self._all_lines_seen_at = now
        baselines = [slot.line.base for slot in layout.slots]
        if is_new and [line.base for line in screen.lines] != baselines:
            return False
        return now - self._all_lines_seen_at <= _BLINK_SECONDS and layout.suits(screen)

    def _lay_out(self, before: Screen | None, screen: Screen | None, now: float) -> Layout | None:
        """Makes a new layout, or None for a picture, and notes whether the program is animating."""
        self._layout, self._all_lines_seen_at = None, now
        self._turner.start_layout(now)
        if screen and screen.lines and (not self._is_auto or is_made_of_text(screen.lines)):
            self._layout = Layout(screen, self.room, may_merge=self._is_auto)
        if self._is_auto and not (self._layout and before and screen and is_typed(before, screen)):
            self._layout_times.append(now)
            if now - self._layout_times[0] < _ANIMATION_SECONDS:
                self._animated_until = now + _SETTLE_SECONDS
        return self._layout

    def _scaled(self, frame: Image.Image) -> Image.Image:
        self.method = Method.SCALED
        return fitted(frame, self.room, dither=self._dither)


def _is_dithered(picture: Image.Image) -> bool:
    """Whether a picture has many lone dots and pinholes, as dithering has and text has not."""
    dots = dots_for(picture.size)
    ink = dots.pack(picture)
    ink = min(ink, dots.all ^ ink, key=int.bit_count)
    left, right = dots.left(ink), dots.right(ink)
    row = left | ink | right
    lone = ink & ~(left | right | dots.up(row) | dots.down(row))
    holes = ~ink & left & right & dots.up(ink) & dots.down(ink)
    return 7 * (lone | holes).bit_count() > ink.bit_count()


def _without_background(frame: Image.Image) -> Image.Image | None:
    """The frame with any coloured background made black, since dithering that would hide the text.

    Returns None if the frame is one-bit, is not drawn in a few plain colours, or has nothing on its
    coloured background.
    """
    if is_one_bit(frame):
        return None
    frame, area = opaque(frame).convert("RGB"), frame.width * frame.height
    colours: Any = sorted(frame.getcolors(4096) or (), reverse=True)[:4]
    if 4 * sum(count for count, _ in colours) < 3 * area:
        return None
    count, background = colours[0]
    # Nearly black and nearly white are not dithered, so they can stay.
    if 2 * count < area or max(background) < 64 or min(background) > 216:
        return frame
    marks = ImageChops.difference(frame, Image.new("RGB", frame.size, background))
    return marks if marks.point(lambda level: level // 64).getbbox() else None
