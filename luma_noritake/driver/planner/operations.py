"""The operations that a plan is made of, and their costs. The painters know their opcodes."""

import math
from typing import NamedTuple

from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.support.arguments import Box

#: The pixels in a byte of picture data, and so the thickness of the thickest strip.
THICKNESS = 8
#: No display is wider than this, so it is the limit for ``Costs.gap``.
_WIDEST = 512


class Area(NamedTuple):
    """An area command: an effect on a rectangle."""

    effect: AreaEffect
    box: Box


class Pixel(NamedTuple):
    """One pixel, to be given its wanted value."""

    x: int
    y: int


class Strip(NamedTuple):
    """A run of bytes, to be taken from the wanted picture.

    An upright strip runs to the right, with a byte for each column. A sideways strip runs down,
    with a byte for each row.
    """

    x: int
    y: int
    length: int
    thickness: int
    upright: bool

    @property
    def box(self) -> Box:
        x, y, length, thickness, upright = self
        width, height = (length, thickness) if upright else (thickness, length)
        return x, y, x + width - 1, y + height - 1


class Plan(NamedTuple):
    """One stage of a frame: operations, to be carried out in this order.

    Areas come first. Pixels and strips write only values from the wanted picture, so they may
    overlap each other, and the painter may make a strip thicker.
    """

    areas: list[Area]
    pixels: list[Pixel]
    strips: list[Strip]


class Costs(NamedTuple):
    """The time that each operation takes to send, where one byte of picture data takes 1.

    An operation that the module lacks costs infinity.
    """

    #: A strip's header.
    strip: float
    pixel: float = math.inf
    area: float = math.inf
    #: A change from upright strips to sideways ones, or back.
    switch: float = math.inf
    effects: frozenset[AreaEffect] = frozenset()
    #: The most bytes of data in one strip, if a longer strip would need a whole new header.
    longest: int | None = None
    #: How long a pixel may be wrong before it is seen to blink.
    blink: float = 0

    @property
    def gap(self) -> int:
        """The widest gap in a strip that costs no more to write than to skip."""
        # Rounded first, since the ratio of two equal times may fall just short of a whole number.
        return math.floor(round(min(self.strip, _WIDEST), 6))

    @property
    def has_sideways(self) -> bool:
        """Whether the module has sideways strips."""
        return self.switch < math.inf
