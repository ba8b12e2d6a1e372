"""Stands in for RPi.GPIO on the fake pins, and hands the others to the real library."""

import functools
import math
from collections.abc import Callable
from types import ModuleType, SimpleNamespace
from typing import Any

from luma_noritake.driver.link.mailbox import Mailbox
from luma_noritake.hosting import buses
from luma_noritake.hosting.gpio.pin import Board, Pin, Pull
from luma_noritake.hosting.gpio.pins import Pins

_CONSTANTS = {
    "LOW": 0, "HIGH": 1, "OUT": 0, "IN": 1, "BOARD": 10, "BCM": 11, "UNKNOWN": -1,
    "PUD_OFF": 20, "PUD_DOWN": 21, "PUD_UP": 22, "RISING": 31, "FALLING": 32, "BOTH": 33,
    "SERIAL": 40, "SPI": 41, "I2C": 42, "HARD_PWM": 43, "VERSION": "0.7.1", "RPI_REVISION": 3,
    "RPI_INFO": {
        "P1_REVISION": 3, "REVISION": "a02082", "TYPE": "Pi 3 Model B",
        "MANUFACTURER": "Sony", "PROCESSOR": "BCM2837", "RAM": "1G",
    },
}  # fmt: skip
#: The place on the 40-pin header of GPIO 0, 1, 2 and so on.
_HEADER = (
    27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33,
    8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13,
)  # fmt: skip
_BCM_PINS = 54
#: The functions that take one channel first.
_FOR_ONE_CHANNEL = (
    "input", "gpio_function", "add_event_detect", "remove_event_detect", "add_event_callback",
    "event_detected", "wait_for_edge", "PWM",
)  # fmt: skip
_FOR_ANY_CHANNELS = ("setmode", "getmode", "setwarnings", "setup", "output", "cleanup")


def load(module: ModuleType, run_module: Callable[[], None], pins: Pins) -> None:
    """The module is changed in place, so it does not matter who has imported it."""
    if isinstance(getattr(getattr(module, "setup", None), "__self__", None), _Library):
        return
    failure = None
    try:
        run_module()
    except (ImportError, RuntimeError) as error:
        pins.require_permission_to_fake(error)
        failure = error
    if not (failure or pins.fakes_all or pins.buttons):
        return
    real = None if failure else SimpleNamespace(**vars(module))
    vars(module).update(_CONSTANTS | vars(module))
    library = _Library(module, real, failure, pins)
    vars(module).update({name: getattr(library, name) for name in _FOR_ANY_CHANNELS})
    vars(module).update({name: library.routed(name) for name in _FOR_ONE_CHANNEL})


class _Library:
    """``real`` has the library's own functions, or else ``failure`` says why it did not load."""

    def __init__(self, module: Any, real: Any, failure: Exception | None, pins: Pins) -> None:
        self._gpio, self._real, self._failure, self._pins = module, real, failure, pins
        self._mode: int | None = None
        self._fakes: dict[int, _Channel] = {}
        self._real_channels: set[int] = set()

    def setmode(self, mode: int) -> None:
        if self._real:
            self._real.setmode(mode)
        elif mode not in (self._gpio.BCM, self._gpio.BOARD):
            raise ValueError("The mode must be GPIO.BCM or GPIO.BOARD.")
        elif self._mode not in (None, mode):
            raise ValueError("The other numbering has been chosen already.")
        self._mode = mode

    def getmode(self) -> Any:
        return self._real.getmode() if self._real else self._mode

    def setwarnings(self, state: bool) -> None:
        if self._real:
            self._real.setwarnings(state)

    def setup(self, channel: Any, *args: Any, **kwargs: Any) -> None:
        for each in _listed(channel):
            if buses.is_for_the_vfd.get():
                # The pins of the VFD's own link are never faked.
                if self._failure:
                    raise self._failure
                self._real_channels.add(each)
            (self._fake(each) or self._real).setup(each, *args, **kwargs)

    def output(self, channel: Any, value: Any) -> None:
        channels, values = _listed(channel), _listed(value)
        if len(values) not in (1, len(channels)):
            raise RuntimeError("Give one value, or one for each channel.")
        for each, level in zip(channels, values * len(channels), strict=False):
            (self._fake(each) or self._real).output(each, level)

    def cleanup(self, channel: Any = None) -> None:
        channels = list(self._fakes) if channel is None else _listed(channel)
        real_ones = [each for each in channels if each not in self._fakes]
        for each in set(channels) - set(real_ones):
            self._fakes.pop(each).close()
        if channel is None:
            self._mode = None
            if self._real:
                self._real.cleanup()
        elif self._real and real_ones:
            self._real.cleanup(real_ones)

    def routed(self, name: str) -> Callable[..., Any]:
        def call(*args: Any, **kwargs: Any) -> Any:
            channel = args[0] if args else kwargs.get("channel", kwargs.get("gpio"))
            return getattr(self._fake(channel) or self._real, name)(*args, **kwargs)

        return call

    def _fake(self, channel: Any) -> "_Channel | None":
        if channel not in self._fakes and channel not in self._real_channels:
            number, pins = self._bcm_number(channel), self._pins
            pin = pins.pin_unless_real(number) if self._real else pins.pin(number, self._failure)
            if pin:
                self._fakes[channel] = _Channel(self._gpio, pin, pins.board)
            else:
                self._real_channels.add(channel)
        return self._fakes.get(channel)

    def _bcm_number(self, channel: Any) -> int:
        """Without a mode it is BCM, which luma's SPI interface would have chosen."""
        channels = _HEADER if self.getmode() == self._gpio.BOARD else range(_BCM_PINS)
        if channel not in channels:
            raise ValueError(f"A Raspberry Pi has no channel {channel!r} in this numbering.")
        return channels.index(channel)


