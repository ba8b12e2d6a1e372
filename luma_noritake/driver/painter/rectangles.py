"""Covers changed pixels with the cheapest rectangles, where each image has a long header.

A rectangle costs its header, plus a byte for each column of each band of eight rows. The pixels are
given as lines: one integer for each row or each band, with the leftmost pixel as the highest bit.
To *smear* a line is to extend each of its pixels to the left.
"""

from collections.abc import Iterator
from functools import cache, reduce
from operator import or_

from luma_noritake.driver.planner.geometry import doublings, smear

#: The bit numbers of the left and right columns, then the indexes of the top and bottom lines.
Rectangle = tuple[int, int, int, int]


def runs(line: int, gap: int) -> Iterator[tuple[int, int]]:
    """Yield the highest and lowest bit of each run of ones, joining runs up to ``gap`` apart."""
    line = smear(line, doublings(gap))
    while line:
        stop = line.bit_length()
        low = (line ^ (1 << stop) - 1).bit_length()
        yield stop - 1 - gap, low
        line &= (1 << low) - 1


def cover(lines: list[int], header: int, per_band: int, first: int = 0) -> list[Rectangle]:
    """Return rectangles that together cover every set bit.

    The lines are split at wide vertical gaps, then into groups of lines, and each group again at
    its own gaps. ``header`` is a rectangle's fixed cost in bytes. ``per_band`` lines make one band,
    and a band may start on any line. ``first`` is the index of ``lines[0]`` in the whole picture.
    """
    found: list[Rectangle] = []
    # No rectangle gains by crossing a gap that is wider than a header.
    for high, low in runs(reduce(or_, lines), header):
        block = _columns(lines, high, low)
        for start, stop in _cheapest_groups(block, header, per_band):
            group = block[start:stop]
            bands = -(-len(group) // per_band)
            pieces = list(runs(reduce(or_, group), header // bands))
            for piece in pieces:
                inside = _columns(group, *piece)
                if len(pieces) > 1 and bands > 1:
                    # Cover the piece again on its own, since it may need fewer bands than its
                    # group.
                    found += cover(inside, header, per_band, first + start)
                else:
                    used = [first + start + place for place, line in enumerate(inside) if line]
                    found.append((*piece, used[0], used[-1]))
    return found


def _columns(lines: list[int], high: int, low: int) -> list[int]:
    mask = (2 << high) - (1 << low)
    return [line & mask for line in lines]


@cache
def _heights(header: int, per_band: int, count: int) -> list[tuple[int, int, tuple[int, ...], int]]:
    """List the group heights worth trying, as (lines, bands, shifts, remainder).

    The shifts smear a line by ``header // bands`` columns. The remainder is the part of the
    header's cost that this smear leaves out.
    """
    heights = [*range(1, per_band), *range(per_band, count + per_band, per_band)]
    table = []
    for height in heights:
        bands = -(-height // per_band)
        table.append((height, bands, doublings(header // bands), header % bands))
    return table


def _cheapest_groups(lines: list[int], header: int, per_band: int) -> Iterator[tuple[int, int]]:
    """Divide the lines into groups, each of which is sent as rectangles of one height.

    This is dynamic programming from the last line up. To price a group, its lines are ORed together
    and smeared sideways by as many columns as a header costs. That closes the gaps that are cheaper
    to write than to skip, and lengthens each remaining run by the price of its header.
    """
    count = len(lines)
    heights = _heights(header, per_band, count)
    #: Each line ORed with the lines before it, up to one band in all.
    band_up_to = lines + [0] * per_band
    for shift in doublings(per_band - 1):
        band_up_to[shift:] = map(or_, band_up_to[shift:], band_up_to[:-shift])
    #: For each line: the least cost of all lines from there on, and where its group stops.
    rest, stops = [0] * (count + per_band + 1), list(range(1, count + 1))
    for start in reversed(range(count)):
        if not lines[start]:
            rest[start] = rest[start + 1]
            continue
        best, merged = 1 << 30, 0
        for height, bands, shifts, remainder in heights:
            stop = start + height
            if stop - (per_band if bands > 1 else 1) >= count:
                break
            merged |= band_up_to[stop - 1] if bands > 1 else lines[stop - 1]
            smeared = smear(merged, shifts)
            cost = bands * smeared.bit_count() + rest[stop]
            if remainder:
                cost += remainder * (smeared & ~(smeared << 1)).bit_count()
            if cost <= best:
                best, stops[start] = cost, stop
        rest[start] = best
    start = 0
    while start < count:
        if lines[start]:
            yield start, stops[start]
        start = stops[start]
