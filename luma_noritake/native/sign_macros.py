"""The sign family's macros."""

from luma_noritake.driver.protocol import sign
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.sign import SignFeatures
from luma_noritake.native.macros import Macros
from luma_noritake.support import arguments


class SignMacros(Macros):
    """``device.macros`` on a sign."""

    _count = sign.MACROS
    _features: SignFeatures

    def run(self, number: int, seconds: float | None = None) -> None:
        """Start a stored macro. The next call stops it.

        As the last call of a recording, it makes that macro loop or go on to another.

        :param number: From 0 to 31.
        :param seconds: How long to let it run at least. By default, once through if this program
            stored it.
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
        return body + sign.separator(self._timing).data if body[-1:] in (b"", b"\x1e") else body

    def _store_command(self, number: int, body: bytes) -> Command:
        return sign.store_macro(self._timing, number, body)

    def _erase_command(self) -> Command:
        return sign.ERASE_MACROS(self._timing)
