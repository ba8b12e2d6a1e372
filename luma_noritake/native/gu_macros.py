"""The gu family's macros."""

from luma_noritake.driver.protocol import gu
from luma_noritake.driver.protocol.command import HEX_PREFIX, Command
from luma_noritake.native.macros import LONGEST, Macros
from luma_noritake.support import arguments


class GuMacros(Macros):
    """The macros of a K6xx module with A4 or A8 firmware, ``device.macros``.

    A macro is a series of drawing calls that the module keeps in its EEPROM, and runs by itself.
    There are eight, and macro 0 runs at power-up.
    """

    _count = 8

    def run(self, number: int, seconds: float | None = None) -> None:
        """Run a stored macro.

        :param number: From 1 to 7.
        :param seconds: How long the macro takes, during which nothing more is sent. You need this
            only if another program stored the macro, and it has delays. The default for such a
            macro is about 0.2 s.
        :raises ArgumentError: A value is out of range, or a macro is being recorded.
        """
        number = arguments.integer("The macro number", number, 1, self._count - 1)
        timing = self._timing
        slowest = LONGEST * (timing.character + timing.scan + timing.cursor)
        busy = self._running_time(number, seconds, slowest)
        self._handle.run(lambda: self._features.run_macro(number, busy, self._result_of(number)))

    def _body(self, commands: list[Command]) -> bytes:
        body = b"".join(each.data for each in commands) or gu.DUMMY.prefix
        # Hex mode is on at power-up, and no source says whether a 60H in a macro is then read as a
        # hex prefix. So a macro that holds that byte first switches hex mode off.
        return gu.BINARY_MODE.prefix + body if HEX_PREFIX in body else body

    def _store_command(self, number: int, body: bytes) -> Command:
        return gu.store_macro(self._timing, number, body)

    def _erase_command(self) -> Command:
        return gu.ERASE_MACROS(self._timing)
