"""The gw family: the GW128x32C, which shows each frame whole and can store icons."""

from luma_noritake import models
from luma_noritake.device.base import Device
from luma_noritake.driver.session.gw import GwDriver
from luma_noritake.native.icons import Icons
from luma_noritake.native.store import Store


class GwDevice(Device):
    """A module of the GW128x32C's family. It takes the same arguments as ``Device``."""

    _driver_class = GwDriver
    _family: GwDriver

    @property
    def icons(self) -> Icons:
        """The ``Icons``, for storing and drawing sixteen icons of 8x8 pixels."""
        return self._icons

    def automatic_latch(self, on: bool) -> None:
        """Choose whether drawing appears as its bytes arrive.

        By default the module draws out of sight, and shows the result at the end of each call.

        Whatever raw bytes draw is always shown as it arrives.

        :param on: True shows drawing as it arrives, so a frame may be seen half drawn. False
            returns to the default.
        """
        self._handle.run(
            lambda: self._session.sender.send(self._family.set_automatic_latch(bool(on)))
        )

    def _add_features(self) -> None:
        self._icons = Icons(self._handle, Store(self._handle), self._surface, self._dispatcher.draw)


class gw128x32c(GwDevice):
    """GW128x32C-K610A."""

    model = models.GW128X32C
