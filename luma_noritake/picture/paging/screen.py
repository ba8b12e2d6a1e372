"""Splits a one-bit frame into layers, which together are called a screen.

Highlights are lit backgrounds behind dark text. Rules are the sides of boxes, and scroll bars.
Figures are large numbers or icons that have several lines beside them. The ink is all the rest.
"""

from functools import reduce
from itertools import groupby
from operator import and_, or_, xor

from PIL import Image

from luma_noritake.picture.paging.lines import Line, figure_columns, find_lines
from luma_noritake.picture.paging.rows import Rows, bands, count_runs, rows_of, runs, union
from luma_noritake.support.caching import cached_property

#: The size of the smallest highlight, in pixels.
_HIGHLIGHT_WIDTH, _HIGHLIGHT_HEIGHT = 24, 7


class Screen:
    """A frame, split into layers. ``highlights``, ``rules`` and ``ink`` have all of its rows."""

    def __init__(self, frame: Image.Image, glass_height: int) -> None:
        self.width, self.height = frame.size
        self.rows = rows_of(frame)
        backgrounds = _highlights(self.rows)
        sides = _upright_rules(list(map(or_, self.rows, backgrounds)))
        #: The lit background behind dark text, such as a menu's chosen line.
        self.highlights = [row & ~side for row, side in zip(backgrounds, sides, strict=True)]
        plain = list(map(xor, self.rows, self.highlights))
        scroll_bar = _scroll_bar(plain)
        #: The sides of a box, and a scroll bar. Left in the ink, they would join the lines.
        self.rules = list(map(or_, _upright_rules(plain), (row & scroll_bar for row in plain)))
        #: All that is left, with every letter lit on dark.
        self.ink: list[int] = list(map(xor, plain, self.rules))
        #: Each large number or icon that is taller than the glass and has several lines beside it,
        #: by its top row. It is taken out of the ink, so that those lines can be paged.
        self.figures: dict[int, tuple[int, ...]] = {}
        for top, bottom in list(bands(self.ink)):
            rows = self.ink[top:bottom]
            if len(rows) > glass_height and (columns := figure_columns(rows)):
                self.figures[top] = tuple(row & columns for row in rows)
                self.ink[top:bottom] = [row & ~columns for row in rows]

    @cached_property
    def lines(self) -> list[Line]:
        return find_lines(self.ink)


def long_run(row: int) -> int:
    """The longest run of lit pixels, if it is long enough for a highlight, or else 0."""
    # A quick test first: after these shifts, a bit survives only in a run that is long enough.
    starts = row
    for shift in (1, 2, 4, 8, _HIGHLIGHT_WIDTH - 16):
        starts &= starts >> shift
    return starts and max(runs(row), key=int.bit_count)


def _highlights(rows: Rows) -> list[int]:
    """For each row, the columns of a block that is mostly lit and has dark letters in it.

    A block starts from a long run of lit pixels, and grows up and down while enough of that run's
    columns are lit.
    """
    highlights, y = [0] * len(rows), 0
    while y < len(rows):
        top, bottom = y, y + 1
        if rows[y].bit_count() >= _HIGHLIGHT_WIDTH and (run := long_run(rows[y])):
            least = 0.4 * run.bit_count()
            while top and not highlights[top - 1] and (rows[top - 1] & run).bit_count() >= least:
                top -= 1
            while bottom < len(rows) and (rows[bottom] & run).bit_count() >= least:
                bottom += 1
            # Widen the run to the whole block, since letters at the block's edge may cut it short.
            columns = next(each for each in runs(union(rows[top:bottom])) if each & run)
            block = [row & columns for row in rows[top:bottom]]
            # A bar has few different rows, and a filled shape has few dark strokes.
            has_letters = len(set(block)) > 3 and max(map(count_runs, block)) > 3
            if len(block) >= _HIGHLIGHT_HEIGHT and has_letters:
                # A row without letters keeps its own width, as at a rounded corner.
                highlights[top:bottom] = [columns if count_runs(r) > 1 else r for r in block]
        y = bottom
    return highlights


def _upright_rules(rows: Rows) -> list[int]:
    """For each row, the strokes that are at most three pixels wide and are taller than letters."""
    length, rules = max(5 * len(rows) // 8, min(len(rows), 28)), [0] * len(rows)
    # Any stroke of that length must pass through all of the middle rows, rows[-length:length].
    for stroke in (run for run in runs(reduce(and_, rows[-length:length])) if run.bit_count() <= 3):
        for top, bottom in bands([row & stroke == stroke for row in rows]):
            if bottom - top >= length:
                rules[top:bottom] = [row | stroke for row in rules[top:bottom]]
    return rules


def _scroll_bar(rows: Rows) -> int:
    """A scroll bar's columns, or 0. It is a separate tall shape in the last eight columns."""
    last = next(runs(union(rows)), 0)
    tall = (part and len(list(equal)) > 10 for part, equal in groupby(row & last for row in rows))
    return last if 0 < last < 1 << 8 and any(tall) else 0
