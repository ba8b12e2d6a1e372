"""The gw family: latched frames and stored icons."""

from luma_noritake.device.drawing import Device
from luma_noritake.interface.base import Interface
from luma_noritake.native.eeprom import Store
from luma_noritake.native.icons import Icons
from luma_noritake.session.gw import GwSession


class GwDevice(Device):
    _session: GwSession

    @property
    def icons(self) -> Icons:
        return self._icons

    def automatic_latch(self, on: bool) -> None:
        """Show drawing as it arrives, rather than at the end of each call. Frames may tear."""
        with self._worker.turn():
            self._session.state.automatic_latch = bool(on)
            self._session.order([self._session.latch_command()])

    def _open_session(
        self, interface: Interface, verify: bool, area_write: bool | None
    ) -> GwSession:
        return GwSession(interface, self.model, verify)

    def _add_features(self) -> None:
        self._icons = Icons(self._worker, Store(self._worker), self._surface)
