"""Finds the bars, lines, highlights and outlines that one area command can draw or erase.

Every such shape has a straight edge. ``erode`` finds the edges, by keeping only the long runs of
changed pixels. Each edge is a *seed*, which is grown into a rectangle. A figure that has moved away
may have no straight edge, so it is found by the plain background that it leaves behind.
"""

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from luma_noritake.driver.planner.estimate import Estimator, Proposal
from luma_noritake.driver.planner.geometry import doublings, erode, smear
from luma_noritake.driver.planner.operations import THICKNESS, Area
from luma_noritake.picture.bitmap import AreaEffect

# The smallest seeds in pixels: a row's length, a column's height and a square's side. Smaller ones
# are mostly strokes of text.
_ROW, _COLUMN, _SQUARE = THICKNESS, THICKNESS + 1, 4
#: The shortest edge that is tried as the top of an outline or a highlight.
_SHORTEST_TOP_EDGE = 16
#: If shapes with edges save this fraction of the cost, the search for plain background is left to
#: the planner's next round.
_ENOUGH_SAVED = 0.7
#: Each kind of search gives up after this many seeds in a row that save nothing.
_MOST_WIDE_MISSES, _MOST_TALL_MISSES, _MOST_BACKGROUND_MISSES = 2, 7, 3
#: The boxes of plain background that count as seeds. Each is a width, a height, and the most
#: adjacent columns in the box that may have no changed pixel. The seed that is one row high finds
#: the top or bottom row of text that has moved.
_BACKGROUND_SEEDS = ((10, 8, 2), (32, 1, 8))


class _Change(NamedTuple):
    """One direction of change: to lit, or to dark."""

    solid: AreaEffect
    outline: AreaEffect
    #: The pixels that change this way.
    pixels: int
    #: The pixels that are wanted in the colour that ``solid`` gives.
    background: int
    #: The picture that holds the whole shape: the new one if it appears, else the old one.
    picture: int


