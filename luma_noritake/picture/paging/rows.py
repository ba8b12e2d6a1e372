"""One-bit pictures as rows of pixels. Each row is an integer, with its left pixel in the top bit.

Work on a frame then takes a few hundred operations, rather than one for each pixel.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import groupby
from operator import or_

from PIL import Image

Rows = Sequence[int]


def rows_of(image: Image.Image) -> list[int]:
    data, step, padding = image.tobytes(), (image.width + 7) // 8, -image.width % 8
    return [int.from_bytes(data[n : n + step], "big") >> padding for n in range(0, len(data), step)]


def image_of(rows: Rows, width: int) -> Image.Image:
    step, padding = (width + 7) // 8, -width % 8
    data = b"".join([(row << padding).to_bytes(step, "big") for row in rows])
    return Image.frombytes("1", (width, len(rows)), data)


def union(rows: Iterable[int]) -> int:
    """The columns that are lit in any of the rows."""
    return reduce(or_, rows, 0)


def widened(row: int) -> int:
    """The row with each run of lit pixels extended by one pixel at both ends."""
    return row | row << 1 | row >> 1


def runs(row: int) -> Iterator[int]:
    """A mask for each run of lit pixels, from right to left."""
    while row:
        # Adding the lowest set bit carries through the lowest run, and so clears that run.
        rest = row & row + (row & -row)
        yield row ^ rest
        row = rest


def count_runs(row: int) -> int:
    return (row & ~(row >> 1)).bit_count()


def bands(rows: Rows) -> Iterator[tuple[int, int]]:
    """The top and the exclusive bottom of each group of rows that lies between blank rows."""
    top = 0
    for is_lit, group in groupby(rows, bool):
        bottom = top + len(list(group))
        if is_lit:
            yield top, bottom
        top = bottom
