"""Checks the arguments that users pass in.

Each check returns the value in its standard form, or raises an ``ArgumentError`` that gives the
value and the limit.
"""

import math
import numbers
import operator
from collections.abc import Sequence
from enum import Enum
from typing import Any, TypeVar

from PIL import Image

from luma_noritake.errors import ArgumentError

Box = tuple[int, int, int, int]
Point = tuple[int, int]
Size = tuple[int, int]
#: In pixels. It is more than any panel that luma drives, yet such a frame is still quick to
#: convert.
_LONGEST_FRAME_SIDE = 4096
#: The largest coordinate, positive or negative.
_FARTHEST = 1_000_000
_Choice = TypeVar("_Choice", bound=Enum)
#: The largest ``slowdown`` of a device, and the largest ``spacing`` of text in pixels.
MOST_SLOWDOWN, WIDEST_SPACING = 100, 8
#: The longest time that a notice may be shown for, in seconds.
LONGEST_NOTICE = 24 * 60 * 60


def choice(kind: type[_Choice], value: object) -> _Choice:
    """Return the member of the enum ``kind``, given the member or its name in any letter case."""
    if isinstance(value, kind):
        return value
    if isinstance(value, str):
        name = value.strip().upper().replace("-", "_").replace(" ", "_")
        if name in kind.__members__:
            return kind[name]
    names = ", ".join(member.name.lower() for member in kind)
    raise ArgumentError(f"{value!r} is no {kind.__name__}. Choose from: {names}.")


def integer(name: str, value: Any, low: int, high: int) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        whole = None
    if whole is None or not low <= whole <= high:
        raise ArgumentError(f"{name} must be a whole number from {low} to {high}, not {value!r}.")
    return whole


def frame_side(name: str, value: Any) -> int:
    return integer(name, value, 1, _LONGEST_FRAME_SIDE)


def number(name: str, value: Any, low: float, high: float = math.inf) -> float:
    if (
        not isinstance(value, numbers.Real)
        or not math.isfinite(value)
        or not low <= float(value) <= high
    ):
        limit = f"of {low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
        raise ArgumentError(f"{name} must be a number {limit}, not {value!r}.")
    return float(value)


def nearest_step(name: str, value: float, steps: Sequence[float]) -> int:
    """The index of the step nearest to ``value``, which must be within the range of the steps."""
    wanted = number(name, value, min(steps), max(steps))
    return min(range(len(steps)), key=lambda index: abs(steps[index] - wanted))


def picture(name: str, value: Any, size: Size | None = None) -> Image.Image:
    if not isinstance(value, Image.Image):
        raise ArgumentError(f"{name} must be a PIL image, not {type(value).__name__}.")
    if value.size != (size or value.size) or 0 in value.size:
        wanted = f"{size[0]}x{size[1]}" if size else "at least 1x1"
        raise ArgumentError(f"{name} is {value.width}x{value.height} pixels. Make it {wanted}.")
    return value


def _coordinates(value: Any, count: int, shape: str) -> list[int]:
    # As in ImageDraw, the numbers may be in a flat sequence or in pairs. Fractions are rounded
    # down.
    try:
        flat = [n for item in value for n in (item if isinstance(item, tuple | list) else [item])]
        if len(flat) == count and all(abs(n) <= _FARTHEST for n in flat):
            return [math.floor(n) for n in flat]
    except (TypeError, ValueError, OverflowError):
        pass
    raise ArgumentError(f"Expected {shape} in pixels, within ±{_FARTHEST:,}, not {value!r}.")


def point(value: Any) -> Point:
    x, y = _coordinates(value, 2, "(x, y)")
    return x, y


def box(value: Any) -> Box:
    left, top, right, bottom = _coordinates(value, 4, "(left, top, right, bottom)")
    if right < left or bottom < top:
        raise ArgumentError(f"The box {value!r} is inside out. Give (left, top, right, bottom).")
    return left, top, right, bottom