class ShapeFinder:
    def __init__(self, estimator: Estimator) -> None:
        self._estimator = estimator
        self._geometry = geometry = estimator.geometry
        self._row = doublings(_ROW - 1)
        self._square_width = doublings(_SQUARE - 1)
        self._square_height = doublings(_SQUARE - 1, geometry.stride)
        self._rest_of_column = doublings(_COLUMN - _SQUARE, geometry.stride)

    def find(
        self, stale: int, wanted: int, before: float, limit: int, plain_background: bool
    ) -> list[Proposal]:
        """Propose area commands that save time, from at most ``limit`` seeds of each kind.

        ``before`` is the estimated cost of ``stale``. With ``plain_background``, the search
        includes figures that have moved away.
        """
        estimator = self._estimator
        to_light = stale & wanted
        dark = self._geometry.full ^ wanted
        both_ways = (
            _Change(AreaEffect.FILL, AreaEffect.SET_OUTLINE, to_light, wanted, wanted),
            _Change(
                AreaEffect.CLEAR, AreaEffect.CLEAR_OUTLINE, stale ^ to_light, dark, stale ^ wanted
            ),
        )
        proposals = []

        def weigh(areas: Iterator[Area], most_misses: int) -> None:
            misses = 0
            for area in islice(areas, limit):
                after = estimator.strips(estimator.after(area, stale, wanted))
                gain = before - after - estimator.costs.area
                if gain > 0:
                    proposals.append((gain, area))
                    misses = 0
                elif (misses := misses + 1) == most_misses:
                    break

        changes = [change for change in both_ways if change.pixels]
        for change in changes:
            weigh(self._wide(change, stale, wanted), _MOST_WIDE_MISSES)
            weigh(self._tall(change, stale), _MOST_TALL_MISSES)
        if plain_background and sum(gain for gain, _ in proposals) < before * _ENOUGH_SAVED:
            for change, seed in product(changes, _BACKGROUND_SEEDS):
                weigh(self._on_background(change, stale, *seed), _MOST_BACKGROUND_MISSES)
        return proposals

    def _wide(self, change: _Change, stale: int, wanted: int) -> Iterator[Area]:
        """For each horizontal edge, yield the best command whose rectangle has that top edge."""
        geometry, estimator = self._geometry, self._estimator
        seeds = erode(change.pixels, self._row)
        while seeds:
            x, top = geometry.first(seeds)
            left, right = geometry.span(change.pixels, x, top, top)
            columns = geometry.columns(left, right, geometry.height - top)
            box = left, top, right, geometry.depth(change.pixels, columns)
            seeds ^= seeds & geometry.mask(box)
            deepest = geometry.depth(change.background, columns)
            if deepest > box[3]:
                box = geometry.bounds(stale, (left, top, right, deepest))
            if right - left + 1 < _SHORTEST_TOP_EDGE:
                yield Area(change.solid, box)
                continue
            areas = {Area(change.solid, box), *self._from_top_and_sides(change, stale, x, top)}
            ranked = sorted(area for area in areas if area.effect in estimator.costs.effects)
            yield min(ranked, key=lambda area: estimator.after(area, stale, wanted).bit_count())

    def _from_top_and_sides(self, change: _Change, stale: int, x: int, top: int) -> Iterator[Area]:
        """Commands for the rectangles that have a top edge at (x, top) and two solid sides.

        The inside may hold anything, as with an outline or a highlighted line of text.
        """
        geometry = self._geometry
        rows = geometry.height - top
        for source in (change.pixels, change.picture, stale):
            left, right = geometry.span(source, x, top, top)
            sides = geometry.columns(left, left, rows) | geometry.columns(right, right, rows)
            bottom = geometry.depth(source, sides)
            box = left, top, right, bottom
            if bottom > top:
                yield Area(change.solid, box)
                yield Area(AreaEffect.INVERT, box)
            if bottom > top + 1:
                yield Area(change.outline, box)
        bottom = geometry.depth(stale, geometry.columns(left, right, rows))
        yield Area(AreaEffect.INVERT, (left, top, right, bottom))

    def _tall(self, change: _Change, stale: int) -> Iterator[Area]:
        """For each vertical edge or small square, the solid rectangle that it grows into."""
        geometry = self._geometry
        tall_enough = erode(change.pixels, self._square_height)
        seeds = erode(tall_enough, self._rest_of_column) | erode(tall_enough, self._square_width)
        while seeds:
            x, top = geometry.first(seeds)
            rows = geometry.height - top
            bottom = geometry.depth(change.pixels, geometry.columns(x, x, rows))
            left, right = geometry.span(change.background, x, top, bottom)
            left, _, right, _ = geometry.bounds(stale, (left, top, right, bottom))
            bottom = geometry.depth(change.background, geometry.columns(left, right, rows))
            box = left, top, right, bottom
            seeds ^= seeds & geometry.mask(box)
            yield Area(change.solid, geometry.bounds(stale, box))

    def _on_background(
        self, change: _Change, stale: int, width: int, height: int, gap: int
    ) -> Iterator[Area]:
        """Commands for rectangles that hold many changes and should end up all in one colour."""
        geometry = self._geometry
        across, down = doublings(width - 1), doublings(height - 1, geometry.stride)
        # A seed is the top-left corner of a ``width`` by ``height`` box of background that has
        # changes in its top row and its left column.
        seeds = erode(change.background, across + down)
        if not seeds:
            return
        columns = smear(change.pixels, down)
        seeds &= columns & erode(smear(columns, doublings(gap)), doublings(width - 1 - gap))
        if seeds:
            seeds &= smear(change.pixels, across)
        while seeds:
            x, top = geometry.first(seeds)
            left, right = geometry.span(change.background, x, top, top + height - 1)
            left, _, right, _ = geometry.bounds(stale, (left, top, right, top + height - 1))
            rows = geometry.height - top
            bottom = geometry.depth(change.background, geometry.columns(left, right, rows))
            box = geometry.bounds(stale, (left, top, right, bottom))
            seeds &= ~geometry.mask((max(left - width // 2, 0), top, right, box[3]))
            yield Area(change.solid, box)
