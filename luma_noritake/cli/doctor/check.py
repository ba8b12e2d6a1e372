"""One assumption as a pattern on the glass, and how several share the glass."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest, Settings
from luma_noritake.cli.doctor.sketch import Sketch
from luma_noritake.models import Model
from luma_noritake.support.arguments import Box

#: Patterns keep to this corner of the glass, which a terminal of 80 by 24 can show dot for dot.
WIDTH, HEIGHT = 78, 40
#: These keep every coordinate clear of the bytes that start an EEPROM write.
_LEFT, _SIDE, _PITCH = 1, 16, 20
PLAIN: Settings = {"plain": True}
BITMAPS: Settings = {"bitmaps": True}
STAIRS = "Every staircase has four clean steps, and there are no stray dots or letters."


@dataclass(frozen=True)
class Check:
    #: As docs/assumptions.md and the report have it.
    name: str
    draw: Callable[[Sketch, Box], None]
    #: The settings that avoid the assumption.
    workaround: Settings = field(default_factory=dict)
    applies: Callable[[DeviceUnderTest], bool] = lambda dut: True
    hint: str = STAIRS
    #: The rows that it takes, across the pattern. None takes a square beside others.
    rows: Callable[[Model], int] | None = None
    #: Whether it starts by blanking the glass, and so must come first in its pattern.
    blanks: bool = False
    #: It can only be tried if these have held.
    needs: tuple[str, ...] = ()
    #: Undoes what a failure has left behind.
    repair: Callable[[DeviceUnderTest], None] | None = None


def one_line(model: Model) -> int:
    return 8


def patterns(checks: Iterable[Check], model: Model) -> Iterator[list[tuple[Check, Box]]]:
    """The checks in as few patterns as will hold them, each with its place."""
    width, height = min(WIDTH, model.width), min(HEIGHT, model.height)
    side = min(_SIDE, height // 8 * 8)
    placed: list[tuple[Check, Box]] = []
    for check in checks:
        rows = min(check.rows(model), height // 8 * 8) if check.rows else side
        right = width - 2 if check.rows else _LEFT + side - 1
        first = _LEFT, 0, right, rows - 1
        if not placed:
            box = first
        elif check.rows:
            top = placed[-1][1][3] + 1
            box = _LEFT, top, right, top + rows - 1
        else:
            left = placed[-1][1][0] + _PITCH
            box = left, 0, left + side - 1, side - 1
        if placed and (check.blanks or box[2] >= width or box[3] >= height):
            yield placed
            placed, box = [], first
        placed.append((check, box))
    if placed:
        yield placed
