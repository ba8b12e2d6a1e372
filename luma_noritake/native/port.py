"""The module's eight I/O lines."""

from collections.abc import Callable
from dataclasses import dataclass

from luma_noritake.driver.protocol import gu
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.condition import Condition
from luma_noritake.driver.session.gu.features import GuFeatures
from luma_noritake.driver.session.gu.watcher import PortWatcher
from luma_noritake.driver.session.handle import Handle
from luma_noritake.native.events import Events
from luma_noritake.support import arguments

_LINES = 8


@dataclass(frozen=True)
class Change:
    """An input line, 0 to 7, has gone to this level."""

    line: int
    level: bool


class Port(Events[Change]):
    """``device.port``, the eight I/O lines. ``port[n]`` reads or sets line ``n``.

    In a byte, bit 0 is line 0. Changes on the inputs come as a keypad's presses do.
    """

    def __init__(
        self,
        features: GuFeatures,
        handle: Handle,
        watcher: PortWatcher,
        store: Callable[[Command], None],
    ) -> None:
        super().__init__(self._start)
        self._session, self._features, self._handle = handle.session, features, handle
        self._watcher, self._store = watcher, store
        self._inputs = 0xFF
        self._seen: int | None = None
        watcher.listeners.append(self._take)

    def configure(self, inputs: int) -> None:
        """Choose the inputs. This writes EEPROM and ends key scanning, so it is needed only once.

        :param inputs: A byte with a 1 for each input, which gets a pull-up. The rest become low
            outputs.
        :raises ArgumentError: A value is out of range, or this program has locked the EEPROM.
        """
        inputs = arguments.integer("inputs", inputs, 0, 0xFF)
        self._watcher.require_lines()
        self._store(gu.PORT_SETUP(self._session.timing, inputs))
        self._inputs = inputs
        self._handle.run(lambda: self._features.note_port_setup(inputs))

    def read(self) -> int:
        """Read all the lines.

        :returns: Their levels, as a byte.
        :raises UnsupportedError: The module does not answer, or the bus takes the lines.
        :raises LinkTimeoutError: No answer came.
        """
        self._watcher.require_replies()
        return self._handle.run(self._watcher.read)

    def write(self, levels: int) -> None:
        """Set all the outputs.

        :param levels: A byte. On an input, a 1 keeps the pull-up on.
        :raises ArgumentError: It is no byte, or the parallel bus takes the lines.
        """
        levels = arguments.integer("levels", levels, 0, 0xFF)
        self._watcher.require_lines()
        self._handle.run(lambda: self._features.write_port(levels))

    def __getitem__(self, line: int) -> bool:
        bit = _bit(line)
        return bool(self.read() & bit)

    def __setitem__(self, line: int, level: bool) -> None:
        bit = _bit(line)
        self._watcher.require_lines()

        def change_line() -> None:
            levels = self._features.state.port_levels
            if levels is None:
                self._watcher.require_replies()
                levels = self._watcher.read()
            self._features.write_port(levels | bit if level else levels & ~bit)

        self._handle.run(change_line)

    def _start(self) -> None:
        if self._seen is None and self._session.status.condition is not Condition.CLOSED:
            self.read()
        self._watcher.start()

    def _take(self, reading: int, announced: bool) -> None:
        changed = 0 if self._seen is None else (reading ^ self._seen) & self._inputs
        self._seen = reading
        for line in range(_LINES):
            if changed >> line & 1:
                self._emit(Change(line, bool(reading >> line & 1)))


def _bit(line: int) -> int:
    return 1 << arguments.integer("The line", line, 0, _LINES - 1)
