"""From the frame that a program draws to the picture for the glass."""

from collections.abc import Callable
from typing import Any

from PIL import Image

from luma_noritake import arguments
from luma_noritake.errors import ArgumentError
from luma_noritake.picture.convert import Dither
from luma_noritake.picture.fit import fitted

_LARGEST_SIDE = 4096
#: Those that luma allows a device.
_MODES = ("1", "RGB", "RGBA")


class Framing:
    """Holds the device keywords of the same names, checked."""

    def __init__(
        self,
        glass: tuple[int, int],
        frame_size: Any,
        frame_mode: str,
        enlarge: bool,
        crop: bool,
        dither: Dither | str,
    ) -> None:
        if frame_mode not in _MODES:
            raise ArgumentError(f'frame_mode must be "1", "RGB" or "RGBA", not {frame_mode!r}.')
        self.size = glass if frame_size is None else _checked_size(frame_size)
        self.mode = frame_mode
        self.dither = arguments.choice(Dither, dither)
        self._glass, self._enlarge, self._crop = glass, bool(enlarge), bool(crop)

    def picture(
        self, frame: Image.Image, turn: Callable[[Image.Image], Image.Image]
    ) -> Image.Image:
        """The frame as mode "1" of the glass's size. ``turn`` is luma's ``preprocess``."""
        if self.size == self._glass:
            # Fitting remembers the last frame, so an unchanged colour one costs next to nothing.
            return turn(fitted(frame, frame.size, dither=self.dither))
        return fitted(
            turn(frame), self._glass, enlarge=self._enlarge, crop=self._crop, dither=self.dither
        )


def _checked_size(size: Any) -> tuple[int, int]:
    if not isinstance(size, tuple | list) or len(size) != 2:
        raise ArgumentError(f"frame_size must be (width, height), such as (128, 64), not {size!r}.")
    width, height = (arguments.integer("A side of frame_size", n, 1, _LARGEST_SIDE) for n in size)
    return width, height
