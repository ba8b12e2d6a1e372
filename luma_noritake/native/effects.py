"""The choices for windows and fades, and their conversion for a rotated device."""

from enum import Enum


class WindowMode(Enum):
    """What a window does to the picture under it."""

    INVERT = 0
    CLEAR = 1
    FILL = 2
    PATTERN = 3


class Direction(Enum):
    """The direction in which scrolling text moves."""

    UP = 0
    DOWN = 1
    LEFT = 2
    RIGHT = 3


class Corner(Enum):
    """The corner of a window that its pattern is fixed to."""

    BOTTOM_RIGHT = 0
    BOTTOM_LEFT = 1
    TOP_RIGHT = 2
    TOP_LEFT = 3


class Wipe(Enum):
    """A wipe for ``Window.wipe``, named for the direction in which its edge moves.

    A ``COVER`` wipe gradually applies the window's mode to its box. An ``UNCOVER`` wipe gradually
    takes it away.
    """

    COVER_RIGHT = 0x0
    COVER_LEFT = 0x1
    COVER_DOWN = 0x2
    COVER_UP = 0x3
    UNCOVER_RIGHT = 0x4
    UNCOVER_LEFT = 0x5
    UNCOVER_DOWN = 0x6
    UNCOVER_UP = 0x7
    COVER_OUTWARDS_HORIZONTALLY = 0x8
    UNCOVER_INWARDS_HORIZONTALLY = 0x9
    COVER_OUTWARDS_VERTICALLY = 0xA
    UNCOVER_INWARDS_VERTICALLY = 0xB


class FadeSpeed(Enum):
    """How fast ``fade`` changes the brightness. The vendor does not give the times."""

    FASTEST = 0
    FAST = 1
    SLOW = 2
    SLOWEST = 3


_CLOCKWISE_WIPES = (Wipe.COVER_RIGHT, Wipe.COVER_DOWN, Wipe.COVER_LEFT, Wipe.COVER_UP)
_CLOCKWISE_CORNERS = (Corner.TOP_LEFT, Corner.TOP_RIGHT, Corner.BOTTOM_RIGHT, Corner.BOTTOM_LEFT)
#: Bits of a wipe's code. _OTHER_AXIS is set in the vertical wipes.
_UNCOVER, _FROM_CENTRE, _OTHER_AXIS = 4, 8, 2


def rotated_wipe(wipe: Wipe, rotate: int) -> Wipe:
    if wipe.value & _FROM_CENTRE:
        return Wipe(wipe.value ^ _OTHER_AXIS * (rotate % 2))
    place = _CLOCKWISE_WIPES.index(Wipe(wipe.value & ~_UNCOVER))
    return Wipe(_CLOCKWISE_WIPES[(place + rotate) % 4].value | wipe.value & _UNCOVER)


def rotated_corner(corner: Corner, rotate: int) -> Corner:
    return _CLOCKWISE_CORNERS[(_CLOCKWISE_CORNERS.index(corner) + rotate) % 4]


def wipe_distance(wipe: Wipe, width: int, height: int) -> int:
    # A wipe from the centre is counted in full, in case its two edges move alternately.
    return height if wipe.value & _OTHER_AXIS else width


def covers(wipe: Wipe) -> bool:
    return wipe.name.startswith("COVER")
