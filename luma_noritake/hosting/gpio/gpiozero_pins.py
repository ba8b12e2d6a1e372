"""Gives gpiozero mock pins that are backed by our fake ones.

A tap is a brief press, made by a ``--button`` that gives no time to hold. pin.py says when it ends.
"""

import functools
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from types import ModuleType
from typing import Any

from gpiozero import BadPinFactory, Device, DigitalInputDevice, HoldMixin
from gpiozero.pins.mock import MockFactory, MockPWMPin
from gpiozero.pins.pi import PiFactory

from luma_noritake.hosting.gpio.pin import TAP_SECONDS, Pin
from luma_noritake.hosting.gpio.pins import Pins
from luma_noritake.hosting.imports import around_import
from luma_noritake.hosting.patches import patching, require

_HANDLERS = ("when_activated", "when_deactivated", "when_held")
#: The factories that a program may name, by their modules in ``gpiozero.pins``.
_LOCAL_FACTORIES = {"native": "NativeFactory", "lgpio": "LGPIOFactory", "rpigpio": "RPiGPIOFactory"}
_REMOTE_FACTORIES = {"pigpio": "PiGPIOFactory"}
#: Whether the edge that gpiozero is handling now comes from a tap, and not from a long press.
_is_tap = ContextVar("is_tap", default=False)


@functools.cache
def install(pins: Pins) -> None:
    """Patch gpiozero. Every factory class is changed, since a program may make its own factory."""
    for factory in (PiFactory, MockFactory):
        _divert_pins(factory, pins)
    _replace_default_factory(pins)
    if pins.fakes_all:
        _replace_named_factories(_LOCAL_FACTORIES | _REMOTE_FACTORIES)
    elif not pins.host_has_gpio:
        _replace_named_factories(_LOCAL_FACTORIES)
    _keep_taps_from_holding()


