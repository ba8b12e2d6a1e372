"""The types that describe a display module: ``Model`` and its parts."""

from dataclasses import dataclass
from enum import Enum

US, MS = 1e-6, 1e-3


class Family(Enum):
    """A set of commands that several models share. An opcode means different things in each."""

    #: The K6xx modules whose part numbers end in A4 or A8.
    GU = "gu"
    #: The GW128x32C-K610A.
    GW = "gw"
    #: The GU96x8M-K612C5 message sign.
    SIGN = "sign"
    #: The GU-7000 and GU-D series.
    GU7000 = "gu7000"
    #: The GU-3000 series.
    GU3900 = "gu3900"


class Bus(Enum):
    """A kind of connection. The GU-7000's synchronous serial port counts as SPI."""

    UART = "uart"
    SPI = "spi"
    I2C = "i2c"
    PARALLEL = "parallel"


class Parity(Enum):
    """A UART's parity bit. The values are pyserial's."""

    NONE = "N"
    EVEN = "E"
    ODD = "O"


class Charset(Enum):
    """Which characters a ROM font holds."""

    MINI = "20H-5FH, capitals only"
    ASCII = "20H-7FH, ASCII"
    GU_LOW = "20H-7FH, with currency signs and a block"
    GU_FULL = "20H-FFH, with symbols and Latin-1 letters"
    CYRILLIC = "90H-CFH, Cyrillic"
    ALPHANUMERIC = "letters, digits and some punctuation"
    DIGITS = "30H-3FH"
    SIGN = "20H-DFH, with Latin-1 letters"
    CODE_PAGES = "20H-7EH, ASCII, and 80H-FFH from a choice of code pages"


@dataclass(frozen=True)
class Font:
    """The measurements, in pixels, of a font that is built into a display's ROM."""

    name: str
    width: int
    height: int
    charset: Charset
    #: Dark columns after each glyph.
    gap: int = 1
    #: Dark rows under each glyph. The cursor stands on the last of them.
    leading: int = 1
    proportional: bool = False
    #: The factors by which the display enlarges the ROM's glyphs, as (across, down). The other
    #: measurements are those of the enlarged font.
    magnification: tuple[int, int] = (1, 1)

    @property
    def line_height(self) -> int:
        """The pixels from the top of one line of text to the top of the next."""
        return self.height + self.leading


@dataclass(frozen=True)
class Timing:
    """How many seconds a display stays busy after each kind of byte.

    The times do not include ``scan``, which is added to each.
    """

    #: A fixed time that is added to every busy time. The datasheets call it the scan period.
    scan: float = 0
    #: Added to every busy time while the underscore cursor is on.
    cursor: float = 0
    #: Any byte not named below.
    byte: float = 0
    #: Each data byte of a picture.
    graphic: float = 0
    #: The last byte of a command that fills, clears, inverts or outlines a rectangle. On the
    #: GW128x32C, the last byte of every drawing command.
    area: float = 0
    #: Each character of text.
    character: float = 0
    #: Clearing to the end of the line.
    clear_line: float = 0
    #: The reset command.
    reset: float = 0
    #: After /RES or power-up.
    boot: float = 30 * MS
    #: Added to ``boot`` for each stored macro byte.
    boot_per_macro_byte: float = 0
    #: Each byte of a macro or an icon that is being stored.
    store: float = 0
    #: The last byte of a macro or an icon that is being stored.
    store_last: float = 0
    #: Erasing the macros.
    erase: float = 0
    #: Locking or unlocking the EEPROM.
    lock: float = 0
    #: Storing the directions of the I/O port.
    port_setup: float = 0
    #: Storing the setting for key scanning.
    key_setup: float = 0
    #: Storing the serial settings.
    serial_setup: float = 0
    #: The last byte of a brightness command.
    brightness: float = 0
    #: The last byte of a power command.
    power: float = 0
    #: The last byte of a command that clears the whole display.
    clear: float = 0
    #: How long /RES must be held low. Zero: a few microseconds will do.
    reset_pulse: float = 0


