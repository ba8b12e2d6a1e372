"""What a UART makes of bytes that were sent at another baud rate or parity."""

from functools import cache
from typing import NamedTuple

from luma_noritake.models import Parity


class LineFormat(NamedTuple):
    baudrate: int
    parity: Parity = Parity.NONE


class Decoded(NamedTuple):
    byte: int
    #: Seconds from the first start bit to the end of this byte.
    at: float
    #: Whether it had a framing or parity error.
    malformed: bool


@cache
def _frame(byte: int, parity: Parity) -> list[int]:
    check = [] if parity is Parity.NONE else [(byte.bit_count() + (parity is Parity.ODD)) % 2]
    return [0, *(byte >> bit & 1 for bit in range(8)), *check, 1]


def resample(data: bytes, sent_as: LineFormat, read_as: LineFormat) -> list[Decoded]:
    """Decode bytes that were sent back to back. Those with errors are delivered too."""
    line = [level for byte in data for level in _frame(byte, sent_as.parity)]
    length = len(_frame(0, read_as.parity))
    # Places on the line are counted in the sender's bits.
    bit = sent_as.baudrate / read_as.baudrate
    decoded = []
    listening_from = 0.0
    for edge, level in enumerate(line):
        if level or edge < listening_from or (edge and not line[edge - 1]):
            continue
        places = [edge + (index + 0.5) * bit for index in range(length)]
        samples = [line[int(place)] if place < len(line) else 1 for place in places]
        # A start bit that is over by its middle is taken for a glitch.
        listening_from = places[0 if samples[0] else -1]
        if not samples[0]:
            byte = sum(level << index for index, level in enumerate(samples[1:9]))
            end = (edge + length * bit) / sent_as.baudrate
            decoded.append(Decoded(byte, end, samples != _frame(byte, read_as.parity)))
    return decoded
