"""An SPI bus, through spidev."""

from __future__ import annotations

from collections import deque
from enum import Enum
from typing import TYPE_CHECKING, Any

from luma_noritake import arguments
from luma_noritake.errors import DisconnectedError
from luma_noritake.interface.base import Replies
from luma_noritake.interface.opening import explained, require
from luma_noritake.interface.wired import WiredInterface, Wiring
from luma_noritake.models import Bus

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: One owner's module took no more, and its busy times make more pointless.
SAFE_SPEED = 100_000
_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


class Edge(Enum):
    """The edge on which the module takes data, as set in its menu."""

    RISING = 0
    FALLING = 1


class spi(WiredInterface):
    """``/dev/spidev{port}.{device}``.

    :param edge: ``"rising"`` or ``"falling"``.
    :param lsb_first: The module is set to the data order D0-D7.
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
        self._mode = arguments.choice(Edge, edge).value
        # The Pi's controllers cannot send the lowest bit first.
        self._bit_order = _REVERSED if lsb_first else bytes(range(256))
        self._clocked_in: deque[int] = deque(maxlen=4096)
        self._spi: Any = None
        self.byte_time = 8 / self._speed
        self.reopen()

    def write(self, data: bytes) -> None:
        try:
            self._clocked_in += self._spi.xfer2(list(data.translate(self._bit_order)))
        except OSError as error:
            self._drop()
            raise DisconnectedError(
                f"{self._name} failed ({error}). Check that SPI is still enabled."
            ) from error

    def read(self, count: int = 0, timeout: float = 0) -> bytes:
        data = bytes(self._clocked_in).translate(self._bit_order)
        self._clocked_in.clear()
        return data

    def _open(self) -> None:
        self._spi = require("spidev", "SPI").SpiDev()
        try:
            self._spi.open(*self._address)
            self._spi.mode = self._mode
            self._spi.max_speed_hz = self._speed
        except OSError as error:
            self._spi.close()
            advice = "Enable SPI with raspi-config, or choose another port and device."
            raise explained(error, self._name, "spi", advice) from error

    def _close(self) -> None:
        self._spi.close()
