"""Divides stale pixels into pieces, each of which one strip can cover.

The frame is first cut along empty rows and columns into blocks. Each block is then sliced into the
cheapest bands, either of rows (for upright strips) or of columns (for sideways ones). Last, each
band is split into pieces wherever a gap costs more to write than a new header.

``planner/__init__.py`` defines the words stale, strip, header and band.
"""

import math

from luma_noritake.driver.planner.geometry import Block, Geometry, doublings, smear
from luma_noritake.driver.planner.operations import THICKNESS, Costs

#: Blocks with more empty lines than this between them are cheaper in bands of their own than in
#: shared ones.
_APART = 5
#: Pieces within this many pixels of each other belong to one figure, such as a sprite.
_NEAR = 2
#: A sideways byte covers eight columns, which seldom match a row's run of stale pixels. On average
#: the bytes overhang a run by at least this many pixels. ``_band`` uses that for a lower bound on
#: the cost of sideways bands.
_OVERHANG = 2
#: Sideways bands nearly always cost at least this many times their lower bound.
_WASTE = 1.07
#: More than any real cost.
_UNREACHED = 1 << 29
#: A figure with more than this fraction of a block's pieces is not given bands of its own.
_DOMINANT = 0.7


def _cheapest_bands(lines: list[int]) -> tuple[int, list[tuple[int, int]]]:
    """The least cost of grouping rows or columns into bands, and each band's first and last line.

    Each line must already be smeared, which means that its pixels are extended along it, by as many
    pixels as a header costs. That closes the gaps that are cheaper to write than to skip, and
    lengthens each remaining run by a header. The cost of a band is then the number of bits in the
    OR of its lines. The search is dynamic programming.
    """
    count = len(lines)
    #: At index n: the least cost of covering the first n lines, and where their last band starts.
    least = [0] + [_UNREACHED] * (count + 1)
    starts = [0] * (count + 1)
    for start, merged in enumerate(lines):
        before, stop = least[start], start + 1
        if least[stop] <= before:
            continue  # An earlier band can include this line at no extra cost.
        if not merged:
            least[stop], starts[stop] = before, start
            continue
        for line in lines[start : start + THICKNESS]:
            merged |= line
            cost = before + merged.bit_count()
            if cost <= least[stop]:
                least[stop], starts[stop] = cost, start
            stop += 1
    bands = []
    stop = count
    while stop:
        start = starts[stop]
        if lines[start]:
            bands.append((start, stop - 1))
        stop = start
    return least[count], bands[::-1]


def _figures(pieces: list[Block]) -> list[list[Block]]:
    """Group the pieces that nearly touch."""
    figures: list[list[Block]] = []
    for piece in pieces:
        left, top = piece.left - _NEAR, piece.top - _NEAR
        right, bottom = piece.right + _NEAR, piece.bottom + _NEAR
        joined, others = [piece], []
        for figure in figures:
            for _, _, its_left, its_top, its_right, its_bottom in figure:
                if (
                    its_bottom >= top
                    and its_right >= left
                    and its_left <= right
                    and its_top <= bottom
                ):
                    joined += figure
                    break
            else:
                others.append(figure)
        figures = [*others, joined]
    return figures


