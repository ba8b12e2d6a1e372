"""How far apart each bus must keep its bytes, and how bytes are grouped into writes."""

from collections.abc import Iterator

from luma_noritake.interface.base import Interface
from luma_noritake.models import Bus, Model

#: On SPI and the parallel port, a busy time begins up to this long after the byte's last edge.
#: It must have ended by the next byte's first edge.
_REACTION = 10e-6
#: Left between SPI bytes, for the module to move each into its buffer.
_SPI_GAP = 20e-6
#: The most wire time to queue at once, so that a stalled port is noticed soon.
BURST_SECONDS = 0.05


def lead(interface: Interface) -> float:
    """How long before a module with no buffer is ready we may start to send the next byte.

    A byte takes time to arrive, so this is usually its time on the wire. A negative lead is a
    delay.
    """
    if interface.bus is Bus.PARALLEL:
        # A K6xx's write strobe lasts longer than _REACTION, and the difference is the lead. The
        # other series latch a byte at once, so they have none.
        return max(interface.byte_time - _REACTION, 0)
    # An unknown bus is treated as SPI, to be safe.
    if interface.bus in (Bus.SPI, None) and not interface.queued:
        return -_REACTION
    return interface.byte_time


def least_gap(interface: Interface, model: Model) -> float:
    """The least time between two bytes into a buffer."""
    if interface.bus is Bus.SPI:
        # The display scan may delay the module in fetching a byte, and SPI has no way to wait.
        return _SPI_GAP + model.timing.scan
    return model.i2c_gap if interface.bus is Bus.I2C else 0


def fixed_buffer(interface: Interface, model: Model) -> int:
    """The size of the receive buffer that the module always has on this bus, or 0."""
    return model.uart_buffer if interface.bus in model.buffer_buses else 0


def bursts(runs: list[tuple[int, float]], wire: float) -> Iterator[tuple[int, float]]:
    """Group bytes into writes in which the time on the wire already keeps them far enough apart.

    ``runs`` holds (count, wait after each byte), and ``wire`` is one byte's time on the wire.
    Yield each write's length and the wait after its last byte.
    """
    longest = max(int(BURST_SECONDS / wire), 1)
    held, wait = 0, 0.0
    for count, wait in runs:
        if wait > wire:
            yield held + 1, wait
            yield from [(1, wait)] * (count - 1)
            held = 0
            continue
        held += count
        while held >= longest:
            yield longest, wait
            held -= longest
    if held:
        yield held, wait


def chunks(waits: list[float], longest: int, pause: float) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each write. A write ends early at a wait of ``pause`` or more."""
    start = 0
    while start < len(waits):
        end = min(start + longest, len(waits))
        if max(waits[start:end]) >= pause:
            end = next(place for place in range(start, end) if waits[place] >= pause) + 1
        yield start, end
        start = end
