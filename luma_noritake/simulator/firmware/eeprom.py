"""The settings, macros and images that a module keeps while its power is off."""

from dataclasses import dataclass, field

from luma_noritake.models import Parity
from luma_noritake.support.caching import cached_property

_FLASH_BYTES = 0x80000


@dataclass(frozen=True)
class SerialSettings:
    """How a module's serial port is set up.

    :param baudrate: The UART's rate.
    :param parity: The UART's parity.
    :param buffered: Whether the module's optional receive buffer is on.
    :param packets: Whether the module is in packet mode.
    :param auto_send: Whether the module sends key codes and input changes without being asked.
    """

    baudrate: int
    parity: Parity = Parity.NONE
    buffered: bool = False
    packets: bool = False
    auto_send: bool = False


@dataclass
class Eeprom:
    #: The settings for the next power-up.
    serial: SerialSettings
    key_scanning: bool = False
    #: A bit mask of the I/O port's lines that are inputs.
    inputs: int = 0xFF
    locked: bool = False
    #: The stored macros (sequences of commands) by number. The GW128x32C keeps its icons here.
    macros: dict[int, bytes] = field(default_factory=dict)
    #: Whether a GU-3000's DIP switch chooses graphic DMA mode.
    dma: bool = False
    #: How many commands have written to the EEPROM or the flash.
    writes: int = 0

    @cached_property
    def flash(self) -> bytearray:
        """The flash memory in which a GU-7900 or a GU-3000 stores images."""
        return bytearray(b"\xff") * _FLASH_BYTES

    @property
    def macro_bytes(self) -> int:
        return sum(map(len, self.macros.values()))

    def write(self) -> bool:
        """Return whether the lock allows a write, and count the write if it does."""
        self.writes += not self.locked
        return not self.locked
