"""Stands in for RPi.GPIO on the fake pins, and hands the others to the real library."""

import functools
import itertools
import math
import warnings
from collections.abc import Callable, Iterable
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
#: The library's functions, by what their first argument is.
_FOR_ONE_CHANNEL = (
    "input", "gpio_function", "add_event_detect", "remove_event_detect", "add_event_callback",
    "event_detected", "wait_for_edge",
)  # fmt: skip
_FOR_MANY_CHANNELS = ("setup", "output", "cleanup")
_FOR_NO_CHANNEL = ("setmode", "getmode", "setwarnings")
#: The names that RPi.GPIO and its replacement rpi-lgpio have for that first argument.
_CHANNEL_KEYWORDS = ("channel", "chanlist", "gpio")


def load(module: ModuleType, run_module: Callable[[], None], pins: Pins) -> None:
    """The module is changed in place, so it does not matter who has imported it."""
    if isinstance(getattr(getattr(module, "setmode", None), "__self__", None), _Library):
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
    names = vars(module)
    names.update(_CONSTANTS | names)
    library = _Library(module, real, failure, pins)
    for name in _FOR_NO_CHANNEL:
        names[name] = getattr(library, name)
    for name in _FOR_MANY_CHANNELS:
        names[name] = _taking_channel_keywords(getattr(library, name))
    for name in _FOR_ONE_CHANNEL:
        names[name] = _taking_channel_keywords(functools.partial(library.call, name))
    names["PWM"] = _pwm_class(library)


def _taking_channel_keywords(function: Callable[..., Any]) -> Callable[..., Any]:
    """Accept the channel by any of its names, and pass it on as the first argument."""

    def call(*args: Any, **kwargs: Any) -> Any:
        channel = [kwargs.pop(name) for name in _CHANNEL_KEYWORDS if name in kwargs]
        return function(*channel, *args, **kwargs)

    return call


def _pwm_class(library: "_Library") -> type:
    """Programs subclass ``PWM`` and name it in annotations, so a function would not do."""

    class PWM:
        def __init__(self, channel: int, frequency: float) -> None:
            self.__pwm = library.call("PWM", channel, frequency)

        def start(self, dc: float) -> None:
            self.__pwm.start(dc)

        def ChangeDutyCycle(self, dc: float) -> None:
            self.__pwm.ChangeDutyCycle(dc)

        def ChangeFrequency(self, frequency: float) -> None:
            self.__pwm.ChangeFrequency(frequency)

        def stop(self) -> None:
            self.__pwm.stop()

    return PWM


class _Library:
    """Hands each call to the fake pin that it is for, or else to the real library.

    :param real: The real library's functions, or None if it did not load.
    :param failure: Why the real library did not load.
    """

    def __init__(self, module: Any, real: Any, failure: Exception | None, pins: Pins) -> None:
        self._gpio, self._real, self._failure, self._pins = module, real, failure, pins
        self._mode: int | None = None
        #: The pins that have been used, by their BCM numbers. A real pin has None.
        self._channels: dict[int, _Channel | None] = {}

    def setmode(self, new_mode: int) -> None:
        if self._real:
            self._real.setmode(new_mode)
        elif new_mode not in (self._gpio.BCM, self._gpio.BOARD):
            raise ValueError("The mode must be GPIO.BCM or GPIO.BOARD.")
        elif self._mode not in (None, new_mode):
            raise ValueError("The other numbering has been chosen already.")
        self._mode = new_mode

    def getmode(self) -> Any:
        return self._real.getmode() if self._real else self._mode

    def setwarnings(self, value: bool) -> None:
        if self._real:
            self._real.setwarnings(value)

    def setup(self, channels: Any, *args: Any, **kwargs: Any) -> None:
        for channel in map(int, _listed(channels)):
            if buses.is_for_the_vfd.get():
                # The pins of the VFD's own link are never faked.
                if self._failure:
                    raise self._failure
                self._channels.setdefault(self._bcm_number(channel), None)
            self.call("setup", channel, *args, **kwargs)

    def output(self, channels: Any, value: Any) -> None:
        channels, values = _listed(channels), _listed(value)
        if len(values) not in (1, len(channels)):
            raise RuntimeError("Give one value, or one for each channel.")
        for channel, level in zip(channels, itertools.cycle(values)):
            self.call("output", int(channel), level)

    def cleanup(self, channels: Any = None) -> None:
        if channels is None:
            self._clean_up_all()
            return
        for channel in map(int, _listed(channels)):
            self.call("cleanup", channel)

    def call(self, name: str, channel: int, *args: Any, **kwargs: Any) -> Any:
        """Call the function of this name for one channel."""
        return getattr(self._fake(channel) or self._real, name)(channel, *args, **kwargs)

    def _clean_up_all(self) -> None:
        fakes = {number: fake for number, fake in self._channels.items() if fake}
        for number, fake in fakes.items():
            fake.cleanup(number)
        self._mode = None
        if self._real:
            with warnings.catch_warnings():
                if fakes:
                    # The real library has not heard of the fake pins.
                    warnings.filterwarnings("ignore", "No channels have been set up")
                self._real.cleanup()

    def _fake(self, channel: int) -> "_Channel | None":
        number, pins = self._bcm_number(channel), self._pins
        if number not in self._channels:
            pin = pins.pin_unless_real(number) if self._real else pins.pin(number, self._failure)
            self._channels[number] = _Channel(self._gpio, pin, pins.board) if pin else None
        return self._channels[number]

    def _bcm_number(self, channel: int) -> int:
        """Without a mode it is BCM, which luma's SPI interface would have chosen."""
        channels = _HEADER if self.getmode() == self._gpio.BOARD else range(_BCM_PINS)
        if channel not in channels:
            raise ValueError(f"A Raspberry Pi has no channel {channel!r} in this numbering.")
        return channels.index(channel)


