"""Judges whether a viewer would see an area command's side effects.

An area command may leave pixels wrong until strips redraw them. On glass without a latch that
shows in two ways: a pixel that the frame does not change blinks, and a figure that is erased long
before it is redrawn looks dim.
"""

from luma_noritake.driver.planner.geometry import Geometry
from luma_noritake.driver.planner.operations import Area
from luma_noritake.picture.bitmap import AreaEffect

DARKENING = (AreaEffect.CLEAR, AreaEffect.CLEAR_OUTLINE)
#: This many unchanged pixels may stay wrong for as long as the frame takes.
_UNNOTICED = 7
#: Light is judged in square tiles of this size, each of which may lose this share to one command.
TILE, DIMMING = 16, 0.12


class BlinkGuard:
    """Follows the area commands of one frame. Times are in the units of ``Costs``."""

    def __init__(self, geometry: Geometry, shown: int, wanted: int, blink: float) -> None:
        self._geometry = geometry
        self._unchanged = geometry.full ^ shown ^ wanted
        self._wanted = wanted
        self._blink = blink
        self._blinking = 0

    def may_wait(self, area: Area, wrong: int) -> bool:
        """Whether a command may open the frame, and leave ``wrong`` to any later strip."""
        return area.effect not in DARKENING and self._are_few(wrong)

    def may_redraw(self, area: Area, wrong: int, time: float, frame_time: float) -> bool:
        """Whether a command may run if ``wrong`` is redrawn within ``time`` of it."""
        # A redrawn box no longer holds the old picture, which a later inversion would count on.
        if area.effect is AreaEffect.INVERT or (time > self._blink and not self._are_few(wrong)):
            return False
        share = DIMMING * frame_time / time
        if share >= 1 or not wrong or area.effect not in DARKENING:
            return True
        geometry = self._geometry
        left, top, right, bottom = area.box
        for y in range(top - top % TILE, bottom + 1, TILE):
            for x in range(left - left % TILE, right + 1, TILE):
                corner = min(x + TILE, geometry.width) - 1, min(y + TILE, geometry.height) - 1
                light = self._wanted & geometry.mask((x, y, *corner))
                if (light & wrong).bit_count() > share * light.bit_count():
                    return False
        return True

    def note(self, wrong: int, time: float) -> None:
        """A command was taken that leaves some pixels wrong for up to ``time``."""
        if time > self._blink:
            self._blinking |= wrong & self._unchanged

    def _are_few(self, wrong: int) -> bool:
        return (self._blinking | wrong & self._unchanged).bit_count() <= _UNNOTICED
