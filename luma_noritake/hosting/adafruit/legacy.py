"""Connects the displays of the older ``Adafruit_SSD1306`` to the VFD."""

import functools
import importlib
import inspect
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from luma_noritake.hosting.buses import open_on_first_use
from luma_noritake.hosting.chip.i2c import USUAL_BUS
from luma_noritake.hosting.chip.oled import Oled
from luma_noritake.hosting.host import Host


def change_library(host: Host, library: Any) -> None:
    real_init = library.SSD1306Base.__init__
    signature = inspect.signature(real_init)

    @functools.wraps(real_init)
    def init(self: Any, *args: Any, **kwargs: Any) -> None:
        call = signature.bind(self, *args, **kwargs)
        call.apply_defaults()
        given = call.arguments
        if given["gpio"] is None and "RPi.GPIO" in sys.modules:
            # The library selects BCM pin numbering, and programs rely on that for their buttons.
            with suppress(Exception):
                library.GPIO.RPiGPIOAdapter(sys.modules["RPi.GPIO"])
        is_spi = given["spi"] is not None or None not in (given["sclk"], given["din"], given["cs"])
        place = (given["dc"], given["cs"]) if is_spi else (USUAL_BUS, given["i2c_address"])
        wiring = _Wiring(Oled(host, place, type(self).__name__, given["height"]), given["dc"])
        given.update({"gpio": wiring, "spi" if is_spi else "i2c": wiring})
        real_init(*call.args, **call.kwargs)

    library.SSD1306Base.__init__ = init


def change_spi(host: Host, module: Any) -> None:
    open_on_first_use(module.SpiDev, "_device")


def change_gpio(host: Host, module: Any) -> None:
    """Make Adafruit_GPIO use RPi.GPIO, whose pins we can fake, on a computer it does not know."""
    real = module.get_platform_gpio

    def get_platform_gpio(**keywords: Any) -> Any:
        if module.Platform.platform_detect() != module.Platform.UNKNOWN:
            return real(**keywords)
        return module.RPiGPIOAdapter(importlib.import_module("RPi.GPIO"), **keywords)

    module.get_platform_gpio = get_platform_gpio
    vars(sys.modules["Adafruit_GPIO"])["get_platform_gpio"] = get_platform_gpio


class _Wiring:
    """Replaces the library's GPIO adapter, SPI device and I2C device, and writes to the chip.

    :param dc: The data/command pin. On SPI it is high for pixels and low for commands.
    """

    def __init__(self, chip: Oled, dc: Any) -> None:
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
