"""Divides a frame's lines into pages, and gives each line a slot: its rows on the display.

- Lines that touch keep their size and their distance, and share a page if they fit on one.
- A line stays on the same page as the line above or below it, whichever is nearer.
- Of the gaps between lines where a page could end, the widest is preferred.
- Letters lose height only to avoid a second page, or if they are taller than the glass.

A layout is reused for later frames while their lines fit its slots, so a change to one line moves
no other.

A stroke is a run of lit pixels in one row. A bar is a wide, plain shape, such as a progress bar.
``screen.py`` defines a screen, and its ink, highlights, rules and figures.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise, product
from operator import add
from typing import NamedTuple

from PIL import Image

from luma_noritake.picture.convert import centred
from luma_noritake.picture.paging import merge
from luma_noritake.picture.paging.lines import Line, is_bar, letter_height, strokes_into
from luma_noritake.picture.paging.rows import Rows, image_of
from luma_noritake.picture.paging.screen import Screen
from luma_noritake.support.arguments import Size

#: Gaps between lines of text count as equal if they differ by at most this many rows. Even at a
#: fixed pitch the gaps vary, since only some lines have tall letters.
_GAP_TOLERANCE = 2


class Slot(NamedTuple):
    line: Line
    #: The frame's rows that go into this slot. Every row of the frame goes into some slot.
    start: int
    end: int
    #: In how many places this line's lit pixels touch those of the line above.
    strokes_above: int
    #: The rows that the slot has on the glass, above the baseline and below it.
    above: int = 0
    below: int = 0

    def ink(self, screen: Screen) -> list[int]:
        return screen.ink[self.start : self.end]


class Layout:
    """The slots of a screen's lines, in pages of size ``room``.

    With ``may_merge``, lines may lose height so as to fit on one page. Without it they keep their
    height where they can, and a tall picture is cut into pages.
    """

    def __init__(self, screen: Screen, room: Size, may_merge: bool) -> None:
        self._screen, self._room, self._may_merge = screen, room, may_merge
        self._has_highlights = any(screen.highlights)
        lines = screen.lines if may_merge else list(_in_parts(screen.lines, room[1]))
        # Most of a gap goes with the line above it, whose descenders may come to need it.
        cuts = [low.top - (low.top - high.bottom) // 3 for high, low in pairwise(lines)]
        slots = [
            Slot(line, start, end, strokes_into(screen.ink, start))
            for line, start, end in zip(lines, [0, *cuts], [*cuts, screen.height], strict=True)
        ]
        pages = [slots] if sum(self._sizes(slots, may_merge)) <= room[1] else self._paged(slots)
        self.pages = [self._filled(page) for page in pages]
        self.slots = list(chain(*self.pages))

    def suits(self, screen: Screen) -> bool:
        """Whether each line of another frame can be read in the slot that it falls into."""
        has_margins = self._has_highlights or not any(screen.highlights)
        return has_margins and all(self._holds(slot, screen) for slot in self.slots)

    def draw(self, screen: Screen, page: Sequence[Slot]) -> Image.Image:
        strips = [self._strip(screen, slot, page) for slot in page]
        if screen.figures or any(slot.strokes_above for slot in page[1:]):
            # Join the strips, since a shape that spans several slots must be narrowed in one piece.
            strips = [_with_figures(screen, page, list(chain(*strips)))]
        if (width := min(screen.width, self._room[0])) < screen.width:
            strips = [merge.narrowed(tuple(strip), screen.width, width) for strip in strips]
        return centred(image_of(list(chain(*strips)), width), self._room)

    def _holds(self, slot: Slot, screen: Screen) -> bool:
        """Whether the screen's ink in this slot's part of the frame still fits the slot."""
        # If this line and the one above were apart when the layout was made, they must still be
        # apart. If they touched, the number of places where they touch may grow by up to two.
        if strokes_into(screen.ink, slot.start) > (slot.strokes_above and slot.strokes_above + 2):
            return False
        planned, room = slot.line, slot.above - self._margin(slot)
        used = [y for y in range(slot.start, slot.end) if screen.ink[y]] or [planned.top]
        top, bottom = used[0], used[-1] + 1
        fits_above = top >= min(planned.top, planned.base - room) or (
            # New ink above the line may be merged into it, if it is no taller than ascenders are.
            self._may_merge
            and planned.top - top <= (planned.base - top) // 2
            and merge.least_height(screen.ink[top : planned.base]) <= room
        )
        fits_below = bottom <= max(planned.bottom, planned.base + slot.below - 1) or (
            # New descenders may be squeezed into the gap, as long as the baseline has not moved.
            slot.below > 0
            and bottom - planned.base <= (planned.base - top) // 3 + 1
            and top + letter_height(screen.ink[top:bottom]) <= planned.base
        )
        return fits_above and fits_below

    def _strip(self, screen: Screen, slot: Slot, page: Sequence[Slot]) -> Rows:
        """Draws one slot: as many rows as it has on the glass, still at the frame's width."""
        base = slot.line.base
        used = [y for y in range(slot.start, slot.end) if screen.ink[y]]
        letters = tuple(screen.ink[min([*used[:1], base]) : base])
        descenders = tuple(screen.ink[base : max(used, default=0) + 1])
        # Descenders keep out of the gap below the line, unless they have no other row.
        has_gap = slot.below > 1 and slot.end > slot.line.bottom and slot is not page[-1]
        above = min(len(letters), slot.above - self._margin(slot))
        below = min(len(descenders), slot.below - has_gap)
        if len(letters) > max(above, merge.TALLEST_MERGED):
            # Narrow only text that is alone on its page. Narrowing moves things sideways, so icons
            # or values would no longer line up with their labels in the other lines.
            may_narrow = slot.line.is_text and len(page) == 1
            ink = merge.scaled(letters + descenders, screen.width, above + below, may_narrow)
        else:
            ink = merge.shortened(letters, above) + merge.shortened(descenders, below)
        rows = [0] * (slot.above - above) + list(ink) + [0] * (slot.below - below)
        for y in range(max(base - slot.above, 0), min(base + slot.below, screen.height)):
            highlight = screen.highlights[base - 1] and screen.highlights[y]
            rows[y - base + slot.above] ^= screen.rules[y] ^ highlight
        return rows

    def _margin(self, slot: Slot) -> bool:
        """Whether to keep a blank row above the letters, in case this line is highlighted later."""
        has_room = self._room[1] > 8 and not slot.strokes_above
        return self._has_highlights and slot.line.is_text and has_room

    def _sizes(self, page: Sequence[Slot], is_shortened: bool) -> list[int]:
        """The rows that a page needs: two numbers for each slot, above and below its baseline."""
        sizes = []
        for slot in page:
            top, base, bottom, is_text = slot.line
            ink, height, depth = self._screen.ink, base - top, bottom - base
            is_joined = slot.strokes_above or strokes_into(ink, slot.end)
            if is_bar(ink[top:bottom]) and not is_joined:
                height = min(height, 4)  # A bar reads the same at any height.
            elif is_shortened and not is_joined:
                height, depth = merge.least_height(ink[top:base]), min(depth, 1 + depth // 3)
            # A blank row follows each line. A page's last line needs it only if that line is text,
            # which may get descenders or a highlight later.
            keeps_row = is_text and not is_joined and (self._margin(slot) or not depth)
            has_gap = slot.end > bottom and (slot is not page[-1] or keeps_row)
            sizes += [height + self._margin(slot), depth + has_gap]
        return sizes

    def _paged(self, slots: Sequence[Slot]) -> list[Sequence[Slot]]:
        """Divides the slots, at their true size, into the pages that cost least.

        A cost is a tuple, compared in this order: the strokes that page breaks cut through, the
        lines parted from their nearer neighbour, the number of pages, the breaks that are not at a
        widest gap, and how unevenly the pages are filled.
        """
        # For each number of slots from the top: the least cost, and the pages that give it.
        best: list[tuple[tuple[int, ...], list[Sequence[Slot]]]] = [((0, 0, 0, 0, 0), [])]
        for end, (strokes, is_parted, is_narrow) in enumerate([*_breaks(slots), (0, 0, 0)], 1):
            choices = []
            for start in reversed(range(end)):
                spare = self._room[1] - sum(self._sizes(slots[start:end], is_shortened=False))
                if spare < 0 and end - start > 1:
                    break
                so_far, pages = best[start]
                cost = tuple(map(add, so_far, (strokes, is_parted, 1, is_narrow, spare**2)))
                choices.append((cost, [*pages, slots[start:end]]))
            best.append(min(choices))
        return best[-1][1]

    def _filled(self, page: Sequence[Slot]) -> list[Slot]:
        """Gives each slot its least size, then shares out the spare rows one at a time."""
        ink, rows, sizes = self._screen.ink, self._room[1], self._sizes(page, is_shortened=True)
        if sum(sizes) > rows:  # The page is one line that is taller than the glass.
            below = min(sizes[1], page[0].line.bottom - page[0].line.base, rows // 4)
            sizes = [rows - below, below]
        in_frame = []
        for (_, base, bottom, _), start, end, *_ in page:
            # Lines that do not touch may get a blank row between them, even if the frame had none.
            in_frame += [base - start, max(end, bottom + (not strokes_into(ink, end))) - base]
        # Spare rows first bring the letters back to their true size. The rest go to the gaps
        # between lines, up to their size in the frame, and to the page's top and bottom margins.
        for limits in self._sizes(page, is_shortened=False), [rows, *in_frame[1:-1], rows]:
            for _, n in product(range(rows - sum(sizes)), range(len(sizes))):
                if sizes[n] < limits[n] and sum(sizes) < rows:
                    sizes[n] += 1
        return [s._replace(above=sizes[2 * n], below=sizes[2 * n + 1]) for n, s in enumerate(page)]


def has_content(screen: Screen, page: Sequence[Slot]) -> bool:
    """Whether a page is worth showing. A lone rule, such as the bottom of a box, is not."""
    return any(any(slot.ink(screen)) and slot.line.bottom - slot.line.top > 1 for slot in page)


def _in_parts(lines: Sequence[Line], rows: int) -> Iterator[Line]:
    """Cuts a picture that is taller than the glass into pages."""
    for line in lines:
        ends = pairwise([*range(line.top, line.bottom, rows), line.bottom])
        yield from [line] if line.is_text else (Line(top, end, end, False) for top, end in ends)


def _breaks(slots: Sequence[Slot]) -> Iterator[tuple[int, int, int]]:
    """The costs of ending a page at each gap between two slots.

    They are the strokes that cross the gap, whether the gap just above or below it is wider, and
    whether any gap on the screen is wider.
    """
    pairs = list(pairwise(slot.line for slot in slots))
    # A bar that stands midway between two lines belongs to the one above it.
    gaps = [low.top - high.base - (0 if low.is_text else 0.5) for high, low in pairs]
    for n, (_, line) in enumerate(pairs[:-1]):
        # A line that is one row high is a horizontal rule, and a good place to end a page. So the
        # wider of the gaps above and below it is counted as both together, plus _GAP_TOLERANCE.
        if line.bottom - line.top == 1:
            gaps[n + (gaps[n + 1] > gaps[n])] = gaps[n] + gaps[n + 1] + _GAP_TOLERANCE
    for n, (high, low) in enumerate(pairs):
        gap = gaps[n] + (_GAP_TOLERANCE if high.is_text and low.is_text else 0)
        yield slots[n + 1].strokes_above, gap < max(gaps[max(n - 1, 0) : n + 2]), gap < max(gaps)


def _with_figures(screen: Screen, page: Sequence[Slot], rows: list[int]) -> Rows:
    """Adds each large number or icon to a page's rows, scaled to match the lines beside it."""
    lines = [slot.line for slot in page for _ in range(slot.above + slot.below)]
    for top, figure in screen.figures.items():
        ys = [y for y, line in enumerate(lines) if top <= line.top < top + len(figure)]
        for y, row in zip(ys, merge.shrunk(figure, len(ys)) if ys else (), strict=True):
            rows[y] ^= row
    return rows
