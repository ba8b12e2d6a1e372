"""The module's eight I/O lines."""

from dataclasses import dataclass

from luma_noritake.driver.protocol import gu
from luma_noritake.driver.session.condition import Condition
from luma_noritake.driver.session.gu.features import GuFeatures
from luma_noritake.driver.session.gu.watcher import PortWatcher
from luma_noritake.driver.session.handle import Handle
from luma_noritake.native.events import Events
from luma_noritake.native.store import Store
from luma_noritake.support import arguments

_LINES = 8


@dataclass(frozen=True)
class Change:
    """A change on an input of the I/O port: ``line``, 0 to 7, has gone to ``level``."""

    line: int
    level: bool


class Port(Events[Change]):
    """The module's eight I/O lines, ``device.port``. ``port[n]`` reads or sets line ``n``.

    Where a byte stands for all the lines, bit 0 is line 0.

    Each change on an input is a ``Change``. Wait for one with ``get``, have a function called with
    ``subscribe``, or loop over the port with ``for`` or ``async for``.
    """

    def __init__(
        self, features: GuFeatures, handle: Handle, watcher: PortWatcher, store: Store
    ) -> None:
        super().__init__(self._start)
        self._session, self._features, self._handle = handle.session, features, handle
        self._watcher, self._store = watcher, store
        self._inputs = 0xFF
        self._seen: int | None = None
        watcher.listeners.append(self._on_reading)

    def configure(self, inputs: int) -> None:
        """Choose which lines are inputs, and stop scanning keys. Writes EEPROM.

        The module keeps the setting while it is off, so it needs this only once.

        :param inputs: A byte with a 1 for each input. Inputs get a pull-up. The other lines become
            outputs, and start low.
        :raises ArgumentError: A value is out of range, or this program has locked the EEPROM.
        """
        inputs = arguments.integer("inputs", inputs, 0, 0xFF)
        self._watcher.require_lines()
        self._store.write(gu.PORT_SETUP(self._session.timing, inputs))
        self._inputs = inputs
        self._handle.run(lambda: self._features.note_port_setup(inputs))

    def read(self) -> int:
        """Read all the lines.

        :returns: The levels, as a byte with a 1 for each line that is high.
        :raises UnsupportedError: The module does not answer, or it is on the parallel bus, which
            uses its I/O lines.
        :raises LinkTimeoutError: No answer came.
        """
        self._watcher.require_replies()
        return self._handle.run(self._watcher.read)

    def write(self, levels: int) -> None:
        """Set all the outputs.

        :param levels: A byte with a 1 for each output to set high. Give a 1 for each input too, to
            keep its pull-up on.
        :raises ArgumentError: ``levels`` is not from 0 to 255, or the module is on the parallel
            bus.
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

    def _on_reading(self, reading: int, announced: bool) -> None:
        changed = 0 if self._seen is None else (reading ^ self._seen) & self._inputs
        self._seen = reading
        for line in range(_LINES):
            if changed >> line & 1:
                self._emit(Change(line, bool(reading >> line & 1)))


def _bit(line: int) -> int:
    return 1 << arguments.integer("The line", line, 0, _LINES - 1)
