"""A key matrix on the module's I/O port."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from luma_noritake.driver.protocol import gu
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.base import Session
from luma_noritake.driver.session.gu.watcher import PortWatcher
from luma_noritake.keymap import DEFAULT_KEYMAP, checked_keymap, is_key_code
from luma_noritake.native.events import Events


@dataclass(frozen=True)
class Key:
    """A press. The modules report no releases."""

    #: As the module sent it: by the datasheets, the bits of the two lines that the key joins.
    code: int
    #: From the keymap, if it has the code.
    name: str | None


class Keypad(Events[Key]):
    """``device.keypad``. Its presses come by ``get``, ``subscribe``, ``for`` and ``async for``."""

    def __init__(
        self, session: Session, watcher: PortWatcher, store: Callable[[Command], None]
    ) -> None:
        super().__init__(watcher.start)
        self._session, self._watcher, self._store = session, watcher, store
        self._keymap = dict(DEFAULT_KEYMAP)
        self._held: int | None = None
        self._last_reading: int | None = None
        #: No source says what the port reads while no key is down.
        self._at_rest = {0x00, 0xFF}
        watcher.listeners.append(self._take)

    @property
    def keymap(self) -> Mapping[int, str]:
        """Names by raw code. By default, those of a 4x4 telephone keypad."""
        return self._keymap

    @keymap.setter
    def keymap(self, keymap: Mapping[int, str]) -> None:
        self._keymap = checked_keymap(keymap)

    def enable(self) -> None:
        """Make the I/O port scan keys. This writes EEPROM, so a module needs it only once.

        :raises ArgumentError: The parallel bus takes the lines, or this program has locked the
            EEPROM.
        """
        self._watcher.require_lines()
        self._store(gu.KEY_SETUP(self._session.timing))

    def _take(self, reading: int, announced: bool) -> None:
        last, self._last_reading = self._last_reading, reading
        expected = is_key_code(reading) or reading in self._keymap
        if last is None and not announced and not expected:
            self._at_rest.add(reading)
        if announced and reading:
            self._press(reading)
        elif reading in self._at_rest:
            self._held = None
        elif reading != self._held and (expected or (reading == last and self._held is None)):
            # Any other code may be noise or a second finger, so it must stand alone, and last.
            self._press(reading)

    def _press(self, code: int) -> None:
        self._held = code
        self._session.brightness.idle.restart()
        self._emit(Key(code, self._keymap.get(code)))
