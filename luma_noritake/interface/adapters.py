"""Wraps luma's interface objects, and users' own, so that they work with these modules.

This is the only file that looks inside luma's interface objects.
"""

import os
from collections.abc import Sequence
from typing import Any
from weakref import WeakValueDictionary

from luma.core.interface import parallel as luma_parallel
from luma.core.interface import serial as luma_serial

from luma_noritake.errors import DisconnectedError, UnsupportedError
from luma_noritake.interface.base import Interface
from luma_noritake.interface.i2c import ADDRESS, i2c
from luma_noritake.interface.spi import REVERSED_BITS, SAFE_SPEED, raise_clock
from luma_noritake.interface.spi_messages import Messages
from luma_noritake.interface.workers import Unopened, is_reimporting_program
from luma_noritake.models import Bus, Model

_OLED_ADDRESS = 0x3C
_IMPORT = "from luma_noritake.interface import"


class _WriteOnly(Interface):
    """Wraps any object that has ``data()`` and ``cleanup()``."""

    def __init__(self, inner: Any, bus: Bus | None = None, byte_time: float = 0) -> None:
        super().__init__()
        self._inner = inner
        self._released = False
        self.bus, self.byte_time = bus, byte_time

    def attach(self, model: Model) -> None:
        super().attach(model)
        self._released = False
        if isinstance(self._inner, luma_serial.bitbang) and self._inner._RST is not None:
            # luma has just pulsed its RST pin, which may reset the module, so wait for the boot.
            self.clock.sleep_until(self.clock.now() + model.timing.boot)

    def write(self, data: bytes) -> None:
        try:
            self._inner.data(list(data))
        except OSError as error:
            raise _failed(error) from error

    def cleanup(self) -> None:
        if not self._released:
            self._released = True
            self._inner.cleanup()


#: The adapter of each wrapped object, by the object's ``id``.
_adapters: "WeakValueDictionary[int, Interface]" = WeakValueDictionary()


class _FtdiBus:
    """The two SMBus calls that ``i2c`` makes, on a pyftdi controller."""

    def __init__(self, controller: Any) -> None:
        self._controller = controller

    def write_byte(self, address: int, byte: int) -> None:
        self._controller.get_port(address).write(bytes((byte,)))

    def read_byte(self, address: int) -> int:
        return int(self._controller.get_port(address).read(1)[0])


class _LumaI2c(i2c):
    """Writes directly to the bus inside luma's ``i2c``.

    luma's own methods add an OLED's control bytes, which the module would run as commands.
    """

    def __init__(self, inner: Any) -> None:
        self._inner, self._released = inner, False
        bus = inner._bus
        if type(bus).__name__ == "__FTDI_WRAPPER_I2C":
            bus = _FtdiBus(bus._controller)
        # luma's default address is an OLED's. Pass ADDRESS in its place, which ``attach`` changes
        # to the model's factory address.
        super().__init__(address=ADDRESS if inner._addr == _OLED_ADDRESS else inner._addr, bus=bus)

    def cleanup(self) -> None:
        # luma's bus is closed here and not in _close, which also runs after a failed transfer. Once
        # closed, luma's bus could not be opened again.
        super().cleanup()
        if not self._released:
            self._released = True
            self._inner.cleanup()


