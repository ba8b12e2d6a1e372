"""The sign family's macros."""

from luma_noritake.driver.protocol import sign
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.sign import SignFeatures
from luma_noritake.native.macros import Macros
from luma_noritake.support import arguments


class SignMacros(Macros):
    """The macros of a sign, ``device.macros``.

    A macro is a series of drawing calls that the module keeps in its EEPROM, and runs by itself.
    There are 32, and macro 0 runs at power-up.

    A sign gives the byte 60H, which is a backtick in text, a special meaning. We only assume that a
    macro plays that byte back unchanged, so check any macro that contains it.

    A macro must end with the display on and not negative, because a sign can only toggle those two
    states.
    """

    _count = sign.MACROS
    _features: SignFeatures

    def run(self, number: int, seconds: float | None = None) -> None:
        """Start a stored macro. The next call that sends anything to the sign stops it.

        You can also call this last in a ``record`` block. The recorded macro then goes on to the
        given macro when it ends, or loops if that is its own number.

        :param number: From 0 to 31.
        :param seconds: How long to let the macro run before anything else is sent. The default is
            the time for one pass if this program stored the macro, and otherwise zero.
        :raises ArgumentError: A value is out of range.
        """
        number = arguments.integer("The macro number", number, 0, self._count - 1)
        busy = self._running_time(number, seconds, 0)
        self._handle.run(lambda: self._features.run_macro(number, busy, self._result_of(number)))

    def stop(self) -> None:
        """Stop a macro that loops."""
        self._handle.run(self._features.stop_macro)

    def _body(self, commands: list[Command]) -> bytes:
        body = b"".join(each.data for each in commands)
        # A body must not be empty, or end in the escape byte 1EH, so it then gets a command that
        # does nothing.
        return body + sign.separator(self._timing).data if body[-1:] in (b"", b"\x1e") else body

    def _store_command(self, number: int, body: bytes) -> Command:
        return sign.store_macro(self._timing, number, body)

    def _erase_command(self) -> Command:
        return sign.ERASE_MACROS(self._timing)
