"""Makes one line of text lower or narrower, with as little harm to its letters as can be.

A row of pixels is an integer. Two rows are merged by ORing them. No row is simply dropped, since
the digit 8 without its middle row would read as a 0.
"""

from collections import Counter
from functools import lru_cache
from itertools import groupby, pairwise
from operator import itemgetter

from PIL import Image

from luma_noritake.picture.convert import centred
from luma_noritake.picture.fit import fitted, scaled_down
from luma_noritake.picture.paging.lines import TALLEST_SMALL_TEXT, figure_columns, tall_columns
from luma_noritake.picture.paging.rows import Rows, image_of, rows_of, runs, union

Strip = tuple[int, ...]
#: Digits are misread twice as often if they are merged into fewer rows than this.
_LOWEST_LETTERS = 8
#: Letters with more rows than this have strokes thick enough to be scaled instead.
TALLEST_MERGED = 16
#: Scaled letters are narrowed until they are at most this many times too wide for their height.
_MOST_STRETCH = 1.25
#: A merge that fills in one dark pixel between two parts of a letter counts as much as one that
#: changes this many other pixels.
_GAP_WEIGHT = 5
#: The widest gap between two letters, in columns. A wider gap is a space between words.
_LETTER_GAP = 3


def least_height(rows: Rows) -> int:
    """The fewest rows in which these letters stay readable. Small digits can lose only one."""
    height = len(rows)
    if height > TALLEST_SMALL_TEXT:
        # Large letters can lose two fifths of their rows, and those of medium size lose fewer. If
        # small lines stand beside them, nothing can be lost.
        return height if figure_columns(rows) else max(min(height - 2, 14), 3 * height // 5)
    return min(height, max(_LOWEST_LETTERS, height - 1))


@lru_cache(maxsize=32)
def shortened(rows: Strip, height: int) -> Strip:
    """Merges small text into ``height`` rows, letter by letter, so equal letters stay equal."""
    if len(rows) <= height:
        return rows
    result = [0] * height
    for columns in runs(union(rows)):
        shift = (columns & -columns).bit_length() - 1
        letter = _shortened_letter(tuple([(row & columns) >> shift for row in rows]), height)
        result = [row | each << shift for row, each in zip(result, letter, strict=True)]
    return tuple(result)


@lru_cache(maxsize=16)
def scaled(rows: Strip, width: int, height: int, may_narrow: bool) -> Strip:
    """Scales a tall line to ``height`` rows. Small text in it, such as a unit, keeps its size."""
    columns = ~tall_columns(rows)
    used = [y for y, row in enumerate(rows) if row & columns]
    if used and (own := used[-1] + 1 - used[0]) <= min(height, TALLEST_SMALL_TEXT):
        top = used[0] * (len(rows) - height) // (len(rows) - own)
        large = scaled(tuple(row & ~columns for row in rows), width, height, may_narrow=False)
        return tuple(row | rows[y] & columns for y, row in enumerate(large, top))
    # Large letters are narrowed too, so that they keep near their proportions.
    share = min(_MOST_STRETCH * height / len(rows), 1) if may_narrow else 1
    picture = scaled_down(image_of(rows, width), (max(round(share * width), 1), height))
    return tuple(rows_of(centred(picture, (width, height))))


@lru_cache(maxsize=8)
def shrunk(rows: Strip, height: int) -> Strip:
    """Scales a large number or icon in proportion to ``height`` rows, centred where it stood."""
    whole = image_of(rows, union(rows).bit_length())
    image = whole.crop(whole.getbbox())
    small = rows_of(fitted(image, (image.width, height)))
    return tuple(row << whole.width - image.width for row in small)


@lru_cache(maxsize=256)
def _shortened_letter(letter: Strip, height: int) -> Strip:
    """Merges the adjacent rows that matter least, until the letter has ``height`` rows."""
    while len(letter) > height:
        # A tie goes to the lowest merge, since an 8 whose upper loop shrinks reads as a 6.
        merges = (_merged(letter, y) for y in reversed(range(len(letter) - 1)))
        _, letter = min(merges, key=itemgetter(0))
    return letter


def _merged(letter: Strip, y: int) -> tuple[int, Strip]:
    """The cost of merging row ``y`` with the next, and the letter that results."""
    rows = (*letter[:y], letter[y] | letter[y + 1], *letter[y + 2 :])
    gaps = sum((row & ~below).bit_count() for row, below in pairwise((*rows, 0)))
    return (letter[y] ^ letter[y + 1]).bit_count() - _GAP_WEIGHT * gaps, rows


@lru_cache(maxsize=32)
def narrowed(rows: Strip, width: int, room: int) -> Strip:
    """Narrows a line from ``width`` columns to ``room``.

    Text gives up its margins and spaces first. A bar, which has few different rows, is scaled
    evenly so that it shows the same value.
    """
    image = image_of(rows, width)
    if len(set(rows)) > 4:
        columns = _without_repeats(rows_of(image.transpose(Image.Transpose.TRANSPOSE)), room)
        image = image_of(columns, len(rows)).transpose(Image.Transpose.TRANSPOSE)
    return tuple(rows_of(scaled_down(image, (room, len(rows)))))


def _without_repeats(columns: list[int], room: int) -> list[int]:
    """Shortens groups of equal columns, until there are ``room`` or nothing repeats."""
    background = 0 if 0 in columns else Counter(columns).most_common(1)[0][0]
    while len(columns) > room and columns[-1] == background:
        columns.pop()
    repeats = [list(group) for _, group in groupby(columns)]
    spaces = [group for group in repeats if group[0] == background and len(group) > _LETTER_GAP]
    gaps = [group for group in repeats if group[0] == background and len(group) <= _LETTER_GAP]
    strokes = [group for group in repeats if group[0] != background]
    excess = len(columns) - room
    # Each step shortens one kind of group, the widest first, down to the given width.
    steps = (spaces, 4), (gaps, 2), (spaces, 3), (gaps, 1), (strokes, 2), (spaces, 2), (strokes, 1)
    for chosen, shortest in steps:
        while excess > 0 and (chosen := [group for group in chosen if len(group) > shortest]):
            max(reversed(chosen), key=len).pop()
            excess -= 1
    return [column for group in repeats for column in group]
