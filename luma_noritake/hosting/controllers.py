"""Decodes the commands that a program sends to the controller chip of its OLED or LCD.

Each controller has a table of the few commands that a VFD can follow. Of the other commands we
know only how many parameters they have, which is enough to skip them.
"""

from collections.abc import Iterable, Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple


class Action(Enum):
    """The effect of a command that a VFD can follow."""

    ON = auto()
    OFF = auto()
    NORMAL = auto()
    INVERSE = auto()
    #: Every pixel is lit, or dark, whatever the controller's memory holds.
    ALL_ON = auto()
    ALL_OFF = auto()
    #: Ends ALL_ON or ALL_OFF. On a controller without RESUME, NORMAL and INVERSE end them.
    RESUME = auto()
    #: One parameter, from 0 to 255.
    CONTRAST = auto()
    #: One parameter, from 0 to 15.
    MASTER_CONTRAST = auto()


class Controller(NamedTuple):
    #: The action of each command code that a VFD can follow.
    actions: Mapping[int, Action]
    #: How many parameters follow each command, so that none is mistaken for a command. None if the
    #: parameters come in a separate call to ``data``. Each call to ``command`` then holds just one
    #: command, so no counts are needed.
    parameters: Mapping[int, int] | None = None


def _counts(single: str, longer: Mapping[int, int]) -> dict[int, int]:
    """Parameter counts. ``single`` lists, in hex, the commands that have one parameter."""
    return dict.fromkeys(bytes.fromhex(single), 1) | dict(longer)


_COMMON = {0xAE: Action.OFF, 0xAF: Action.ON, 0xA5: Action.ALL_ON, 0xA7: Action.INVERSE}
_MONO = _COMMON | {0xA4: Action.RESUME, 0xA6: Action.NORMAL, 0x81: Action.CONTRAST}
_GREY = _COMMON | {0xA4: Action.NORMAL, 0xA6: Action.ALL_OFF, 0x81: Action.CONTRAST}
_MASTER = _COMMON | {0xA4: Action.ALL_OFF, 0xA6: Action.NORMAL, 0xC7: Action.MASTER_CONTRAST}
_GREY_SINGLE = "81 a0 a1 a2 a8 ab ad b0 b1 b2 b3 b4 b5 b6 bc be bf d5 fd"
#: The commands that set the range of columns and the range of rows.
_WINDOW = {0x15: 2, 0x75: 2}

UNKNOWN = Controller({})
SSD1306 = Controller(
    _MONO,
    _counts(
        "20 23 81 82 8d a8 ad d3 d5 d6 d8 d9 da db fd",
        {0x21: 2, 0x22: 2, 0x26: 6, 0x27: 6, 0x29: 5, 0x2A: 5, 0x2C: 6, 0x2D: 6, 0x91: 4, 0xA3: 2},
    ),
)
SH1106 = Controller(_MONO, _counts("81 8d a8 ad d3 d5 d9 da db dc", {}))
ST7567 = Controller(_MONO, _counts("81 f8 fa", {}))
SSD1325 = Controller(_GREY, _counts(f"{_GREY_SINGLE} 23", _WINDOW | {0x24: 5, 0x25: 6, 0xB8: 8}))
SSD1327 = Controller(_GREY, _counts(_GREY_SINGLE, _WINDOW | {0x26: 7, 0x27: 7, 0xB8: 15}))
SSD1331 = Controller(
    _GREY | {0x87: Action.MASTER_CONTRAST},
    _counts(
        "26 81 82 83 87 8a 8b 8c a0 a1 a2 a8 ad b0 b1 b3 bb be fd",
        _WINDOW | {0x21: 7, 0x22: 10, 0x23: 6, 0x24: 4, 0x25: 4, 0x27: 5, 0xAB: 5, 0xB8: 32},
    ),
)
SSD1322 = Controller(_MASTER | {0xC1: Action.CONTRAST})
# The SSD1351's C1H sets three contrasts, one for each colour. We use the first for all.
SSD1351 = SSD1322
# A TFT's inversion commands are left out, since programs use them to correct a panel's colours.
TFT = Controller(
    {0x10: Action.OFF, 0x11: Action.ON, 0x28: Action.OFF, 0x29: Action.ON}
    | {0x22: Action.ALL_OFF, 0x23: Action.ALL_ON, 0x13: Action.RESUME}
)
PCD8544 = Controller(
    {0x08: Action.ALL_OFF, 0x09: Action.ALL_ON, 0x0C: Action.NORMAL, 0x0D: Action.INVERSE}, {}
)

_TAKES_A_LEVEL = (Action.CONTRAST, Action.MASTER_CONTRAST)


class Instruction(NamedTuple):
    """One of the program's commands to its controller, with its parameters."""

    code: int
    #: None if a VFD has nothing like it.
    action: Action | None
    parameters: tuple[int, ...] = ()

    @property
    def level(self) -> int:
        return self.parameters[0] if self.parameters else 0


class Reader:
    """Joins a command to its parameters, however they are split over calls."""

    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self._unfinished: list[int] = []

    def instructions(self, values: Iterable[int]) -> Iterator[Instruction]:
        """Take command bytes, and yield each command that is now complete."""
        counts = self._controller.parameters
        if counts is None:
            self._unfinished = list(values)
            yield from self._finished_without_counts()
            return
        for value in values:
            self._unfinished.append(value)
            is_counted_out = len(self._unfinished) > counts.get(self._unfinished[0], 0)
            if is_counted_out and not self._awaits_last_column():
                yield self._take()

    def _awaits_last_column(self) -> bool:
        """Whether a one-column scroll (2CH or 2DH) has a seventh parameter still to come.

        These commands have six parameters on some chips and seven on others. Both forms end with
        the first and the last column, and the longer form has a 00H before those. A fifth parameter
        of 00H could thus belong to either form, and the sixth decides. From 7FH up, it is taken as
        the short form's last column. Below 7FH, it is taken as the long form's first column, and a
        seventh follows.
        """
        held = self._unfinished
        return len(held) == 7 and held[0] in (0x2C, 0x2D) and held[5] == 0 and held[6] < 0x7F

    def parameters(self, data: Iterable[int]) -> list[Instruction]:
        """Take data bytes, and return the command that they complete. Pixels complete none."""
        if self._controller.parameters is not None or not self._unfinished:
            return []
        self._unfinished += data
        return self._finished_without_counts()

    def _finished_without_counts(self) -> list[Instruction]:
        held = self._unfinished
        awaits_level = len(held) == 1 and self._controller.actions.get(held[0]) in _TAKES_A_LEVEL
        return [self._take()] if held and not awaits_level else []

    def _take(self) -> Instruction:
        (code, *parameters), self._unfinished = self._unfinished, []
        return Instruction(code, self._controller.actions.get(code), tuple(parameters))
