"""The settings that a gu module keeps in its EEPROM."""

from typing import Any

from luma_noritake.driver.protocol import gu
from luma_noritake.driver.session.gu.driver import GuDriver
from luma_noritake.errors import UnsupportedError
from luma_noritake.interface.base import check_serial_format
from luma_noritake.models import Parity
from luma_noritake.native.store import Store
from luma_noritake.support import arguments


class Eeprom:
    """``device.eeprom``. The module does not confirm a write, and ignores it while locked."""

    def __init__(self, family: GuDriver, store: Store) -> None:
        self._family = family
        self._store = store
        #: What ``configure`` last stored. The link has it only after the module's next power-up.
        self._stored: dict[str, Any] = {}

    def lock(self) -> None:
        """Make the module ignore every EEPROM write, line noise included, until ``unlock``."""
        self._store.write(gu.LOCK(self._family.timing))
        self._store.locked = True

    def unlock(self) -> None:
        """Let the module write its EEPROM again."""
        self._store.write(gu.UNLOCK(self._family.timing))
        self._store.locked = False

    def configure(
        self,
        *,
        baudrate: int | None = None,
        parity: Parity | str | None = None,
        auto_send: bool | None = None,
        buffered: bool | None = None,
        packets: bool | None = None,
    ) -> str:
        """Store the serial settings. The module stores them all together.

        Those left out are stored as this device last stored them, or else as its link has them.

        :param baudrate: One of the model's rates.
        :param parity: ``"none"`` or ``"even"``.
        :param auto_send: Whether the module sends each key press by itself.
        :param buffered: Whether its receive buffer is on.
        :param packets: Whether it takes commands only in packets.
        :returns: A sentence that says when the settings take effect, and how to connect then.
        :raises ArgumentError: The model lacks a setting, or this program has locked the EEPROM.
        """
        model, defaults = self._family.model, self._defaults()
        baudrate = defaults["baudrate"] if baudrate is None else baudrate
        parity = arguments.choice(Parity, defaults["parity"] if parity is None else parity)
        check_serial_format(model, baudrate, parity)
        if (buffered or packets) and not model.optional_buffer:
            raise UnsupportedError(
                f"The {model.part_number} has no buffer and no packet mode. Leave both out."
            )
        given = {"auto_send": auto_send, "packets": packets, "buffered": buffered}
        flags = {name: bool(defaults[name] if on is None else on) for name, on in given.items()}
        self._store(gu.serial_setup(model.timing, baudrate, parity, **flags))
        self._stored = {"baudrate": baudrate, "parity": parity.name.lower(), **flags}
        options = "".join(f", {name}=True" for name, on in flags.items() if on)
        return (
            "The settings take effect at the module's next power-up or hardware reset. From then "
            f'on use uart(port, {baudrate}, parity="{parity.name.lower()}"{options}).'
        )

    def _defaults(self) -> dict[str, Any]:
        """What ``configure`` stores for each argument that is left out."""
        link = self._family.link
        interface = link.interface
        return {
            "baudrate": interface.baudrate or self._family.model.default_baudrate,
            "parity": interface.parity.name.lower(),
            "buffered": interface.buffered or link.reader.tagged,
            "packets": interface.packets,
            "auto_send": interface.auto_send,
            **self._stored,
        }
