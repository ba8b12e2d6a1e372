"""What a module keeps without power."""

from dataclasses import dataclass, field
from functools import cached_property

from luma_noritake.models import Parity

_FLASH_BYTES = 0x80000


@dataclass(frozen=True)
class SerialSettings:
    """How a module's serial port is set up.

    :param baudrate: The UART's rate.
    :param parity: The UART's parity.
    :param buffered: Whether the receive buffer that an owner may switch on is on.
    :param packets: Whether it is in packet mode.
    :param auto_send: Whether it sends keys and changes of its inputs unasked.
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
    #: A 1 for each line of the port that is an input.
    inputs: int = 0xFF
    locked: bool = False
    #: Macros by number or, on the gw, icons.
    macros: dict[int, bytes] = field(default_factory=dict)
    #: Whether a GU-3000's DIP switch chooses graphic DMA mode.
    dma: bool = False
    #: How many commands have written to it.
    writes: int = 0

    @cached_property
    def flash(self) -> bytearray:
        """The images that a GU-7900 or a GU-3000 keeps."""
        return bytearray(b"\xff") * _FLASH_BYTES

    @property
    def macro_bytes(self) -> int:
        return sum(map(len, self.macros.values()))

    def write(self) -> bool:
        """Count a write, unless the lock forbids it."""
        self.writes += not self.locked
        return not self.locked