class _LumaSpi(_WriteOnly):
    """luma's ``spi`` and its relatives, set to the model's speed, mode and bit order."""

    def __init__(self, inner: Any) -> None:
        super().__init__(inner, Bus.SPI, 8 / SAFE_SPEED)
        self._bit_order: bytes | None = None
        # Send several bytes in one kernel call only for the plain spi class. In its subclasses luma
        # drives the chip select itself, so each byte has to go through luma.
        self._messages = Messages(inner._spi if type(inner) is luma_serial.spi else None)
        self.run_length = self._messages.longest

    def attach(self, model: Model) -> None:
        device = self._inner._spi
        is_ftdi = type(device).__name__ == "__FTDI_WRAPPER_SPI"
        if is_ftdi and model.spi_mode:
            raise UnsupportedError(
                f"The {model.part_number} needs SPI mode {model.spi_mode}, and luma's ftdi_spi has "
                f'only mode 0. Use the module\'s UART: {_IMPORT} uart; uart("/dev/ttyUSB0")'
            )
        # Set the speed on the device itself, since luma accepts none under 500 kHz.
        if is_ftdi:
            device._spi_port.set_frequency(SAFE_SPEED)
        else:
            device.max_speed_hz = SAFE_SPEED
        if model.spi_mode:
            device.mode = model.spi_mode
            has_reset = self._inner._RST is not None
            if has_reset:
                # luma has just pulsed its RST pin. Nothing may be written while the module boots.
                self.clock.sleep_until(self.clock.now() + model.timing.boot)
            raise_clock(self, model, has_reset, model.spi_lsb_first)
            if has_reset:
                self._pulse_lumas_reset(model.timing.reset_pulse)
        self._bit_order = REVERSED_BITS if model.spi_lsb_first else None
        super().attach(model)

    def write(self, data: bytes) -> None:
        super().write(data.translate(self._bit_order))

    def _write_run(self, data: bytes, gaps: Sequence[float]) -> bool:
        try:
            clocked_in = self._messages.exchange(data.translate(self._bit_order), gaps)
        except OSError as error:
            raise _failed(error) from error
        self.run_length = self._messages.longest
        return bool(clocked_in)

    def _pulse_lumas_reset(self, seconds: float) -> None:
        gpio = self._inner._gpio
        gpio.output(self._inner._RST, gpio.LOW)
        self.clock.sleep_until(self.clock.now() + seconds)
        gpio.output(self._inner._RST, gpio.HIGH)


def _failed(error: OSError) -> DisconnectedError:
    return DisconnectedError(
        f"The interface failed ({error}). Check its cable, and the next frame repaints."
    )


def _refusal(given: Any, model: Model) -> str | None:
    """If the object cannot serve as an interface, say why and what to write instead."""
    if isinstance(given, str | os.PathLike) or (
        hasattr(given, "baudrate") and not hasattr(given, "data")
    ):
        port = repr(os.fspath(given)) if isinstance(given, str | os.PathLike) else "port"
        return f"A serial port needs wrapping. Write: {_IMPORT} uart; uart({port})"
    if isinstance(given, luma_serial.pcf8574) or (
        isinstance(given, luma_parallel.bitbang_6800) and given._datalines != 8
    ):
        return (
            "The modules have no 4-bit mode. Wire all eight lines and write: "
            f"{_IMPORT} parallel; parallel(pins=[...], enable=...)"
        )
    if type(given) is luma_serial.bitbang and None in (given._SCLK, given._SDA):
        return "This bitbang has no clock or data pin. Write: bitbang(SCLK=11, SDA=10, CE=8)"
    if type(given) is luma_serial.bitbang and model.spi_mode:
        return (
            f"The {model.part_number} needs SPI mode {model.spi_mode}, and luma's bitbang has only "
            f"mode 0. Use the SPI pins and write: {_IMPORT} spi; spi()"
        )
    if not all(callable(getattr(given, name, None)) for name in ("data", "cleanup")):
        return (
            f"{given!r} is no interface: it lacks data() or cleanup(). "
            f'Write: {_IMPORT} uart; uart("/dev/ttyUSB0")'
        )
    return None


def adapter_for(given: Any, model: Model) -> Interface:
    if given is None and Bus.I2C in model.buses:
        return i2c()  # As luma's devices do.
    refusal = _refusal(given, model)
    if refusal:
        raise UnsupportedError(refusal)
    # Devices that are given the same object share one connection, so they must share its adapter.
    adapter = _adapters.get(id(given)) or _new_adapter(given)
    _adapters[id(given)] = adapter
    return adapter


def _new_adapter(given: Any) -> Interface:
    if is_reimporting_program():
        return Unopened(lambda: _new_adapter(given))
    if isinstance(given, luma_serial.i2c):
        return _LumaI2c(given)
    if isinstance(given, luma_serial.spi):
        return _LumaSpi(given)
    if isinstance(given, luma_serial.bitbang):
        return _WriteOnly(given, Bus.SPI)
    if isinstance(given, luma_parallel.bitbang_6800):
        return _WriteOnly(given, Bus.PARALLEL)
    return _WriteOnly(given)
