"""A command for a module: its bytes, and how long each of them keeps the module busy."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

#: In hex mode, this byte announces two hexadecimal digits.
HEX_PREFIX = 0x60


class Repeat(Enum):
    """Whether a command may be sent twice.

    In packet mode, a lost acknowledgement leaves the driver unsure whether a command has run.
    """

    #: A second copy is harmless: the command names its own position, and gives the same result.
    SAFE = auto()
    #: A second copy is harmless, but the command changes how others act, as selecting a font does.
    SETTING = auto()
    #: A second copy does harm: the command inverts, counts, or starts wherever the cursor is.
    NEVER = auto()


class Command(NamedTuple):
    name: str
    data: bytes
    #: The busy times of the bytes in ``data``, as runs of (number of bytes, seconds after each).
    #: They leave out ``Timing.scan``, the datasheet's scan period, which the pacer adds to every
    #: busy time.
    busy: tuple[tuple[int, float], ...]
    repeat: Repeat = Repeat.SAFE


def command(
    name: str,
    data: Iterable[int],
    each: float,
    last: float | None = None,
    repeat: Repeat = Repeat.SAFE,
) -> Command:
    """Make a command whose bytes are each busy for ``each`` seconds, and the last for ``last``."""
    encoded = bytes(data)
    count = len(encoded)
    busy = ((count, each),) if last is None else ((count - 1, each), (1, last))
    return Command(name, encoded, busy, repeat)


def joined(first: Command, second: Command, repeat: Repeat = Repeat.SAFE) -> Command:
    """Join two commands that must be sent together, such as a cursor move and a write there."""
    return Command(second.name, first.data + second.data, first.busy + second.busy, repeat)


def byte_count(commands: Iterable[Command]) -> int:
    return sum(len(each.data) for each in commands)


def link_time(commands: Iterable[Command], byte_time: float, scan: float) -> float:
    """The seconds to send commands. Each byte takes its wire time or its busy time, if longer."""
    return sum(
        count * max(byte_time, seconds + scan) for each in commands for count, seconds in each.busy
    )


def busy_by_byte(command: Command) -> list[float]:
    return [seconds for count, seconds in command.busy for _ in range(count)]


def escaped(command: Command, prefix_busy: float) -> Command:
    """Escape a command for hex mode, by doubling every 60H, in its parameters and data too."""
    if HEX_PREFIX not in command.data:
        return command
    busy: list[tuple[int, float]] = []
    for byte, seconds in zip(command.data, busy_by_byte(command), strict=True):
        if byte == HEX_PREFIX:
            busy += (1, prefix_busy), (1, prefix_busy + seconds)
        else:
            busy.append((1, seconds))
    return command._replace(data=command.data.replace(b"`", b"``"), busy=tuple(busy))
