"""What a link needs from a bus. An interface moves bytes and knows no commands."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from enum import Enum, auto

from luma_noritake.errors import DisconnectedError, UnsupportedError
from luma_noritake.models import Bus, Model, Parity
from luma_noritake.support.clock import Clock, RealClock


class UnpluggedError(DisconnectedError):
    """A port that was open has gone, so its name was right, and it may well return."""


class Replies(Enum):
    """How the module's bytes reach the host."""

    #: They do not.
    NONE = auto()
    #: They arrive by themselves, as on a UART.
    STREAM = auto()
    #: One comes in for each byte written, as on SPI.
    CLOCKED = auto()
    #: The host asks for each, as on I2C.
    POLLED = auto()


class Interface(ABC):
    #: None where the bus is not known, as with an object of the user's own.
    bus: Bus | None = None
    replies = Replies.NONE
    #: The format in use, on a UART.
    baudrate: int | None = None
    parity = Parity.NONE
    #: The least time that a byte spends on the wire.
    byte_time = 0.0
    #: Whether ``write`` returns before the bytes have left, which then follow back to back.
    queued = False
    #: How much later than planned a queued write may start, and by what fraction it may run slow.
    latency = 0.0
    tolerance = 0.0
    #: Whether a network lies on the way, and ``latency`` is only a guess at its jitter.
    remote = False
    #: The most bytes that ``write_spaced`` sends in one call to the kernel.
    run_length = 1
    #: False only where no module listens.
    paced = True
    #: Which of the optional lines are wired.
    has_busy = False
    has_irq = False
    has_reset = False
    #: Whether ``busy`` may show a level that is out of date, or miss bytes still on their way.
    busy_is_late = False
    #: Whether opening the bus may have clocked in a stray bit, which only /RES takes out again.
    may_have_slipped = False
    #: Seconds to wait after /RES. None: as long as the module may need.
    reset_time: float | None = None

    def __init__(
        self, *, buffered: bool = False, packets: bool = False, auto_send: bool = False
    ) -> None:
        """The arguments say how the module is set up. They do not change it."""
        self.clock: Clock = RealClock()
        self.buffered = buffered or packets
        self.packets = packets
        self.auto_send = auto_send

    def attach(self, model: Model) -> None:
        """Take the model's defaults, or refuse it. Called once, before the first byte."""
        if self.bus is not None and self.bus not in model.buses:
            buses = ", ".join(bus.value for bus in model.buses)
            raise UnsupportedError(
                f"The {model.part_number} has no {self.bus.value} bus. Use one of its own: {buses}."
            )
        if self.buffered and not model.optional_buffer:
            raise UnsupportedError(
                f"The {model.part_number} has no packet mode and no buffer to switch on. "
                "Leave out buffered= and packets=."
            )
        if self.has_busy and model.busy_high is None:
            raise UnsupportedError(f"The {model.part_number} has no busy line. Leave out busy=.")
        if self.has_reset and not model.has_reset_pin:
            raise UnsupportedError(f"The {model.part_number} has no reset pin. Leave out reset=.")

    def expect(self, address: int, place: tuple[int, int] | None = None) -> None:  # noqa: B027
        """Learn that a multi-drop module has this address, and this (column, row) in a grid."""

    def expect_keys(self) -> None:  # noqa: B027
        """Learn that the program has started to watch the keys."""

    def expect_background(self, finish: Callable[[], None]) -> None:  # noqa: B027
        """Learn that a device sends in the background. ``finish`` waits for what it has queued."""

    def expect_buffer(self) -> None:  # noqa: B027
        """Learn that the module's receive buffer is taken to be on."""

    @abstractmethod
    def write(self, data: bytes) -> None:
        """Send the bytes. Unless the interface is queued, the link passes one at a time."""

    def write_spaced(self, data: bytes, gaps: Sequence[float]) -> None:
        """On a bus that is not queued, send bytes and rest at least these seconds after each."""
        while data and self.run_length > 1:
            count = self.run_length
            if self._write_run(data[:count], gaps[:count]):
                data, gaps = data[count:], gaps[count:]
        clock = self.clock
        for place, gap in enumerate(gaps):
            self.write(data[place : place + 1])
            clock.sleep_until(clock.now() + gap)

    def _write_run(self, data: bytes, gaps: Sequence[float]) -> bool:
        """Send bytes in one call, or else send none, shorten ``run_length`` and return False."""
        self.run_length = 1
        return False

    def read(self, count: int = 0, timeout: float = 0) -> bytes:
        """The module's bytes since the last read.

        STREAM waits up to ``timeout`` for at least ``count`` of them, POLLED fetches exactly
        ``count``, and CLOCKED ignores both arguments.
        """
        return b""

    def input_descriptor(self) -> int | None:
        """A file descriptor that is readable once ``read`` has something, if there is one."""
        return None

    def irq_descriptor(self) -> int | None:
        """The same for ``irq``."""
        return None

    def drain(self) -> None:  # noqa: B027
        """Return once the host holds no unsent byte, or raise within a deadline."""

    def reopen(self) -> None:  # noqa: B027
        """Open the bus again if it went away."""

    def busy(self) -> bool:
        """Whether the busy line says busy, if its polarity is as assumed."""
        return False

    def lacks_handshake(self) -> bool:
        """Whether the port has modem lines and the module drives none of them."""
        return False

    def irq(self) -> bool:
        """Whether /IRQ has fallen since the last call. It is a pulse, too short to sample."""
        return False

    def pulse_reset(self) -> None:  # noqa: B027
        """Pull /RES low for a moment."""

    def leave_to_other_process(self) -> None:  # noqa: B027
        """Give up this process's hold on the bus, without disturbing a forked one that uses it."""

    def cleanup(self) -> None:  # noqa: B027
        """Release the bus. May be called twice, and never blocks for long."""


def check_serial_format(model: Model, baudrate: int, parity: Parity) -> None:
    if baudrate not in model.baudrates:
        rates = ", ".join(map(str, model.baudrates))
        raise UnsupportedError(
            f"The {model.part_number} cannot run at {baudrate!r} baud. Choose from: {rates}."
        )
    if parity not in model.parities:
        names = ", ".join(known.name.lower() for known in model.parities)
        raise UnsupportedError(
            f"The {model.part_number} has no {parity.name.lower()} parity. Choose from: {names}."
        )


def uart_byte_time(baudrate: int, parity: Parity) -> float:
    return (10 if parity is Parity.NONE else 11) / baudrate
