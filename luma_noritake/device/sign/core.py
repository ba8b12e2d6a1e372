"""One sign, or all those on a line at once."""

from typing import Any, cast

from luma_noritake.device.base import Device
from luma_noritake.driver.protocol import charsets, sign
from luma_noritake.driver.session.sign import EVERYONE, SignDriver, SignFeatures, SignState
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.native.sign_macros import SignMacros
from luma_noritake.native.store import Store
from luma_noritake.support import arguments


class SignDevice(Device):
    """The GU96x8M's family, of which many can share a line.

    :param serial_interface: As for ``Device``. Give the same one to each sign on a line.
    :param address: The module's address, 1 to 63. Zero, the default, reaches them all.
    :param kwargs: Those of ``Device``.
    :raises DeviceAddressError: The address is out of range.
    """

    _driver_class = SignDriver

    def __init__(
        self, serial_interface: Any = None, *, address: int = EVERYONE, **kwargs: Any
    ) -> None:
        self.address = address
        super().__init__(serial_interface, **kwargs)

    @property
    def macros(self) -> SignMacros:
        """The stored macros, and the picture shown at power-up."""
        return self._macros

    def write(
        self,
        string: str,
        *,
        column: int | None = None,
        skip: int = 0,
        scroll: bool = False,
        backwards: bool = False,
    ) -> None:
        """Type at the module's own cursor, unrotated and unclipped.

        :param string: The text. What the ROM lacks is transliterated.
        :param column: Move the cursor to this pixel column first, 0 to 127. By default it goes on
            from the last ``write``.
        :param skip: Then move it by so many columns.
        :param scroll: Push the picture along, rather than overwrite it.
        :param backwards: Go from right to left.
        :raises ArgumentError: A value is out of range.
        """
        timing, commands = self.model.timing, []
        if column is None and not cast(SignState, self._handle.state).typing:
            column = self.model.width - self.measure(" ")[0] if backwards else 0
        if column is not None:
            commands.append(
                sign.COLUMN(timing, arguments.integer("column", column, 0, sign.LAST_COLUMN))
            )
        if arguments.integer("skip", skip, 0, sign.LAST_COLUMN):
            commands.append(sign.SKIP_COLUMNS(timing, skip))
        if codes := self._codes(string):
            commands.append(sign.characters(timing, codes))
        self._handle.run(lambda: self._features.type_text(commands, bool(scroll), bool(backwards)))

    def load(self, string: str) -> None:
        """Put a text in the character buffer, for ``effect`` to show.

        :param string: Up to 16 characters.
        :raises ArgumentError: It is longer.
        """
        codes, timing = self._codes(string), self.model.timing
        if len(codes) > sign.BUFFER_LENGTH:
            raise ArgumentError(
                f"The character buffer holds {sign.BUFFER_LENGTH} characters, not {len(codes)}."
            )
        commands = [sign.CLEAR_BUFFER(timing), *(sign.WRITE_BUFFER(timing, code) for code in codes)]
        self._handle.run(lambda: self._session.sender.send(commands))

    def effect(self, number: int, seconds: float = 1.0) -> None:
        """Show the character buffer with one of the module's effects.

        :param number: From 0 to 255. No source lists the effects, so it is sent as it is.
        :param seconds: How long to send nothing more while the effect runs, up to 60.
        :raises ArgumentError: A value is out of range.
        """
        number = arguments.integer("The effect number", number, 0, 0xFF)
        effect = sign.effect(self.model.timing, number, arguments.number("seconds", seconds, 0, 60))
        self._handle.run(lambda: self._features.send_untracked([effect]))

    def delay(self, steps: int) -> None:
        """Pause the macro that is being recorded, for up to 3 s.

        :param steps: From 0 to 255. No source gives the unit.
        :raises UnsupportedError: No macro is being recorded.
        """
        pause = sign.delay(self.model.timing, arguments.integer("steps", steps, 0, 0xFF))
        if not self._handle.caller.recording:
            raise UnsupportedError("The sign can pause only in a macro. Use time.sleep() here.")
        self._handle.run(lambda: self._session.sender.send([pause]))

    def _codes(self, string: str) -> bytes:
        codes = charsets.ROM_CODES[self.model.fonts[0].charset]
        return charsets.rom_text(" ".join(charsets.lines(string)), codes)

    def _add_features(self) -> None:
        self._features = SignFeatures(self._session)
        self._macros = SignMacros(self._handle, self._features, Store(self._handle), self._surface)
