"""Takes or refuses proposed area commands, and keeps track of what they leave to do."""

import math
from collections.abc import Callable

from luma_noritake.driver.planner.blinks import BlinkGuard
from luma_noritake.driver.planner.estimate import Estimator, stale_after
from luma_noritake.driver.planner.operations import Area, Plan
from luma_noritake.picture.bitmap import AreaEffect

#: Strips at their best offsets may cost as little as this share of the estimate.
_BEST_CASE = 0.6


class AreaChoice:
    """The area commands of one frame.

    Without a ``guard`` they all open the frame. With one, a command whose side effects would show
    gets a stage of its own, in which ``cover`` plans the redrawing of its box straight after it.
    """

    def __init__(
        self,
        estimator: Estimator,
        cover: Callable[[int], tuple[float, Plan]],
        guard: BlinkGuard | None,
        stale: int,
        wanted: int,
        unknown: int,
    ) -> None:
        self._estimator, self._cover, self._guard = estimator, cover, guard
        self._price = estimator.costs.area
        self._wanted, self._unknown = wanted, unknown
        #: The pixels that are still wrong, and the estimate for them.
        self.stale, self.estimate = stale, estimator.strips(stale)
        #: The commands that open the frame, in order, each with the pixels that it acts on.
        self.opening: list[tuple[Area, int]] = []
        #: Each of these leaves its box right, whatever it held, so they may run in any order.
        self.stages: list[Plan] = []
        self._spent = 0.0

    def consider(self, area: Area, footprint: int) -> None:
        """Take a command if it pays, given those already taken, and would not be seen."""
        if not footprint & self.stale:
            return
        estimate, guard = self._estimator.strips, self._guard
        unknown = self._unknown if area.effect is AreaEffect.INVERT else self._unknown & ~footprint
        stale = stale_after(area.effect, footprint, self.stale, self._wanted) | unknown
        wrong = stale & footprint
        if guard is None or guard.may_wait(area, wrong):
            rest = estimate(stale)
            if self.estimate - rest <= self._price:
                return
            if area.effect in (AreaEffect.FILL, AreaEffect.CLEAR):
                self.opening = [each for each in self.opening if each[1] & ~footprint]
            self.opening.append((area, footprint))
            self._spent += self._price
            time = math.inf
        else:
            stale ^= wrong
            rest, guess = estimate(stale), estimate(wrong) if wrong else 0
            if self.estimate - rest - guess <= self._price:
                return
            others = self._spent + rest * _BEST_CASE
            # The guess weeds out most commands before their strips are planned.
            time = self._price + guess * _BEST_CASE
            if not guard.may_redraw(area, wrong, time, others + time):
                return
            cost, plan = self._cover(wrong)
            time = self._price + cost
            if not guard.may_redraw(area, wrong, time, others + time):
                return
            plan.areas.insert(0, area)
            self.stages.append(plan)
            self._spent += time
        if guard:
            guard.note(wrong, time)
        self.stale, self.estimate, self._unknown = stale, rest, unknown
