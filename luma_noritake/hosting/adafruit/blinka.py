"""Makes Blinka's buses and pins open only when something other than the display uses them.

Blinka is Adafruit's CircuitPython layer for Linux. With these patches the display needs no bus to
be enabled, and leaves its pins free for the VFD's own link. On a computer without pins, ``board``
gets the pin names of a Raspberry Pi.
"""

import errno
import functools
import importlib
import threading
from collections.abc import Callable
from contextlib import suppress
from types import SimpleNamespace
from typing import Any, NamedTuple, NoReturn

from luma_noritake.hosting.buses import open_on_first_use
from luma_noritake.hosting.chip.i2c import ADDRESSES, USUAL_BUS, chips, send
from luma_noritake.hosting.host import Host

_PIN_NAMES = {f"D{number}": number for number in range(28)} | {
    "SDA": 2, "SCL": 3, "CE1": 7, "CE0": 8, "MISO": 9, "MOSI": 10, "SCLK": 11, "SCK": 11,
    "TXD": 14, "TX": 14, "RXD": 15, "RX": 15,
    "MISO_1": 19, "MOSI_1": 20, "SCLK_1": 21, "SCK_1": 21,
}  # fmt: skip
#: Blinka raises one of these if a bus is not there, or if no device answers.
_BUS_ERRORS = (OSError, RuntimeError, ValueError)


class _PinName(NamedTuple):
    id: int


def has_board() -> bool:
    """Whether Blinka knows this computer as a board with pins."""
    board = importlib.import_module("adafruit_blinka.agnostic").board_id
    return board not in (None, "GENERIC_LINUX_PC")


def _no_bus(*args: Any, **kwargs: Any) -> NoReturn:
    raise OSError(errno.ENODEV, "This computer has no such bus, and only the display is replaced")


def supply_board(board: Any) -> None:
    busio = importlib.import_module("busio")
    pins = {name: _PinName(number) for name, number in _PIN_NAMES.items()}
    vars(board).update(pins, pin=SimpleNamespace(**pins))
    board.I2C = lambda: busio.I2C(board.SCL, board.SDA)
    board.SPI = lambda: busio.SPI(board.SCLK, board.MOSI, board.MISO)


def change_busio(host: Host, busio: Any) -> None:
    if not has_board():
        busio.I2C.init = busio.SPI.__init__ = busio.SPI.configure = _no_bus
    _share_i2c(host, busio.I2C)
    open_on_first_use(busio.SPI, "_spi")


def change_extended_bus(host: Host, module: Any) -> None:
    _share_i2c(host, module.ExtendedI2C)
    open_on_first_use(module.ExtendedSPI, "_spi")


def _share_i2c(host: Host, kind: Any) -> None:
    """Give each bus of the class ``kind`` a `SharedI2c` in place of its real driver."""
    real_init = kind.init

    def init(self: Any, *args: Any, **kwargs: Any) -> None:
        def open_bus() -> Any:
            real = object.__new__(kind)
            real_init(real, *args, **kwargs)
            return real._i2c

        self._i2c, self._lock = SharedI2c(host, open_bus), threading.RLock()

    kind.init = init


class SharedI2c:
    """Replaces the driver inside a ``busio.I2C``.

    A display's messages go to the imitated OLED chip of ``hosting/chip``. The rest go to the real
    bus, which opens on first use.
    """

    def __init__(self, host: Host, open_bus: Callable[[], Any]) -> None:
        self._host, self._real = host, functools.cache(open_bus)
        #: 0x3C and 0x3D, and any other address that the program has given a display on this bus.
        self.display_addresses = set(ADDRESSES)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._real(), name)

    def scan(self) -> list[int]:
        """List the real devices, and 0x3C, since programs look for their display before using it.

        0x3D is listed only once it is in use, so that a program does not find two displays.
        """
        in_use = (each for each in self.display_addresses if (USUAL_BUS, each) in chips)
        found = {ADDRESSES[0], *in_use}
        with suppress(*_BUS_ERRORS):
            found.update(self._real().scan())
        return sorted(found)

    def writeto(self, address: int, buffer: bytes, **options: Any) -> None:
        if address not in self.display_addresses:
            self._real().writeto(address, buffer, **options)
        elif len(buffer) == 1:
            # One byte draws nothing on an OLED, but may be for a port expander at its address.
            with suppress(*_BUS_ERRORS):
                self._real().writeto(address, buffer, **options)
        else:
            send(self._host, USUAL_BUS, address, bytes(buffer))

    def readfrom_into(self, address: int, buffer: bytearray, **options: Any) -> None:
        try:
            self._real().readfrom_into(address, buffer, **options)
        except _BUS_ERRORS:
            if address not in self.display_addresses:
                raise
            # No real device is there, so the OLED chip answers with its status byte.
            buffer[:] = bytes(len(buffer))

    def writeto_then_readfrom(self, address: int, *buffers: Any, **options: Any) -> None:
        # The chip has no registers to read, so the program's buffer is left as it is.
        if address not in self.display_addresses:
            self._real().writeto_then_readfrom(address, *buffers, **options)


def change_digitalio(host: Host, digitalio: Any) -> None:
    if not has_board():
        digitalio.Pin = UnconnectedPin

    def open_pin(number: Any) -> Any:
        if has_board() and not host.pins.is_faked(number):
            return digitalio.Pin(number)
        return _FakePin(host.pins.pin(number), digitalio.Pin)

    def init(self: Any, pin: Any) -> None:
        self._pin = _DeferredPin(pin.id, open_pin, digitalio.Pin.IN)
        self.direction = digitalio.Direction.INPUT

    digitalio.DigitalInOut.__init__ = init


class _DeferredPin:
    """Replaces the pin inside a ``DigitalInOut``, and opens it only on first use.

    Every ``DigitalInOut`` starts as an input without a pull, so that setting is not yet a use.
    """

    def __init__(self, number: Any, open_pin: Callable[[Any], Any], input_mode: int) -> None:
        self.id, self._open_pin, self._input_mode = number, open_pin, input_mode
        self._real: Any = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._opened(), name)

    def _opened(self) -> Any:
        if self._real is None:
            real = self._open_pin(self.id)
            real.init(mode=self._input_mode)
            self._real = real
        return self._real

    def init(self, mode: int, pull: int | None = None) -> None:
        if self._real is not None or mode != self._input_mode or pull is not None:
            self._opened().init(mode=mode, pull=pull)

    def deinit(self) -> None:
        if hasattr(self._real, "deinit"):
            self._real.deinit()


class UnconnectedPin:
    """A pin that drives nothing, such as a display's reset. ``digitalio`` needs its constants."""

    IN, OUT, OPEN_DRAIN, PULL_UP, PULL_DOWN = range(5)

    def __init__(self, number: Any) -> None:
        self.id, self._level = number, 0

    def init(self, mode: int, pull: int | None = None) -> None:
        pass

    def value(self, level: int | None = None) -> int:
        if level is not None:
            self._level = level
        return self._level


class _FakePin:
    """Gives one of our fake pins, which ``--button`` can press, the methods of a Blinka pin."""

    def __init__(self, pin: Any, constants: Any) -> None:
        self._pin, self._constants = pin, constants

    def init(self, mode: int, pull: int | None = None) -> None:
        if mode == self._constants.IN:
            pulls = {self._constants.PULL_UP: "up", self._constants.PULL_DOWN: "down"}
            self._pin.set_input(pulls.get(pull))

    def value(self, level: int | None = None) -> int:
        if level is not None:
            self._pin.write(level)
        return int(self._pin.read())
