"""An SPI bus, through spidev."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from enum import Enum
from typing import TYPE_CHECKING, Any

from luma_noritake.errors import DisconnectedError, UnsupportedError, log
from luma_noritake.interface.base import Interface, Replies
from luma_noritake.interface.opening import explained, require
from luma_noritake.interface.spi_messages import Messages
from luma_noritake.interface.wired import WiredInterface, Wiring
from luma_noritake.models import Bus, Model
from luma_noritake.support import arguments

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: The default clock in hertz. One owner's module worked no faster, and the modules' busy times
#: leave little to gain from a faster clock.
SAFE_SPEED = 100_000
#: A table for ``bytes.translate`` that reverses the order of each byte's bits.
REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
#: The SPI mode for a module that takes data on the falling edge. The clock idles high.
_FALLING_MODE = 2


class Edge(Enum):
    """The edge of the SPI clock, or of the parallel Enable line, on which a K6xx module takes data.

    Give the one that is chosen in the display's setup menu.
    """

    RISING = 0
    FALLING = 1


class spi(WiredInterface):
    """An SPI bus, or a GU-7000's synchronous serial port, on ``/dev/spidev{port}.{device}``.

    The device's model decides the SPI mode and the bit order. The keywords of
    :class:`~luma_noritake.interface.wired.WiredInterface` describe the optional lines.

    A K6xx module is shipped with mode 0 and the highest bit first, and ``edge="falling"`` is mode
    2. A GU-7000 uses mode 3, and its synchronous serial port takes the lowest bit first. The
    default clock is slow because one owner's module took no more, and a faster clock gains little.

    If ``busy`` is given and the display has no receive buffer, each byte takes a kernel call of its
    own. On a slow Pi, leave out ``busy``.

    :param port: The number of the bus.
    :param device: The number of the chip select.
    :param bus_speed_hz: The clock, in hertz. By default 100,000.
    :param edge: ``"rising"`` or ``"falling"``, as set in a K6xx module's menu.
    :param lsb_first: Send the lowest bit of each byte first, even if the model's default is the
        highest. Set this for a K6xx module whose bit order is set to D0-D7, or for a GU-7003B whose
        jumpers select synchronous serial.
    :raises ArgumentError: A value is out of range.
    :raises UnsupportedError: The spidev package is not installed.
    :raises DeviceNotFoundError: There is no such bus.
    :raises DevicePermissionError: The user may not open the bus.
    """

    bus = Bus.SPI
    replies = Replies.CLOCKED

    def __init__(
        self,
        port: int = 0,
        device: int = 0,
        *,
        bus_speed_hz: int = SAFE_SPEED,
        edge: Edge | str = Edge.RISING,
        lsb_first: bool = False,
        **wiring: Unpack[Wiring],
    ) -> None:
        super().__init__(**wiring)
        self._address = (
            arguments.integer("port", port, 0, 32767),
            arguments.integer("device", device, 0, 255),
        )
        self._name = f"/dev/spidev{port}.{device}"
        self._speed = arguments.integer("bus_speed_hz", bus_speed_hz, 1, 100_000_000)
        self._falling = arguments.choice(Edge, edge) is Edge.FALLING
        # With the rising edge, the SPI mode depends on the model, so it is not set before
        # ``attach``. A change of mode moves the clock line, and a module with no chip select would
        # take that for a bit.
        self._mode = _FALLING_MODE if self._falling else None
        self._lsb_first = lsb_first
        self._bit_order: bytes | None = None
        self._clocked_in: deque[int] = deque(maxlen=4096)
        self._spi: Any = None
        self.byte_time = 8 / self._speed
        self.reopen()

    def attach(self, model: Model) -> None:
        super().attach(model)
        if self._falling and model.spi_mode:
            raise UnsupportedError(
                f"The {model.part_number} takes data on the rising edge only. Leave out edge=."
            )
        if self._speed > (model.spi_max_hz or self._speed):
            raise UnsupportedError(
                f"The {model.part_number} cannot follow a clock of {self._speed} Hz. "
                f"Give a bus_speed_hz of at most {model.spi_max_hz}."
            )
        self.replies = Replies.CLOCKED if model.answers else Replies.NONE
        self._mode = _FALLING_MODE if self._falling else model.spi_mode
        # Bits are reversed in software, since a Pi's controllers cannot send the lowest bit first.
        self._bit_order = REVERSED_BITS if self._lsb_first or model.spi_lsb_first else None
        try:
            # The kernel keeps the mode, and so the clock's level, from one program to the next.
            self.may_have_slipped = model.spi_lsb_first and self._spi.mode != self._mode
            self._set_mode()
        except OSError as error:
            raise UnsupportedError(
                f"{self._name} cannot use SPI mode {self._mode} ({error}). On a Pi, use port 0."
            ) from error
        if model.spi_mode:
            raise_clock(self, model, self.has_reset, self._bit_order is not None)

    def write(self, data: bytes) -> None:
        try:
            self._clocked_in += self._spi.xfer2(list(data.translate(self._bit_order)))
        except OSError as error:
            raise self._close_failed_bus() from error

    def _write_run(self, data: bytes, gaps: Sequence[float]) -> bool:
        try:
            clocked_in = self._messages.exchange(data.translate(self._bit_order), gaps)
        except OSError as error:
            raise self._close_failed_bus() from error
        self.run_length = self._messages.longest
        self._clocked_in += clocked_in
        return bool(clocked_in)

    def read(self, count: int = 0, timeout: float = 0) -> bytes:
        data = bytes(self._clocked_in).translate(self._bit_order)
        self._clocked_in.clear()
        return data

    def _open(self) -> None:
        self._spi = require("spidev", "SPI").SpiDev()
        self._messages = Messages(self._spi)
        self.run_length = self._messages.longest
        try:
            self._spi.open(*self._address)
            self._spi.max_speed_hz = self._speed
            self._set_mode()
        except OSError as error:
            self._spi.close()
            advice = "Enable SPI with raspi-config, or choose another port and device."
            raise explained(error, self._name, "spi", advice) from error

    def _set_mode(self) -> None:
        if self._mode is not None:
            self._spi.mode = self._mode

    def _close(self) -> None:
        self._spi.close()

    def _disconnected(self) -> DisconnectedError:
        return DisconnectedError(f"{self._name} has failed. Check that SPI is still enabled.")


def raise_clock(interface: Interface, model: Model, has_reset: bool, lsb_first: bool) -> None:
    """Raise a GU-7000's clock line to its idle level. Call this before the pulse on /RESET.

    The module takes the rising edge for a data bit, which the reset then discards. A Pi 5 moves the
    line only when it transfers a byte, so this sends 00H, which the module ignores.
    """
    interface.write(b"\x00")
    interface.clock.sleep_until(interface.clock.now() + model.timing.byte)
    # Lowest bit first means the synchronous port, which has no chip select to realign its bits.
    if lsb_first and not has_reset:
        log.warning(
            "The %s's synchronous serial port has no chip select, so one stray clock edge garbles "
            "every later byte, and a Pi makes one at the first start. Wire /RESET and give its "
            "GPIO as reset= or --gpio-reset.",
            model.part_number,
        )
