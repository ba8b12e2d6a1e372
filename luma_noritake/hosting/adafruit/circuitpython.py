"""Connects the displays of ``adafruit_ssd1306`` to the VFD.

The imitated OLED chip (see ``hosting/chip``) that we put on Blinka's I2C bus would be enough for
most programs. The library's constructors are patched as well, to serve SPI and a bus behind a
multiplexer, to learn the library's rotation, and to leave the display's reset pin free.
"""

import functools
import importlib
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from luma_noritake.hosting.adafruit.blinka import SharedI2c, UnconnectedPin
from luma_noritake.hosting.chip.i2c import USUAL_BUS, chips
from luma_noritake.hosting.chip.oled import Oled
from luma_noritake.hosting.host import Host


def change_library(host: Host, library: Any) -> None:
    real_i2c_init, real_spi_init = library.SSD1306_I2C.__init__, library.SSD1306_SPI.__init__

    @functools.wraps(real_i2c_init)
    def i2c_init(self: Any, width: int, height: int, i2c: Any, **options: Any) -> None:
        address = options.get("addr", 0x3C)
        place = USUAL_BUS, address
        # Some programs also write commands straight to the display's address on the bus.
        chip = chips[place] = Oled(host, place, "SSD1306_I2C", rotation=lambda: self.rotation)
        if isinstance(shared := getattr(i2c, "_i2c", None), SharedI2c):
            shared.display_addresses.add(address)
        # Use horizontal addressing. In page addressing the library sets no range of columns, and
        # the imitated chip needs one to learn the panel's width.
        options.pop("page_addressing", None)
        options["reset"] = _disconnected(options.get("reset"))
        real_i2c_init(self, width, height, _Bus(chip.i2c_write), **options)

    @functools.wraps(real_spi_init)
    def spi_init(
        self: Any, width: int, height: int, spi: Any, dc: Any, reset: Any, cs: Any, **options: Any
    ) -> None:
        dc, reset, cs = map(_disconnected, (dc, reset, cs))
        place = tuple(pin and pin._pin.id for pin in (dc, cs))
        chip = Oled(host, place, "SSD1306_SPI", rotation=lambda: self.rotation)
        bus = _Bus(lambda values: chip.write(values, is_data=dc.value))
        real_spi_init(self, width, height, bus, dc, reset, cs, **options)

    library.SSD1306_I2C.__init__, library.SSD1306_SPI.__init__ = i2c_init, spi_init


def _disconnected(pin: Any) -> Any:
    """Free one of the display's pins, and return a ``DigitalInOut`` that drives nothing.

    The program's own object is changed in place where possible, since the program may still use it.
    """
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
    """Replaces the library's ``busio.I2C`` or ``busio.SPI``, and hands each write to the chip."""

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
