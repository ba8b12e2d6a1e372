"""Finds the lines of text in a one-bit frame.

A row of pixels is an integer here, with the leftmost pixel in the highest bit, so that a frame
takes a few hundred operations rather than one for each pixel.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from PIL import Image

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
        #: The lit ground behind dark text, such as a menu's chosen line.
        self.highlights = _highlights(self.rows)
        #: The rows with their highlights undone, so that all text is lit on dark.
        self.plain = [row ^ ground for row, ground in zip(self.rows, self.highlights, strict=True)]
        rules = _upright_rules(self.rows) | _upright_rules(self.plain)
        #: The same without upright rules, such as the sides of a box, which join all the lines.
        self.ink = [row & ~rules for row in self.plain]

    def lines(self) -> list[Line]:
        bands: list[tuple[int, int]] = []
        for top, bottom in _spans(self.ink):
            if bands and self._is_dots_above(*bands[-1], top):
                top = bands.pop()[0]
            bands += self._split(top, bottom)
        lines = (self.line_within(top, bottom) for top, bottom in bands)
        return [line._replace(is_text=self._is_text(line)) for line in lines if line]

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
        return _runs(self.ink[y] & (above | above << 1 | above >> 1))

    def _is_dots_above(self, top: int, bottom: int, next_top: int) -> bool:
        """The dot of an i and an accent are part of the line below."""
        is_small = bottom - top <= 2 and union(self.ink[top:bottom]).bit_count() < 16
        return is_small and next_top == bottom + 1

    def _split(self, top: int, bottom: int) -> list[tuple[int, int]]:
        """Cuts lines that touch apart, where far fewer strokes cross than above and below."""
        if bottom - top < 2 * SHORTEST_TEXT + 2:
            return [(top, bottom)]
        strokes = [self.strokes_into(y) for y in range(top, bottom)]
        cuts = [0, len(strokes)]
        for y in sorted(range(len(strokes)), key=lambda y: (strokes[y], -y)):
            if min(abs(y - cut) for cut in cuts) > SHORTEST_TEXT:
                around = min(max(strokes[max(y - 7, 1) : y]), max(strokes[y + 1 : y + 8]))
                if strokes[y] * (2 if around >= 10 else 4) <= around:
                    cuts.append(y)
        cuts.sort()
        return [(top + cuts[n], top + cuts[n + 1]) for n in range(len(cuts) - 1)]

    def _is_text(self, line: Line) -> bool:
        """Whether several narrow shapes stand side by side on the baseline."""
        height = line.base - line.top
        if not SHORTEST_TEXT <= height <= _TALLEST_TEXT:
            return False
        rows = self.ink[line.top : line.base]
        columns, foot = union(rows), union(rows[-1 - height // 6 :])
        waist = union(rows[height // 3 : height // 2 + 1])
        letters = [
            shape
            for shape in shapes(columns)
            if shape & foot and shape & waist and 1 < shape.bit_count() <= 4 * height
        ]
        is_enough = len(letters) >= (2 if height <= 12 else 3)
        # The sum of the letters' columns is their union.
        return is_enough and 3 * sum(letters).bit_count() >= columns.bit_count()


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


def _runs(row: int) -> int:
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


def _highlights(rows: Sequence[int]) -> list[int]:
    grounds, y = [0] * len(rows), 0
    while y < len(rows):
        top, bottom = y, y + 1
        if rows[y].bit_count() >= _HIGHLIGHT_WIDTH and (ground := _long_run(rows[y])):
            width = ground.bit_count()
            while top and not grounds[top - 1] and _covers(rows[top - 1], ground):
                top -= 1
            while bottom < len(rows) and _covers(rows[bottom], ground):
                bottom += 1
            inside = [row & ground for row in rows[top:bottom]]
            is_lit = 5 * sum(map(int.bit_count, inside)) >= 3 * width * len(inside)
            # A bar has only two or three different rows.
            if is_lit and len(inside) >= _HIGHLIGHT_HEIGHT and len(set(inside)) > 3:
                # Letters that reach the edge of the highlight cut its run short.
                lit = union(rows[top:bottom])
                grounds[top:bottom] = [next(s for s in shapes(lit) if s & ground)] * len(inside)
        y = bottom
    return grounds


def _long_run(row: int) -> int:
    """The longest run of lit pixels, if it is long enough for a highlight."""
    starts = row
    for shift in (1, 2, 4, 8, _HIGHLIGHT_WIDTH - 16):
        starts &= starts >> shift
    return starts and max(shapes(row), key=int.bit_count)


def _covers(row: int, ground: int) -> bool:
    return 5 * (row & ground).bit_count() >= 2 * ground.bit_count()
