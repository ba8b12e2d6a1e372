"""Works out what a UART receives when the sender uses another baud rate or parity."""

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
    #: Whether the byte had a framing or parity error.
    malformed: bool


@cache
def _frame(byte: int, parity: Parity) -> list[int]:
    """Return a byte's levels on the line: start bit, data from bit 0 up, parity, stop bit."""
    check = [] if parity is Parity.NONE else [(byte.bit_count() + (parity is Parity.ODD)) % 2]
    return [0, *(byte >> bit & 1 for bit in range(8)), *check, 1]


def resample(data: bytes, sent_as: LineFormat, read_as: LineFormat) -> list[Decoded]:
    """Decode bytes that were sent back to back, as a receiver set to ``read_as`` would.

    The receiver waits for a falling edge, then samples the line in the middle of each of its own
    bits. Bytes with errors are returned too.
    """
    line = [level for byte in data for level in _frame(byte, sent_as.parity)]
    length = len(_frame(0, read_as.parity))
    # The length of one of the receiver's bits. Positions on the line count the sender's bits.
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
