"""Finds the bars, lines, highlights and frames that appear or vanish, each worth one command.

Every such shape has a straight edge. Eroding the changes leaves only those edges, as seeds to grow
rectangles from.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from luma_noritake.picture.bitmap import Effect
from luma_noritake.planner.estimate import Estimator, Proposal
from luma_noritake.planner.operations import THICKNESS, Area
from luma_noritake.planner.sheet import doublings, erode

# The smallest seeds, in pixels. Smaller ones are mostly strokes of text.
_ROW, _COLUMN, _SQUARE = THICKNESS, THICKNESS + 1, 4
#: The shortest edge that is tried as the top of a frame or a highlight.
_FRAME = 13
#: After this many seeds in a row that save nothing, the rest are taken to be like them.
_PATIENCE = 8


class _Change(NamedTuple):
    """One direction of change: to lit, or to dark."""

    solid: Effect
    outline: Effect
    #: The pixels that change this way.
    pixels: int
    #: Where ``solid`` does no harm.
    ground: int
    #: The picture that holds the whole shape: the new one if it appears, else the old one.
    picture: int


class ShapeFinder:
    def __init__(self, estimator: Estimator) -> None:
        self._estimator = estimator
        self._sheet = sheet = estimator.sheet
        self._row = doublings(_ROW - 1)
        self._column = doublings(_COLUMN - 1, sheet.stride)
        self._square = doublings(_SQUARE - 1) + doublings(_SQUARE - 1, sheet.stride)

    def find(self, stale: int, wanted: int, before: float, limit: int) -> list[Proposal]:
        """Shapes that lower the estimate ``before``, from at most ``limit`` seeds of each kind."""
        estimator = self._estimator
        rising = stale & wanted
        dark = self._sheet.full ^ wanted
        changes = (
            _Change(Effect.FILL, Effect.SET_OUTLINE, rising, wanted, wanted),
            _Change(Effect.CLEAR, Effect.CLEAR_OUTLINE, stale ^ rising, dark, stale ^ wanted),
        )
        proposals = []
        for change in changes:
            for areas in (self._wide(change, stale, wanted), self._tall(change, stale)):
                misses = 0
                for area in islice(areas, limit):
                    after = estimator.strips(estimator.after(area, stale, wanted))
                    gain = before - after - estimator.costs.area
                    if gain > 0:
                        proposals.append((gain, area))
                        misses = 0
                    elif (misses := misses + 1) == _PATIENCE:
                        break
        return proposals

    def _wide(self, change: _Change, stale: int, wanted: int) -> Iterator[Area]:
        """For each horizontal edge, the command under it that leaves the fewest pixels wrong."""
        sheet, estimator = self._sheet, self._estimator
        seeds = erode(change.pixels, self._row)
        while seeds:
            x, top = sheet.first(seeds)
            left, right = sheet.span(change.pixels, x, top, top)
            columns = sheet.columns(left, right, sheet.height - top)
            box = left, top, right, sheet.depth(change.pixels, columns)
            seeds ^= seeds & sheet.mask(box)
            deepest = sheet.depth(change.ground, columns)
            if deepest > box[3]:
                box = sheet.bounds(stale & sheet.mask((left, top, right, deepest)))
            areas = {Area(change.solid, box)}
            if right - left + 1 >= _FRAME:
                areas.update(self._framed(change, stale, x, top))
            ranked = sorted(area for area in areas if area.effect in estimator.costs.effects)
            if len(ranked) > 1:
                yield min(ranked, key=lambda area: estimator.after(area, stale, wanted).bit_count())
            else:
                yield ranked[0]

    def _framed(self, change: _Change, stale: int, x: int, top: int) -> Iterator[Area]:
        """Commands for the rectangles that are told by a top edge and two sides alone."""
        sheet = self._sheet
        rows = sheet.height - top
        for source in (change.pixels, change.picture, stale):
            left, right = sheet.span(source, x, top, top)
            sides = sheet.columns(left, left, rows) | sheet.columns(right, right, rows)
            bottom = sheet.depth(source, sides)
            box = left, top, right, bottom
            if bottom > top:
                yield Area(change.solid, box)
                yield Area(Effect.INVERT, box)
            if bottom > top + 1:
                yield Area(change.outline, box)
        bottom = sheet.depth(stale, sheet.columns(left, right, rows))
        yield Area(Effect.INVERT, (left, top, right, bottom))

    def _tall(self, change: _Change, stale: int) -> Iterator[Area]:
        """For each vertical edge or small square, the solid rectangle that it grows into."""
        sheet = self._sheet
        seeds = erode(change.pixels, self._column) | erode(change.pixels, self._square)
        while seeds:
            x, top = sheet.first(seeds)
            rows = sheet.height - top
            bottom = sheet.depth(change.pixels, sheet.columns(x, x, rows))
            left, right = sheet.span(change.ground, x, top, bottom)
            left, _, right, _ = sheet.bounds(stale & sheet.mask((left, top, right, bottom)))
            bottom = sheet.depth(change.ground, sheet.columns(left, right, rows))
            mask = sheet.mask((left, top, right, bottom))
            seeds ^= seeds & mask
            yield Area(change.solid, sheet.bounds(stale & mask))
