"""Finds backdrops: area commands that clear, fill or invert a region before it is drawn on.

``planner/__init__.py`` defines the words area command, stale and strip.
"""

from luma_noritake.driver.planner.estimate import Estimator, Proposal, stale_after
from luma_noritake.driver.planner.geometry import Block
from luma_noritake.driver.planner.operations import THICKNESS, Area
from luma_noritake.picture.bitmap import AreaEffect

#: A region whose strips cost less than this many area commands gets no backdrop.
SMALLEST = 3
#: Both a clear and a fill are tried on a region whose strips cost at least this many area commands.
#: A smaller region is tried only in the colour that most of its pixels should have.
_LARGE = 20


class BackdropFinder:
    """Cuts a frame along empty rows and columns into regions, recursively.

    Each region gets one backdrop, or its parts get their own, whichever saves more.
    """

    def __init__(self, estimator: Estimator) -> None:
        self._estimator = estimator
        self._geometry = estimator.geometry
        self._gap = estimator.costs.gap
        self._area = estimator.costs.area
        self._inverts = AreaEffect.INVERT in estimator.costs.effects

    def find(self, stale: int, wanted: int, in_parts: bool) -> list[Proposal]:
        """Propose backdrops for the frame as a whole and, with ``in_parts``, for its regions."""
        frame = self._geometry.block(stale, self._geometry.height - 1)
        return self._best(frame, wanted, across=in_parts, down=in_parts)[1]

    def _best(
        self, block: Block, wanted: int, across: bool, down: bool
    ) -> tuple[int, list[Proposal]]:
        """Return the pixels that a block's best backdrops leave stale, and those backdrops.

        ``across`` and ``down`` allow cuts along empty rows and along empty columns.
        """
        geometry, estimate = self._geometry, self._estimator.strips
        stale, _, left, top, right, bottom = block
        least = SMALLEST * self._area
        if (right - left + 1 + self._gap) * (bottom - top + THICKNESS) < least * THICKNESS:
            return stale, []
        before = estimate(stale)
        if before < least:
            return stale, []

        # Cuts alternate in direction, since the parts that a cut leaves have no gap in that
        # direction.
        parts = geometry.cut_across(block, 0) if across else [block]
        cut_across = len(parts) > 1
        if down and not cut_across:
            parts = geometry.cut_down(block, self._gap)
        best: tuple[int, list[Proposal]] = stale, []
        best_gain = 0.0
        if len(parts) > 1:
            left_over, proposals = 0, []
            for part in parts:
                bits, found = self._best(part, wanted, across=not cut_across, down=cut_across)
                left_over |= bits << (bottom - part.bottom) * geometry.stride
                proposals += found
            # Neighbouring parts may share strips, so their savings cannot simply be added up.
            if (
                proposals
                and (gain := before - estimate(left_over) - len(proposals) * self._area) > 0
            ):
                best_gain, best = gain, (left_over, proposals)

        height = bottom - top + 1
        size = (right - left + 1) * height
        lit = wanted >> geometry.below(bottom) & geometry.columns(left, right, height)
        to_light = stale & lit
        # Each option is an effect and the stale pixels that it would correct.
        options = [(AreaEffect.CLEAR, stale ^ to_light), (AreaEffect.FILL, to_light)]
        if before < _LARGE * self._area:
            # Drop the fill if the region is mostly dark, and otherwise the clear.
            del options[2 * lit.bit_count() < size]
        if self._inverts and 2 * stale.bit_count() > size:
            options.append((AreaEffect.INVERT, stale))
        for effect, corrected in options:
            if corrected:
                box = geometry.block(corrected, bottom)[2:]
                mask = geometry.mask(box) >> geometry.below(bottom)
                left_over = stale_after(effect, mask, stale, lit)
                gain = before - estimate(left_over) - self._area
                if gain > best_gain:
                    best_gain, best = gain, (left_over, [(gain, Area(effect, box))])
        return best
