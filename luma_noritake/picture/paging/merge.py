"""Makes one line of text lower or narrower, with as little harm to its letters as can be.

Rows are integers, as ``lines.py`` explains. They are merged and never left out, since a 48 that
loses one row can be a 40.
"""

from collections import Counter
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from PIL import Image

from luma_noritake.picture.fit import scaled_down
from luma_noritake.picture.paging.lines import image_of, rows_of, shapes, union, widened

Rows = tuple[int, ...]

#: Taller letters have strokes thick enough to be scaled evenly.
_TALLEST_MERGED = 16
_TALLEST_SPARED = 12
#: Large letters are left at most this much wider than their height suits.
_MOST_STRETCH = 1.25
#: What counts against a merge: each pixel that it changes, and each gap between two strokes that
#: is left only one or two rows high. Each gap that stays open at all counts much for it.
_CHANGED, _GAP_OF_ONE, _GAP_OF_TWO, _GAP = 9, 3, 1, -48


@lru_cache(maxsize=32)
def lowered(rows: Rows, height: int) -> Rows:
    """Each letter merges the rows that it misses least, so it looks the same wherever it is."""
    if len(rows) <= height:
        return rows
    columns, result = union(rows), [0] * height
    is_large = len(rows) > _TALLEST_MERGED
    # Beside large letters, small ones are kept together as words.
    for shape in shapes(widened(columns) if is_large else columns):
        shift = (shape & -shape).bit_length() - 1
        part = tuple([(row & shape) >> shift for row in rows])
        part = _scaled(part, height) if is_large else _lowered_letter(part, height)
        result = [row | each << shift for row, each in zip(result, part, strict=True)]
    return tuple(result)


@lru_cache(maxsize=32)
def _scaled(rows: Rows, height: int) -> Rows:
    """Small text that stands beside large text or an icon only loses blank rows."""
    used = [y for y, row in enumerate(rows) if row]
    own = used[-1] + 1 - used[0]
    if own <= min(height, _TALLEST_SPARED):
        top = used[0] * (len(rows) - height) // (len(rows) - own)
        return rows[top : top + height]
    width = union(rows).bit_length()
    return tuple(rows_of(scaled_down(image_of(rows, width), (width, height))))


@lru_cache(maxsize=32)
def in_proportion(rows: Rows, upper: Rows, height: int, width: int) -> Rows:
    """Narrows a line whose ``upper`` rows went into ``height``, unless it has small text too."""
    kept = round(_MOST_STRETCH * width * height / max(len(upper), 1))
    if kept >= width or len(upper) <= _TALLEST_MERGED:
        return rows
    if any(shape.bit_count() > 2 * len(upper) for shape in shapes(union(rows))):
        return rows  # A jagged graph may pass for text.
    for shape in shapes(widened(union(upper))):
        used = [y for y, row in enumerate(upper) if row & shape]
        # A full stop is no small text.
        if len(upper) // 5 < used[-1] + 1 - used[0] <= min(height, _TALLEST_SPARED):
            return rows
    narrow = rows_of(scaled_down(image_of(rows, width), (kept, len(rows))))
    return tuple(row << (width - kept) // 2 for row in narrow)


@lru_cache(maxsize=256)
def _lowered_letter(letter: Rows, height: int) -> Rows:
    # Blank rows on top go first, but one of them stays, since it tells "s" from "S".
    blank = next(y for y, row in enumerate(letter) if row)
    letter = letter[min(len(letter) - height, blank - (blank > 1)) :]
    while len(letter) > height:
        # Of equal choices the lowest is taken: an 8 whose upper loop shrinks reads as a 6.
        letter = min(
            (_merged(letter, y) for y in reversed(range(len(letter) - 1))), key=itemgetter(0)
        )[1]
    return letter


def _merged(letter: Rows, y: int) -> tuple[int, Rows]:
    """The harm that it does to merge a row with the next, and the result."""
    rows = (*letter[:y], letter[y] | letter[y + 1], *letter[y + 2 :])
    harm = _CHANGED * (letter[y] ^ letter[y + 1]).bit_count()
    for first, second, third, fourth in zip(
        *(((*rows, 0, 0, 0)[n:]) for n in range(4)), strict=False
    ):
        gaps = first & ~second
        harm += _GAP * gaps.bit_count() + _GAP_OF_ONE * (gaps & third).bit_count()
        harm += _GAP_OF_TWO * (gaps & ~third & fourth).bit_count()
    return harm, rows


@lru_cache(maxsize=32)
def narrowed(rows: Rows, width: int, room: int) -> Rows:
    """Text gives up its margins and spaces first. A bar is scaled evenly, to keep its reading."""
    image = image_of(rows, width)
    if len(set(rows)) > 4:
        columns = _without_repeats(rows_of(image.transpose(Image.Transpose.TRANSPOSE)), room)
        image = image_of(columns, len(rows)).transpose(Image.Transpose.TRANSPOSE)
    return tuple(rows_of(scaled_down(image, (room, len(rows)))))


def _without_repeats(columns: list[int], room: int) -> list[int]:
    """Shortens runs of equal columns, until there are ``room`` or nothing repeats."""
    background = 0 if 0 in columns else Counter(columns).most_common(1)[0][0]
    while len(columns) > room and columns[-1] == background:
        columns.pop()
    runs = [list(run) for _, run in groupby(columns)]
    blanks = sorted((run for run in runs if run[0] == background), key=len)
    widest_gap = len(blanks[len(blanks) // 3]) + 1 if len(blanks) > 6 else 3
    spaces = [run for run in blanks if len(run) > widest_gap]
    gaps = [run for run in blanks if len(run) <= widest_gap]
    strokes = [run for run in runs if run[0] != background]
    excess = len(columns) - room
    steps = (spaces, 4), (gaps, 2), (spaces, 3), (gaps, 1), (strokes, 2), (spaces, 2), (strokes, 1)
    for chosen, shortest in steps:
        while excess > 0 and (chosen := [run for run in chosen if len(run) > shortest]):
            max(reversed(chosen), key=len).pop()
            excess -= 1
    return [column for run in runs for column in run]
