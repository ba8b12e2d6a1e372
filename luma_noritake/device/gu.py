"""The gu family: K6xx modules with a keypad, an I/O port, macros and sometimes windows."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast

from luma_noritake import models, native
from luma_noritake.device.base import Device
from luma_noritake.driver.protocol import gu
from luma_noritake.driver.session.condition import Condition
from luma_noritake.driver.session.gu.driver import GuDriver
from luma_noritake.driver.session.gu.features import GuFeatures
from luma_noritake.native.effects import FadeSpeed
from luma_noritake.support import arguments
from luma_noritake.support.arguments import Box
from luma_noritake.support.signals import preload, signals_held

if TYPE_CHECKING:
    from luma_noritake.driver.session.gu.watcher import PortWatcher
    from luma_noritake.native import Cursor, Eeprom, GuMacros, Keypad, Port, Window
    from luma_noritake.native.store import Store

_Feature = TypeVar("_Feature")
#: The unit of the module's delay command in seconds, and the most units that it takes.
_DELAY_STEP, _DELAY_STEPS = 0.01, 0xF0
#: The seconds that we allow for one scan of the display. No source gives the true time.
_LONGEST_SCAN = 0.02


class GuDevice(Device):
    """A K6xx module with A4 firmware, which has a cursor, a keypad, an I/O port and macros.

    It takes the same arguments as ``Device``.
    """

    _driver_class = GuDriver
    _family: GuDriver

    @property
    def cursor(self) -> Cursor:
        """The ``Cursor``, for typing text and for showing an underscore."""
        return self._feature(
            "cursor",
            lambda: native.Cursor(self._features, self._handle, self._surface, self._fonts),
        )

    @property
    def keypad(self) -> Keypad:
        """The ``Keypad``, for reading keys that are wired to the module's I/O port."""
        return self._inputs()[1]

    @property
    def port(self) -> Port:
        """The ``Port``, for using the module's eight I/O lines as inputs and outputs."""
        return self._inputs()[2]

    @property
    def macros(self) -> GuMacros:
        """The ``GuMacros``, for storing macros and a picture to show at power-up."""
        return self._feature(
            "macros",
            lambda: native.GuMacros(self._handle, self._features, self._store, self._surface),
        )

    @property
    def eeprom(self) -> Eeprom:
        """The ``Eeprom``, for storing serial settings and for locking the EEPROM."""
        return self._feature("eeprom", lambda: native.Eeprom(self._family, self._store))

    @property
    def area_write(self) -> bool:
        """Whether frames are sent with the module's graphic area write command."""
        return self._family.area_write

    def self_test(self) -> None:
        """Start the module's test screens. The next call ends them and restores the picture."""
        self._handle.run(self._features.start_self_test)

    def hex_mode(self, on: bool) -> None:
        """Switch the module's hex mode on or off. In hex mode, 60H starts a hex sequence.

        The module powers up in hex mode, and the driver switches it off. Switch it on again if a
        program that runs after yours expects it. Drawing works in either mode.

        :param on: True for hex mode, and False for binary mode.
        """
        self._handle.run(lambda: self._features.set_hex_mode(bool(on)))

    def screensaver(
        self, *, dim_after: float | None = None, blank_after: float | None = None, level: int = 0
    ) -> None:
        super().screensaver(dim_after=dim_after, blank_after=blank_after, level=level)
        if self.answers and (dim_after, blank_after) != (None, None):
            self._inputs()[0].start()

    def _add_features(self) -> None:
        self._features = GuFeatures(self._session)
        #: The objects that ``_feature`` has made, by name.
        self._made: dict[str, Any] = {}
        self._made_lock = threading.RLock()
        if self._session.link.interface.auto_send:
            self._inputs()  # A key may come before the program asks for one.

    def _feature(self, name: str, create: Callable[[], _Feature]) -> _Feature:
        """Make a feature when it is first used, so that a program loads only what it needs."""
        if name not in self._made:
            # A signal handler that asked for the same feature would make a second one.
            with signals_held(), self._made_lock:
                if name not in self._made:
                    self._made[name] = create()
            if self._session.status.condition is Condition.CLOSED:
                self._close_features()
        return cast(_Feature, self._made[name])

    @property
    def _store(self) -> Store:
        from luma_noritake.native.store import Store

        return self._feature("store", lambda: Store(self._handle))

    def _inputs(self) -> tuple[PortWatcher, Keypad, Port]:
        """The watcher of the I/O port, and the keypad and the port that share it."""

        def create() -> tuple[PortWatcher, Keypad, Port]:
            from luma_noritake.driver.session.gu.watcher import PortWatcher

            session, handle, store = self._session, self._handle, self._store
            watcher = PortWatcher(self._family, handle)
            keypad = native.Keypad(session, watcher, store)
            return watcher, keypad, native.Port(self._features, handle, watcher, store)

        return self._feature("inputs", create)

    def _close_features(self) -> None:
        if "inputs" in self._made:
            for events in self._inputs()[1:]:
                events._close()


