"""Plans a frame: first the area commands that pay, then a cover of what they leave."""

from luma_noritake.picture.bitmap import Effect, Grid
from luma_noritake.planner.backdrops import SMALLEST, BackdropFinder
from luma_noritake.planner.bands import Divider
from luma_noritake.planner.estimate import Estimator, Proposal, stale_after
from luma_noritake.planner.geometry import Geometry
from luma_noritake.planner.operations import Area, Costs, Plan
from luma_noritake.planner.pieces import draw
from luma_noritake.planner.shapes import ShapeFinder

#: Each round may uncover shapes, as clearing an old dialog box uncovers the new one's frame.
_ROUNDS = 2
#: An estimated saving may be wrong by the cost of its area commands, and this share of the frame.
_DOUBT = 0.02
#: Over more area commands than this the errors cancel, and a second cover would not pay.
_FEW = 4


class Planner:
    """Plans for one size of glass at one set of costs.

    The pens play no part. A byte costs the same with any pen, and overwriting with the wanted
    pixels is always right.
    """

    def __init__(self, grid: Grid, costs: Costs) -> None:
        self._costs = costs
        self._geometry = Geometry(grid)
        self._divider = Divider(self._geometry, costs)
        self._estimator = Estimator(self._geometry, costs)
        self._backdrops = BackdropFinder(self._estimator)
        self._shapes = ShapeFinder(self._estimator)

    def plan(self, shown: int, wanted: int, unknown: int = 0, upright: bool | None = None) -> Plan:
        """The operations that turn ``shown`` into ``wanted``, whatever ``unknown`` covers.

        ``upright`` is the orientation that costs no turn, if the module is known to be in one.
        """
        stale = shown ^ wanted | unknown
        if not self._costs.effects:
            return self._cover(stale, wanted, upright)[1]
        before = self._estimator.strips(stale)
        areas, left_over, after = self._choose_areas(stale, wanted, unknown, before)
        cost, plan = self._cover(left_over, wanted, upright)
        spent = len(areas) * self._costs.area
        in_doubt = before - after - spent < spent + before * _DOUBT
        if 0 < len(areas) <= _FEW and in_doubt:
            plain_cost, plain = self._cover(stale, wanted, upright)
            if plain_cost <= cost + spent:
                return plain
        return Plan(areas + plan.areas, plan.pixels, plan.strips)

    def _cover(self, stale: int, wanted: int, upright: bool | None) -> tuple[float, Plan]:
        pieces = self._divider.divide(stale, upright)
        return draw(self._geometry, self._costs, pieces, wanted, upright)

    def _choose_areas(
        self, stale: int, wanted: int, unknown: int, estimate: float
    ) -> tuple[list[Area], int, float]:
        """Area commands, the pixels that they leave stale, and the estimate for those."""
        price = self._costs.area
        chosen: list[tuple[Area, int]] = []
        for turn in range(_ROUNDS):
            if estimate < SMALLEST * price:
                break
            started_with = stale
            for _, area in self._proposals(stale, wanted, estimate, backdrops=turn == 0):
                # Judged again, since the commands already taken may have done its work.
                footprint = self._estimator.footprint(area)
                still_unknown = unknown if area.effect is Effect.INVERT else unknown & ~footprint
                left_over = stale_after(area.effect, footprint, stale, wanted) | still_unknown
                after = self._estimator.strips(left_over)
                if estimate - after <= price:
                    continue
                if area.effect in (Effect.FILL, Effect.CLEAR):
                    chosen = [each for each in chosen if each[1] & footprint != each[1]]
                chosen.append((area, footprint))
                stale, unknown, estimate = left_over, still_unknown, after
            if stale == started_with:
                break
        return [area for area, _ in chosen], stale, estimate

    def _proposals(
        self, stale: int, wanted: int, estimate: float, backdrops: bool
    ) -> list[Proposal]:
        """The most promising first."""
        proposals = self._backdrops.find(stale, wanted) if backdrops else []
        # More shapes than this would cost more than the backdrops and their strips do.
        limit = max(estimate - sum(gain for gain, _ in proposals), 0) // self._costs.area + 1
        proposals += self._shapes.find(stale, wanted, estimate, int(limit))
        return sorted(proposals, reverse=True)
