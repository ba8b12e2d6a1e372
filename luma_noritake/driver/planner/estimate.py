"""Estimates quickly what strips would cost, to judge whether an area command saves time.

``planner/__init__.py`` defines the words area command, footprint, stale, strip, header and band.
"""

from luma_noritake.driver.planner.geometry import Geometry, doublings
from luma_noritake.driver.planner.operations import THICKNESS, Area, Costs
from luma_noritake.picture.bitmap import AreaEffect

OUTLINES = (AreaEffect.SET_OUTLINE, AreaEffect.CLEAR_OUTLINE)
_LIGHTING = (AreaEffect.FILL, AreaEffect.SET_OUTLINE)

#: The estimated saving of an area command, after its own cost, and the command.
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
        """Estimate the cost of redrawing ``stale`` with upright strips.

        The estimate is the cost with a band every eight rows, averaged over the eight possible
        offsets. Smearing each pixel left by a header's cost adds the headers and closes the small
        gaps. Smearing it up over eight rows marks every band that would hold it. So the bits that
        are then set are the total for all eight offsets.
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
        """The pixels that are wrong once the area command has run."""
        return stale_after(area.effect, self.footprint(area), stale, wanted)
