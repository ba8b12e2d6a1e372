"""The 8-bit parallel port, on GPIO lines."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from luma_noritake import arguments
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface.spi import Edge
from luma_noritake.interface.wired import WiredInterface, Wiring
from luma_noritake.models import Bus

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: The module reads the lines in an interrupt, so the data must outlast the edge.
_HOLD_SECONDS = 20e-6


class parallel(WiredInterface):
    """Eight data lines and Enable. It is write-only, and takes the lines that keys would use.

    :param pins: The GPIO numbers wired to PA0 to PA7, in that order.
    :param enable: The GPIO number wired to Enable.
    :param edge: ``"rising"`` or ``"falling"``.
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
                "The parallel port needs eight GPIO numbers for PA0 to PA7 and a ninth for Enable, "
                f"all different, not {pins!r} and {enable!r}."
            )
        self._active = arguments.choice(Edge, edge) is Edge.RISING
        super().__init__({**dict.fromkeys(self._pins, False), enable: not self._active}, **wiring)
        if self.buffered:
            raise UnsupportedError(
                "The parallel port has no buffer and no packets. Leave out buffered= and packets=."
            )
        self.reopen()

    def write(self, data: bytes) -> None:
        for byte in data:
            self._lines.set({pin: bool(byte >> bit & 1) for bit, pin in enumerate(self._pins)})
            try:
                self._lines.set({self._enable: self._active})
                self.clock.sleep_until(self.clock.now() + _HOLD_SECONDS)
            finally:
                self._lines.set({self._enable: not self._active})

    def _open(self) -> None:
        """The lines are all that there is to open."""

    def _close(self) -> None:
        """The lines are all that there is to close."""
