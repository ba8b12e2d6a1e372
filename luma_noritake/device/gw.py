"""The gw family: latched frames and stored icons."""

from luma_noritake import models
from luma_noritake.device.base import Device
from luma_noritake.driver.session.gw import GwDriver
from luma_noritake.native.icons import Icons
from luma_noritake.native.store import Store


class GwDevice(Device):
    """The GW128x32C's family. Its arguments are those of ``Device``."""

    _driver_class = GwDriver
    _family: GwDriver

    @property
    def icons(self) -> Icons:
        """The sixteen stored icons."""
        return self._icons

    def automatic_latch(self, on: bool) -> None:
        """Show drawing as it arrives, rather than at the end of each call. Frames may tear.

        :param on: False returns to showing each call's drawing whole.
        """
        self._handle.run(
            lambda: self._session.sender.send(self._family.set_automatic_latch(bool(on)))
        )

    def _add_features(self) -> None:
        self._icons = Icons(self._handle, Store(self._handle), self._surface, self._dispatcher.draw)


class gw128x32c(GwDevice):
    """GW128x32C-K610A."""

    model = models.GW128X32C