class Divider:
    def __init__(self, geometry: Geometry, costs: Costs) -> None:
        self._geometry = geometry
        self._costs = costs
        self._gap = gap = costs.gap
        #: The widest gap to write through. A gap that costs exactly as much as a header is skipped,
        #: since what lies beyond it may be a lone pixel, which is cheaper than a strip.
        self._bridged = max(math.ceil(round(min(costs.strip, gap + 1), 6)) - 1, 0)
        self._apart = max(gap, _APART)
        self._sideways_reach = doublings(gap, geometry.stride) + doublings(_OVERHANG)

    def divide(self, stale: int, spared: int, upright: bool | None) -> list[Block]:
        """Divide ``stale`` into pieces whose boxes hold no pixel of ``spared``.

        ``upright`` is the module's present orientation, which is preferred when the costs are
        close.
        """
        pieces = self._cut(self._geometry.block(stale, self._geometry.height - 1), upright)
        if spared:
            pieces = self._around(pieces, spared)
        if longest := self._costs.longest:
            return [part for piece in pieces for part in self._shortened(piece, longest)]
        return pieces

    def _cut(self, block: Block, upright: bool | None) -> list[Block]:
        """Cut a block at its wide gaps, recursively, and return the pieces of every part."""
        geometry = self._geometry
        if block.bottom - block.top < THICKNESS:
            return geometry.cut_down(block, self._bridged)
        parts = geometry.cut_down(block, self._apart)
        if len(parts) == 1:
            parts = geometry.cut_across(block, self._apart)
        if len(parts) > 1:
            return [piece for part in parts for piece in self._cut(part, upright)]
        # No straight cut separates figures that lie diagonally to each other. To find them, band
        # the whole block and group the pieces that nearly touch.
        pieces = self._band(block, upright)
        figures = _figures(pieces)
        if len(figures) == 1:
            return pieces
        # Band each small figure again by itself. A figure that has most of the pieces is left,
        # since the block's bands already suit it.
        most, pieces = len(pieces) * _DOMINANT, []
        for figure in figures:
            is_small = 1 < len(figure) <= most
            pieces += self._band(geometry.union(figure), upright) if is_small else figure
        return pieces

    def _band(self, block: Block, upright: bool | None) -> list[Block]:
        """The pieces of a block's best bands, in the better orientation."""
        geometry, gap, bridged = self._geometry, self._gap, self._bridged
        bits, _, left, top, _, _ = block
        upright_cost, rows = _cheapest_bands(geometry.row_lines(block, gap))
        # The search for sideways bands is slow, so skip it if their lower bound shows that they are
        # unlikely to win.
        least = smear(bits, self._sideways_reach).bit_count() / THICKNESS
        if self._costs.has_sideways and least * _WASTE < upright_cost:
            cost, columns = _cheapest_bands(geometry.column_lines(block, gap))
            # Half the cost of a switch counts in favour of the module's present orientation.
            if cost + self._costs.switch / (-2 if upright is False else 2) < upright_cost:
                bands = [geometry.take_columns(block, left + a, left + b) for a, b in columns]
                return [piece for band in bands for piece in geometry.cut_across(band, bridged)]
        bands = [geometry.take_rows(block, top + a, top + b) for a, b in rows]
        return [piece for band in bands for piece in geometry.cut_down(band, bridged)]

    def _around(self, pieces: list[Block], spared: int) -> list[Block]:
        """Split the pieces until no piece's box holds a spared pixel."""
        geometry = self._geometry
        free, waiting = [], pieces[::-1]
        while waiting:
            bits, _, left, top, right, bottom = piece = waiting.pop()
            inside = spared & geometry.mask(piece[2:])
            if not inside:
                free.append(piece)
                continue
            x, y = geometry.first(inside)
            _, end = geometry.span(inside, x, y, y)
            bits <<= geometry.below(bottom)
            to_the_right, to_the_left = (end + 1, top, right, bottom), (left, top, x - 1, bottom)
            for box in to_the_right, (x, y + 1, end, bottom), (x, top, end, y - 1), to_the_left:
                if box[0] <= box[2] and box[1] <= box[3] and (part := bits & geometry.mask(box)):
                    waiting.append(geometry.block(part, geometry.height - 1))
        return free

    def _shortened(self, piece: Block, longest: int) -> list[Block]:
        """Split a piece into parts no longer than ``longest``.

        The painter could split it too, but could not skip a gap that falls at a split.
        """
        geometry = self._geometry
        parts = []
        while piece.right - piece.left >= longest and piece.bottom - piece.top < THICKNESS:
            parts.append(geometry.take_columns(piece, piece.left, piece.left + longest - 1))
            piece = geometry.take_columns(piece, piece.left + longest, piece.right)
        while piece.bottom - piece.top >= longest and piece.right - piece.left < THICKNESS:
            parts.append(geometry.take_rows(piece, piece.top, piece.top + longest - 1))
            piece = geometry.take_rows(piece, piece.top + longest, piece.bottom)
        return [*parts, piece]