def _listed(values: Any) -> list[Any]:
    return list(values) if isinstance(values, Iterable) else [values]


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

    def cleanup(self, channel: int) -> None:
        self.remove_event_detect(channel)
        self._direction = None
        self._pin.write(False)

    def gpio_function(self, channel: int) -> Any:
        return self._gpio.IN if self._direction is None else self._direction

    def input(self, channel: int) -> int:
        self._require(channel, self._gpio.IN, self._gpio.OUT)
        return int(self._pin.read())

    def output(self, channel: int, value: Any) -> None:
        self._require(channel, self._gpio.OUT)
        self._pin.write(bool(value))

    def PWM(self, channel: int, frequency: float) -> "_IdlePwm":
        self._require(channel, self._gpio.OUT)
        return _IdlePwm()

    def add_event_detect(
        self, channel: int, edge: int, callback: Any = None, bouncetime: int | None = None
    ) -> None:
        edges = self._edges_for(channel, edge, bouncetime)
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
        return bool(self._edges and self._edges.take(0))

    def wait_for_edge(
        self, channel: int, edge: int, bouncetime: int | None = None, timeout: int | None = None
    ) -> int | None:
        edges = self._edges_for(channel, edge, bouncetime)
        edges.take(0)  # An edge from before the call does not count.
        self._pin.listener = edges
        try:
            seconds = None if timeout is None or timeout < 0 else timeout / 1000
            return channel if edges.take(seconds) else None
        finally:
            self._pin.listener = self._edges

    def _edges_for(self, channel: int, edge: int, bouncetime: int | None) -> "_Edges":
        """The detection that the pin has already, which must be for this edge, or a new one."""
        self._require(channel, self._gpio.IN)
        levels = {self._gpio.RISING: [True], self._gpio.FALLING: [False]}.get(edge, [True, False])
        if self._edges and self._edges.levels != levels:
            raise RuntimeError(f"Channel {channel} has detection for another edge already.")
        if self._pull is None and edge == self._gpio.RISING and not self._pin.was_read:
            # The resistor is outside, and a press is most likely the edge that is asked for.
            self._pin.set_input("down")
        return self._edges or _Edges(self._pin, self._board, levels, max(bouncetime or 0, 0) / 1000)

    def _require(self, channel: int, *directions: int) -> None:
        if self._direction not in directions:
            raise RuntimeError(f"Call setup() for channel {channel} first, in the right direction.")


class _Edges:
    """One pin's edge detection. ``levels`` are those that an edge must lead to."""

    def __init__(self, pin: Pin, board: Board, levels: list[bool], bounce_seconds: float) -> None:
        self._pin, self._board = pin, board
        self.levels, self._bounce_seconds = levels, bounce_seconds
        self._last_edge = -math.inf
        self.callbacks: list[Callable[[], object]] = []
        self._detected: Mailbox[bool] = Mailbox(1)
        #: True from an edge until the program has taken it and has come back for another.
        self._is_being_handled = False

    def take(self, seconds: float | None) -> bool:
        """Whether an edge has come since the last call, or comes within so many seconds."""
        if not self._detected:
            self._is_being_handled = self._pin.is_seen_pressed = False
        return bool(self._detected.get(seconds))

    def is_waiting(self) -> bool:
        return True

    def would_drop_edge(self) -> bool:
        # A program that asks ``event_detected`` would count the two edges as one press.
        return self._is_bouncing() or (self._is_being_handled and not self.callbacks)

    def on_edge(self, level: bool) -> None:
        if level in self.levels and not self._is_bouncing():
            self._last_edge = self._board.now()
            self._is_being_handled = True
            self._detected.put(True)
            for callback in self.callbacks:
                self._pin.call(callback)

    def _is_bouncing(self) -> bool:
        return self._board.now() - self._last_edge < self._bounce_seconds


class _IdlePwm:
    """The PWM of a fake pin, which drives nothing."""

    def start(self, dutycycle: float) -> None:
        self.ChangeDutyCycle(dutycycle)

    def ChangeDutyCycle(self, dutycycle: float) -> None:
        if not 0 <= float(dutycycle) <= 100:
            raise ValueError("The duty cycle must be from 0 to 100.")

    def ChangeFrequency(self, frequency: float) -> None:
        if float(frequency) <= 0:
            raise ValueError("The frequency must be above 0.")

    def stop(self) -> None:
        pass
