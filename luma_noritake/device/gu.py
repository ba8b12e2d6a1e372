"""The gu family: with a keypad, an I/O port and macros, and on some models windows."""

from luma_noritake import arguments
from luma_noritake.arguments import Box
from luma_noritake.device.base import Device
from luma_noritake.native.cursor import Cursor
from luma_noritake.native.eeprom import Eeprom, Store
from luma_noritake.native.effects import FadeSpeed
from luma_noritake.native.keypad import Keypad
from luma_noritake.native.macros import GuMacros
from luma_noritake.native.port import Port
from luma_noritake.native.window import Window
from luma_noritake.protocol import gu
from luma_noritake.session.gu import GuSession
from luma_noritake.session.watcher import PortWatcher

_DELAY_STEP, _DELAY_STEPS = 0.01, 0xF0
#: No source gives the length of a display scan.
_LONGEST_SCAN = 0.02


class GuDevice(Device):
    """A K6xx module with A4 firmware. Its arguments are those of ``Device``."""

    _session_class = GuSession
    _session: GuSession

    @property
    def cursor(self) -> Cursor:
        """The text cursor."""
        return self._cursor

    @property
    def keypad(self) -> Keypad:
        """The keys wired to the I/O port."""
        return self._keypad

    @property
    def port(self) -> Port:
        """The eight I/O lines."""
        return self._port

    @property
    def macros(self) -> GuMacros:
        """The stored macros, and the picture shown at power-up."""
        return self._macros

    @property
    def eeprom(self) -> Eeprom:
        """The stored serial settings, and their lock."""
        return self._eeprom

    @property
    def area_write(self) -> bool:
        """Whether frames go by graphic area write."""
        return self._session.area_write

    def self_test(self) -> None:
        """Show the module's test screens until the next call, which brings the picture back."""
        self._handle.run(self._session.start_self_test)

    def hex_mode(self, on: bool) -> None:
        """Make 60H a hexadecimal prefix, as at power-up, for a program that takes over later.

        :param on: False returns to binary mode, in which the driver starts.
        """
        self._handle.run(lambda: self._session.set_hex_mode(bool(on)))

    def screensaver(
        self, *, dim_after: float | None = None, blank_after: float | None = None, level: int = 0
    ) -> None:
        super().screensaver(dim_after=dim_after, blank_after=blank_after, level=level)
        if self.answers and (dim_after, blank_after) != (None, None):
            self._watcher.start()

    def _add_features(self) -> None:
        session, handle, store = self._session, self._handle, Store(self._handle)
        self._watcher = PortWatcher(session, handle)
        self._cursor = Cursor(session, handle, self._surface, self._fonts)
        self._keypad = Keypad(session, self._watcher, store)
        self._port = Port(session, handle, self._watcher, store)
        self._macros = GuMacros(handle, store, self._surface)
        self._eeprom = Eeprom(handle, store)

    def _close_features(self) -> None:
        self._keypad._close()
        self._port._close()

    def _end_effects(self) -> None:
        if self._session.state.underscore:
            self._session.set_underscore([])
        self._session.send(gu.kill_windows(self.model))


class WindowedGuDevice(GuDevice):
    """A K6xx module with A8 firmware, which adds windows, fades and more fonts."""

    def window(self, number: int, box: Box | None = None) -> Window:
        """One of the two windows. Nothing is sent until it is given an effect.

        :param number: 1 or 2. Only window 1 can scroll.
        :param box: ``(left, top, right, bottom)`` in pixels, all four included. By default, the
            whole display.
        :raises ArgumentError: There is no such window, or the box is not wholly on the display.
        """
        surface = self._surface()
        box = (0, 0, surface.size[0] - 1, surface.size[1] - 1) if box is None else box
        return Window(self._session, self._handle, surface, number, box)

    def fade(self, level: int, speed: FadeSpeed | str = FadeSpeed.FAST) -> None:
        """Let the module fade to a brightness by itself.

        :param level: From 0 to 255 as for ``contrast``, except that 0 is dark.
        :param speed: ``"fastest"``, ``"fast"``, ``"slow"`` or ``"slowest"``.
        :raises ArgumentError: A value is out of range.
        """
        step = self._brightness_step(level) * bool(level)
        code = arguments.choice(FadeSpeed, speed).value << 4 | step
        session = self._session

        def start_fade() -> None:
            session.wake()
            session.state.already_sent.discard("brightness")
            session.state.brightness = step
            session.send([gu.FADE(session.timing, code)])

        self._handle.run(start_fade)

    def delay(self, seconds: float) -> None:
        """Make the module pause, which is mostly of use in a macro.

        :param seconds: Up to 2.4, in steps of 0.01. Zero waits for the display's next scan.
        :raises ArgumentError: The time is out of range.
        """
        steps = round(
            arguments.number("seconds", seconds, 0, _DELAY_STEP * _DELAY_STEPS) / _DELAY_STEP
        )
        pause = gu.delay(self._session.timing, steps, steps * _DELAY_STEP or _LONGEST_SCAN)
        self._handle.run(lambda: self._session.send([pause]))
