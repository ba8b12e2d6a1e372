"""Puts an OLED chip at 0x3C and 0x3D on a program's I2C buses. Every other address stays real.

The chip is not hardware, but the imitation in oled.py, which shows its picture on the VFD.
"""

import errno
import importlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from luma_noritake.hosting import buses
from luma_noritake.hosting.chip.oled import Oled
from luma_noritake.hosting.host import Host

ADDRESSES = (0x3C, 0x3D)
#: The I2C bus on a Raspberry Pi's header. Blinka's buses have no number, so they all get this one.
USUAL_BUS = 1
#: The chips that the program has written to, by their bus and address.
chips: dict[tuple[Any, int], Oled] = {}

#: The message that each of SMBus's writing methods sends after the address.
_WRITES: dict[str, Callable[..., list[int]]] = {
    "write_quick": lambda force=None: [],
    "write_byte": lambda value, force=None: [value],
    "write_byte_data": lambda register, value, force=None: [register, value],
    "write_word_data": lambda register, value, force=None: [register, value, value >> 8],
    "write_block_data": lambda register, data, force=None: [register, len(data), *data],
    "write_i2c_block_data": lambda register, data, force=None: [register, *data],
}
#: What each reading method returns. The chip has only a status byte, where 0 means "on".
_READS: dict[str, Callable[..., Any]] = {
    "read_byte": lambda force=None: 0,
    "read_byte_data": lambda register, force=None: 0,
    "read_word_data": lambda register, force=None: 0,
    "read_block_data": lambda register, force=None: [],
    "read_i2c_block_data": lambda register, length=32, force=None: [0] * length,
    "process_call": lambda register, value, force=None: 0,
    "block_process_call": lambda register, data, force=None: [],
}
#: A transfer of one byte draws nothing on an OLED, but it is how a program works a PCF8574A port
#: expander, which can have the same addresses. So the real bus is tried first for these methods.
_ONE_BYTE_TRANSFERS = ("write_byte", "read_byte")


def send(host: Host, bus: Any, address: int, message: bytes) -> None:
    """Hand a message to the chip at this address, which is made at its first message.

    A message of one byte or none is only a probe. It is ignored, so a scan opens no display.
    """
    if len(message) > 1:
        if (bus, address) not in chips:
            chips[bus, address] = Oled(host, (bus, address))
        chips[bus, address].i2c_write(message)


def change_smbus(host: Host, library: Any) -> None:
    """Replace the ``SMBus`` of ``smbus`` or of ``smbus2`` by a subclass that has the chips."""
    real = library.SMBus

    class SMBus(real):  # type: ignore[misc,valid-type]
        # interface/i2c.py finds the real class here, for the VFD's own link.
        __wrapped__ = real
        # These names start with `_vfd`, so that they cannot clash with a program's subclass.
        _vfd_bus: Any = None
        _vfd_failure: OSError | None = None

        def __new__(cls, *args: Any, **kwargs: Any) -> Any:
            # The VFD's link may also be luma's I2C interface, which must get the real class.
            return real(*args, **kwargs) if buses.is_for_the_vfd.get() else super().__new__(cls)

        def __init__(self, *args: Any, **kwargs: Any) -> None:
            with _opening(self, args[0] if args else kwargs.get("bus")):
                super().__init__(*args, **kwargs)

        def open(self, bus: Any) -> None:
            with _opening(self, bus):
                super().open(bus)

        def i2c_rdwr(self, *messages: Any) -> None:
            if others := [each for each in messages if each.addr not in ADDRESSES]:
                _require_real_bus(self, others[0].addr)
                super().i2c_rdwr(*others)
            for each in messages:
                # Bit 0 of the flags marks a read, whose buffer already holds zeros.
                if each.addr in ADDRESSES and not each.flags & 1:
                    send(host, self._vfd_bus, each.addr, bytes(each))

    for name in _WRITES | _READS:
        setattr(SMBus, name, _routed(host, real, name))
    library.SMBus = SMBus


def supply_smbus(library: Any) -> None:
    """Give ``smbus`` the class of smbus2, which makes the same calls to the kernel.

    The real ``smbus`` may be absent. If it is installed, its C class cannot be subclassed.
    """
    base: Any = importlib.import_module("smbus2").SMBus

    class SMBus(base):  # type: ignore[misc]
        def read_i2c_block_data(self, address: int, register: int, length: int = 32) -> Any:
            """Unlike smbus2, smbus has a default for the length."""
            return super().read_i2c_block_data(address, register, length)

        def __del__(self) -> None:
            """Unlike smbus2, smbus closes a bus that the program drops, and programs rely on it."""
            with suppress(AttributeError):  # The constructor may have refused its arguments.
                self.close()

    library.SMBus = SMBus


@contextmanager
def _opening(smbus: Any, bus: Any) -> Iterator[None]:
    """Catch a failure to open the real bus, since the display needs none.

    `_require_real_bus` raises the error later, if the program uses another address.
    """
    smbus._vfd_bus, smbus._vfd_failure = bus, None
    try:
        yield
    except OSError as error:
        smbus._vfd_failure = error


def _require_real_bus(smbus: Any, address: int) -> None:
    failure = smbus._vfd_failure
    if isinstance(failure, FileNotFoundError):
        # Linux gives EREMOTEIO when no device answers. Other systems lack that number.
        number = getattr(errno, "EREMOTEIO", errno.EIO)
        reason = f"Nothing answers at {address:#04x}, since I2C bus {smbus._vfd_bus} does not exist"
        raise OSError(number, reason)
    if failure:
        raise failure.with_traceback(None)


def _routed(host: Host, real: Any, name: str) -> Callable[..., Any]:
    """Make the SMBus method ``name``, which sends each call to the chip or to the real bus."""

    def method(smbus: Any, i2c_addr: int, *args: Any, **kwargs: Any) -> Any:
        if i2c_addr not in ADDRESSES or name in _ONE_BYTE_TRANSFERS:
            try:
                _require_real_bus(smbus, i2c_addr)
                return getattr(real, name)(smbus, i2c_addr, *args, **kwargs)
            except OSError:
                if i2c_addr not in ADDRESSES:
                    raise
        if name in _READS:
            return _READS[name](*args, **kwargs)
        # The real libraries keep the lowest eight bits, and drivers do send negative numbers.
        message = bytes([value & 0xFF for value in _WRITES[name](*args, **kwargs)])
        return send(host, smbus._vfd_bus, i2c_addr, message)

    return method
