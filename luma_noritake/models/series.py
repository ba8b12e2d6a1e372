"""Builds the records of the GU-7000, GU-D and GU-3000 series from a part number's suffix."""

from dataclasses import replace
from itertools import product

from luma_noritake.models.record import MS, US, Bus, Charset, Family, Font, Model, Parity, Timing

#: The fonts in the order of their numbers in the font command. The vendor names the larger fonts by
#: the size of a character's cell, and does not say how much of the cell is gap.
ROM_FONTS = (
    Font("5x7", 5, 7, Charset.CODE_PAGES),
    Font("8x16", 7, 14, Charset.CODE_PAGES, leading=2),
    Font("12x24", 10, 21, Charset.CODE_PAGES, gap=2, leading=3),
    Font("16x32", 14, 28, Charset.CODE_PAGES, gap=2, leading=4),
)

# The vendor gives no busy times, so these are pauses that work in owners' drivers: the time of one
# byte at 38400 baud, and longer rests after slow commands. ``character`` is the time for each 6x8
# pixels of a character's cell.
_TIMING = Timing(
    byte=260 * US,
    graphic=260 * US,
    area=260 * US,
    character=800 * US,
    reset=300 * MS,
    boot=100 * MS,
    brightness=50 * MS,
    power=50 * MS,
    clear=100 * MS,
    reset_pulse=1 * MS,
)


def gu7000(width: int, height: int, suffix: str) -> Model:
    """The record for a GU-7000 with a suffix such as ``7003B``.

    The three digits after the 7 stand for the set of fonts, the supply voltage and the ports, in
    that order.
    """
    fonts, supply, ports = suffix[1], suffix[2], suffix[3]
    is_b_version = suffix[4:].startswith("B")
    has_spi = is_b_version and ports == "3"
    buses = {
        "0": (Bus.UART, Bus.PARALLEL),
        "2": (Bus.UART, Bus.SPI, Bus.PARALLEL),
        "3": (Bus.UART, Bus.SPI, Bus.I2C) if has_spi else (Bus.UART, Bus.SPI),
    }
    volts = 3.3 if supply == "3" else 5
    return Model(
        suffix,
        width,
        height,
        Family.GU7000,
        buses=buses[ports],
        fonts=_fonts(ROM_FONTS[: 2 if fonts == "9" else 1], height, tallest=2),
        timing=_TIMING,
        baudrates=(9600, 19200, 38400, 115200),
        dot_size=(0.35, 0.53),
        dot_pitch=(0.5, 0.68),
        default_baudrate=38400,
        parities=(Parity.NONE,),
        supply_volts=volts,
        rs232=ports == "0",
        logic_high_volts=round(0.8 * volts, 2),
        answers=False,
        uart_buffer=60 if is_b_version else 12,
        uart_busy_high=ports != "0",
        spi_mode=3,
        spi_lsb_first=not has_spi,
        spi_max_hz=2_000_000,
        i2c_address=0x50,
        pixel_images=is_b_version,
        text_row_step=8,
        memory_width=256 if (width, height) == (140, 32) else 512,
        has_irq_pin=False,
        buffer_buses=(Bus.UART, Bus.SPI, Bus.I2C),
        i2c_gap=20 * US,
        has_write_strobe=True,
        timing_published=False,
        busy_until_empty=True,
    )


def gu_d(width: int, height: int) -> Model:
    """The record for a GU-D touch module, which other public drivers treat as a GU-7903.

    Its SPI port needs a prefix before each transfer, and is not supported.
    """
    model = gu7000(width, height, "7903")
    return replace(model, buses=(Bus.UART, Bus.I2C), spi_lsb_first=False, level_known=False)


def gu3900(width: int, height: int, suffix: str) -> Model:
    """The record for the suffix ``3100``, ``3900`` or ``3900B``.

    Only the 3900B has a specification to go by.
    """
    is_b_version = suffix.endswith("B")
    fonts = ROM_FONTS if is_b_version else (*ROM_FONTS[:2], ROM_FONTS[3])
    memory_bytes = 4096 if width * height <= 16384 else 8192
    return Model(
        suffix,
        width,
        height,
        Family.GU3900,
        buses=(Bus.UART, Bus.PARALLEL),
        fonts=_fonts(fonts, height, tallest=min(height // 16, 4)),
        timing=replace(_TIMING, clear=50 * MS, boot=500 * MS, reset_pulse=0),
        baudrates=(4800, 9600, 19200, 38400, 57600, 115200),
        dot_size=(0.3, 0.3),
        dot_pitch=(0.45, 0.45),
        default_baudrate=38400,
        parities=(Parity.NONE, Parity.EVEN, Parity.ODD),
        rs232=True,
        logic_high_volts=4.0,
        busy_high=False,
        answers=is_b_version,
        uart_buffer=256,
        has_reset_pin=False,
        pixel_images=is_b_version,
        text_row_step=8,
        memory_width=memory_bytes * 8 // height,
        has_irq_pin=False,
        has_write_strobe=True,
        replies_need_dsr=True,
        timing_published=False,
        # No source says how much room the buffer has left when the busy line shows ready.
        bytes_after_ready=32,
    )


def _fonts(roms: tuple[Font, ...], height: int, tallest: int) -> tuple[Font, ...]:
    """The ROM fonts at each magnification whose line fits the display's height.

    Every font is magnified equally both ways, up to ``tallest`` times. The smallest is also offered
    with unequal factors.
    """
    even = [(font, times, times) for times in range(1, tallest + 1) for font in roms]
    uneven = [(roms[0], x, y) for y, x in product(range(1, tallest + 1), range(1, 5))]
    found: dict[str, Font] = {}
    for font, across, down in even + uneven:
        name_width, name_height = map(int, font.name.split("x"))
        name = f"{name_width * across}x{name_height * down}"
        if font.line_height * down <= height and name not in found:
            found[name] = replace(
                font,
                name=name,
                width=font.width * across,
                height=font.height * down,
                gap=font.gap * across,
                leading=font.leading * down,
                magnification=(across, down),
            )
    return tuple(found.values())
