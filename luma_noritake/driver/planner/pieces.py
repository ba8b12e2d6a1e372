"""Chooses the cheapest way to draw each piece: single pixels, a solid area, or strips.

The pieces are the groups of wrong pixels that ``bands.py`` makes. ``operations.py`` describes areas
and strips.
"""

import math

from luma_noritake.driver.planner.geometry import Block, Geometry
from luma_noritake.driver.planner.operations import THICKNESS, Area, Costs, Pixel, Plan, Strip
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.support.arguments import Box

#: The cost of a box in upright strips, its cost in sideways strips, and the box.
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


def plan_pieces(
    geometry: Geometry, costs: Costs, pieces: list[Block], wanted: int, upright: bool | None
) -> tuple[float, Plan]:
    """Return the cost and the plan for drawing the pieces.

    ``upright`` says whether the module is now set to upright strips, or is None if that is unknown.
    """
    areas: list[Area] = []
    pixels: list[Pixel] = []
    boxes: list[_Priced] = []
    total = 0.0
    sideways_header = costs.strip if costs.has_sideways else math.inf
    # Pieces that only darken come last, so that a moving figure is drawn before it is erased.
    for piece in sorted(pieces, key=lambda it: not it.bits & wanted >> geometry.below(it.bottom)):
        bits, _, left, top, right, bottom = piece
        width, height = right - left + 1, bottom - top + 1
        upright_cost = ((height - 1) // THICKNESS + 1) * (costs.strip + width)
        sideways_cost = ((width - 1) // THICKNESS + 1) * (sideways_header + height)
        pixel_cost = bits.bit_count() * costs.pixel
        if costs.area < upright_cost and costs.area < sideways_cost and costs.area < pixel_cost:
            mask = geometry.columns(left, right, height)
            lit = wanted >> geometry.below(bottom) & mask
            if lit in (0, mask):
                areas.append(Area(AreaEffect.FILL if lit else AreaEffect.CLEAR, piece[2:]))
                total += costs.area
                continue
        if pixel_cost < upright_cost and pixel_cost < sideways_cost:
            pixels += map(Pixel._make, geometry.points(piece))
            total += pixel_cost
        else:
            boxes.append((upright_cost, sideways_cost, piece[2:]))
    cost, strips = _orient(boxes, costs.switch, upright) if boxes else (0, [])
    return total + cost, Plan(areas, pixels, strips)


def _orient(boxes: list[_Priced], switch: float, upright: bool | None) -> tuple[float, list[Strip]]:
    """Return the cost and the strips for the boxes, with at most one switch of orientation.

    The choices are all strips upright, all sideways, or each box in its cheaper orientation.
    """
    upright_costs, sideways_costs, _ = zip(*boxes, strict=True)
    alone = {True: sum(upright_costs), False: sum(sideways_costs)}
    mixed = sum(map(min, upright_costs, sideways_costs)) + switch
    first = alone[True] <= alone[False] if upright is None else upright
    # Only half of a switch is charged here, since the next frame is likely to gain from it too.
    if alone[not first] + switch / 2 < min(alone[first], mixed):
        return alone[not first] + switch, [s for *_, box in boxes for s in tile(box, not first)]
    if alone[first] <= mixed:
        return alone[first], [strip for _, _, box in boxes for strip in tile(box, first)]
    now, later = [], []
    for as_upright, as_sideways, box in boxes:
        if as_upright == as_sideways or (as_upright < as_sideways) is first:
            now += tile(box, first)
        else:
            later += tile(box, not first)
    return mixed, now + later
