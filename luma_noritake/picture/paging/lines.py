"""Finds the lines in rows of lit-on-dark pixels, and tells text from pictures."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from luma_noritake.picture.paging.rows import Rows, bands, count_runs, runs, union, widened

#: The heights of letters, in rows. Text above the tallest can be read in a scaled frame.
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
    """Text may come with bars, icons and one drawing, if the drawing is no taller than text is."""
    text = sum(line.bottom - line.top for line in lines if line.is_text)
    others = [line.bottom - line.top for line in lines if not line.is_text]
    tallest = max(others, default=0)
    return text > 0 and tallest <= TALLEST_TEXT and sum(others) - tallest <= text


def strokes_into(rows: Rows, y: int) -> int:
    """How many strokes a cut above row ``y`` would go through."""
    return count_runs(rows[y] & widened(rows[y - 1])) if 0 < y < len(rows) else 0


def letter_height(rows: Rows) -> int:
    """The rows down to the baseline, which is where the ink falls off most in the last quarter."""
    least = max(len(rows) - (len(rows) + 1) // 4, min(SHORTEST_TEXT, len(rows)))
    counts = [*map(int.bit_count, rows), 0]
    return max(range(len(rows), least - 1, -1), key=lambda y: counts[y - 1] - counts[y])


def tall_columns(rows: Rows) -> int:
    """The columns from the first large shape to the last, with any decimal point between them."""
    words = runs(widened(union(rows)))
    heights = {w: max(b - t for t, b in bands([row & w for row in rows])) for w in words}
    least = max(2 * max(heights.values(), default=0) / 3, TALLEST_SMALL_TEXT + 1)
    tall = union(word for word, height in heights.items() if height >= least)
    return (1 << tall.bit_length()) - (tall & -tall) if tall else 0


def figure_columns(rows: Rows) -> int:
    """The columns of a large number or an icon that has several lines beside it, or else 0."""
    columns = tall_columns(rows)
    figure, beside = [row & columns for row in rows], bands([row & ~columns for row in rows])
    lines = sum(bottom - top >= SHORTEST_TEXT for top, bottom in beside)
    # A figure may be scaled with its caption, but not with more text than that.
    if lines < 2 or not 0 < len(spans := _spans(figure)) <= 2:
        return 0
    shape = max((figure[top:bottom] for top, bottom in spans), key=len)
    strokes, width = max(map(count_runs, shape)), len(f"{union(shape):b}".rstrip("0"))
    # Words that touch are tall too, but their strokes are closer, and none crosses their width.
    is_large = len(shape) > TALLEST_SMALL_TEXT and (5 * strokes <= width or union(shape) in shape)
    return columns if is_large else 0


def _spans(ink: Rows) -> list[tuple[int, int]]:
    """The top and the bottom of each line."""
    return [span for band in bands(ink) for span in _cut_apart(ink, *band)]


def _cut_apart(ink: Rows, top: int, bottom: int) -> list[tuple[int, int]]:
    """Divides rows with no blank one among them into lines, where the fewest strokes cross."""
    least = SHORTEST_TEXT + 1
    if bottom - top < 2 * least:
        return [(top, bottom)]
    # Of equal places the lowest is taken, so that descenders stay with their line.
    cut = min(range(bottom - least, top + least - 1, -1), key=partial(strokes_into, ink))
    around = min(max(map(count_runs, ink[y : y + least])) for y in (cut - least, cut))
    # Within a letter, about as many strokes cross one row as any other. A short line proves less.
    is_waist = (2 if around >= _MANY_STROKES else 4) * max(strokes_into(ink, cut), 1) <= around
    if is_waist or (14 < bottom - top <= TALLEST_TEXT and _is_crowded(ink[top:bottom])):
        return _cut_apart(ink, top, cut) + _cut_apart(ink, cut, bottom)
    return [(top, bottom)]


def _is_crowded(rows: Rows) -> bool:
    """Many strokes, too close together for letters of this height, are lines that overlap."""
    strokes = sorted(map(count_runs, rows))
    is_dense = len(rows) * strokes[-1] >= 4 * widened(union(rows)).bit_count()
    return strokes[len(rows) // 4] >= _MANY_STROKES and is_dense


def _is_text(rows: Rows, is_alone: bool) -> bool:
    """Whether narrow shapes stand on the last of these rows, and take a fair share of the width."""
    height = len(rows)
    if not SHORTEST_TEXT <= height <= TALLEST_TEXT or is_bar(rows):
        return False
    columns, foot = union(rows), union(rows[-1 - height // 6 :])
    waist = union(rows[height // 3 : height // 2 + 1])
    shapes = (run for run in runs(columns) if run & foot and run & waist)
    letters = [shape for shape in shapes if 1 < shape.bit_count() <= 8 * height]
    if height <= TALLEST_SMALL_TEXT:
        # One shape may be the digit of a countdown, or a word whose letters touch.
        is_digit = is_alone and columns.bit_count() < 2 * height
        is_enough = len(letters) > 1 or is_digit or min(map(count_runs, rows[height // 2 :])) > 2
    else:
        # Two shapes are a number if they stand close together.
        is_close = count_runs(columns | columns << height // 3) == 1
        is_enough = len(letters) > 2 or (len(letters) == 2 and is_close)
    return is_enough and 3 * union(letters).bit_count() >= columns.bit_count()


def is_bar(rows: Rows) -> bool:
    """A bar or a rule is one wide shape with few different rows: an edge, a gap and a filling."""
    columns = union(rows)
    return len(set(rows)) <= 3 and count_runs(columns) == 1 and columns.bit_count() >= len(rows)
