"""Gives each piece its cheapest operation: pixels, a solid area, or a strip either way round."""

import math

from luma_noritake.driver.planner.geometry import Block, Geometry
from luma_noritake.driver.planner.operations import THICKNESS, Area, Costs, Pixel, Plan, Strip
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.support.arguments import Box

#: A box, with what it costs in upright strips and in sideways ones.
_Priced = tuple[float, float, Box]


def tile(box: Box, upright: bool) -> list[Strip]:
    """The strips that cover a box and nothing else."""
    left, top, right, bottom = box
    if upright:
        rows = range(top, bottom + 1, THICKNESS)
        return [
            Strip(left, y, right - left + 1, min(THICKNESS, bottom + 1 - y), True) for y in rows
        ]
    columns = range(left, right + 1, THICKNESS)
    return [Strip(x, top, bottom - top + 1, min(THICKNESS, right + 1 - x), False) for x in columns]


def draw(
    geometry: Geometry, costs: Costs, pieces: list[Block], wanted: int, upright: bool | None
) -> tuple[float, Plan]:
    """The cost and the plan. ``upright`` is the orientation that costs no turn, if one does."""
    areas: list[Area] = []
    pixels: list[Pixel] = []
    boxes: list[_Priced] = []
    total = 0.0
    sideways_header = costs.strip if costs.turns else math.inf
    # Pieces that only darken come last, so that a moving figure is drawn before it is erased.
    for piece in sorted(pieces, key=lambda it: not it.bits & wanted >> geometry.below(it.bottom)):
        bits, _, left, top, right, bottom = piece
        width, height = right - left + 1, bottom - top + 1
        across = ((height - 1) // THICKNESS + 1) * (costs.strip + width)
        down = ((width - 1) // THICKNESS + 1) * (sideways_header + height)
        dotted = bits.bit_count() * costs.pixel
        if costs.area < across and costs.area < down and costs.area < dotted:
            mask = geometry.columns(left, right, height)
            lit = wanted >> geometry.below(bottom) & mask
            if lit in (0, mask):
                areas.append(Area(AreaEffect.FILL if lit else AreaEffect.CLEAR, piece[2:]))
                total += costs.area
                continue
        if dotted < across and dotted < down:
            pixels += map(Pixel._make, geometry.points(piece))
            total += dotted
        else:
            boxes.append((across, down, piece[2:]))
    cost, strips = _orient(boxes, costs.turn, upright) if boxes else (0, [])
    return total + cost, Plan(areas, pixels, strips)


def _orient(boxes: list[_Priced], turn: float, upright: bool | None) -> tuple[float, list[Strip]]:
    """Strips for the boxes, in an order that changes the write mode once at most."""
    across, down, _ = zip(*boxes, strict=True)
    alone = {True: sum(across), False: sum(down)}
    mixed = sum(map(min, across, down)) + turn
    first = alone[True] <= alone[False] if upright is None else upright
    # The next frame is likely to want what this one wants, and so to share the cost of a turn.
    if alone[not first] + turn / 2 < min(alone[first], mixed):
        return alone[not first] + turn, [s for *_, box in boxes for s in tile(box, not first)]
    if alone[first] <= mixed:
        return alone[first], [strip for _, _, box in boxes for strip in tile(box, first)]
    now, later = [], []
    for as_upright, as_sideways, box in boxes:
        if as_upright == as_sideways or (as_upright < as_sideways) is first:
            now += tile(box, first)
        else:
            later += tile(box, not first)
    return mixed, now + later
