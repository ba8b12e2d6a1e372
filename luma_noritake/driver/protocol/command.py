"""A command is its bytes, and how long each of them keeps the module busy."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

#: In hex mode, this byte announces two hexadecimal digits.
HEX_PREFIX = 0x60


class Repeat(Enum):
    """What a second copy would do. Packet mode needs to know when an acknowledgement is lost."""

    #: Nothing: it names its own position, and leaves the same result.
    SAFE = auto()
    #: Nothing, but it changes how other commands act, as the write mode and the font do.
    SETTING = auto()
    #: Harm: it inverts, counts, or starts from wherever the cursor is.
    NEVER = auto()


class Command(NamedTuple):
    name: str
    data: bytes
    #: (count, seconds) pairs that cover ``data``, without the scan time.
    busy: tuple[tuple[int, float], ...]
    repeat: Repeat = Repeat.SAFE


def command(
    name: str,
    data: Iterable[int],
    each: float,
    last: float | None = None,
    repeat: Repeat = Repeat.SAFE,
) -> Command:
    """A command whose bytes all take ``each``, except perhaps the last."""
    encoded = bytes(data)
    count = len(encoded)
    busy = ((count, each),) if last is None else ((count - 1, each), (1, last))
    return Command(name, encoded, busy, repeat)


def joined(first: Command, second: Command, repeat: Repeat = Repeat.SAFE) -> Command:
    """Two commands that must travel together, such as a cursor move and what is drawn there."""
    return Command(second.name, first.data + second.data, first.busy + second.busy, repeat)


def byte_count(commands: Iterable[Command]) -> int:
    return sum(len(each.data) for each in commands)


def link_time(commands: Iterable[Command], byte_time: float, scan: float) -> float:
    """The sum, over bytes, of the larger of the wire time and the module's wait."""
    return sum(
        count * max(byte_time, seconds + scan) for each in commands for count, seconds in each.busy
    )


def busy_by_byte(command: Command) -> list[float]:
    return [seconds for count, seconds in command.busy for _ in range(count)]


def escaped(command: Command, prefix_busy: float) -> Command:
    """In hex mode 60H is doubled, in parameters and data too."""
    if HEX_PREFIX not in command.data:
        return command
    busy: list[tuple[int, float]] = []
    for byte, seconds in zip(command.data, busy_by_byte(command), strict=True):
        if byte == HEX_PREFIX:
            busy += (1, prefix_busy), (1, prefix_busy + seconds)
        else:
            busy.append((1, seconds))
    return command._replace(data=command.data.replace(b"`", b"``"), busy=tuple(busy))
