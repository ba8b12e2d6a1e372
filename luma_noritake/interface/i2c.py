"""An I2C bus, through smbus2."""

from __future__ import annotations

import errno
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from luma_noritake.errors import DeviceAddressError, DeviceInUseError, DisconnectedError
from luma_noritake.interface.base import Replies
from luma_noritake.interface.opening import explained, require
from luma_noritake.interface.wired import WiredInterface, Wiring
from luma_noritake.models import Bus, Model
from luma_noritake.models.button import button_advice
from luma_noritake.support import arguments

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: The default address. ``attach`` replaces it with the model's factory address.
ADDRESS = 0x38
#: Each byte is a transaction of its own: the address and the byte, each with an acknowledge bit.
_BITS_PER_BYTE = 18
_FAST_MODE = 400_000
#: The seconds to pause before each retry after a NACK. Together they outlast a reset of the module.
_BACK_OFF = (0.0005, 0.001, 0.002, 0.004, 0.008, 0.016, 0.032, 0.064)
#: The adapter itself has gone, so trying again on the same descriptor cannot help.
_UNPLUGGED = (errno.ENODEV, errno.ESHUTDOWN, errno.EBADF)
_Result = TypeVar("_Result")


class _AddressInUseError(DeviceInUseError, DisconnectedError):
    """A kernel driver holds the address.

    The conflict shows only when a transfer fails. So this is also a ``DisconnectedError``, after
    which the device's next call tries again.
    """


class i2c(WiredInterface):
    """An I2C bus, on ``/dev/i2c-{port}``.

    Each byte is a transaction of its own. A byte that is not acknowledged is tried eight more times
    in 0.13 seconds. The call then raises ``DisconnectedError``, and the next call reopens the bus.

    A GU-7003B has I2C from firmware F220 (2014) on, and its firmware version is printed beside the
    part number. Its jumpers J0 and J1 change the address to 0x51, 0x70 or 0x71.

    The keywords of :class:`~luma_noritake.interface.wired.WiredInterface` describe the optional
    lines.

    :param port: The number of the bus.
    :param address: The display's 7-bit address. The default selects the model's factory address:
        0x38 on a K6xx module, and 0x50 on a GU-7003B.
    :param bus: An open ``SMBus`` to use instead of ``port``. ``cleanup()`` leaves it open.
    :param bus_speed_hz: The speed that the bus already runs at, which is used to time the bytes.
        This does not set the speed. By default it is read from the device tree, or else assumed to
        be 400 kHz. On a slower bus that assumption is safe, but adds needless pauses.
    :raises ArgumentError: A value is out of range.
    :raises DeviceAddressError: ``address`` is no I2C address.
    :raises DeviceNotFoundError: There is no such bus.
    :raises DevicePermissionError: The user may not open the bus.
    """

    bus = Bus.I2C
    replies = Replies.POLLED
    _how_to_set_bus = ""

    def __init__(
        self,
        port: int = 1,
        address: int | str = ADDRESS,
        *,
        bus: Any = None,
        bus_speed_hz: int | None = None,
        **wiring: Unpack[Wiring],
    ) -> None:
        super().__init__(**wiring)
        self._port = arguments.integer("port", port, 0, 32767)
        self._address = _checked_address(address)
        self._smbus, self._owned = bus, bus is None
        if bus_speed_hz is None:
            bus_speed_hz = _configured_speed(port) if bus is None else _FAST_MODE
        speed = arguments.integer("bus_speed_hz", bus_speed_hz, 1, 5_000_000)
        self.byte_time = _BITS_PER_BYTE / speed
        self.reopen()

    def attach(self, model: Model) -> None:
        super().attach(model)
        self._how_to_set_bus = button_advice(model) or "See its datasheet for the jumpers."
        if self._address == ADDRESS:
            self._address = model.i2c_address
        elif self._address == model.i2c_address << 1:
            raise DeviceAddressError(
                f"{self._address:#04x} is the datasheet's 8-bit form of the address. On Linux use "
                f"{model.i2c_address:#04x}, the default."
            )
        self.replies = Replies.POLLED if model.answers else Replies.NONE

    def write(self, data: bytes) -> None:
        # One byte per transaction is what is known to work.
        for byte in data:
            self._retried(self._smbus.write_byte, byte)

    def read(self, count: int = 0, timeout: float = 0) -> bytes:
        return bytes(self._retried(self._smbus.read_byte) for _ in range(count))

    def _retried(self, transfer: Callable[..., _Result], *data: int) -> _Result:
        if not self._is_open:
            raise self._disconnected()
        pauses = iter(_BACK_OFF)
        while True:
            try:
                return transfer(self._address, *data)
            except OSError as error:
                if error.errno in _UNPLUGGED:
                    raise self._close_failed_bus() from error
                if (pause := next(pauses, None)) is None:
                    # Some adapters report a NACK when they have been unplugged, so close the bus
                    # here too. The next call reopens it.
                    self._close_failed_bus()
                    raise self._failure(error) from error
                self.clock.sleep_until(self.clock.now() + pause)

    def _failure(self, error: OSError) -> DisconnectedError:
        """The error for a transfer that has failed at every try."""
        if error.errno == errno.EBUSY:
            return _AddressInUseError(
                f"A kernel driver holds I2C address {self._address:#04x}. Remove its overlay or "
                "unbind it, or put the module on another I2C bus. To see which driver it is, run: "
                f"ls -l /sys/bus/i2c/devices/*-{self._address:04x}/driver"
            )
        return DisconnectedError(
            f"Nothing answers at I2C address {self._address:#04x} ({error}). Check the module's "
            f"power and wiring, and that it is set to I2C. {self._how_to_set_bus}".rstrip()
        )

    def _open(self) -> None:
        if self._owned:
            smbus = require("smbus2", "I2C").SMBus
            try:
                # `luma-noritake run` replaces SMBus with one that imitates an OLED. Use the real
                # one.
                self._smbus = getattr(smbus, "__wrapped__", smbus)(self._port)
            except OSError as error:
                advice = "Enable I2C with raspi-config, or choose another port."
                raise explained(error, f"/dev/i2c-{self._port}", "i2c", advice) from error

    def _disconnected(self) -> DisconnectedError:
        return DisconnectedError(
            "The I2C adapter has gone. Plug it back in, and the next frame repaints."
        )

    def _close(self) -> None:
        if self._owned:
            self._smbus.close()


def _checked_address(address: int | str) -> int:
    try:
        value = int(str(address), 0)
    except ValueError:
        value = -1
    if not 0x03 <= value <= 0x77:
        raise DeviceAddressError(f"{address!r} is no I2C address. Give one such as 0x38.")
    return value


def _configured_speed(port: int) -> int:
    try:
        with open(f"/sys/bus/i2c/devices/i2c-{port}/of_node/clock-frequency", "rb") as setting:
            return int.from_bytes(setting.read(), "big") or _FAST_MODE
    except OSError:
        return _FAST_MODE
