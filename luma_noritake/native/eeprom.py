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
    """The settings that the module keeps while it is off, ``device.eeprom``.

    The module does not confirm a write to its EEPROM, and silently ignores one while locked.
    """

    def __init__(self, family: GuDriver, store: Store) -> None:
        self._family = family
        self._store = store
        #: What ``configure`` last stored. It takes effect only at the module's next power-up.
        self._stored: dict[str, Any] = {}

    def lock(self) -> None:
        """Lock the EEPROM until ``unlock``, so that not even line noise can write to it."""
        self._store.write_even_if_locked(gu.LOCK(self._family.timing))
        self._store.locked = True

    def unlock(self) -> None:
        """Unlock the EEPROM, so that macros and settings can be stored again."""
        self._store.write_even_if_locked(gu.UNLOCK(self._family.timing))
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
        """Store the module's serial settings. They apply from its next power-up.

        The module can only store all the settings together. A setting that you leave out gets the
        value that this device last stored, or else the value that the connection is using now.

        :param baudrate: One of the baud rates that the model supports.
        :param parity: ``"none"`` or ``"even"``.
        :param auto_send: Whether the module sends each key press without being asked.
        :param buffered: Whether the module's receive buffer is on.
        :param packets: Whether the module accepts commands only in packets, which have a checksum.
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
        self._store.write(gu.serial_setup(model.timing, baudrate, parity, **flags))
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
