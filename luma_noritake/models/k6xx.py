"""The records of the K6xx modules.

There are five main modules and three close siblings. The function ``relative`` infers the facts of
any other part. A part number ends in its firmware, such as A4 or A8, and parts with the same
firmware have much the same commands and busy times.

To add a model with a short name:

1. Write its record here and add it to ``NAMED``. Set ``own_datasheet`` only if you have that.
2. In ``models/__init__.py``, import the record and add it to ``__all__``.
3. Write its class in the family's file, such as ``device/gu.py``, and call it exactly
   ``model.name``. A model with A8 firmware derives from ``WindowedGuDevice``.
4. In ``device/__init__.py``, add the class to ``__all__``, to the imports for type checking, and to
   the names given to ``lazy.exports``. Add its entry point to ``pyproject.toml``.
5. Add its pins to ``models/pins.py``, as ``confirmed`` only if ``own_datasheet`` is set. Then run
   ``python docs/draw_wiring.py``. If it has a push button, add it to ``models/button.py``.
6. List it in docs/models.md, docs/api.md and docs/reference.md.

To list a part of a known series without a short name, add it to ``KNOWN`` in ``models/parts.py``.
"""

from dataclasses import replace

from luma_noritake.models.record import MS, US, Bus, Charset, Family, Font, Model, Parity, Timing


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

# The A8 datasheets contradict themselves on the time for a macro byte: 250 µs or less in one place,
# and 9 ms in another. They give no time for storing the serial settings. To be safe, both get the
# longest EEPROM time that could apply.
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
    own_datasheet=True,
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
    own_datasheet=True,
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
    own_datasheet=True,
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
    own_datasheet=True,
)

# The three siblings. Where no source gives a fact about one, such as the size of its dots, the fact
# is copied from a similar module.
GU126X64D = replace(
    GU128X18F,
    part_number="GU126x64D-K610A4",
    width=126,
    height=64,
    buses=(Bus.UART, Bus.SPI, Bus.PARALLEL),
    fonts=_gu_fonts(Charset.GU_FULL),
    timing=replace(_A4_TIMING, port_setup=20 * MS, key_setup=10 * MS),
    dot_size=GU128X64D.dot_size,
    dot_pitch=GU128X64D.dot_pitch,
    rs232=False,
    logic_high_volts=GU128X64D.logic_high_volts,
    busy_high=True,
    own_datasheet=False,
)

GU144X40D = replace(
    GU126X64D,
    part_number="GU144x40D-K610A4",
    width=144,
    height=40,
    dot_size=(0.25, 0.25),
    dot_pitch=(0.4, 0.4),
    own_datasheet=True,
)

GU126X32F = replace(
    GU128X18F,
    part_number="GU126x32F-K612A4",
    width=126,
    height=32,
    timing=GU126X64D.timing,
    dot_size=(0.5, 0.5),
    dot_pitch=(0.65, 0.65),
    own_datasheet=False,
)

NAMED = (GU128X64D, GU240X64D, GU128X18F, GW128X32C, GU96X8M, GU126X64D, GU144X40D, GU126X32F)


def relative(level: str, firmware: str) -> Model:
    """A record to base another K6xx part on, given the two halves of its suffix.

    ``level`` is K610 (logic level), K611 (unknown) or K612 (RS-232). ``firmware`` is A4 or A8.
    """
    rs232 = level == "K612"
    if firmware == "A8":
        model = replace(GU128X64D, rs232=rs232, area_write_assured=False)
    else:
        # Either record has the GU128x18F's fonts, since every A4 part is known to have those
        # characters.
        model = GU126X32F if rs232 else replace(GU126X64D, fonts=GU128X18F.fonts)
    return replace(model, level_known=level != "K611")
