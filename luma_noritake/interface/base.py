"""The base class of every bus.

An interface is used by the link (``driver/link``), the part of the driver that decides when each
byte may be sent. The module is the display, and the host is this computer.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from enum import Enum, auto

from luma_noritake.errors import DisconnectedError, UnsupportedError
from luma_noritake.models import Bus, Model, Parity
from luma_noritake.support.clock import Clock, RealClock


class UnpluggedError(DisconnectedError):
    """A port that was open has disappeared. Its name is right, so it is worth waiting for."""


class Replies(Enum):
    """How the module's bytes reach the host."""

    #: The module cannot answer on this bus.
    NONE = auto()
    #: Its bytes arrive without being fetched, as on a UART.
    STREAM = auto()
    #: A byte comes in for each byte written, as on SPI.
    CLOCKED = auto()
    #: The host fetches each byte, as on I2C.
    POLLED = auto()


class Interface(ABC):
    """Moves bytes to and from a module. Its attributes tell the link how to time them.

    Times are in seconds. A subclass must define ``write``, and may override the rest.
    """

    #: None where the bus is not known, as with an object of the user's own.
    bus: Bus | None = None
    replies = Replies.NONE
    #: The serial format, on a UART.
    baudrate: int | None = None
    parity = Parity.NONE
    #: The least time that a byte spends on the wire.
    byte_time = 0.0
    #: Whether ``write`` only queues the bytes, which then go out back to back, as on a UART.
    queued = False
    #: ``latency`` is how late a queued write may start. ``tolerance`` is the fraction by which each
    #: of its bytes may take longer than ``byte_time``.
    latency = 0.0
    tolerance = 0.0
    #: Whether the port is reached over a network. The delay then varies, and ``latency`` is only a
    #: guess.
    remote = False
    #: The most bytes that ``write_spaced`` sends in one call to the kernel.
    run_length = 1
    #: Whether the link must pause after each byte while the module is busy. False only for a
    #: stand-in that discards the bytes.
    paced = True
    #: Which optional lines are wired: the busy line, /IRQ (pulsed by the module when a key or an
    #: input changes) and /RES (the module's reset input).
    has_busy = False
    has_irq = False
    has_reset = False
    #: Whether ``busy`` may be out of date, as through USB: the level may be old, or may show ready
    #: while bytes are still on their way to the module.
    busy_is_late = False
    #: Whether opening the bus may have made a clock edge that the module took for a data bit. Every
    #: later byte is then off by one bit, until a pulse on /RES.
    may_have_slipped = False
    #: Seconds to wait after /RES. None: as long as the module may need.
    reset_time: float | None = None

    def __init__(
        self, *, buffered: bool = False, packets: bool = False, auto_send: bool = False
    ) -> None:
        """The arguments describe how the module is already set up. They do not change its setup."""
        self.clock: Clock = RealClock()
        self.buffered = buffered or packets
        self.packets = packets
        self.auto_send = auto_send

    def attach(self, model: Model) -> None:
        """Adopt the model's defaults, or raise if it cannot work on this bus as it is set up.

        This is called once, before the first byte is sent.
        """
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

    # Through the expect methods, the driver tells the interface what it is doing. Real buses ignore
    # them, but the simulator and the trace recorder need to know.

    def expect(self, address: int, place: tuple[int, int] | None = None) -> None:  # noqa: B027
        """The driver will draw on the sign (a GU96x8M) that has this address on a shared line.

        If several signs form a grid, ``place`` is this one's (column, row).
        """

    def expect_keys(self) -> None:  # noqa: B027
        """The program has started to watch the keys."""

    def expect_background(self, finish: Callable[[], None]) -> None:  # noqa: B027
        """A device sends from a background thread. ``finish`` waits for what it has queued."""

    def expect_buffer(self) -> None:  # noqa: B027
        """From now on, the driver assumes that the module's receive buffer is on."""

    @abstractmethod
    def write(self, data: bytes) -> None:
        """Send the bytes. Unless the interface is ``queued``, the link passes one byte per call."""

    def write_spaced(self, data: bytes, gaps: Sequence[float]) -> None:
        """Send each byte, then pause for at least its gap. Only for a bus that is not queued."""
        while data and self.run_length > 1:
            count = self.run_length
            if self._write_run(data[:count], gaps[:count]):
                data, gaps = data[count:], gaps[count:]
        clock = self.clock
        for place, gap in enumerate(gaps):
            self.write(data[place : place + 1])
            clock.sleep_until(clock.now() + gap)

    def _write_run(self, data: bytes, gaps: Sequence[float]) -> bool:
        """Send the bytes and their gaps in one call to the kernel, and return True.

        If that is not possible, send nothing, reduce ``run_length`` and return False.
        """
        self.run_length = 1
        return False

    def read(self, count: int = 0, timeout: float = 0) -> bytes:
        """The module's bytes since the last read.

        The arguments depend on ``replies``. STREAM waits up to ``timeout`` for at least ``count``
        bytes, POLLED fetches exactly ``count``, and CLOCKED ignores both arguments.
        """
        return b""

    def input_descriptor(self) -> int | None:
        """A file descriptor that is readable once ``read`` has something, if there is one."""
        return None

    def irq_descriptor(self) -> int | None:
        """A file descriptor that is readable once /IRQ has fallen, if there is one."""
        return None

    def drain(self) -> None:  # noqa: B027
        """Wait until the host has sent every queued byte. Raise an error if that takes too long."""

    def reopen(self) -> None:  # noqa: B027
        """Open the bus again if it went away."""

    def busy(self) -> bool:
        """Whether the busy line shows busy, assuming that ``busy_high`` is set correctly."""
        return False

    def lacks_handshake(self) -> bool:
        """Whether the port can read CTS, DSR and CD, and none of them is asserted."""
        return False

    def irq(self) -> bool:
        """Whether /IRQ has fallen since the last call. Its pulse is too short to poll for."""
        return False

    def pulse_reset(self) -> None:  # noqa: B027
        """Pull /RES low for a moment."""

    def leave_to_other_process(self) -> None:  # noqa: B027
        """Like ``cleanup``, but leave the bus working for a forked process that now uses it."""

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
    """The time of a start bit, eight data bits, any parity bit and a stop bit."""
    return (10 if parity is Parity.NONE else 11) / baudrate
