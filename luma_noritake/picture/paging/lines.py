"""Finds the lines of text in a one-bit frame.

A row of pixels is an integer here, with the leftmost pixel in the highest bit, so that a frame
takes a few hundred operations rather than one for each pixel.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from operator import or_, xor
from typing import NamedTuple

from PIL import Image

from luma_noritake.picture.dots import dots_for

#: In rows: the smallest letters, and the largest that scaling the frame would not serve as well.
SHORTEST_TEXT, _TALLEST_TEXT = 5, 40
#: A highlight has a lit run of this many pixels, and at least this many rows.
_HIGHLIGHT_WIDTH, _HIGHLIGHT_HEIGHT = 24, 7


class Line(NamedTuple):
    """A band of rows that belong together: text, a bar or a rule. The ends are exclusive."""

    top: int
    #: The rows from here to ``bottom`` hold only descenders.
    base: int
    bottom: int
    is_text: bool


class Screen:
    """A frame, taken apart into what is written and what it is written on."""

    def __init__(self, frame: Image.Image) -> None:
        self.width, self.height = frame.size
        self.rows = rows_of(frame)
        backgrounds = _highlights(self.rows)
        sides = _upright_rules(list(map(or_, self.rows, backgrounds)))
        #: The lit background behind dark text, such as a menu's chosen line.
        self.highlights = [background & ~sides for background in backgrounds]
        #: The rows with their highlights undone, so that all text is lit on dark.
        self.plain: list[int] = list(map(xor, self.rows, self.highlights))
        #: The columns of a box's sides or a scroll bar, which would join all the lines.
        self.rules = _upright_rules(self.plain) | _scroll_bar(self.plain)
        self.ink = [row & ~self.rules for row in self.plain]

    def lines(self) -> list[Line]:
        bands: list[tuple[int, int]] = []
        for top, bottom in _spans(self.ink):
            if bands and self._is_dots_above(*bands[-1], top):
                top = bands.pop()[0]
            bands += self._split(top, bottom)
        lines = (self.line_within(top, bottom) for top, bottom in bands)
        is_alone = len(bands) == 1
        return [line._replace(is_text=self._is_text(line, is_alone)) for line in lines if line]

    def line_within(self, start: int, end: int) -> Line | None:
        """All the ink in these rows as one line, which is not checked for being text."""
        used = [y for y in range(start, end) if self.ink[y]]
        if not used:
            return None
        top, bottom = used[0], used[-1] + 1
        # The baseline is where the ink falls off most.
        highest = max(bottom - (bottom - top + 1) // 4, min(top + SHORTEST_TEXT, bottom))
        counts = [row.bit_count() for row in self.ink[highest - 1 : bottom]] + [0]
        _, below = max((counts[n] - counts[n + 1], n) for n in range(len(counts) - 1))
        return Line(top, highest + below, bottom, False)

    def strokes_into(self, y: int) -> int:
        """How many strokes a cut above this row would go through."""
        above = self.ink[y - 1] if y else 0
        return runs_in(self.ink[y] & widened(above))

    def _joined(self, y: int) -> float:
        """The share of the ink in this row and the one above that touches across them."""
        above, below = self.ink[y - 1], self.ink[y]
        touching = (above & widened(below)).bit_count() + (below & widened(above)).bit_count()
        # The constant favours the sparse rows between descenders and ascenders.
        return touching / (above.bit_count() + below.bit_count() + 16)

    def _is_dots_above(self, top: int, bottom: int, next_top: int) -> bool:
        """The dot of an i and an accent are part of the line below."""
        is_small = bottom - top <= 2 and union(self.ink[top:bottom]).bit_count() < 16
        return is_small and next_top == bottom + 1

    def _split(self, top: int, bottom: int) -> list[tuple[int, int]]:
        """Cuts lines that touch apart, where far fewer strokes cross than above and below."""
        if bottom - top < 2 * SHORTEST_TEXT + 2:
            return [(top, bottom)]
        strokes = [self.strokes_into(y) for y in range(top, bottom)]
        few = []
        for y in range(SHORTEST_TEXT + 1, len(strokes) - SHORTEST_TEXT):
            around = min(max(strokes[max(y - 7, 1) : y]), max(strokes[y + 1 : y + 8]))
            if strokes[y] * (2 if around >= 10 else 4) <= around:
                few.append(y)
        cuts = [0, len(strokes)]
        for y in sorted(few, key=lambda y: (self._joined(top + y), -y)):
            if min(abs(y - cut) for cut in cuts) > SHORTEST_TEXT:
                cuts.append(y)
        ends = pairwise(top + cut for cut in sorted(cuts))
        return [band for start, end in ends for band in self._split_crowded(start, end)]

    def _split_crowded(self, top: int, bottom: int) -> list[tuple[int, int]]:
        """Strokes too close together for letters this tall are lines that overlap."""
        if not 14 < bottom - top <= _TALLEST_TEXT:
            return [(top, bottom)]
        strokes = sorted(map(runs_in, self.ink[top:bottom]))
        width = widened(union(self.ink[top:bottom])).bit_count()
        if strokes[len(strokes) // 4] < 10 or len(strokes) * strokes[-1] < 4 * width:
            return [(top, bottom)]
        cut = min(range(top + 7, bottom - 6), key=self._joined)
        return self._split_crowded(top, cut) + self._split_crowded(cut, bottom)

    def _is_text(self, line: Line, is_alone: bool) -> bool:
        """Whether several narrow shapes stand side by side on the baseline."""
        height = line.base - line.top
        if not SHORTEST_TEXT <= height <= _TALLEST_TEXT:
            return False
        rows = self.ink[line.top : line.base]
        if not all(rows[height // 3 :]):
            return False
        columns, foot = union(rows), union(rows[-1 - height // 6 :])
        waist = union(rows[height // 3 : height // 2 + 1])
        letters = [
            shape
            for shape in shapes(columns)
            if shape & foot and shape & waist and 1 < shape.bit_count() <= 8 * height
        ]
        # Small letters often touch, so that a word is one shape.
        is_word = len(letters) > 1 or min(map(runs_in, rows[height // 2 :])) > 2
        # A lone digit, as in a countdown, would be scaled to a speck.
        is_narrow = columns.bit_count() < line.bottom - line.top
        is_digit = is_alone and len(set(rows)) > 1 and (is_narrow or max(map(runs_in, rows)) > 2)
        is_enough = len(letters) > 2 or (height <= 12 and (is_word or is_digit))
        # The sum of the letters' columns is their union.
        return is_enough and 3 * sum(letters).bit_count() >= columns.bit_count()


def is_dithered(frame: Image.Image) -> bool:
    """Shades and stars have many lone dots and pinholes, and text has few."""
    dots = dots_for(frame.size)
    ink = dots.pack(frame)
    ink = min(ink, dots.all ^ ink, key=int.bit_count)
    left, right = dots.left(ink), dots.right(ink)
    row = left | ink | right
    lone = ink & ~(left | right | dots.up(row) | dots.down(row))
    holes = ~ink & left & right & dots.up(ink) & dots.down(ink)
    return 7 * (lone | holes).bit_count() > ink.bit_count()


def difference(before: Screen, screen: Screen) -> float:
    """The share of the ink that differs, in the rows that both use. A blink is not counted."""
    pairs = [(old, new) for old, new in zip(before.ink, screen.ink, strict=True) if old and new]
    changed = sum((old ^ new).bit_count() for old, new in pairs)
    return changed / sum((old | new).bit_count() for old, new in pairs) if pairs else 1


def is_made_of_text(lines: Sequence[Line]) -> bool:
    """Text may come with bars, rules and icons, but not with a picture that outweighs it."""
    text = sum(line.bottom - line.top for line in lines if line.is_text)
    others = [line.bottom - line.top for line in lines if not line.is_text]
    tallest = max(others, default=0)
    return text > 0 and tallest <= _TALLEST_TEXT and sum(others) - tallest <= text


def rows_of(image: Image.Image) -> list[int]:
    data, step, padding = image.tobytes(), (image.width + 7) // 8, -image.width % 8
    return [int.from_bytes(data[n : n + step], "big") >> padding for n in range(0, len(data), step)]


def image_of(rows: Sequence[int], width: int) -> Image.Image:
    step, padding = (width + 7) // 8, -width % 8
    data = b"".join([(row << padding).to_bytes(step, "big") for row in rows])
    return Image.frombytes("1", (width, len(rows)), data)


def shapes(columns: int) -> Iterator[int]:
    """Each run of set bits, as a mask."""
    while columns:
        rest = columns & columns + (columns & -columns)
        yield columns ^ rest
        columns = rest


def union(rows: Sequence[int]) -> int:
    columns = 0
    for row in rows:
        columns |= row
    return columns


def widened(row: int) -> int:
    return row | row << 1 | row >> 1


def runs_in(row: int) -> int:
    return (row & ~(row >> 1)).bit_count()


def _spans(rows: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The top and the bottom of each run of rows that are not blank."""
    top = 0
    for is_lit, run in groupby(rows, bool):
        bottom = top + len(list(run))
        if is_lit:
            yield top, bottom
        top = bottom


