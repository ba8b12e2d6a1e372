"""One record per module. Every fact that differs between modules lives here, as data."""

from dataclasses import dataclass, replace
from enum import Enum

__all__ = [
    "GU96X8M",
    "GU126X32F",
    "GU126X64D",
    "GU128X18F",
    "GU128X64D",
    "GU144X40D",
    "GU240X64D",
    "GW128X32C",
    "Bus",
    "Charset",
    "Family",
    "Font",
    "Model",
    "Parity",
    "Timing",
]

US, MS = 1e-6, 1e-3


class Family(Enum):
    """A command set. The families reuse each other's opcodes for other things."""

    GU = "gu"
    GW = "gw"
    SIGN = "sign"


class Bus(Enum):
    UART = "uart"
    SPI = "spi"
    I2C = "i2c"
    PARALLEL = "parallel"


class Parity(Enum):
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


@dataclass(frozen=True)
class Font:
    """A ROM font's metrics, in pixels."""

    name: str
    width: int
    height: int
    charset: Charset
    #: Dark columns after each glyph.
    gap: int = 1
    #: Dark rows under each glyph. The cursor stands on the last of them.
    leading: int = 1
    proportional: bool = False

    @property
    def line_height(self) -> int:
        return self.height + self.leading


@dataclass(frozen=True)
class Timing:
    """Seconds that the module stays busy after a byte, without the scan time."""

    #: Added to every busy time.
    scan: float = 0
    #: Added as well while the underscore cursor is on.
    cursor: float = 0
    #: Any byte not named below.
    byte: float = 0
    #: Each data byte of a graphic write.
    graphic: float = 0
    #: The last byte of an area command and, on the gw, of every drawing command.
    area: float = 0
    character: float = 0
    clear_line: float = 0
    reset: float = 0
    #: After /RES or power-up, and then for each stored macro byte.
    boot: float = 30 * MS
    boot_per_macro_byte: float = 0
    #: Each byte of a macro or an icon that is being stored, and the last one.
    store: float = 0
    store_last: float = 0
    erase: float = 0
    lock: float = 0
    port_setup: float = 0
    key_setup: float = 0
    serial_setup: float = 0


@dataclass(frozen=True)
class Model:
    part_number: str
    width: int
    height: int
    family: Family
    buses: tuple[Bus, ...]
    fonts: tuple[Font, ...]
    timing: Timing
    baudrates: tuple[int, ...]
    #: Millimetres, as (x, y).
    dot_size: tuple[float, float]
    dot_pitch: tuple[float, float]
    default_baudrate: int = 19200
    parities: tuple[Parity, ...] = (Parity.NONE, Parity.EVEN)
    supply_volts: int = 5
    #: The UART's level: RS-232, or else 5 V logic.
    rs232: bool = False
    #: The lowest voltage that a logic input takes for a high.
    logic_high_volts: float = 3.0
    #: Whether the logic-level MB pin is high while busy. None: there is no such pin.
    busy_high: bool | None = True
    #: Whether the module has a line to answer on.
    answers: bool = True
    #: Bytes of receive buffer that the owner may switch on. Packet mode comes with it.
    optional_buffer: int = 0
    #: Bytes of receive buffer that the UART always has.
    uart_buffer: int = 0
    #: Whether every firmware has graphic area write, so that no probe is needed.
    area_write_assured: bool = False
    #: Windows, and the commands that come with them: extended fonts, line, fade and delay.
    windows: bool = False
    #: Bytes of EEPROM for all macros together. None: no source gives a limit.
    macro_bytes: int | None = None

    @property
    def name(self) -> str:
        """The device class's name, such as ``gu128x64d``."""
        return self.part_number.partition("-")[0].lower()

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height


def _gu_fonts(charset: Charset) -> tuple[Font, ...]:
    return (
        Font("mini", 5, 5, Charset.MINI, proportional=True),
        Font("5x7", 5, 7, charset),
        Font("10x14", 10, 14, charset),
    )


# In the order of their numbers in the extended font command.
_EXTENDED_FONTS = (
    *_gu_fonts(Charset.GU_FULL),
    Font("7x15", 7, 15, Charset.GU_FULL),
    Font("5x7-cyrillic", 5, 7, Charset.CYRILLIC),
    Font("10x14-cyrillic", 10, 14, Charset.CYRILLIC),
    Font("7x9", 7, 9, Charset.ALPHANUMERIC),
    Font("13x14", 13, 14, Charset.ALPHANUMERIC),
)

_A4_TIMING = Timing(
    scan=250 * US,
    cursor=100 * US,
    byte=50 * US,
    graphic=250 * US,
    area=1 * MS,
    character=400 * US,
    clear_line=2.5 * MS,
    reset=500 * US,
    boot_per_macro_byte=9 * MS,
    store=10 * MS,
    store_last=40 * MS,
    erase=200 * MS,
    lock=10 * MS,
    port_setup=10 * MS,
    key_setup=5 * MS,
    serial_setup=10 * MS,
)