class _NoRealPins(MockFactory):  # type: ignore[misc]
    """A factory whose pins are all fake. It takes the arguments of any real factory."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__()


def _replace_default_factory(pins: Pins) -> None:
    ensure_real_factory = Device.ensure_pin_factory
    # A factory that the user has chosen may reach another computer's pins, so it is always tried.
    is_chosen = "GPIOZERO_PIN_FACTORY" in os.environ or "PIGPIO_ADDR" in os.environ

    def ensure_pin_factory() -> None:
        if not pins.fakes_all and (pins.host_has_gpio or is_chosen):
            try:
                ensure_real_factory()
            except BadPinFactory:
                if not pins.buttons:
                    raise
        Device.pin_factory = Device.pin_factory or _NoRealPins()

    Device.ensure_pin_factory = staticmethod(ensure_pin_factory)


def _replace_named_factories(factories: dict[str, str]) -> None:
    """Replace these factories with `_NoRealPins`. The real ones need a library and hardware."""

    def load(name: str, module: ModuleType, run_module: Callable[[], None]) -> None:
        with suppress(ImportError):
            run_module()
        setattr(module, name, _NoRealPins)

    for module, name in factories.items():
        around_import(f"gpiozero.pins.{module}", functools.partial(load, name))


@patching("gpiozero")
def _keep_taps_from_holding() -> None:
    """Never start the timer behind ``when_held`` for a tap.

    A tap can seem long: its release waits for a slow ``when_pressed``, and a program may set a
    ``hold_time`` that is shorter than a tap. A mistaken hold can do harm, since some programs
    reboot the computer in ``when_held``.
    """
    fire_and_start_timer = HoldMixin._fire_activated

    def fire(device: Any) -> None:
        if _is_tap.get():
            super(HoldMixin, device)._fire_activated()
        else:
            fire_and_start_timer(device)

    HoldMixin._fire_activated = fire


def _divert_pins(kind: Any, pins: Pins) -> None:
    """Make the factory class ``kind`` return a `_MockPin` for each pin that is fake."""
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
                factory.pins[info] = _MockPin(factory, info, fake)
        if isinstance(factory.pins.get(info), _MockPin):
            return factory.pins[info]
        return real_pin(factory, name, *args, **kwargs)

    kind.pin = pin


class _MockPin(MockPWMPin):  # type: ignore[misc]
    """A fake pin as gpiozero sees it, and that pin's `Listener`.

    All the underscored methods but `_adopt_button` override those of gpiozero's pins.
    """

    def __init__(self, factory: Any, info: Any, fake: Pin) -> None:
        super().__init__(factory, info)
        self._fake = fake
        self._is_first_read = False
        #: The event that the pin's gpiozero button sets on a press, if the pin has a button.
        self._pressed_event: _CountedEvent | None = None

    def is_waiting(self) -> bool:
        handler, event = self.when_changed, self._pressed_event
        button = getattr(handler, "__self__", None)
        if not (event and button):
            return handler is not None
        return bool(event.waiters or any(getattr(button, name, None) for name in _HANDLERS))

    def would_drop_edge(self) -> bool:
        return False  # Mock pins do not bounce, and drop no edge.

    def on_edge(self, level: bool) -> None:
        handler, ticks, is_tap = self.when_changed, self.factory.ticks(), self._fake.is_tap

        def tell_gpiozero() -> None:
            _is_tap.set(is_tap)
            handler(ticks, level)

        if handler and self.edges in ("both", "rising" if level else "falling"):
            self._fake.call(tell_gpiozero)

    def _enable_event_detect(self) -> None:
        self._fake.listener = self
        device = getattr(self.when_changed, "__self__", None)
        if isinstance(device, DigitalInputDevice):
            self._adopt_button(device)

    def _adopt_button(self, button: Any) -> None:
        # `is_active` reads the pin, and so will the button's constructor. Set the flag before each,
        # so that neither read is taken for the program polling the pin.
        self._is_first_read = True
        if button.pull_up is None and button.is_active:
            # The pull resistor is external, and we assumed a pull-up. That makes this button read
            # as pressed when idle, so assume a pull-down instead.
            self._fake.set_input("down")
        self._is_first_read = True
        # Every gpiozero button has edge detection, even if the program never uses it. To learn when
        # the program is in ``wait_for_press``, replace the event that it waits on.
        with patching("gpiozero"):
            require(button, "_active_event")
            button._active_event = self._pressed_event = _CountedEvent(self._fake)

    def _disable_event_detect(self) -> None:
        self._fake.listener = self._pressed_event = None

    def _set_function(self, value: str) -> None:
        super()._set_function(value)
        if value == "output":
            self._fake.write(False)

    def _set_pull(self, value: Any) -> None:
        super()._set_pull(value)
        self._fake.set_input(None if value == "floating" else value)

    def _get_state(self) -> Any:
        if self.function == "output":
            return super()._get_state()
        if self._is_first_read:
            # A button reads its pin as it is made, which does not show that the program polls.
            self._is_first_read = False
            return int(self._fake.level)
        level = self._fake.read()
        if self._fake.is_pressed and self._pressed_event:
            # This read may have started the press. Let the button learn of it first, or else a
            # ``wait_for_release`` that comes next would return at once.
            threading.Event.wait(self._pressed_event, TAP_SECONDS / 3)
        return int(level)

    def _change_state(self, value: Any) -> bool:
        """Keeps no history, which would grow for as long as an LED blinks."""
        self._state = value
        return False


class _CountedEvent(threading.Event):
    """An event that records its waiting threads, to show that one is in ``wait_for_press``."""

    def __init__(self, pin: Pin) -> None:
        super().__init__()
        self._pin = pin
        self.waiters: set[int] = set()

    def wait(self, timeout: float | None = None) -> bool:
        # A program that waits for the next press is no longer timing the last one.
        self._pin.is_seen_pressed = False
        self.waiters.add(threading.get_ident())
        try:
            return super().wait(timeout)
        finally:
            self.waiters.discard(threading.get_ident())
