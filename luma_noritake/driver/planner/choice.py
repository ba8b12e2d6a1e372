"""Accepts or rejects proposed area commands, and keeps track of the pixels that remain stale.

``planner/__init__.py`` defines the words area command, footprint, stale, strip, band and stage.
Each int here is a mask of pixels, and each float is a time in the units of ``Costs``.
"""

import math
from collections.abc import Callable

from luma_noritake.driver.planner.blinks import BlinkGuard
from luma_noritake.driver.planner.estimate import Estimator, stale_after
from luma_noritake.driver.planner.operations import Area, Plan
from luma_noritake.picture.bitmap import AreaEffect

#: Strips may cost as little as this fraction of their estimate. The estimate is an average over all
#: the rows at which bands could start, but a real plan chooses the best rows.
_BEST_CASE = 0.6


class AreaChoice:
    """The area commands chosen so far for one frame.

    A command is usually sent at the start of the frame, and any pixels that it leaves wrong are
    redrawn later. The ``guard``, if there is one, judges whether a viewer would see those pixels
    blink. If so, the command is sent together with their redraw, as a stage of its own. ``cover``
    returns the cost and the plan for redrawing a set of pixels.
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
        #: The pixels that are still wrong, and the estimated cost of strips that redraw them.
        self.stale, self.estimate = stale, estimator.strips(stale)
        #: The commands that are sent at the start of the frame, in order, each with its footprint.
        self.opening: list[tuple[Area, int]] = []
        #: The commands that have a stage of their own. A stage leaves its footprint correct
        #: whatever was there before, so the stages may run in any order.
        self.stages: list[Plan] = []
        self._spent = 0.0

    def consider(self, area: Area, footprint: int) -> None:
        """Accept the command if it saves time, given those already accepted, and does not blink."""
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
                # Drop the earlier commands that this one paints over completely.
                self.opening = [each for each in self.opening if each[1] & ~footprint]
            self.opening.append((area, footprint))
            self._spent += self._price
            # The pixels that it leaves wrong may stay so until the end of the frame.
            time = math.inf
        else:
            stale ^= wrong
            rest, guess = estimate(stale), estimate(wrong) if wrong else 0
            if self.estimate - rest - guess <= self._price:
                return
            # The least time for all else in the frame: the commands that have been accepted, and
            # the strips that are still needed.
            others = self._spent + rest * _BEST_CASE
            # Planning strips is slow, so first ask the guard with a best-case guess at the time.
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
            guard.record(wrong, time)
        self.stale, self.estimate, self._unknown = stale, rest, unknown
