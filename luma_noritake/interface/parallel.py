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

#: A K6xx module reads the data lines in an interrupt, so they must be held this long for it.
_HOLD_SECONDS = 20e-6
#: The GU-7000 and GU-3000 latch the data lines, and need /WR low for only this long.
_WRITE_PULSE = 1e-6


class parallel(WiredInterface):
    """The parallel port: eight data lines and a strobe, driven from GPIO pins. It is write-only.

    A K6xx module has the same pins for this port and for a keypad, so it cannot have both. The
    keywords of :class:`~luma_noritake.interface.wired.WiredInterface` describe the optional lines.

    :param pins: The GPIO numbers wired to PA0 to PA7, or to D0 to D7, in that order.
    :param enable: The GPIO number wired to Enable, or to /WR on a GU-7000 or GU-3000.
    :param edge: ``"rising"`` or ``"falling"``, as set in a K6xx module's menu.
    :raises ArgumentError: ``pins`` and ``enable`` are not nine different GPIO numbers.
    :raises UnsupportedError: The gpiod package is not installed, or ``buffered`` or ``packets`` is
        set.
    :raises DeviceNotFoundError: There is no such GPIO chip.
    :raises DevicePermissionError: The user may not open the GPIO chip.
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
        #: The levels of the lines for each byte value, worked out in advance for speed on a slow
        #: host.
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
            # /WR idles high. Raising it for the first time writes 00H, which these modules ignore.
            self.byte_time, self._outputs[self._enable] = _WRITE_PULSE, True
            # The byte is latched only as /WR rises, so /WR can fall together with the new data.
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
        """Nothing to do: this bus has only GPIO lines, which the base class claims."""

    def _close(self) -> None:
        """Nothing to do: the base class releases the GPIO lines."""