def _upright_rules(rows: Sequence[int]) -> int:
    """The columns of thin lines that run through the middle three quarters of the frame."""
    margin, columns = len(rows) // 8, -1
    for row in rows[margin : len(rows) - margin]:
        columns &= row
    return sum(shape for shape in shapes(columns) if shape.bit_count() <= 3)


def _scroll_bar(rows: Sequence[int]) -> int:
    """The last few columns, if a blank one sets them apart and they hold a tall, even stroke."""
    columns = union(rows)
    last = next(shapes(columns), 0)
    if not 0 < last < 1 << 8:
        return 0
    runs = groupby(row & last for row in rows)
    return last if any(part and len(list(run)) > 10 for part, run in runs) else 0


def _highlights(rows: Sequence[int]) -> list[int]:
    backgrounds, y = [0] * len(rows), 0
    while y < len(rows):
        top, bottom = y, y + 1
        if rows[y].bit_count() >= _HIGHLIGHT_WIDTH and (background := long_run(rows[y])):
            width = background.bit_count()
            while top and not backgrounds[top - 1] and _covers(rows[top - 1], background):
                top -= 1
            while bottom < len(rows) and _covers(rows[bottom], background):
                bottom += 1
            inside = [row & background for row in rows[top:bottom]]
            is_lit = 5 * sum(map(int.bit_count, inside)) >= 3 * width * len(inside)
            # A bar has only two or three different rows.
            is_written_on = len(inside) >= _HIGHLIGHT_HEIGHT and len(set(inside)) > 3
            # Letters that reach the edge of the highlight cut its run short.
            whole = next(shape for shape in shapes(union(rows[top:bottom])) if shape & background)
            if is_lit and is_written_on and _has_straight_sides(rows[top:bottom], whole):
                backgrounds[top:bottom] = [whole] * len(inside)
        y = bottom
    return backgrounds


def _has_straight_sides(rows: Sequence[int], background: int) -> bool:
    ends = background & ~(background >> 2), background & ~(background << 2)
    return all(3 * sum(bool(row & end) for row in rows) >= 2 * len(rows) for end in ends)


def long_run(row: int) -> int:
    """The longest run of lit pixels, if it is long enough for a highlight."""
    starts = row
    for shift in (1, 2, 4, 8, _HIGHLIGHT_WIDTH - 16):
        starts &= starts >> shift
    return starts and max(shapes(row), key=int.bit_count)


def _covers(row: int, background: int) -> bool:
    return 5 * (row & background).bit_count() >= 2 * background.bit_count()