class WindowedGuDevice(GuDevice):
    """A K6xx module with A8 firmware, which adds windows, fades and more fonts."""

    def window(self, number: int, box: Box | None = None) -> Window:
        """Return one of the module's two windows, with which to scroll, flash or wipe a box.

        Nothing is sent until you start an effect on the window.

        :param number: 1 or 2. Only window 1 can scroll.
        :param box: ``(left, top, right, bottom)`` in pixels. All four edges are included. The
            default is the whole display.
        :raises ArgumentError: There is no such window, or the box is not wholly on the display.
        """
        surface = self._surface()
        box = (0, 0, surface.size[0] - 1, surface.size[1] - 1) if box is None else box
        preload("luma_noritake.native.window")
        return native.Window(self._features, self._handle, surface, number, box)

    def fade(self, level: int, speed: FadeSpeed | str = FadeSpeed.FAST) -> None:
        """Fade to a new brightness. The module does this by itself, so the call does not wait.

        :param level: From 0 to 255 as for ``contrast``, except that 0 is dark. If the device was
            given ``brightness``, every level but 0 fades to that brightness.
        :param speed: ``"fastest"``, ``"fast"``, ``"slow"`` or ``"slowest"``.
        :raises ArgumentError: A value is out of range.
        """
        step = self._allowed_step(level) * bool(level)
        code = arguments.choice(FadeSpeed, speed).value << 4 | step
        command = gu.FADE(self._session.timing, code)
        self._handle.run(lambda: self._features.fade(step, command))

    def delay(self, seconds: float) -> None:
        """Make the module pause before its next command. This is mostly useful in a macro.

        :param seconds: Up to 2.4, in steps of 0.01. Zero waits until the module next refreshes the
            display.
        :raises ArgumentError: The time is out of range.
        """
        steps = round(
            arguments.number("seconds", seconds, 0, _DELAY_STEP * _DELAY_STEPS) / _DELAY_STEP
        )
        pause = gu.delay(self._session.timing, steps, steps * _DELAY_STEP or _LONGEST_SCAN)
        self._handle.run(lambda: self._session.sender.send([pause]))


class gu128x64d(WindowedGuDevice):
    """GU128x64D-K610A8."""

    model = models.GU128X64D


class gu240x64d(WindowedGuDevice):
    """GU240x64D-K612A8."""

    model = models.GU240X64D


class gu128x18f(GuDevice):
    """GU128x18F-K612A4."""

    model = models.GU128X18F


class gu126x64d(GuDevice):
    """GU126x64D-K610A4."""

    model = models.GU126X64D


class gu144x40d(GuDevice):
    """GU144x40D-K610A4."""

    model = models.GU144X40D


class gu126x32f(GuDevice):
    """GU126x32F-K612A4."""

    model = models.GU126X32F
