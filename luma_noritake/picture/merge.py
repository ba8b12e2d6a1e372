"""Makes one line of text lower or narrower, with as little harm to its letters as can be.

Rows are integers, as ``lines.py`` explains. They are merged and never left out, since a 48 that
loses one row can be a 40.
"""

from collections import Counter
from functools import lru_cache
from itertools import groupby

from PIL import Image

from luma_noritake.picture.fit import scaled_down
from luma_noritake.picture.lines import image_of, rows_of, shapes, union

Rows = tuple[int, ...]

#: Taller letters have strokes thick enough to be scaled evenly.
_TALLEST_MERGED = 16
#: What it costs to fill a pixel of the gap between two strokes, where changing any other costs 1.
_CLOSED_GAP = 16


@lru_cache(maxsize=32)
def lowered(rows: Rows, height: int, width: int) -> Rows:
    """Each letter merges the rows that it misses least, so it looks the same wherever it is."""
    if len(rows) > _TALLEST_MERGED:
        return tuple(rows_of(scaled_down(image_of(rows, width), (width, height))))
    result = [0] * height
    for shape in shapes(union(rows)):
        shift = (shape & -shape).bit_length() - 1
        letter = _lowered_letter(tuple([(row & shape) >> shift for row in rows]), height)
        result = [row | part << shift for row, part in zip(result, letter, strict=True)]
    return tuple(result)


@lru_cache(maxsize=256)
def _lowered_letter(letter: Rows, height: int) -> Rows:
    rows, merges = list(letter), [0] * len(letter)

    def harm(y: int) -> float:
        above, upper, lower, below = [0, *rows, 0][y : y + 4]
        closed = above & ~upper & lower | upper & ~lower & below
        changed = (upper ^ lower).bit_count() if upper or y else 0
        # Merges are spread out, so that a letter keeps its proportions.
        return _CLOSED_GAP * closed.bit_count() + changed + (merges[y] + merges[y + 1]) / 2

    while len(rows) > height:
        y = min(range(len(rows) - 1), key=harm)
        rows[y : y + 2] = [rows[y] | rows[y + 1]]
        merges[y : y + 2] = [merges[y] + merges[y + 1] + 1]
    return tuple(rows)


@lru_cache(maxsize=32)
def narrowed(rows: Rows, width: int, room: int, is_text: bool) -> Rows:
    """Text gives up its margins and spaces first. A bar is scaled evenly, to keep its reading."""
    image = image_of(rows, width)
    if is_text:
        columns = _without_repeats(rows_of(image.transpose(Image.Transpose.TRANSPOSE)), room)
        image = image_of(columns, len(rows)).transpose(Image.Transpose.TRANSPOSE)
    return tuple(rows_of(scaled_down(image, (room, len(rows)))))


def _without_repeats(columns: list[int], room: int) -> list[int]:
    """Shortens runs of equal columns, until there are ``room`` or nothing repeats."""
    ground = Counter(columns).most_common(1)[0][0]
    while len(columns) > room and columns[-1] in (0, ground):
        columns.pop()
    runs = [list(run) for _, run in groupby(columns)]
    spaces = [run for run in runs if run[0] == ground and len(run) > 3]
    gaps = [run for run in runs if run[0] == ground and len(run) <= 3]
    strokes = [run for run in runs if run[0] != ground]
    excess = len(columns) - room
    steps = (spaces, 4), (gaps, 2), (spaces, 3), (gaps, 1), (strokes, 2), (spaces, 2), (strokes, 1)
    for chosen, shortest in steps:
        while excess > 0 and (chosen := [run for run in chosen if len(run) > shortest]):
            max(reversed(chosen), key=len).pop()
            excess -= 1
    return [column for run in runs for column in run]
