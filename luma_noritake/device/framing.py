"""Makes the picture for the glass from the frame that a program draws.

This runs on the caller's thread and takes no lock, since a signal handler may interrupt it with a
frame of its own. The code that fits frames is imported only when a frame needs it.

A frame of text that is taller than the glass is laid out by a pager (``picture/paging``), which
moves its lines closer together or splits them into pages.
"""

from typing import TYPE_CHECKING, Any

from PIL import Image

from luma_noritake.device.keywords import checked_or_ignored
from luma_noritake.errors import ArgumentError
from luma_noritake.picture.choices import Dither, Fit
from luma_noritake.picture.convert import is_one_bit, rotated
from luma_noritake.support import arguments
from luma_noritake.support.arguments import Size
from luma_noritake.support.clock import Clock, RealClock, Stopwatch
from luma_noritake.support.signals import preload

if TYPE_CHECKING:
    from luma_noritake.picture.paging.pages import Pager

#: The image modes that luma allows a device to have.
_MODES = ("1", "RGB", "RGBA")
#: A frame is simply scaled if it is over _MOST_NARROWING times as wide as the glass, or has over
#: _MOST_ROWS rows. Laid out in pages, its text would be unreadable or would take minutes to show.
_MOST_NARROWING, _MOST_ROWS = 2.5, 320

#: Two pages of one frame: the page that was shown first, which identifies the frame, and the page
#: that should be shown now.
PageTurn = tuple[Image.Image, Image.Image]


class Framing:
    """Fits frames to a display of the size ``glass``. The other arguments are ``Device``'s."""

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
        #: If the last frame was laid out: its pager, its rotation and the page that came first.
        self._paged: tuple[Pager, int, Image.Image] | None = None
        #: The pager to use for the next frame, keyed by (frame size, room on the glass). There is
        #: at most one. ``_lay_out`` removes it from here while using it.
        self._idle_pager: dict[tuple[Size, Size], Pager] = {}
        self.follow(RealClock())

    @property
    def pager(self) -> "Pager | None":
        """The pager that laid out the last frame, or None if that frame needed no layout."""
        paged = self._paged
        return paged[0] if paged else None

    def follow(self, clock: Clock) -> None:
        """Time page turns by the bus's clock as well as in real time, so a test can skip ahead."""
        self._clock, self._last_reading = clock, (0.0, Stopwatch(clock))

    def picture(self, frame: Image.Image, rotation: int) -> Image.Image:
        """Fit an upright frame of any size to the glass, in mode "1", and rotate it.

        :param rotation: Quarter turns clockwise.
        """
        if self.may_lay_out(frame.size, rotation):
            return self._lay_out(frame, rotation)
        self.forget_pages()
        room = self.room(rotation)
        if is_one_bit(frame) and frame.size == room:
            return rotated(frame, rotation)
        preload("luma_noritake.picture.fit")
        from luma_noritake.picture.fit import fitted

        picture = fitted(frame, room, enlarge=self._enlarge, crop=self._crop, dither=self.dither)
        return rotated(picture, rotation)

    def forget_pages(self) -> None:
        """Note that the newest frame needs no layout."""
        self._paged, self._idle_pager = None, {}

    def turn_page(self) -> PageTurn | None:
        """Turn the page if that is due. Return None if the last frame has no pages.

        The result includes the page that was shown first, by which the driver checks that this
        frame is on the display. A frame drawn in ``device.batch()`` may not have been sent yet, or
        may have been dropped.
        """
        paged = self._paged
        if paged is None or not paged[0].shown.pages:
            return None
        pager, rotation, first_page = paged
        pager.turn(self._now())
        return first_page, rotated(pager.shown.picture, rotation)

    def may_lay_out(self, size: Size, rotation: int) -> bool:
        """Whether upright frames of this size are searched for lines of text, or only scaled."""
        width, height = self.room(rotation)
        if size[1] <= height or self._crop or self._fit is Fit.SCALE:
            return False
        is_in_reach = size[0] <= _MOST_NARROWING * width and size[1] <= _MOST_ROWS
        return is_in_reach or self._fit is Fit.PAGES

    def room(self, rotation: int) -> Size:
        """The size that a picture must have to fill the glass after this rotation."""
        return (self.glass[1], self.glass[0]) if rotation % 2 else self.glass

    def _lay_out(self, frame: Image.Image, rotation: int) -> Image.Image:
        """Give the frame to a pager that nobody else is changing.

        The pager is taken out while it works. A signal handler or another thread that draws
        meanwhile therefore gets a new one, and a pager that Ctrl-C leaves half changed is dropped.
        """
        sizes = frame.size, self.room(rotation)
        pager = usual = self._idle_pager.pop(sizes, None)
        if pager is None:
            preload("luma_noritake.picture.paging.pages")
            from luma_noritake.picture.paging.pages import Pager

            pager = Pager(*sizes, self._fit, self.dither)
        pager.show(frame, self._now())
        picture = rotated(pager.shown.picture, rotation)
        self._paged = pager, rotation, picture
        # If two calls overlapped, keep the older pager, since it remembers the earlier frames.
        self._idle_pager = {sizes: usual or self._idle_pager.get(sizes, pager)}
        return picture

    def _now(self) -> float:
        """The present time in seconds, for timing page turns.

        The reading is replaced in one assignment, so that an interruption counts no second twice.
        """
        seconds, stopwatch = self._last_reading
        seconds += stopwatch.elapsed
        self._last_reading = seconds, Stopwatch(self._clock)
        return seconds


def _checked_size(size: Any) -> Size:
    if not isinstance(size, tuple | list) or len(size) != 2:
        raise ArgumentError(f"frame_size must be (width, height), such as (128, 64), not {size!r}.")
    width, height = (arguments.frame_side("A side of frame_size", side) for side in size)
    return width, height
