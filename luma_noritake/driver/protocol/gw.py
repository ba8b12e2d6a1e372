"""The gw family's commands, apart from those that paint frames."""

from collections.abc import Sequence

from luma_noritake.driver.protocol.command import Command, Repeat, command, joined
from luma_noritake.driver.protocol.dialect import Dialect, Opcode, Style, cursor_row
from luma_noritake.models import Timing
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.support.arguments import Box, Point

# "UDF" is the datasheet's name for a user-defined character, which we call an icon.
ICON = Opcode("UDF write", b"", "character")
CURSOR = Opcode("cursor positioning", b"\x10")
# The datasheet's summary says that 11H lights a pixel. Its detailed table says it both ways.
PIXEL_ON = Opcode("pixel on", b"\x11", "area")
PIXEL_OFF = Opcode("pixel off", b"\x12", "area")
LINE = Opcode("draw line", b"\x17", "area")
FONT = Opcode("select font", b"")
AUTOMATIC_LATCH = Opcode("automatic latch", b"\x1b\x41")
POWER_OFF = Opcode("PSU off", b"\x1b\x46")
LUMINANCE = Opcode("luminance", b"\x1b\x4c")
LATCH = Opcode("manual latch", b"\x1b\x4d")
POWER_ON = Opcode("PSU on", b"\x1b\x4f")
RESET = Opcode("reset", b"\x1b\x52", "reset")

AREAS = {
    AreaEffect.FILL: Opcode("area fill", b"\x13", "area"),
    AreaEffect.CLEAR: Opcode("area clear", b"\x14", "area"),
    AreaEffect.INVERT: Opcode("area invert", b"\x15", "area", Repeat.NEVER),
    AreaEffect.SET_OUTLINE: Opcode("box outline", b"\x16", "area"),
}

ERROR_REPLY, RESET_REPLY = b"ER"
#: Enough to finish a graphic write of 255 bytes.
_FILLER_LENGTH = 258
#: Enough to finish an icon that is being stored, which is the longest of the other commands.
_SLOW_FILLER_LENGTH = 9
#: The filler byte. As a command 1CH only selects a font, and as a coordinate it is on the display.
#: No wrong baud rate turns it into 1AH, which would store an icon in EEPROM.
HARMLESS = Opcode("filler", b"\x1c")


def filler(timing: Timing) -> Command:
    """Make the harmless bytes that complete any command that was cut short.

    A graphic write may end on any of these bytes, and the module then misses the next few while it
    draws. That does no harm, since the last byte's busy time covers the drawing.
    """
    slow = _SLOW_FILLER_LENGTH, max(timing.store, timing.store_last, timing.area)
    quick = _FILLER_LENGTH - _SLOW_FILLER_LENGTH - 1, timing.graphic
    return Command("filler", HARMLESS.prefix * _FILLER_LENGTH, (slow, quick, (1, timing.area)))


def store_icon(timing: Timing, number: int, columns: bytes) -> Command:
    return Command(
        "UDF store", bytes((0x1A, number)) + columns, ((2, timing.byte), (8, timing.store))
    )


def draw_icon(timing: Timing, number: int, xy: Point) -> Command:
    return joined(CURSOR(timing, xy[0], xy[1] + 7), ICON(timing, number))


class GwDialect(Dialect):
    pixel_is_certain = False

    def shape(self, shape: AreaEffect, box: Box) -> Command | None:
        return AREAS[shape](self.timing, *box) if shape in AREAS else None

    def pixel(self, xy: Point, lit: bool) -> Command:
        return joined(CURSOR(self.timing, *xy), (PIXEL_ON if lit else PIXEL_OFF)(self.timing))

    def line(self, start: Point, end: Point) -> Command:
        return LINE(self.timing, *start, *end)

    def text_settings(self, style: Style) -> list[Command] | None:
        if not style.is_default:
            return None
        return [FONT(self.timing, 0x1C + self.model.fonts.index(style.font))]

    def characters(self, xy: Point, style: Style, codes: Sequence[int]) -> Command:
        return joined(
            CURSOR(self.timing, xy[0], cursor_row(xy[1], style.font)),
            command("ASCII write", codes, self.timing.character),
        )
