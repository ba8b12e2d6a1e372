"""A key matrix on the module's I/O port."""

from collections.abc import Mapping
from dataclasses import dataclass

from luma_noritake.driver.protocol import gu
from luma_noritake.driver.session.base import Session
from luma_noritake.driver.session.gu.watcher import PortWatcher
from luma_noritake.keymap import DEFAULT_KEYMAP, checked_keymap, is_key_code
from luma_noritake.native.events import Events
from luma_noritake.native.store import Store


@dataclass(frozen=True)
class Key:
    """A key press. The modules do not report releases."""

    #: The byte that the module sent. By the datasheets, it has a bit set for each of the two I/O
    #: lines that the key connects.
    code: int
    #: The key's name in the keymap, or None if the keymap lacks the code.
    name: str | None


class Keypad(Events[Key]):
    """The keys that are wired to the module's I/O port, ``device.keypad``.

    Each press is a ``Key``. Wait for one with ``get``, have a function called with ``subscribe``,
    or loop over the keypad with ``for`` or ``async for``. A loop ends when the device is cleaned
    up. The module must have been set up once with ``enable``.

    The driver watches the keys from the first use of the keypad, except while it recovers from a
    fault. By default it polls the module every 30 ms, which needs 9600 baud or more. Polling can
    miss a press that is shorter than 70 ms, or that comes while a long scroll text is being sent.

    Two keywords of the bus avoid polling. With ``auto_send=True``, the module sends each press.
    With ``irq``, the module signals each press on its /IRQ line, and polling stops at the first
    such signal.
    """

    def __init__(self, session: Session, watcher: PortWatcher, store: Store) -> None:
        super().__init__(watcher.start)
        self._session, self._watcher, self._store = session, watcher, store
        self._keymap = dict(DEFAULT_KEYMAP)
        #: The code of the key that is down, which has been reported already.
        self._held: int | None = None
        self._last_reading: int | None = None
        #: The readings of the port that mean "no key". No document lists them, so the very first
        #: reading is added to these, unless it is the code of a key.
        self._at_rest = {0x00, 0xFF}
        watcher.listeners.append(self._on_reading)

    @property
    def keymap(self) -> Mapping[int, str]:
        """The name of each key, by its code. You may assign a mapping of your own.

        The default names are those of a 4x4 telephone keypad.
        """
        return self._keymap

    @keymap.setter
    def keymap(self, keymap: Mapping[int, str]) -> None:
        self._keymap = checked_keymap(keymap)

    def enable(self) -> None:
        """Set the I/O port to scan keys. Writes EEPROM, so each module needs this only once.

        :raises ArgumentError: The module is on the parallel bus, which uses its I/O lines, or this
            program has locked the EEPROM.
        """
        self._watcher.require_lines()
        self._store.write(gu.KEY_SETUP(self._session.timing))

    def _on_reading(self, reading: int, announced: bool) -> None:
        """Report a press if this reading of the port is one.

        ``announced`` means that the module signalled the reading itself, and was not just polled.
        """
        last, self._last_reading = self._last_reading, reading
        expected = is_key_code(reading) or reading in self._keymap
        if last is None and not announced and not expected:
            self._at_rest.add(reading)
        if announced and reading:
            self._press(reading)
        elif reading in self._at_rest:
            self._held = None
        elif reading != self._held and (expected or (reading == last and self._held is None)):
            # An unexpected code may be noise or a second finger. It counts only if it is read twice
            # in a row, while no other key is held.
            self._press(reading)

    def _press(self, code: int) -> None:
        self._held = code
        self._session.brightness.idle.restart()
        self._emit(Key(code, self._keymap.get(code)))
