"""The module's eight I/O lines."""

from collections.abc import Callable
from dataclasses import dataclass

from luma_noritake import arguments
from luma_noritake.native.events import Events
from luma_noritake.protocol import gu
from luma_noritake.protocol.command import Command
from luma_noritake.session.gu import GuSession
from luma_noritake.session.watcher import PortWatcher
from luma_noritake.session.worker import Worker

_LINES = 8


@dataclass(frozen=True)
class Change:
    line: int
    level: bool


class Port(Events[Change]):
    """In a byte, bit 0 is line 0. Iterating gives the changes on the inputs."""

    def __init__(
        self,
        session: GuSession,
        worker: Worker,
        watcher: PortWatcher,
        store: Callable[[Command], None],
    ) -> None:
        super().__init__(self._start)
        self._session, self._worker, self._watcher, self._store = session, worker, watcher, store
        self._inputs = 0xFF
        self._seen: int | None = None
        watcher.listeners.append(self._take)

    def configure(self, inputs: int) -> None:
        """Make the lines with a 1 inputs with pull-ups, and the rest low outputs.

        This writes EEPROM and ends key scanning, so a module needs it only once.
        """
        inputs = arguments.integer("inputs", inputs, 0, 0xFF)
        self._watcher.require_lines()
        self._store(gu.PORT_SETUP(self._session.timing, inputs))
        self._session.state.kept.pop("port", None)
        self._inputs = self._session.state.port_levels = inputs

    def read(self) -> int:
        self._watcher.require_replies()
        with self._worker.turn():
            return self._watcher.read()

    def write(self, levels: int) -> None:
        """Set all the outputs. On an input, a 1 keeps its pull-up on."""
        levels = arguments.integer("levels", levels, 0, 0xFF)
        self._watcher.require_lines()
        commands = [gu.PORT_WRITE(self._session.timing, levels)]
        with self._worker.turn():
            self._session.state.kept["port"] = commands
            self._session.order(commands)
            self._session.state.port_levels = levels

    def __getitem__(self, line: int) -> bool:
        bit = _bit(line)
        return bool(self.read() & bit)

    def __setitem__(self, line: int, level: bool) -> None:
        bit = _bit(line)
        with self._session.link.lock:
            written = self._session.state.port_levels
            levels = self.read() if written is None else written
            self.write(levels | bit if level else levels & ~bit)

    def _start(self) -> None:
        if self._seen is None and not self._session.closed:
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
