"""From the frame that a program draws to the picture for the glass.

The code that fits frames is imported only once a frame needs it.
"""

import threading
from typing import TYPE_CHECKING, Any

from PIL import Image

from luma_noritake.device.keywords import checked_or_ignored
from luma_noritake.errors import ArgumentError
from luma_noritake.picture.choices import Dither, Fit
from luma_noritake.picture.convert import is_one_bit, rotated
from luma_noritake.support import arguments
from luma_noritake.support.arguments import Size
from luma_noritake.support.clock import Clock, RealClock, Stopwatch

if TYPE_CHECKING:
    from luma_noritake.picture.paging.pages import Pager

#: Those that luma allows a device.
_MODES = ("1", "RGB", "RGBA")
#: Text in a frame that is larger than this would be unreadable, or would take minutes.
_MOST_NARROWING, _MOST_ROWS = 2.5, 320

#: The picture that a frame was first given, and the page that should have replaced it by now.
PageTurn = tuple[Image.Image, Image.Image]


class Framing:
    """Holds the device keywords of the same names, checked, and the pages of the last frame."""

    def __init__(
        self,
        glass: Size,
        frame_size: Any,
        frame_mode: str,
        enlarge: bool,
        crop: bool,
        dither: Dither | str,
        fit: Fit | str,
    ) -> None:
        if frame_mode not in _MODES:
            raise ArgumentError(f'frame_mode must be "1", "RGB" or "RGBA", not {frame_mode!r}.')
        self.size = glass if frame_size is None else _checked_size(frame_size)
        self.mode = frame_mode
        self.dither = arguments.choice(Dither, dither)
        self._fit = checked_or_ignored(lambda: arguments.choice(Fit, fit or Fit.AUTO)) or Fit.AUTO
        self.glass, self._enlarge, self._crop = glass, bool(enlarge), bool(crop)
        #: Set while the frames have more rows than the glass, and may be made of lines.
        self.pager: Pager | None = None
        self._rotation, self._first_page = 0, Image.new("1", glass)
        self._seconds, self._clock_lock = 0.0, threading.Lock()
        self.follow(RealClock())

    def follow(self, clock: Clock) -> None:
        """Turn pages by the link's clock, which a test may move on, as well as by real time."""
        self._stopwatch = Stopwatch(clock)

    def picture(self, frame: Image.Image, rotation: int) -> Image.Image:
        """An upright frame of any size as mode "1" of the glass's, after so many quarter turns."""
        pager, room = self.pager, self.room(rotation)
        if self.may_lay_out(frame.size, rotation):
            if pager is None or (pager.size, pager.room) != (frame.size, room):
                from luma_noritake.picture.paging.pages import Pager

                pager = Pager(frame.size, room, self._fit, self.dither)
            pager.show(frame, self._now())
            picture = rotated(pager.shown.picture, rotation)
            self.pager, self._rotation, self._first_page = pager, rotation, picture
            return picture
        self.pager = None
        if is_one_bit(frame) and frame.size == room:
            return rotated(frame, rotation)
        from luma_noritake.picture.fit import fitted

        picture = fitted(frame, room, enlarge=self._enlarge, crop=self._crop, dither=self.dither)
        return rotated(picture, rotation)

    def page(self) -> PageTurn | None:
        """None unless the last frame has pages. A batch may still hold that frame, or drop it."""
        pager = self.pager
        if pager is None or not pager.shown.pages:
            return None
        pager.turn(self._now())
        return self._first_page, rotated(pager.shown.picture, self._rotation)

    def may_lay_out(self, size: Size, rotation: int) -> bool:
        """Whether upright frames of this size are looked at for lines, rather than only scaled."""
        width, height = self.room(rotation)
        if size[1] <= height or self._crop or self._fit is Fit.SCALE:
            return False
        is_in_reach = size[0] <= _MOST_NARROWING * width and size[1] <= _MOST_ROWS
        return is_in_reach or self._fit is Fit.PAGES

    def _now(self) -> float:
        with self._clock_lock:
            self._seconds += self._stopwatch.elapsed
            self._stopwatch.restart()
            return self._seconds

    def room(self, rotation: int) -> Size:
        """The size of the glass, as a picture sees it before so many quarter turns."""
        return (self.glass[1], self.glass[0]) if rotation % 2 else self.glass


def _checked_size(size: Any) -> Size:
    if not isinstance(size, tuple | list) or len(size) != 2:
        raise ArgumentError(f"frame_size must be (width, height), such as (128, 64), not {size!r}.")
    width, height = (arguments.frame_side("A side of frame_size", side) for side in size)
    return width, height
