"""The sign family's commands, apart from those that paint frames.

Several signs can share one serial line. Every sign takes three 1EH bytes in a row as an *address
select*, the command that chooses which sign listens. So no command here may form that sequence by
accident.
"""

from collections.abc import Iterator, Sequence
from enum import Enum

from luma_noritake.driver.protocol.command import Command, command, joined
from luma_noritake.driver.protocol.dialect import Dialect, Opcode, Style
from luma_noritake.models import Timing
from luma_noritake.support.arguments import Point

RESET = Opcode("software reset", b"\x10", "reset")
COLUMN = Opcode("absolute column set", b"\x15")
SKIP_COLUMNS = Opcode("relative column set", b"\x16")
CLEAR_BUFFER = Opcode("clear character buffer", b"\x18")
WRITE_BUFFER = Opcode("write to character buffer", b"\x19")
ERASE_MACROS = Opcode("clear macros", b"\x1e\x1e\x1e\xfe", "erase")
STOP_MACRO = Opcode("stop macro", b"\x1e\x1e\x1e\xff")
SELECT = Opcode("address select", b"\x1e\x1e\x1e")

ESCAPE = 0x1E
FIRST_MACRO, MACROS = 0xE0, 32
BUFFER_LENGTH = 16
LAST_ADDRESS = 0x3F
LAST_COLUMN = 0x7F
LONGEST_DELAY = 3.0


class Toggle(Enum):
    """The modes that one command switches both on and off. All are off after a reset."""

    SCROLL = 0x11
    BACKWARDS = 0x12
    DARK = 0x13
    NEGATIVE = 0x14


def toggle(timing: Timing, which: Toggle) -> Command:
    return command(f"toggle {which.name.lower()}", (which.value,), timing.byte)


def filler(timing: Timing) -> Command:
    """Make the harmless bytes that complete any command that was cut short.

    18H shows nothing as a command, and is valid as a column, a length and an address.
    """
    return command("filler", b"\x18" * (LAST_COLUMN + 5), timing.byte)


def slow_filler(timing: Timing) -> Command:
    """Make filler that completes a macro being stored: its number, length and up to 255 bytes."""
    return command("filler", b"\x18" * 257, timing.store, timing.store_last)


def separator(timing: Timing) -> Command:
    """A cursor move by zero columns, which keeps a final 1EH apart from an address select."""
    return SKIP_COLUMNS(timing, 0)


def characters(timing: Timing, codes: Sequence[int]) -> Command:
    return command("character write", codes, timing.character)


def graphic_writes(timing: Timing, columns: bytes, longest: int) -> Iterator[tuple[int, Command]]:
    """Yield writes of at most ``longest`` columns, each with the index of its first column."""
    start = 0
    while data := _safe_start(columns[start : start + longest]):
        busy = ((2, timing.byte), (len(data), timing.graphic))
        yield start, Command("graphic data write", bytes((0x17, len(data))) + data, busy)
        start += len(data)


def _safe_start(data: bytes) -> bytes:
    """Return as much of ``data`` as one write can carry without holding three 1EH in a row.

    The write's length byte comes just before the data, so it can be the first of the three.
    """
    if (found := data.find(SELECT.prefix)) >= 0:
        data = data[: found + 2]
    return data[:-1] if bytes((len(data),)) + data[:2] == SELECT.prefix else data


def effect(timing: Timing, number: int, seconds: float) -> Command:
    return command("display effect", (0x1A, number), timing.byte, seconds)


def run_macro(number: int, seconds: float) -> Command:
    return command("run macro", (FIRST_MACRO + number,), seconds)


def delay(timing: Timing, steps: int) -> Command:
    """Pause a macro. No source gives the unit of ``steps``, so the longest delay is assumed."""
    return command("delay macro", (0x1D, steps), timing.byte, LONGEST_DELAY)


def store_macro(timing: Timing, number: int, body: bytes) -> Command:
    busy = ((len(body) + 2, timing.store), (1, timing.store_last))
    return Command("store macro", bytes((0x1C, FIRST_MACRO + number, len(body))) + body, busy)


class SignDialect(Dialect):
    def text_settings(self, style: Style) -> list[Command] | None:
        return [] if style.is_default else None

    def characters(self, xy: Point, style: Style, codes: Sequence[int]) -> Command:
        return joined(COLUMN(self.timing, xy[0]), characters(self.timing, codes))
