"""The 8-bit parallel port, on GPIO lines."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface.spi import Edge
from luma_noritake.interface.wired import WiredInterface, Wiring
from luma_noritake.models import Bus, Model
from luma_noritake.support import arguments

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: A K6xx module reads the lines in an interrupt, so the data must outlast the edge.
_HOLD_SECONDS = 20e-6
#: The others latch them, and need only this long with /WR low.
_WRITE_PULSE = 1e-6


class parallel(WiredInterface):
    """Eight data lines and a strobe, on GPIO lines. The port is write-only.

    On a K6xx module it takes the lines that keys would use. The keywords of
    :class:`~luma_noritake.interface.wired.WiredInterface` describe the optional lines.

    :param pins: The GPIO numbers wired to PA0 to PA7, or to D0 to D7, in that order.
    :param enable: The GPIO number wired to Enable, or to /WR on a GU-7000 or GU-3000.
    :param edge: ``"rising"`` or ``"falling"``, as set in a K6xx module's menu.
    :raises ArgumentError: There are not nine different GPIO numbers.
    :raises UnsupportedError: The gpiod package is not installed, or a buffer was asked for.
    :raises DeviceNotFoundError: There is no such GPIO chip.
    :raises DevicePermissionError: The user may not open it.
    """

    bus = Bus.PARALLEL
    byte_time = _HOLD_SECONDS

    def __init__(
        self,
        pins: Sequence[int],
        enable: int,
        *,
        edge: Edge | str = Edge.RISING,
        **wiring: Unpack[Wiring],
    ) -> None:
        self._pins, self._enable = tuple(pins), enable
        if len(self._pins) != 8 or len({*self._pins, enable}) != 9:
            raise ArgumentError(
                "The parallel port needs eight GPIO numbers for its data and a ninth for its "
                f"strobe, all different, not {pins!r} and {enable!r}."
            )
        #: The lines to set for each byte, worked out once to keep a slow host's bytes together.
        self._levels = [
            {pin: bool(byte >> bit & 1) for bit, pin in enumerate(self._pins)}
            for byte in range(256)
        ]
        self._rising = arguments.choice(Edge, edge) is Edge.RISING
        super().__init__({**dict.fromkeys(self._pins, False), enable: not self._rising}, **wiring)
        if self.buffered:
            raise UnsupportedError(
                "The parallel port has no buffer and no packets. Leave out buffered= and packets=."
            )
        self.reopen()

    def attach(self, model: Model) -> None:
        super().attach(model)
        if model.has_write_strobe:
            if not self._rising:
                raise UnsupportedError(
                    f"The {model.part_number} takes data as /WR rises. Leave out edge=."
                )
            # /WR rests high. This first rise writes a 00H, which is these modules' filler.
            self.byte_time, self._outputs[self._enable] = _WRITE_PULSE, True
            # The byte is latched as /WR rises, so it may fall in the call that sets the data.
            for levels in self._levels:
                levels[self._enable] = False
            self._set({self._enable: True})
            self.clock.sleep_until(self.clock.now() + model.timing.byte)

    def write(self, data: bytes) -> None:
        resting = self._outputs[self._enable]
        for byte in data:
            levels = self._levels[byte]
            self._set(levels)
            if self._enable not in levels:
                self._set({self._enable: not resting})
            self.clock.sleep_until(self.clock.now() + self.byte_time)
            self._set({self._enable: resting})

    def _open(self) -> None:
        """The lines are all that there is to open."""

    def _close(self) -> None:
        """The lines are all that there is to close."""
