"""Connects the displays of ``adafruit_ssd1306`` to the VFD."""

import functools
import importlib
from collections.abc import Callable, Hashable
from types import SimpleNamespace
from typing import Any

from luma_noritake.hosting.adafruit.blinka import SharedI2c, UnconnectedPin
from luma_noritake.hosting.adafruit.controller import COLUMNS, Ssd1306
from luma_noritake.hosting.host import Host


def change_library(host: Host, library: Any) -> None:
    real_i2c_init, real_spi_init = library.SSD1306_I2C.__init__, library.SSD1306_SPI.__init__

    def controller(display: Any, name: str, place: Hashable, width: int, height: int) -> Ssd1306:
        left = (COLUMNS - width) // 2
        return Ssd1306(host, name, place, (width, height), left, lambda: display.rotation)

    @functools.wraps(real_i2c_init)
    def i2c_init(self: Any, width: int, height: int, i2c: Any, **options: Any) -> None:
        address = options.get("addr", 0x3C)
        receive = controller(self, "SSD1306_I2C", address, width, height).i2c_write
        if isinstance(shared := getattr(i2c, "_i2c", None), SharedI2c):
            # Some programs send their commands past the display, straight to its bus.
            shared.displays[address] = receive
        # Page addressing is for panels that lack the usual kind, and starts at their first column.
        options.pop("page_addressing", None)
        options["reset"] = _disconnected(options.get("reset"))
        real_i2c_init(self, width, height, _Bus(receive), **options)

    @functools.wraps(real_spi_init)
    def spi_init(
        self: Any, width: int, height: int, spi: Any, dc: Any, reset: Any, cs: Any, **options: Any
    ) -> None:
        dc, reset, cs = map(_disconnected, (dc, reset, cs))
        place = tuple(pin and pin._pin.id for pin in (dc, cs))
        chip = controller(self, "SSD1306_SPI", place, width, height)
        bus = _Bus(lambda values: chip.write(values, is_data=dc.value))
        real_spi_init(self, width, height, bus, dc, reset, cs, **options)

    library.SSD1306_I2C.__init__, library.SSD1306_SPI.__init__ = i2c_init, spi_init


def _disconnected(pin: Any) -> Any:
    """The program's own object where possible, since it may go on using it."""
    if not pin:
        return None
    kind = importlib.import_module("digitalio").DigitalInOut
    if not isinstance(pin, kind):
        pin = kind(SimpleNamespace(id=None))
    unconnected = UnconnectedPin(pin._pin.id)
    pin.deinit()
    pin._pin = unconnected
    return pin


class _Bus:
    """What the library calls on a ``busio.I2C`` or a ``busio.SPI``."""

    def __init__(self, receive: Callable[[bytes], None]) -> None:
        self._receive = receive

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass

    def configure(self, **settings: Any) -> None:
        pass

    def write(self, buffer: bytes, start: int = 0, end: int | None = None) -> None:
        self._receive(buffer[start:end])

    def writeto(self, address: int, buffer: bytes, **limits: Any) -> None:
        self.write(buffer, **limits)
