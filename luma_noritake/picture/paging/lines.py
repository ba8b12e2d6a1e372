"""Finds the lines in rows of lit-on-dark pixels, and tells text from pictures.

A stroke is a run of lit pixels in one row. A shape is a group of columns between blank columns.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from luma_noritake.picture.paging.rows import Rows, bands, count_runs, runs, union, widened

#: The heights of letters, in rows. Still taller text counts as a picture, since it can be read
#: even when the whole frame is scaled down.
SHORTEST_TEXT, TALLEST_SMALL_TEXT, TALLEST_TEXT = 5, 12, 40
#: A row through two or three words has this many strokes.
_MANY_STROKES = 10


class Line(NamedTuple):
    """The rows of a line of text, a bar or a drawing. ``base`` and ``bottom`` are exclusive."""

    top: int
    #: The baseline of text. The rows from here to ``bottom`` hold only descenders.
    base: int
    bottom: int
    is_text: bool


def find_lines(ink: Rows) -> list[Line]:
    lines, spans = [], _spans(ink)
    for top, bottom in spans:
        base = top + letter_height(ink[top:bottom])
        is_text = _is_text(ink[top:base], is_alone=len(spans) == 1)
        lines.append(Line(top, base if is_text else bottom, bottom, is_text))
    return lines


def is_made_of_text(lines: Sequence[Line]) -> bool:
    """Whether a frame should be laid out as text, and not scaled as a picture.

    Text may come with one drawing of up to ``TALLEST_TEXT`` rows. Any further bars and icons may
    take as many rows together as the text does.
    """
    text = sum(line.bottom - line.top for line in lines if line.is_text)
    others = [line.bottom - line.top for line in lines if not line.is_text]
    tallest = max(others, default=0)
    return text > 0 and tallest <= TALLEST_TEXT and sum(others) - tallest <= text


def strokes_into(rows: Rows, y: int) -> int:
    """How many strokes a cut above row ``y`` would go through."""
    return count_runs(rows[y] & widened(rows[y - 1])) if 0 < y < len(rows) else 0


def letter_height(rows: Rows) -> int:
    """The rows above the baseline, found as the sharpest drop in ink in the lowest quarter."""
    least = max(len(rows) - (len(rows) + 1) // 4, min(SHORTEST_TEXT, len(rows)))
    counts = [*map(int.bit_count, rows), 0]
    return max(range(len(rows), least - 1, -1), key=lambda y: counts[y - 1] - counts[y])


def tall_columns(rows: Rows) -> int:
    """A mask of the columns that hold large letters or icons, or 0 if there are none.

    It covers every column from the first tall shape to the last, so a decimal point is included.
    """
    words = runs(widened(union(rows)))
    heights = {w: max(b - t for t, b in bands([row & w for row in rows])) for w in words}
    least = max(2 * max(heights.values(), default=0) / 3, TALLEST_SMALL_TEXT + 1)
    tall = union(word for word, height in heights.items() if height >= least)
    return (1 << tall.bit_length()) - (tall & -tall) if tall else 0


def figure_columns(rows: Rows) -> int:
    """The columns of a figure (a large number or icon with several lines beside it), or else 0."""
    columns = tall_columns(rows)
    figure, beside = [row & columns for row in rows], bands([row & ~columns for row in rows])
    lines = sum(bottom - top >= SHORTEST_TEXT for top, bottom in beside)
    # A figure is scaled in one piece, so its columns may hold a caption but no further lines.
    if lines < 2 or not 0 < len(spans := _spans(figure)) <= 2:
        return 0
    shape = max((figure[top:bottom] for top, bottom in spans), key=len)
    strokes, width = max(map(count_runs, shape)), len(f"{union(shape):b}".rstrip("0"))
    # Small words that touch from line to line also make a tall shape. A real figure has its strokes
    # further apart, or has one row that is lit across its whole width.
    is_large = len(shape) > TALLEST_SMALL_TEXT and (5 * strokes <= width or union(shape) in shape)
    return columns if is_large else 0


def _spans(ink: Rows) -> list[tuple[int, int]]:
    """The top and the bottom of each line."""
    return [span for band in bands(ink) for span in _cut_apart(ink, *band)]


def _cut_apart(ink: Rows, top: int, bottom: int) -> list[tuple[int, int]]:
    """Splits a band of non-blank rows into lines that touch, where the fewest strokes cross."""
    least = SHORTEST_TEXT + 1
    if bottom - top < 2 * least:
        return [(top, bottom)]
    # A tie goes to the lowest cut, so that descenders stay with their line.
    cut = min(range(bottom - least, top + least - 1, -1), key=partial(strokes_into, ink))
    around = min(max(map(count_runs, ink[y : y + least])) for y in (cut - least, cut))
    # Far fewer strokes cross between two lines than within either. Short lines have few strokes to
    # judge by, so they must show a larger difference.
    if (2 if around >= _MANY_STROKES else 4) * max(strokes_into(ink, cut), 1) <= around:
        return _cut_apart(ink, top, cut) + _cut_apart(ink, cut, bottom)
    return [(top, bottom)]


def _is_text(rows: Rows, is_alone: bool) -> bool:
    """Whether the rows hold several letters: shapes with ink in the middle and near the bottom."""
    height = len(rows)
    if not SHORTEST_TEXT <= height <= TALLEST_TEXT:
        return False
    columns, foot = union(rows), union(rows[-1 - height // 3 :])
    waist = union(rows[height // 3 : height // 2 + 1])
    letters = [run for run in runs(columns) if run & foot and run & waist]
    if height <= TALLEST_SMALL_TEXT:
        # One shape may be the digit of a countdown, or a word whose letters touch.
        is_digit = is_alone and columns.bit_count() < 2 * height
        return len(letters) > 1 or is_digit or min(map(count_runs, rows[height // 2 :])) > 2
    # Two shapes are a number if they stand close together.
    is_close = count_runs(columns | columns << height // 3) == 1
    return len(letters) > 2 or (len(letters) == 2 and is_close)


def is_bar(rows: Rows) -> bool:
    """Whether the rows hold a bar, such as a progress bar, or a horizontal rule.

    That is one wide shape with at most three kinds of row: its outline, a gap, and its filling.
    """
    columns = union(rows)
    return len(set(rows)) <= 3 and count_runs(columns) == 1 and columns.bit_count() >= len(rows)