# The A8 datasheets give 250 µs or less for a macro byte in one place and 9 ms in another, and no
# time for the serial settings. The longest EEPROM times that fit are taken.
_A8_TIMING = replace(
    _A4_TIMING,
    scan=100 * US,
    cursor=50 * US,
    character=500 * US,
    erase=250 * MS,
    lock=40 * MS,
    port_setup=80 * MS,
    key_setup=40 * MS,
    serial_setup=40 * MS,
)

GU128X64D = Model(
    "GU128x64D-K610A8",
    128,
    64,
    Family.GU,
    buses=(Bus.UART, Bus.SPI, Bus.I2C, Bus.PARALLEL),
    fonts=_EXTENDED_FONTS[:6],
    timing=_A8_TIMING,
    baudrates=(1200, 2400, 4800, 9600, 19200, 38400, 57600, 76800),
    dot_size=(0.3, 0.3),
    dot_pitch=(0.45, 0.45),
    optional_buffer=256,
    area_write_assured=True,
    windows=True,
    macro_bytes=472,
)

GU240X64D = replace(
    GU128X64D,
    part_number="GU240x64D-K612A8",
    width=240,
    fonts=_EXTENDED_FONTS,
    rs232=True,
    area_write_assured=False,
    macro_bytes=480,
)

GU128X18F = Model(
    "GU128x18F-K612A4",
    128,
    18,
    Family.GU,
    buses=(Bus.UART, Bus.SPI),
    fonts=_gu_fonts(Charset.GU_LOW),
    timing=_A4_TIMING,
    baudrates=(4800, 9600, 19200, 38400),
    dot_size=(0.5, 0.6),
    dot_pitch=(0.65, 0.77),
    rs232=True,
    logic_high_volts=2.0,
    busy_high=False,
    macro_bytes=480,
)

GW128X32C = Model(
    "GW128x32C-K610A",
    128,
    32,
    Family.GW,
    buses=(Bus.UART, Bus.SPI),
    fonts=(
        Font("mini", 5, 5, Charset.MINI, proportional=True),
        Font("5x7", 5, 7, Charset.ASCII),
        Font("10x14", 10, 14, Charset.ASCII, gap=2, leading=2),
        Font("20x28", 20, 28, Charset.DIGITS, gap=4, leading=4),
    ),
    timing=Timing(
        byte=50 * US,
        graphic=50 * US,
        area=5 * MS,
        character=5 * MS,
        reset=6 * MS,
        store=4 * MS,
        store_last=4 * MS,
    ),
    baudrates=(2400, 4800, 9600, 19200),
    dot_size=(0.17, 0.17),
    dot_pitch=(0.3, 0.3),
    parities=(Parity.NONE, Parity.EVEN, Parity.ODD),
    logic_high_volts=3.7,
    uart_buffer=32,
)

GU96X8M = Model(
    "GU96x8M-K612C5",
    96,
    8,
    Family.SIGN,
    buses=(Bus.UART,),
    fonts=(Font("5x7", 5, 7, Charset.SIGN),),
    # The datasheet gives no times. Drawing is taken to keep up with the wire; a reset and the
    # EEPROM get the longest times that the other modules need.
    timing=Timing(reset=30 * MS, store=10 * MS, store_last=40 * MS, erase=250 * MS),
    baudrates=(9600, 19200),
    dot_size=(1.35, 1.35),
    dot_pitch=(1.6, 1.6),
    default_baudrate=9600,
    parities=(Parity.NONE, Parity.EVEN, Parity.ODD),
    supply_volts=12,
    rs232=True,
    logic_high_volts=2.0,
    busy_high=None,
    answers=False,
)

# The siblings borrow what no source gives for them, such as the size of their dots.
GU126X64D = replace(
    GU128X18F,
    part_number="GU126x64D-K610A4",
    width=126,
    height=64,
    buses=(Bus.UART, Bus.SPI, Bus.PARALLEL),
    fonts=_gu_fonts(Charset.GU_FULL),
    timing=replace(_A4_TIMING, port_setup=20 * MS),
    dot_size=GU128X64D.dot_size,
    dot_pitch=GU128X64D.dot_pitch,
    rs232=False,
    logic_high_volts=GU128X64D.logic_high_volts,
    busy_high=True,
)

GU144X40D = replace(GU126X64D, part_number="GU144x40D-K610A4", width=144, height=40)

GU126X32F = replace(
    GU128X18F, part_number="GU126x32F-K612A4", width=126, height=32, timing=GU126X64D.timing
)