def _listed(values: Any) -> list[Any]:
    return list(values) if isinstance(values, list | tuple) else [values]


class _Channel:
    """One fake pin. Its methods have the arguments of the library's functions."""

    def __init__(self, gpio: Any, pin: Pin, board: Board) -> None:
        self._gpio, self._pin, self._board = gpio, pin, board
        self._direction: int | None = None
        self._pull: Pull = None
        self._edges: _Edges | None = None

    def setup(
        self, channel: int, direction: int, pull_up_down: int | None = None, initial: int = -1
    ) -> None:
        gpio = self._gpio
        if direction not in (gpio.IN, gpio.OUT):
            raise ValueError("The direction must be GPIO.IN or GPIO.OUT.")
        self._direction = direction
        if direction == gpio.OUT:
            self._pin.write(initial not in (-1, None, gpio.LOW))
        else:
            pulls: dict[Any, Pull] = {gpio.PUD_UP: "up", gpio.PUD_DOWN: "down"}
            self._pull = pulls.get(pull_up_down)
            self._pin.set_input(self._pull)

    def close(self) -> None:
        self.remove_event_detect(0)
        self._pin.write(False)

    def gpio_function(self, channel: int) -> Any:
        return self._gpio.IN if self._direction is None else self._direction

    def input(self, channel: int) -> int:
        self._require(channel, self._gpio.IN, self._gpio.OUT)
        return int(self._pin.read())

    def output(self, channel: int, value: Any) -> None:
        self._require(channel, self._gpio.OUT)
        self._pin.write(bool(value))

    def PWM(self, channel: int, frequency: float) -> "_Pwm":
        self._require(channel, self._gpio.OUT)
        return _Pwm()

    def add_event_detect(
        self, channel: int, edge: int, callback: Any = None, bouncetime: int | None = None
    ) -> None:
        self._require(channel, self._gpio.IN)
        if self._edges:
            raise RuntimeError(f"Channel {channel} has edge detection already.")
        if self._pull is None and edge == self._gpio.RISING and not self._pin.was_read:
            # The resistor is outside, and a press is most likely the edge that is asked for.
            self._pin.set_input("down")
        levels = {self._gpio.RISING: [True], self._gpio.FALLING: [False]}.get(edge, [True, False])
        edges = _Edges(self._board, levels, max(bouncetime or 0, 0) / 1000)
        if callback:
            edges.callbacks.append(functools.partial(callback, channel))
        self._edges = self._pin.listener = edges

    def remove_event_detect(self, channel: int) -> None:
        self._edges = self._pin.listener = None

    def add_event_callback(self, channel: int, callback: Any) -> None:
        if not self._edges:
            raise RuntimeError(f"Call add_event_detect for channel {channel} first.")
        self._edges.callbacks.append(functools.partial(callback, channel))

    def event_detected(self, channel: int) -> bool:
        return bool(self._edges and self._edges.detected.get(0))

    def wait_for_edge(
        self, channel: int, edge: int, bouncetime: int | None = None, timeout: int | None = None
    ) -> int | None:
        self.add_event_detect(channel, edge, bouncetime=bouncetime)
        assert self._edges
        try:
            seconds = None if timeout is None or timeout < 0 else timeout / 1000
            return channel if self._edges.detected.get(seconds) else None
        finally:
            self.remove_event_detect(channel)

    def _require(self, channel: int, *directions: int) -> None:
        if self._direction not in directions:
            raise RuntimeError(f"Call setup() for channel {channel} first, in the right direction.")


class _Edges:
    def __init__(self, board: Board, levels: list[bool], bounce_seconds: float) -> None:
        self._board, self._levels, self._bounce_seconds = board, levels, bounce_seconds
        self._last_edge = -math.inf
        self.callbacks: list[Callable[[], object]] = []
        self.detected: Mailbox[bool] = Mailbox(1)

    def is_waiting(self) -> bool:
        return True

    def would_drop_edge(self) -> bool:
        # Two edges count as one unless the program asks ``event_detected`` between them.
        return self._is_bouncing() or (bool(self.detected) and not self.callbacks)

    def on_edge(self, level: bool) -> None:
        if level in self._levels and not self._is_bouncing():
            self._last_edge = self._board.now()
            self.detected.put(True)
            for callback in self.callbacks:
                self._board.call(callback)

    def _is_bouncing(self) -> bool:
        return self._board.now() - self._last_edge < self._bounce_seconds


class _Pwm:
    """It drives nothing."""

    def start(self, dutycycle: float) -> None:
        self.ChangeDutyCycle(dutycycle)

    def ChangeDutyCycle(self, dutycycle: float) -> None:
        if not 0 <= dutycycle <= 100:
            raise ValueError("The duty cycle must be from 0 to 100.")

    def ChangeFrequency(self, frequency: float) -> None:
        if frequency <= 0:
            raise ValueError("The frequency must be above 0.")

    def stop(self) -> None:
        pass
