"""Stands in for RPi.GPIO on the fake pins, and hands the others to the real library."""

import functools
import itertools
import warnings
from collections.abc import Callable, Iterable
from types import ModuleType, SimpleNamespace
from typing import Any

from luma_noritake.hosting import buses
from luma_noritake.hosting.gpio.pins import Pins
from luma_noritake.hosting.gpio.rpi_channel import FakeChannel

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
    """Import RPi.GPIO, and replace its functions if it fails to load or if any pin is to be fake.

    The module is changed in place, so this also reaches code that has imported it already.
    """
    if isinstance(getattr(getattr(module, "setmode", None), "__self__", None), _Library):
        return  # The functions have been replaced already.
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
    """Make ``GPIO.PWM``. It must be a class, since programs subclass it and annotate with it."""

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
        self._channels: dict[int, FakeChannel | None] = {}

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

    def _fake(self, channel: int) -> FakeChannel | None:
        number, pins = self._bcm_number(channel), self._pins
        if number not in self._channels:
            pin = pins.pin_unless_real(number) if self._real else pins.pin(number, self._failure)
            self._channels[number] = FakeChannel(self._gpio, pin, pins.board) if pin else None
        return self._channels[number]

    def _bcm_number(self, channel: int) -> int:
        """The channel's BCM number. With no mode set, assume BCM, as luma's SPI interface sets."""
        channels = _HEADER if self.getmode() == self._gpio.BOARD else range(_BCM_PINS)
        if channel not in channels:
            raise ValueError(f"A Raspberry Pi has no channel {channel!r} in this numbering.")
        return channels.index(channel)


def _listed(values: Any) -> list[Any]:
    return list(values) if isinstance(values, Iterable) else [values]
