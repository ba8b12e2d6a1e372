"""Gives gpiozero mock pins that are backed by our fake ones."""

import functools
import os
import threading
from typing import Any

from gpiozero import BadPinFactory, Device
from gpiozero.pins.mock import MockFactory, MockPWMPin
from gpiozero.pins.pi import PiFactory

from luma_noritake.hosting.gpio.pin import Board, Pin
from luma_noritake.hosting.gpio.pins import Pins

_HANDLERS = ("when_activated", "when_deactivated", "when_held")


@functools.cache
def install(pins: Pins) -> None:
    """Every factory is changed, since a program may make its own."""
    for factory in (PiFactory, MockFactory):
        _divert_pins(factory, pins)
    real_default = Device._default_pin_factory
    # It may name another host's pins.
    is_chosen = "GPIOZERO_PIN_FACTORY" in os.environ or "PIGPIO_ADDR" in os.environ

    def default_factory() -> Any:
        if pins.fakes_all or not (pins.host_has_gpio or is_chosen):
            return _NoRealPins()
        try:
            return real_default()
        except BadPinFactory:
            if not pins.buttons:
                raise
            return _NoRealPins()

    Device._default_pin_factory = staticmethod(default_factory)


class _NoRealPins(MockFactory):  # type: ignore[misc]
    pass


def _divert_pins(kind: Any, pins: Pins) -> None:
    real_pin = kind.pin

    @functools.wraps(real_pin)
    def pin(factory: Any, name: Any, *args: Any, **kwargs: Any) -> Any:
        info = next((info for _, info in factory.board_info.find_pin(name)), None)
        if info and "gpio" in info.interfaces and info not in factory.pins:
            number = int(info.name.removeprefix("GPIO"))
            if isinstance(factory, _NoRealPins):
                fake: Pin | None = pins.pin(number, BadPinFactory("no pin factory loads"))
            else:
                fake = pins.pin_unless_real(number)
            if fake:
                factory.pins[info] = _MockPin(factory, info, fake, pins.board)
        if isinstance(factory.pins.get(info), _MockPin):
            return factory.pins[info]
        return real_pin(factory, name, *args, **kwargs)

    kind.pin = pin


class _MockPin(MockPWMPin):  # type: ignore[misc]
    def __init__(self, factory: Any, info: Any, fake: Pin, board: Board) -> None:
        super().__init__(factory, info)
        self._fake, self._board = fake, board
        self._is_first_read = False

    def is_waiting(self) -> bool:
        handler = self._get_when_changed()
        device = getattr(handler, "__self__", None)
        event = getattr(device, "_active_event", None)
        if not isinstance(event, _CountedEvent):
            return handler is not None
        return bool(event.waiters or any(getattr(device, name, None) for name in _HANDLERS))

    def would_drop_edge(self) -> bool:
        return False  # Mock pins do not bounce, and drop no edge.

    def on_edge(self, level: bool) -> None:
        handler, ticks = self._get_when_changed(), self.factory.ticks()
        if handler and self._edges in ("both", "rising" if level else "falling"):
            self._board.call(lambda: handler(ticks, level))

    def _enable_event_detect(self) -> None:
        self._fake.listener = self
        device: Any = getattr(self._get_when_changed(), "__self__", None)
        if hasattr(device, "pull_up") and hasattr(device, "_active_event"):
            # A button always takes its pin's edges, whether or not the program waits for them.
            device._active_event, self._is_first_read = _CountedEvent(), True
            if device.pull_up is None:
                self._fake.set_input("down" if device._active_state else "up")

    def _disable_event_detect(self) -> None:
        self._fake.listener = None

    def _set_function(self, value: str) -> None:
        super()._set_function(value)
        if value == "output":
            self._fake.write(False)

    def _set_pull(self, value: Any) -> None:
        super()._set_pull(value)
        self._fake.set_input(None if value == "floating" else value)

    def _get_state(self) -> Any:
        if self._function == "output":
            return self._state
        # The first read is the button's own, as it is made.
        is_first, self._is_first_read = self._is_first_read, False
        return int(self._fake.level if is_first else self._fake.read())

    def _change_state(self, value: Any) -> bool:
        """Keeps no history, which would grow for as long as an LED blinks."""
        self._state = value
        return False


class _CountedEvent(threading.Event):
    """Shows that the program is in ``wait_for_press``."""

    def __init__(self) -> None:
        super().__init__()
        self.waiters: set[int] = set()

    def wait(self, timeout: float | None = None) -> bool:
        self.waiters.add(threading.get_ident())
        try:
            return super().wait(timeout)
        finally:
            self.waiters.discard(threading.get_ident())
