"""What a plan is made of, and what each part costs. No opcode is known here."""

import math
from typing import NamedTuple

from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.support.arguments import Box

#: The pixels in a byte of picture data, and so the thickness of the thickest strip.
THICKNESS = 8
#: No glass is wider, so no longer gap need be considered.
_WIDEST = 512


class Area(NamedTuple):
    effect: AreaEffect
    box: Box


class Pixel(NamedTuple):
    """One pixel, to be given its wanted value."""

    x: int
    y: int


class Strip(NamedTuple):
    """A run of bytes, to be taken from the wanted picture.

    An upright strip runs to the right, with a byte for each column. Any other runs down, with a
    byte for each row.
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

    Pixels and strips come last and write only wanted values, so they may overlap, and a strip may
    be made thicker.
    """

    areas: list[Area]
    pixels: list[Pixel]
    strips: list[Strip]


class Costs(NamedTuple):
    """Link times, in units of one byte of picture data. What a module lacks costs infinity."""

    #: A strip, without its data.
    strip: float
    pixel: float = math.inf
    area: float = math.inf
    #: A change from upright strips to sideways ones, or back.
    turn: float = math.inf
    effects: frozenset[AreaEffect] = frozenset()
    #: The most data in a strip, where going on past it takes a whole new header.
    longest: int | None = None
    #: How long a pixel may be wrong before it is seen to blink.
    blink: float = 0

    @property
    def gap(self) -> int:
        """The widest gap in a strip that costs no more to write than to skip."""
        # Rounded first, since the ratio of two equal times may fall just short of a whole number.
        return math.floor(round(min(self.strip, _WIDEST), 6))

    @property
    def turns(self) -> bool:
        """Whether the module has sideways strips."""
        return self.turn < math.inf
