"""Finds where it pays to clear, fill or invert a whole region and then draw what is left."""

from luma_noritake.driver.planner.estimate import Estimator, Proposal, stale_after
from luma_noritake.driver.planner.geometry import Block
from luma_noritake.driver.planner.operations import THICKNESS, Area
from luma_noritake.picture.bitmap import AreaEffect

#: A region that costs less than this many area commands is left to the strips.
SMALLEST = 3
#: Only a region that costs more than this many is tried with the colour that it has less of.
_LARGE = 20


class BackdropFinder:
    """Cuts a frame along empty rows and columns, and weighs each region against its parts."""

    def __init__(self, estimator: Estimator) -> None:
        self._estimator = estimator
        self._geometry = estimator.geometry
        self._gap = estimator.costs.gap
        self._area = estimator.costs.area
        self._inverts = AreaEffect.INVERT in estimator.costs.effects

    def find(self, stale: int, wanted: int, in_parts: bool) -> list[Proposal]:
        """Without ``in_parts``, only the frame as a whole is tried."""
        frame = self._geometry.block(stale, self._geometry.height - 1)
        return self._best(frame, wanted, across=in_parts, down=in_parts)[1]

    def _best(
        self, block: Block, wanted: int, across: bool, down: bool
    ) -> tuple[int, list[Proposal]]:
        """The pixels that a block's best backdrops leave stale, and those backdrops."""
        geometry, estimate = self._geometry, self._estimator.strips
        stale, _, left, top, right, bottom = block
        least = SMALLEST * self._area
        if (right - left + 1 + self._gap) * (bottom - top + THICKNESS) < least * THICKNESS:
            return stale, []
        before = estimate(stale)
        if before < least:
            return stale, []

        # A part that came from a cut has no empty line left in that direction.
        parts = geometry.cut_across(block, 0) if across else [block]
        cut_across = len(parts) > 1
        if down and not cut_across:
            parts = geometry.cut_down(block, self._gap)
        best: tuple[int, list[Proposal]] = stale, []
        most = 0.0
        if len(parts) > 1:
            left_over, proposals = 0, []
            for part in parts:
                bits, found = self._best(part, wanted, across=not cut_across, down=cut_across)
                left_over |= bits << (bottom - part.bottom) * geometry.stride
                proposals += found
            # Neighbours share bands, so their savings do not add up.
            if (
                proposals
                and (gain := before - estimate(left_over) - len(proposals) * self._area) > 0
            ):
                most, best = gain, (left_over, proposals)

        height = bottom - top + 1
        size = (right - left + 1) * height
        lit = wanted >> geometry.below(bottom) & geometry.columns(left, right, height)
        rising = stale & lit
        options = [(AreaEffect.CLEAR, stale ^ rising), (AreaEffect.FILL, rising)]
        if before < _LARGE * self._area:
            del options[2 * lit.bit_count() < size]
        if self._inverts and 2 * stale.bit_count() > size:
            options.append((AreaEffect.INVERT, stale))
        for effect, served in options:
            if served:
                box = geometry.block(served, bottom)[2:]
                mask = geometry.mask(box) >> geometry.below(bottom)
                left_over = stale_after(effect, mask, stale, lit)
                gain = before - estimate(left_over) - self._area
                if gain > most:
                    most, best = gain, (left_over, [(gain, Area(effect, box))])
        return best
