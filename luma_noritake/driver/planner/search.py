"""Plans a frame: first the area commands that save time, then a cover of the remaining pixels.

``planner/__init__.py`` defines the words area command, cover, stale, strip and stage.
"""

from luma_noritake.driver.planner.backdrops import SMALLEST, BackdropFinder
from luma_noritake.driver.planner.bands import Divider
from luma_noritake.driver.planner.blinks import BlinkGuard
from luma_noritake.driver.planner.choice import AreaChoice
from luma_noritake.driver.planner.estimate import Estimator, Proposal
from luma_noritake.driver.planner.geometry import Geometry
from luma_noritake.driver.planner.operations import Costs, Plan
from luma_noritake.driver.planner.pieces import plan_pieces
from luma_noritake.driver.planner.shapes import ShapeFinder
from luma_noritake.picture.bitmap import AreaEffect, Grid

#: Area commands are sought in up to this many rounds, because one command can reveal another. For
#: example, clearing an old dialog box leaves the new one's outline to be drawn.
_ROUNDS = 4
#: The search stops after a round that leaves more than this fraction of the estimated cost.
_STALLED = 0.93
#: A backdrop is an area command under a region that is then drawn on, and most would blink. So a
#: frame that must not blink tries one only if more than this fraction of all pixels is stale.
_SWEEPING = 1 / 8


class Planner:
    """Plans frames for one size of display and one set of costs.

    The module's pens (overwrite, AND, OR and so on) are not considered. A byte costs the same with
    any pen, and overwriting with the wanted pixels is always right.
    """

    def __init__(self, grid: Grid, costs: Costs) -> None:
        self._costs = costs
        self._geometry = Geometry(grid)
        self._divider = Divider(self._geometry, costs)
        self._estimator = Estimator(self._geometry, costs)
        self._backdrops = BackdropFinder(self._estimator)
        self._shapes = ShapeFinder(self._estimator)

    def plan(
        self, shown: int, wanted: int, unknown: int, spared: int, upright: bool | None, steady: bool
    ) -> list[Plan]:
        """Return the stages that change the picture ``shown`` into ``wanted``.

        :param unknown: Pixels whose present value is not known, so that they must be redrawn.
        :param spared: Pixels that no operation may touch.
        :param upright: Whether the module is now set to upright strips, or None if that is unknown.
        :param steady: Whether to plan so that nothing blinks while the frame arrives.
        """

        def cover(bits: int) -> tuple[float, Plan]:
            if not bits:
                return 0, Plan([], [], [])
            pieces = self._divider.divide(bits, spared, upright)
            return plan_pieces(self._geometry, self._costs, pieces, wanted, upright)

        stale = shown ^ wanted | unknown
        if spared:
            stale, unknown = stale & ~spared, unknown & ~spared
        if not self._costs.effects:
            return [cover(stale)[1]]
        # A strip next to spared pixels may have to be written twice, with the OR and AND pens, so
        # no redraw can be trusted to be too quick to see.
        blink = 0 if spared else self._costs.blink
        guard = BlinkGuard(self._geometry, shown, wanted, blink) if steady else None
        choice = AreaChoice(self._estimator, cover, guard, stale, wanted, unknown)
        self._choose_areas(choice, wanted, spared, steady)
        _, plan = cover(choice.stale)
        opening = [area for area, _ in choice.opening]
        if not steady:
            return [Plan(opening + plan.areas, plan.pixels, plan.strips)]
        light, dark = self._by_colour(plan, wanted)
        # Stages that need no change of orientation go first.
        last = plan.strips[-1].upright if plan.strips else upright
        choice.stages.sort(key=lambda stage: [each.upright != last for each in stage.strips[:1]])
        # Pixels are lit first and darkened last, so that a moving figure is never missing.
        light.areas[:0] = opening
        return list(filter(any, (light, *choice.stages, dark)))

    def _by_colour(self, plan: Plan, wanted: int) -> tuple[Plan, Plan]:
        """Split a plan in two: its strips, fills and lit pixels, and its clears and dark pixels."""
        light, dark = Plan([], [], plan.strips), Plan([], [], [])
        for area in plan.areas:
            (light if area.effect is AreaEffect.FILL else dark).areas.append(area)
        for pixel in plan.pixels:
            (light if self._geometry.is_set(wanted, *pixel) else dark).pixels.append(pixel)
        return light, dark

    def _choose_areas(self, choice: AreaChoice, wanted: int, spared: int, steady: bool) -> None:
        for round_number in range(_ROUNDS):
            started_with = choice.estimate
            if choice.estimate < SMALLEST * self._costs.area:
                break
            for _, area in self._proposals(choice, wanted, steady, backdrops=round_number == 0):
                footprint = self._estimator.footprint(area)
                if not footprint & spared:
                    choice.consider(area, footprint)
            if choice.estimate >= started_with * _STALLED:
                break

    def _proposals(
        self, choice: AreaChoice, wanted: int, steady: bool, backdrops: bool
    ) -> list[Proposal]:
        """The area commands that are worth considering, with the greatest saving first."""
        stale, estimate = choice.stale, choice.estimate
        glass = self._geometry.width * self._geometry.height
        proposals = []
        if backdrops and (not steady or stale.bit_count() > _SWEEPING * glass):
            proposals = self._backdrops.find(stale, wanted, in_parts=not steady)
        # Seek no more shapes than could be sent for the cost of the backdrops and their strips.
        saved = 0 if steady else sum(gain for gain, _ in proposals)
        limit = int(max(estimate - saved, 0) // self._costs.area) + 1
        proposals += self._shapes.find(stale, wanted, estimate, limit, plain_background=steady)
        return sorted(proposals, reverse=True)
