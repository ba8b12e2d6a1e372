"""A quick guess at what strips would cost, by which area commands are judged."""

from luma_noritake.driver.planner.geometry import Geometry, doublings
from luma_noritake.driver.planner.operations import THICKNESS, Area, Costs
from luma_noritake.picture.bitmap import AreaEffect

OUTLINES = (AreaEffect.SET_OUTLINE, AreaEffect.CLEAR_OUTLINE)
_LIGHTING = (AreaEffect.FILL, AreaEffect.SET_OUTLINE)

#: An area command, and how much it is thought to save after its own cost.
Proposal = tuple[float, Area]


def stale_after(effect: AreaEffect, footprint: int, stale: int, wanted: int) -> int:
    """The pixels that are wrong once an effect has acted on ``footprint``."""
    if effect is AreaEffect.INVERT:
        return stale ^ footprint
    lit = footprint & wanted
    return (stale | footprint) ^ (lit if effect in _LIGHTING else footprint ^ lit)


class Estimator:
    def __init__(self, geometry: Geometry, costs: Costs) -> None:
        self.geometry = geometry
        self.costs = costs
        self._reach = doublings(costs.gap) + doublings(THICKNESS - 1, geometry.stride)

    def strips(self, stale: int) -> float:
        """What bands at a fixed offset would cost, as the mean over the eight offsets.

        Pixels smeared sideways by a header, and up by a band, count just that.
        """
        for shift in self._reach:
            stale |= stale << shift
        return stale.bit_count() / THICKNESS

    def footprint(self, area: Area) -> int:
        """The pixels that an area command acts on."""
        mask = self.geometry.mask(area.box)
        if area.effect in OUTLINES:
            left, top, right, bottom = area.box
            mask ^= self.geometry.mask((left + 1, top + 1, right - 1, bottom - 1))
        return mask

    def after(self, area: Area, stale: int, wanted: int) -> int:
        return stale_after(area.effect, self.footprint(area), stale, wanted)
