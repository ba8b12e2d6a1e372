"""A key matrix on the module's I/O port."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from luma_noritake.keymap import DEFAULT_KEYMAP, checked_keymap, is_key_code
from luma_noritake.native.events import Events
from luma_noritake.protocol import gu
from luma_noritake.protocol.command import Command
from luma_noritake.session.gu import GuSession
from luma_noritake.session.watcher import PortWatcher


@dataclass(frozen=True)
class Key:
    """A press. The modules report no releases."""

    #: The bits of the two lines that the key joins.
    code: int
    #: From the keymap, if it has the code.
    name: str | None


class Keypad(Events[Key]):
    def __init__(
        self, session: GuSession, watcher: PortWatcher, store: Callable[[Command], None]
    ) -> None:
        super().__init__(watcher.start)
        self._session, self._watcher, self._store = session, watcher, store
        self._keymap = dict(DEFAULT_KEYMAP)
        self._held: int | None = None
        watcher.listeners.append(self._take)

    @property
    def keymap(self) -> Mapping[int, str]:
        """Names by raw code. By default, those of a 4x4 telephone keypad."""
        return self._keymap

    @keymap.setter
    def keymap(self, keymap: Mapping[int, str]) -> None:
        self._keymap = checked_keymap(keymap)

    def enable(self) -> None:
        """Make the I/O port scan keys. This writes EEPROM, so a module needs it only once."""
        self._watcher.require_lines()
        self._store(gu.KEY_SETUP(self._session.timing))

    def _take(self, reading: int, announced: bool) -> None:
        if is_key_code(reading):
            if announced or reading != self._held:
                self._session.idle.restart()
                self._emit(Key(reading, self._keymap.get(reading)))
            self._held = reading
        elif reading.bit_count() not in (1, 3):
            # One bit away from a key is noise or a second finger, and no release.
            self._held = None
