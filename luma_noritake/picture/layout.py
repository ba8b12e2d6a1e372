"""Gives each line of a screen its rows on the glass, on one page or on several.

A layout outlasts the frame that it was made for. Each line is fitted into its own slot, so what
happens to one line moves no other.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from PIL import Image

from luma_noritake.arguments import Size
from luma_noritake.picture.convert import centred
from luma_noritake.picture.lines import Line, Screen, image_of, union
from luma_noritake.picture.merge import lowered, narrowed

#: Below this many rows, as in a 5x7 font, merging makes digits alike.
_LOWEST_LETTERS = 7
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
        # Dark letters need a lit row above them.
        self._edge = int(any(screen.highlights) and room[1] > 8)
        steps = range(_STEPS // 2 if may_merge else 1)
        sized = (self._sized(screen, slots, step) for step in steps)
        whole = next(filter(self._fits, sized), None)
        pages = [whole] if whole else self._paged(screen, slots)
        self.pages = [self._spaced(page) for page in pages]
        self.slots = [slot for page in self.pages for slot in page]

    def suits(self, screen: Screen) -> bool:
        """Whether each line of another frame can be read in the slot that it falls into."""
        for slot in self.slots:
            if screen.strokes_into(slot.start) > slot.strokes_cut + 2:
                return False
            if line := screen.line_within(slot.start, slot.end):
                base = slot.line.base
                height, depth = base - line.top, line.bottom - base
                is_as_planned = height <= max(slot.above, base - slot.line.top)
                if not (is_as_planned or (self._may_merge and slot.above >= _lowest(height))):
                    return False
                # Only descenders may be pressed into the gap.
                has_descenders = line.base <= base and depth <= height // 3 + 1 and slot.below > 0
                if not (has_descenders or depth < slot.below or line.bottom <= slot.line.bottom):
                    return False
        return True

    def draw(self, screen: Screen, page: Sequence[Slot]) -> Image.Image:
        strips = [[0] * self._edge] + [_drawn(screen, slot) for slot in page]
        for slot, before, strip in zip(page, strips, strips[1:], strict=False):
            if ground := screen.highlights[slot.line.base - 1]:
                strip[:] = [row ^ ground for row in strip]
                before[-1:] = [row | ground for row in before[-1:]]
        strips[:2] = [strips[0] + strips[1]]
        width = min(screen.width, self._room[0])
        rows: list[int] = []
        for slot, strip in zip(page, strips, strict=True):
            is_too_wide = width < screen.width
            rows += (
                narrowed(tuple(strip), screen.width, width, slot.line.is_text)
                if is_too_wide
                else strip
            )
        return centred(image_of(rows, width), self._room)

    def _sized(self, screen: Screen, slots: Sequence[Slot], step: int) -> list[Slot]:
        """The slots of one page, with the fewest rows that they need once lowered by ``step``."""
        sized = []
        for slot in slots:
            top, base, bottom, is_text = slot.line
            height, depth = base - top, bottom - base
            is_bar = len(set(screen.ink[top:bottom])) <= 3 and not is_text
            lowest = min(height, 4) if is_bar else _lowest(height)
            above = max(height - (height * step + _STEPS // 2) // _STEPS, lowest)
            below = max(depth - depth * step // 3, min(depth, 1 + depth // 3))
            if slot is not slots[-1]:
                below += slot.end > bottom
            elif is_text:
                below = max(below + self._edge, 1)
            sized.append(slot._replace(above=above, below=below))
        return sized

    def _spare(self, slots: Sequence[Slot]) -> int:
        return self._room[1] - self._edge - sum(slot.above + slot.below for slot in slots)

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
        rows, depth = self._room[1] - self._edge, slot.line.bottom - slot.line.base
        below = -(-depth * (rows - 1) // (slot.above + depth)) if rows > 8 else min(depth, 1)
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
        return slots


def _lowest(height: int) -> int:
    """The fewest rows in which letters of this height do not suffer."""
    return min(height, max(_LOWEST_LETTERS, min(-(-3 * height // 4), 12), 3 * height // 5))


def _drawn(screen: Screen, slot: Slot) -> list[int]:
    base = slot.line.base
    top = next((y for y in range(slot.start, base) if screen.ink[y]), base)
    upper = _folded(screen.plain[slot.start : base][::-1], max(slot.above, base - top))[::-1]
    if len(upper) > slot.above:
        upper = list(lowered(tuple(upper), slot.above, screen.width))
    lower = screen.plain[base : slot.end]
    depth = max((n + 1 for n, row in enumerate(screen.ink[base : slot.end]) if row), default=0)
    # Descenders leave the gap alone if the layout has made room for both.
    room = slot.below - (slot.below > 1 and slot.end > slot.line.bottom)
    if depth > room > 0:
        lower[:depth] = lowered(tuple(lower[:depth]), room, screen.width)
    return upper + _folded(lower, slot.below)


def _folded(rows: list[int], count: int) -> list[int]:
    """Exactly so many rows. Those beyond, which hold at most upright rules, go into the last."""
    if len(rows) <= count:
        return rows + [0] * (count - len(rows))
    return [*rows[: count - 1], union(rows[count - 1 :])] if count else []