@dataclass(frozen=True)
class Model:
    """The facts about one display module. Sizes are in pixels unless stated otherwise."""

    part_number: str
    width: int
    height: int
    family: Family
    buses: tuple[Bus, ...]
    fonts: tuple[Font, ...]
    timing: Timing
    baudrates: tuple[int, ...]
    #: The size of a dot and the distance between dot centres, in millimetres, as (x, y).
    dot_size: tuple[float, float]
    dot_pitch: tuple[float, float]
    default_baudrate: int = 19200
    parities: tuple[Parity, ...] = (Parity.NONE, Parity.EVEN)
    supply_volts: float = 5
    #: Whether the UART uses RS-232 voltages. If not, it uses logic levels.
    rs232: bool = False
    #: The lowest voltage that a logic input takes for a high.
    logic_high_volts: float = 3.0
    #: Whether the logic-level busy pin (MB on a K6xx) is high while busy. None: there is no such
    #: pin.
    busy_high: bool | None = True
    #: Whether the display can send replies to the host.
    answers: bool = True
    #: Bytes of receive buffer that the owner may switch on. A display with this buffer also has
    #: packet mode, in which bytes are sent in packets with a checksum.
    optional_buffer: int = 0
    #: Bytes of receive buffer that the UART always has.
    uart_buffer: int = 0
    #: Whether every firmware version has graphic area write, the command that sends a picture for a
    #: rectangle. If so, the driver need not test for it.
    area_write_assured: bool = False
    #: Whether the display has windows: rectangles that it can flash, wipe or scroll by itself. Such
    #: a display also has the extended font, line, fade and delay commands.
    windows: bool = False
    #: Bytes of EEPROM for all macros together. None: no source gives a limit.
    macro_bytes: int | None = None
    #: Whether these facts come from the part's own datasheet. If not, they are inferred from
    #: related parts.
    own_datasheet: bool = False
    #: Whether a source gives the UART's level. If none does, ``rs232`` is a guess.
    level_known: bool = True
    #: Whether ``name`` is the whole part number, because the half before the hyphen is ambiguous.
    named_in_full: bool = False
    #: Whether the UART's own busy pin is high while busy. None: ``busy_high`` applies to it too.
    uart_busy_high: bool | None = None
    has_reset_pin: bool = True
    #: The SPI mode, from 0 to 3.
    spi_mode: int = 0
    spi_lsb_first: bool = False
    #: The fastest SPI clock. None: no source gives a limit.
    spi_max_hz: int | None = None
    #: The 7-bit I2C address as shipped.
    i2c_address: int = 0x38
    #: Whether an image may start and end on any row, and not only on a multiple of eight.
    pixel_images: bool = False
    #: ROM text can start only on rows that are a multiple of this.
    text_row_step: int = 1
    #: The width of the display's memory, including hidden columns. None: there are no hidden ones.
    memory_width: int | None = None
    has_irq_pin: bool = True
    #: The buses on which the receive buffer of ``uart_buffer`` bytes is in use.
    buffer_buses: tuple[Bus, ...] = (Bus.UART,)
    #: Seconds that must pass between one I2C transaction and the next.
    i2c_gap: float = 0
    #: Whether the parallel port latches a byte as /WR rises, in place of having an Enable line.
    has_write_strobe: bool = False
    #: Whether the display holds its replies back until its DSR input is asserted. If too many pile
    #: up, it stops.
    replies_need_dsr: bool = False
    #: Whether the vendor publishes the busy times. If not, ``timing`` may be far longer than
    #: needed.
    timing_published: bool = True
    #: Whether the busy line shows busy until the receive buffer is empty.
    busy_until_empty: bool = False
    #: The most bytes to send each time that the busy line shows ready. None: all that fit the
    #: buffer.
    bytes_after_ready: int | None = None

    @property
    def name(self) -> str:
        """The name for ``--display``, such as ``gu128x64d`` or ``gu140x32f-7003``."""
        number = self.part_number.lower()
        return number if self.named_in_full else number.partition("-")[0]

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height of the display, in pixels."""
        return self.width, self.height
