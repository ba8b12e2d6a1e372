"""Finds bounds, gaps and solid runs in bitmaps, each with a few operations on big integers.

A "whole bitmap" has all the rows of the display. A ``Block`` leaves out the rows below its pixels.
Rows are ``stride`` bits apart, and the top-left pixel is the highest bit.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import repeat
from struct import Struct
from typing import NamedTuple

from luma_noritake.picture.bitmap import Grid
from luma_noritake.picture.strips import transposer
from luma_noritake.support.arguments import Box

_from_bytes: Callable[..., int] = int.from_bytes
#: Makes a named tuple in half the time that calling its class takes.
_new_tuple = tuple.__new__


class Block(NamedTuple):
    """Some pixels and their tight bounds."""

    #: The pixels, shifted so that row ``bottom`` is in the lowest bits. That keeps the integer
    #: short.
    bits: int
    #: The OR of all rows, which shows the columns that hold a pixel.
    profile: int
    left: int
    top: int
    right: int
    bottom: int


@cache
def doublings(reach: int, step: int = 1) -> tuple[int, ...]:
    """The fewest shifts with which ``smear`` or ``erode`` reaches ``reach`` pixels.

    For example, a reach of 7 takes the shifts 1, 2 and 4. ``step`` is 1 to work along a row, and
    the stride to work along a column.
    """
    shifts, spanned = [], 1
    while spanned <= reach:
        shift = min(spanned, reach + 1 - spanned)
        shifts.append(shift * step)
        spanned += shift
    return tuple(shifts)


def smear(bits: int, shifts: tuple[int, ...]) -> int:
    """Extend each pixel to the left, or upwards, as far as the shifts reach."""
    for shift in shifts:
        bits |= bits << shift
    return bits


def erode(bits: int, shifts: tuple[int, ...]) -> int:
    """Keep each pixel that starts a solid run, to the right or down, as far as the shifts reach."""
    for shift in shifts:
        if not bits:
            break
        bits &= bits << shift
    return bits


@cache
def _row_runs(gap: int) -> re.Pattern[bytes]:
    """Match a run of used rows (80H bytes), with up to ``gap`` empty rows (00H) between them."""
    return re.compile(b"\x80+(?:\0{1,%d}\x80+)*" % gap if gap else b"\x80+")


class Geometry:
    """Bitmap operations for one size of display. The masks that they need are made in advance."""

    def __init__(self, grid: Grid) -> None:
        self.width, self.height, self.stride = grid.width, grid.height, grid.stride
        self.full = grid.full
        counts = range(grid.height + 1)
        stride = grid.stride
        #: At index n: the mask of the last n rows.
        self._rows = [(1 << count * stride) - 1 for count in counts]
        ends = self._rows[-1] // self._rows[1]
        #: At index x: the mask of column x and all columns to its right.
        self._from_column = [(ends << stride - x) - ends for x in range(stride + 1)]
        #: At index n: the mask of the last n rows, without column 0.
        self._tails = [self._from_column[1] & rows for rows in self._rows]
        #: At index n: the shifts and masks that OR n rows into one, by folding them in half
        #: repeatedly.
        self._folds: list[tuple[tuple[int, int], ...]] = [(), ()]
        for count in counts[2:]:
            half = (count + 1) // 2
            self._folds.append(((half * stride, self._rows[half]), *self._folds[half]))
        self._unpackers = [Struct(f"{grid.stride // 8}s" * count).unpack for count in counts]
        self._transpose = transposer(grid.stride).columns

    def below(self, row: int) -> int:
        """How many bits of a whole bitmap lie under a row."""
        return (self.height - 1 - row) * self.stride

    def mask(self, box: Box) -> int:
        left, top, right, bottom = box
        rows = self._rows[self.height - top] ^ self._rows[self.height - 1 - bottom]
        return (self._from_column[left] ^ self._from_column[right + 1]) & rows

    def columns(self, left: int, right: int, rows: int) -> int:
        """The mask of some columns in the last ``rows`` rows."""
        return (self._from_column[left] ^ self._from_column[right + 1]) & self._rows[rows]

    def is_set(self, bits: int, x: int, y: int) -> bool:
        return bool(bits >> (self.height - y) * self.stride - 1 - x & 1)

    def first(self, bits: int) -> tuple[int, int]:
        """The (x, y) of a whole bitmap's first pixel in reading order."""
        y, x = divmod(self.height * self.stride - bits.bit_length(), self.stride)
        return x, y

    def block(self, bits: int, bottom: int) -> Block:
        """Make a block of the pixels in ``bits``, whose lowest bits are row ``bottom``.

        That row may be empty, but ``bits`` must hold at least one pixel.
        """
        stride, rows = self.stride, self._rows
        if not bits & rows[1]:
            empty = ((bits & -bits).bit_length() - 1) // stride
            bits >>= empty * stride
            bottom -= empty
        height = (bits.bit_length() - 1) // stride + 1
        profile = bits
        for shift, lower_half in self._folds[height]:
            profile = profile >> shift | profile & lower_half
        left, right = stride - profile.bit_length(), stride - (profile & -profile).bit_length()
        return _new_tuple(Block, (bits, profile, left, bottom - height + 1, right, bottom))

    def bounds(self, bits: int, box: Box) -> Box:
        """The tight bounds of those pixels of a whole bitmap that lie in a box."""
        left, top, right, bottom = box
        inside = bits >> self.below(bottom) & self.columns(left, right, bottom - top + 1)
        return self.block(inside, bottom)[2:]

    def union(self, blocks: list[Block]) -> Block:
        """Join blocks that share no pixel."""
        bottom = max(block.bottom for block in blocks)
        bits = sum(block.bits << (bottom - block.bottom) * self.stride for block in blocks)
        return self.block(bits, bottom)

    def take_rows(self, block: Block, top: int, bottom: int) -> Block:
        bits = block.bits >> (block.bottom - bottom) * self.stride
        return self.block(bits & self._rows[bottom - top + 1], bottom)

    def take_columns(self, block: Block, left: int, right: int) -> Block:
        mask = self.columns(left, right, block.bottom - block.top + 1)
        return self.block(block.bits & mask, block.bottom)

    def cut_across(self, block: Block, gap: int) -> list[Block]:
        """Cut a block horizontally, wherever more than ``gap`` adjacent rows are empty."""
        bits, _, _, top, _, bottom = block
        height = bottom - top + 1
        if height <= gap + 2:
            return [block]
        tails, pitch = self._tails[height], self.stride >> 3
        # Set column 0 of each row that holds a pixel, and clear all else. Adding ``tails`` carries
        # into column 0 unless the rest of the row is empty.
        used = ((bits & tails) + tails | bits | tails) ^ tails
        runs = list(_row_runs(gap).finditer(used.to_bytes(height * pitch, "big")[::pitch]))
        if len(runs) == 1:
            return [block]
        return [self.take_rows(block, top + run.start(), top + run.end() - 1) for run in runs]

    def cut_down(self, block: Block, gap: int) -> list[Block]:
        """Cut a block vertically, wherever more than ``gap`` adjacent columns are empty."""
        if block.right - block.left <= gap + 1:
            return [block]
        runs = smear(block.profile, doublings(gap))
        blocks: list[Block] = []
        while runs:
            # Adding the lowest set bit clears the rightmost run, and carries to just left of it.
            last = runs & -runs
            carried = runs + last
            runs &= carried
            if not runs and not blocks:
                return [block]
            left = self.stride + gap + 1 - (carried & -carried).bit_length()
            blocks.append(self.take_columns(block, left, self.stride - last.bit_length()))
        return blocks[::-1]

    def row_lines(self, block: Block, reach: int) -> list[int]:
        """An integer for each row of a block, smeared along the row by ``reach`` pixels."""
        height = block.bottom - block.top + 1
        rows = self._unpackers[height](block.bits.to_bytes(height * self.stride >> 3, "big"))
        lines = list(map(_from_bytes, rows, repeat("big")))
        for shift in doublings(reach):
            lines = [line | line << shift for line in lines]
        return lines

    def column_lines(self, block: Block, reach: int) -> list[int]:
        """An integer for each column of a block, smeared along the column by ``reach`` pixels."""
        bits, _, left, top, right, bottom = block
        bits = smear(bits, doublings(reach, self.stride))
        shifts = range(0, (bottom - top + 1 + reach) * self.stride, 8 * self.stride)
        bands = [self._transpose(bits >> shift)[left : right + 1] for shift in shifts]
        return list(map(_from_bytes, zip(*bands, strict=True), repeat("little")))

    def points(self, block: Block) -> Iterator[tuple[int, int]]:
        """The (x, y) of each pixel of a block, in reading order."""
        bits = block.bits
        while bits:
            place = bits.bit_length() - 1
            bits ^= 1 << place
            above, from_right = divmod(place, self.stride)
            yield self.stride - 1 - from_right, block.bottom - above

    def span(self, bits: int, x: int, top: int, bottom: int) -> tuple[int, int]:
        """The first and last column of the run through column ``x`` that is solid in these rows.

        ``bits`` is a whole bitmap.
        """
        stride, rows = self.stride, self._rows
        count = bottom - top + 1
        holes = bits >> self.below(bottom) & rows[count] ^ rows[count]
        for shift, lower_half in self._folds[count]:
            holes = holes >> shift | holes & lower_half
        before, after = holes >> stride - x, holes & (1 << stride - x) - 1
        left = x + 1 - (before & -before).bit_length() if before else 0
        return left, stride - 1 - after.bit_length()

    def depth(self, bits: int, columns: int) -> int:
        """The row above the first one in which a whole bitmap lacks a pixel of ``columns``.

        ``columns`` is a mask. If the bitmap lacks none of it, this is the display's last row.
        """
        holes = columns & bits ^ columns
        return self.height - 2 - (holes.bit_length() - 1) // self.stride
