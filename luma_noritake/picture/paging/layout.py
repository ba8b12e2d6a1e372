"""Gives each line of a screen its rows on the glass, on one page or on several.

A layout outlasts the frame that it was made for. Each line is fitted into its own slot, so what
happens to one line moves no other.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from PIL import Image

from luma_noritake.picture.convert import centred
from luma_noritake.picture.paging.lines import SHORTEST_TEXT, Line, Screen, image_of
from luma_noritake.picture.paging.merge import in_proportion, lowered, narrowed
from luma_noritake.support.arguments import Size

#: Digits that are merged into fewer rows than this are misread twice as often as before.
_LOWEST_LETTERS = 8
#: The most blank rows that a line keeps above it, and below it.
_WIDEST_MARGIN = 4
#: Lines are lowered in steps of one part in so many.
_STEPS = 16


class Slot(NamedTuple):
    line: Line
    #: The frame's rows that go into this slot. Every row goes into one.
    start: int
    end: int
    #: How many strokes crossed ``start``, as they do where lines touch.
    strokes_cut: int
    #: The rows that it has on the glass, above the baseline and below it.
    above: int = 0
    below: int = 0


#: How many pages there are, how unevenly they are filled, and their slots.
_Paging = tuple[int, int, list[list[Slot]]]


class Layout:
    def __init__(self, screen: Screen, lines: Sequence[Line], room: Size, may_merge: bool) -> None:
        self._room, self._may_merge = room, may_merge
        # Most of a gap goes with the line above it, whose descenders may come to need it.
        cuts = [low.top - (low.top - high.bottom) // 3 for high, low in pairwise(lines)]
        slots = [
            Slot(line, start, end, screen.strokes_into(start))
            for line, start, end in zip(lines, [0, *cuts], [*cuts, screen.height], strict=True)
        ]
        self._has_highlights = any(screen.highlights)
        steps = range(_STEPS // 2 if may_merge else 1)
        sized = (self._sized(screen, slots, step) for step in steps)
        whole = next(filter(self._fits, sized), None)
        pages = [whole] if whole else self._paged(screen, slots)
        self.pages = [self._spaced(page) for page in pages]
        self.slots = [slot for page in self.pages for slot in page]

    def suits(self, screen: Screen) -> bool:
        """Whether each line of another frame can be read in the slot that it falls into."""
        if any(screen.highlights) and not self._has_highlights:
            return False
        for slot in self.slots:
            if screen.strokes_into(slot.start) > slot.strokes_cut + 2:
                return False
            if line := screen.line_within(slot.start, slot.end):
                base = slot.line.base
                height, depth = base - line.top, line.bottom - base
                rows = slot.above - self._margin(slot)
                is_as_planned = height <= max(rows, base - slot.line.top)
                # So much growth is another line, which must not be merged with this one.
                may_merge = self._may_merge and slot.line.top - line.top < SHORTEST_TEXT
                if not (is_as_planned or (may_merge and rows >= _lowest(screen, line.top, base))):
                    return False
                # Only descenders may be pressed into the gap.
                has_descenders = line.base <= base and depth <= height // 3 + 1 and slot.below > 0
                if not (
                    has_descenders or depth < max(slot.below, 1) or line.bottom <= slot.line.bottom
                ):
                    return False
        return True

    def draw(self, screen: Screen, page: Sequence[Slot]) -> Image.Image:
        width = min(screen.width, self._room[0])
        rows: list[int] = []
        for slot in page:
            strip = tuple(self._strip(screen, slot, is_last=slot is page[-1]))
            if width < screen.width:
                strip = narrowed(strip, screen.width, width)
            rows += strip
        return centred(image_of(rows, width), self._room)

    def _strip(self, screen: Screen, slot: Slot, is_last: bool) -> list[int]:
        """The slot's rows of the glass, at the frame's width."""
        base = slot.line.base
        used = [y for y in range(slot.start, slot.end) if screen.ink[y]]
        letters = tuple(screen.ink[min([*used[:1], base]) : base])
        upper = lowered(letters, slot.above - self._margin(slot))
        # Descenders keep out of the gap, unless it is all that they have.
        has_gap = slot.below > 1 and slot.end > slot.line.bottom and not is_last
        lower = lowered(tuple(screen.ink[base : max(used, default=0) + 1]), slot.below - has_gap)
        ink = upper + lower
        if slot.line.is_text:
            ink = in_proportion(ink, letters, len(upper), screen.width)
        last = screen.height - 1
        ys = [min(max(y, 0), last) for y in range(base - slot.above, base + slot.below)]
        rows = [screen.plain[y] & screen.rules for y in ys]
        for y, row in enumerate(ink, slot.above - len(upper)):
            rows[y] |= row
        if not screen.highlights[base - 1]:
            return rows
        return [row ^ screen.highlights[y] for row, y in zip(rows, ys, strict=True)]

    def _margin(self, slot: Slot) -> int:
        """Dark letters need a lit row above and below, and a highlight may move to any line."""
        return int(self._has_highlights and slot.line.is_text and self._room[1] > 8)

    def _sized(self, screen: Screen, slots: Sequence[Slot], step: int) -> list[Slot]:
        """The slots of one page, with the fewest rows that they need once lowered by ``step``."""
        sized = []
        for slot in slots:
            top, base, bottom, is_text = slot.line
            height, depth = base - top, bottom - base
            is_bar = len(set(screen.ink[top:bottom])) <= 3 and not is_text
            lowest = min(height, 4) if is_bar else _lowest(screen, top, base)
            above = max(height - (height * step + _STEPS // 2) // _STEPS, lowest)
            below = max(depth - depth * step // 3, min(depth, 1 + depth // 3))
            if (slot is not slots[-1] and slot.end > bottom) or self._margin(slot):
                below += 1
            # Text always has a row for descenders, which is the gap until they come.
            below = max(below, int(is_text))
            sized.append(slot._replace(above=above + self._margin(slot), below=below))
        return sized

    def _spare(self, slots: Sequence[Slot]) -> int:
        return self._room[1] - sum(slot.above + slot.below for slot in slots)

    def _fits(self, slots: Sequence[Slot]) -> bool:
        return self._spare(slots) >= 0

    def _paged(self, screen: Screen, slots: Sequence[Slot]) -> list[list[Slot]]:
        """The fewest pages that hold the lines at their true size, filled as evenly as can be."""
        best: list[_Paging] = [(0, 0, [])]
        for end in range(1, len(slots) + 1):
            choices: list[_Paging] = []
            for start in reversed(range(end)):
                page = self._sized(screen, slots[start:end], 0)
                if not self._fits(page):
                    if choices:
                        break
                    page = [self._forced(page[0])]
                count, unevenness, pages = best[start]
                choices.append((count + 1, unevenness + self._spare(page) ** 2, [*pages, page]))
            best.append(min(choices))
        return best[-1][2]

    def _forced(self, slot: Slot) -> Slot:
        """A line that is taller than the glass."""
        rows, depth = self._room[1], slot.line.bottom - slot.line.base
        below = max(depth * rows // (slot.above + depth), min(depth, 1), self._margin(slot))
        return slot._replace(above=rows - below, below=below)

    def _spaced(self, page: Sequence[Slot]) -> list[Slot]:
        """Gives the spare rows back as gaps, up to those of the frame."""
        slots, spare = list(page), self._spare(page)
        for margin in range(1, _WIDEST_MARGIN + 1):
            for n, slot in enumerate(slots):
                wanted = min(slot.end, slot.line.bottom + margin + 1) - slot.line.base
                if spare and slot.below < wanted:
                    slots[n], spare = slot._replace(below=slot.below + 1), spare - 1
            for n, slot in enumerate(slots):
                wanted = slot.line.base - max(slot.start, slot.line.top - margin)
                if spare and slot.above < wanted:
                    slots[n], spare = slot._replace(above=slot.above + 1), spare - 1
        # The rest goes above and below the text, and so inside a box.
        texts = [n for n, slot in enumerate(slots) if slot.line.is_text] or [0, len(slots) - 1]
        first, last = texts[0], texts[-1]
        slots[first] = slots[first]._replace(above=slots[first].above + spare // 2)
        slots[last] = slots[last]._replace(below=slots[last].below + spare - spare // 2)
        return slots


def _lowest(screen: Screen, top: int, base: int) -> int:
    """The fewest rows in which these letters do not suffer. Small digits can spare only one."""
    height = base - top
    if height > 12:
        return max(min(height - 2, 14), 3 * height // 5)
    first, second = screen.ink[top], screen.ink[min(top + 1, base - 1)]
    # Only the stems of letters such as "k" rise above the digits.
    has_ascenders = not first & first >> 2 and second.bit_count() > 3 * first.bit_count()
    return min(height, max(_LOWEST_LETTERS, height - 1 - has_ascenders))
