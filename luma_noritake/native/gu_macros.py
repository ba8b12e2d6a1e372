"""The gu family's macros."""

from luma_noritake.driver.protocol import gu
from luma_noritake.driver.protocol.command import HEX_PREFIX, Command
from luma_noritake.native.macros import LONGEST, Macros
from luma_noritake.support import arguments


class GuMacros(Macros):
    """``device.macros`` on a K6xx module with A4 or A8 firmware."""

    _count = 8

    def run(self, number: int, seconds: float | None = None) -> None:
        """Run a stored macro.

        :param number: From 1 to 7.
        :param seconds: How long it keeps the module busy. Needed only for a macro with delays that
            another program stored.
        :raises ArgumentError: A value is out of range, or a macro is being recorded.
        """
        number = arguments.integer("The macro number", number, 1, self._count - 1)
        timing = self._timing
        slowest = LONGEST * (timing.character + timing.scan + timing.cursor)
        busy = self._running_time(number, seconds, slowest)
        self._handle.run(lambda: self._features.run_macro(number, busy, self._result_of(number)))

    def _body(self, commands: list[Command]) -> bytes:
        body = b"".join(each.data for each in commands) or gu.DUMMY.prefix
        # At power-up hex mode is on, and whether it acts on a stored 60H is unknown.
        return gu.BINARY_MODE.prefix + body if HEX_PREFIX in body else body

    def _store_command(self, number: int, body: bytes) -> Command:
        return gu.store_macro(self._timing, number, body)

    def _erase_command(self) -> Command:
        return gu.ERASE_MACROS(self._timing)
