"""Connects the displays of the older ``Adafruit_SSD1306`` to the VFD."""

import functools
import importlib
import inspect
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from luma_noritake.hosting.adafruit.controller import Ssd1306
from luma_noritake.hosting.adafruit.deferred import open_on_first_use
from luma_noritake.hosting.host import Host


def change_library(host: Host, library: Any) -> None:
    real_init, real_display = library.SSD1306Base.__init__, library.SSD1306Base.display
    signature = inspect.signature(real_init)

    @functools.wraps(real_init)
    def init(self: Any, *args: Any, **kwargs: Any) -> None:
        call = signature.bind(self, *args, **kwargs)
        call.apply_defaults()
        given = call.arguments
        if given["gpio"] is None and "RPi.GPIO" in sys.modules:
            # Programs rely on the library to choose the pin numbering that their buttons use.
            with suppress(Exception):
                library.GPIO.RPiGPIOAdapter(sys.modules["RPi.GPIO"])
        is_spi = given["spi"] is not None or None not in (given["sclk"], given["din"], given["cs"])
        place = (given["dc"], given["cs"]) if is_spi else given["i2c_address"]
        chip = Ssd1306(host, type(self).__name__, place, (given["width"], given["height"]))
        self._vfd_chip, wiring = chip, _Wiring(chip, given["dc"])
        given.update({"gpio": wiring, "spi" if is_spi else "i2c": wiring})
        real_init(*call.args, **call.kwargs)

    @functools.wraps(real_display)
    def display(self: Any) -> None:
        with self._vfd_chip.whole_frame():
            real_display(self)

    library.SSD1306Base.__init__, library.SSD1306Base.display = init, display
    for kind in (library.SSD1306_128_64, library.SSD1306_128_32, library.SSD1306_96_16):
        _start_at_full_brightness(kind)


def _start_at_full_brightness(kind: Any) -> None:
    """The library's first contrast suits its own panels, and is not the program's wish."""
    real_initialize = kind._initialize

    def initialize(self: Any) -> None:
        real_initialize(self)
        self.set_contrast(255)

    kind._initialize = initialize


def change_spi(host: Host, module: Any) -> None:
    open_on_first_use(module.SpiDev, "_device")


def change_gpio(host: Host, module: Any) -> None:
    """On a computer that it does not know, the program's other pins are those of RPi.GPIO."""
    real = module.get_platform_gpio

    def get_platform_gpio(**keywords: Any) -> Any:
        if module.Platform.platform_detect() != module.Platform.UNKNOWN:
            return real(**keywords)
        return module.RPiGPIOAdapter(importlib.import_module("RPi.GPIO"), **keywords)

    module.get_platform_gpio = get_platform_gpio
    vars(sys.modules["Adafruit_GPIO"])["get_platform_gpio"] = get_platform_gpio


class _Wiring:
    """What the library calls on its GPIO adapter, its SPI device and its I2C device."""

    def __init__(self, chip: Ssd1306, dc: Any) -> None:
        self._chip, self._dc, self._is_data = chip, dc, False

    def setup(self, pin: Any, mode: int) -> None:
        pass

    def set_high(self, pin: Any) -> None:
        self._is_data |= pin == self._dc

    def set_low(self, pin: Any) -> None:
        self._is_data &= pin != self._dc

    def set_clock_hz(self, hz: int) -> None:
        pass

    def write(self, values: Iterable[int]) -> None:
        self._chip.write([value & 0xFF for value in values], self._is_data)

    def get_i2c_device(self, address: int) -> "_Wiring":
        return self

    def write8(self, control: int, value: int) -> None:
        self.writeList(control, [value & 0xFF])

    def writeList(self, control: int, values: Iterable[int]) -> None:
        self._chip.i2c_write([control, *values])
