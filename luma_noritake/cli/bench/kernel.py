"""Runs the real interface classes on a fake kernel, which counts calls and times bytes."""

import time
from collections.abc import Mapping, Sequence

from luma_noritake.interface import i2c, parallel, spi, uart
from luma_noritake.interface.base import Interface
from luma_noritake.interface.spi_messages import TRANSFER, Messages
from luma_noritake.models import Bus
from luma_noritake.support.clock import RealClock

_BUS_SPEED = 100_000
#: The fake parallel port's strobe pin. Pins 0 to 7 carry the data.
_STROBE = 8


class Kernel(RealClock):
    """The fake kernel, which is also the link's clock.

    The clock runs in real time, but jumps ahead by the time that each transfer would take. So the
    host's own work and its sleeps take as long as they really do, while the bus is perfect.
    """

    def __init__(self) -> None:
        super().__init__()
        #: Each byte, with the times at which it began and ended on the wire.
        self.bytes: list[tuple[int, float, float]] = []
        self.calls = self.sleeps = 0
        #: Whether the clock also jumps over sleeps, which saves time while nothing is measured.
        self.skips_sleeps = True
        self._jumped = 0.0

    def now(self) -> float:
        return time.perf_counter() + self._jumped

    def sleep_until(self, moment: float) -> None:
        if self.skips_sleeps:
            self._jumped += max(moment - self.now(), 0)
        else:
            self.sleeps += moment - self.now() > self._overshoot
            super().sleep_until(moment - self._jumped)

    def call(self) -> None:
        """Count a call that sends no byte."""
        self.calls += 1

    def transfer(self, data: Sequence[int], byte_time: float, gaps: Sequence[float] = (0,)) -> None:
        """Record a call that returns once its bytes are sent. ``gaps`` holds each one's pause."""
        self.calls += 1
        started = at = self.now()
        for byte, gap in zip(data, gaps, strict=True):
            self.bytes.append((byte, at, at + byte_time))
            at += byte_time + gap
        self._jumped += at - started

    def open(self, bus: Bus, baudrate: int, buffered: bool, runs: bool) -> Interface:
        """Open a real interface on this kernel.

        ``runs`` is whether SPI can send a run of bytes, with pauses between them, in one call.
        """
        interface: Interface
        if bus is Bus.UART:
            interface = uart(_Port(self, baudrate), buffered=buffered, latency=0)  # type: ignore[arg-type]
        elif bus is Bus.SPI:
            interface = _Spi(self, runs, buffered)
        elif bus is Bus.I2C:
            interface = i2c(bus=_SmBus(self), bus_speed_hz=_BUS_SPEED, buffered=buffered)
        else:
            interface = _Parallel(self)
        interface.clock = self
        return interface


class _Port:
    """Stands in for a pyserial port."""

    port, parity, is_open = "fake", "N", True

    def __init__(self, kernel: Kernel, baudrate: int) -> None:
        self._kernel, self.baudrate = kernel, baudrate
        self._free_at = 0.0

    def write(self, data: bytes) -> None:
        self._kernel.call()
        at, byte_time = max(self._kernel.now(), self._free_at), 10 / self.baudrate
        for byte in data:
            self._kernel.bytes.append((byte, at, at + byte_time))
            at += byte_time
        self._free_at = at

    def read(self, size: int) -> bytes:
        self._kernel.call()
        return b""


class _SpiDev(Messages):
    """Stands in for both a ``spidev.SpiDev`` and the ``Messages`` that are sent to it."""

    def __init__(self, kernel: Kernel, runs: bool) -> None:
        super().__init__(self)
        self._kernel = kernel
        self._data = b""
        if not runs:
            self.longest = 1

    def fileno(self) -> int:
        return -1

    def xfer2(self, data: list[int]) -> list[int]:
        self._kernel.transfer(data, 8 / _BUS_SPEED)
        return [0]

    def exchange(self, data: bytes, gaps: Sequence[float]) -> bytes:
        self._data = data
        super().exchange(data, gaps)
        self._data = b""
        return bytes(len(data))

    def _send(self, message: bytes) -> None:
        if self._data:
            # Field 4 of a transfer is its delay in microseconds.
            delays = [fields[4] / 1e6 for fields in TRANSFER.iter_unpack(message)]
            self._kernel.transfer(self._data, 8 / _BUS_SPEED, delays)

    def close(self) -> None:
        pass


class _Spi(spi):
    def __init__(self, kernel: Kernel, runs: bool, buffered: bool) -> None:
        self._device = _SpiDev(kernel, runs)
        super().__init__(bus_speed_hz=_BUS_SPEED, buffered=buffered)
        # Pretend that /RESET is wired, since the driver warns about synchronous serial without it.
        self.has_reset, self.reset_time = True, 0

    def _open(self) -> None:
        self._spi = self._messages = self._device
        self.run_length = self._device.longest


class _SmBus:
    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel

    def write_byte(self, address: int, byte: int) -> None:
        # A write takes about 19 clocks: nine each for the address and the byte, and the framing.
        self._kernel.transfer([byte], 19 / _BUS_SPEED)

    def read_byte(self, address: int) -> int:
        self._kernel.call()
        return 0xFF


class _Parallel(parallel):
    def __init__(self, kernel: Kernel) -> None:
        self._kernel, self._byte = kernel, 0
        super().__init__(range(8), _STROBE)
        # Find each byte by a quick lookup, so that the fake's work is not charged to the driver.
        self._bytes = {id(levels): byte for byte, levels in enumerate(self._levels)}

    def _claim(self) -> None:
        pass

    def _set(self, levels: Mapping[int, bool]) -> None:
        self._byte = self._bytes.get(id(levels), self._byte)
        if levels.get(_STROBE):
            self._kernel.transfer([self._byte], 0)
        else:
            self._kernel.call()
