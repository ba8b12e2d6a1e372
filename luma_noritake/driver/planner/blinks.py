"""Judges whether a viewer would see an area command's side effects.

An area command may leave some pixels wrong until strips redraw them. Unless the module holds the
frame back until it is complete, that shows in two ways: a pixel that should not change blinks, and
a figure that is erased long before it is redrawn looks dim. ``planner/__init__.py`` defines the
words area command, footprint and strip.
"""

from luma_noritake.driver.planner.geometry import Geometry
from luma_noritake.driver.planner.operations import Area
from luma_noritake.picture.bitmap import AreaEffect

DARKENING = (AreaEffect.CLEAR, AreaEffect.CLEAR_OUTLINE)
#: Up to this many pixels that should not change may be wrong for the whole frame without being
#: noticed.
_UNNOTICED = 7
#: Dimming is judged in square tiles, ``TILE`` pixels wide. One command may darken at most the
#: fraction ``DIMMING`` of a tile's lit pixels, averaged over the time that the frame takes.
TILE, DIMMING = 16, 0.12


class BlinkGuard:
    """Judges the area commands of one frame. Times are in the units of ``Costs``.

    In each method, ``wrong`` is the pixels of the command's footprint that it leaves wrong.
    """

    def __init__(self, geometry: Geometry, shown: int, wanted: int, blink: float) -> None:
        self._geometry = geometry
        self._unchanged = geometry.full ^ shown ^ wanted
        self._wanted = wanted
        self._blink = blink
        self._blinking = 0

    def may_wait(self, area: Area, wrong: int) -> bool:
        """Whether the command may start the frame, with ``wrong`` redrawn at any later time."""
        return area.effect not in DARKENING and self._are_few(wrong)

    def may_redraw(self, area: Area, wrong: int, time: float, frame_time: float) -> bool:
        """Whether the command goes unnoticed if ``wrong`` is redrawn within ``time``."""
        # Such a command and its redraw form a stage, which may be sent after other parts of the
        # frame. An inversion cannot be, since it relies on the old picture.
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

    def record(self, wrong: int, time: float) -> None:
        """Note the pixels that blink because an accepted command leaves them wrong for ``time``."""
        if time > self._blink:
            self._blinking |= wrong & self._unchanged

    def _are_few(self, wrong: int) -> bool:
        """Whether the frame's blinking pixels, with those of ``wrong``, are too few to notice."""
        return (self._blinking | wrong & self._unchanged).bit_count() <= _UNNOTICED
