"""A check tests one assumption about the hardware by drawing something for the user to judge.

Several checks are shown together as one pattern, so that the user has fewer questions to answer.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest, Settings
from luma_noritake.cli.doctor.sketch import Sketch
from luma_noritake.models import Model
from luma_noritake.support.arguments import Box

#: Patterns stay in a top-left area of this size, which an 80x24 terminal can show dot for dot.
WIDTH, HEIGHT = 78, 40
#: The first check's left edge, the side of a square check, and the distance between squares. With
#: these values no coordinate equals a byte that starts an EEPROM write.
_LEFT, _SIDE, _PITCH = 1, 16, 20
#: The two usual workarounds. --plain draws with the simplest commands only, and --bitmaps sends
#: text and shapes as pictures.
PLAIN: Settings = {"plain": True}
BITMAPS: Settings = {"bitmaps": True}
STAIRS = "Every staircase has four clean steps, and there are no stray dots or letters."


@dataclass(frozen=True)
class Check:
    #: The assumption's name in docs/assumptions.md and in the report.
    name: str
    #: Draws the check into the given box.
    draw: Callable[[Sketch, Box], None]
    #: Settings with which the driver does not rely on the assumption.
    workaround: Settings = field(default_factory=dict)
    applies: Callable[[DeviceUnderTest], bool] = lambda dut: True
    #: Tells the user what to look for.
    hint: str = STAIRS
    #: Gives the height of a check that spans the pattern's width. With None, the check takes a
    #: square, beside other squares.
    rows: Callable[[Model], int] | None = None
    #: Whether the check starts by blanking the display, and so must come first in its pattern.
    blanks: bool = False
    #: The names of the checks that must have passed for this check to mean anything.
    needs: tuple[str, ...] = ()
    #: Called after a failure, to put the module back into a usable state.
    repair: Callable[[DeviceUnderTest], None] | None = None


def one_line(model: Model) -> int:
    """Return the height of one line of text, for ``Check.rows``."""
    return 8


def patterns(checks: Iterable[Check], model: Model) -> Iterator[list[tuple[Check, Box]]]:
    """Pack the checks, in order, into patterns. Each pattern lists its checks and their boxes."""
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
