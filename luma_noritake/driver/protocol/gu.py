"""The gu family's commands, apart from those that paint frames.

"Filler" is a run of harmless bytes that completes whatever command was cut short, so that the
module takes the next byte as the start of a command.
"""

from collections.abc import Callable, Sequence

from luma_noritake.driver.protocol.command import Command, Repeat, command, joined
from luma_noritake.driver.protocol.dialect import Dialect, Opcode, Pen, Style, cursor_row
from luma_noritake.models import Font, Model, Parity, Timing
from luma_noritake.picture.bitmap import AreaEffect, Grid
from luma_noritake.picture.strips import Picture
from luma_noritake.support.arguments import Box, Point

DUMMY = Opcode("dummy byte", b"\x00")
CURSOR_STEP = Opcode("cursor step", b"", repeat=Repeat.NEVER)
CLEAR_LINE = Opcode("clear to end of line", b"\x0e", "clear_line", Repeat.NEVER)
SELF_TEST = Opcode("test", b"\x0f")
CURSOR = Opcode("cursor position", b"\x10")
SET_PIXEL = Opcode("set pixel", b"\x16")
CLEAR_PIXEL = Opcode("clear pixel", b"\x17")
WRITE_MODE = Opcode("write mode", b"\x1a", repeat=Repeat.SETTING)
FONT = Opcode("select font", b"", repeat=Repeat.SETTING)
BRIGHTNESS = Opcode("brightness", b"\x1b")
BINARY_MODE = Opcode("binary mode", b"\x1b\x42")
CHECKSUM = Opcode("checksum", b"\x1b\x43", repeat=Repeat.NEVER)
PORT_SETUP = Opcode("enable I/O port", b"\x1b\x44", "port_setup")
POWER_OFF = Opcode("power off", b"\x1b\x46")
HEX_MODE = Opcode("hex mode", b"\x1b\x48")
SERIAL_SETUP = Opcode("set serial communications", b"\x1b\x49", "serial_setup")
KEY_SETUP = Opcode("enable key scanning", b"\x1b\x4b", "key_setup")
LOCK = Opcode("lock EEPROM", b"\x1b\x4c", "lock")
ERASE_MACROS = Opcode("erase macros", b"\x1b\x4d", "erase")
PORT_WRITE = Opcode("set port lines", b"\x1b\x4f")
POWER_ON = Opcode("power on", b"\x1b\x50")
PORT_READ = Opcode("read port", b"\x1b\x52")
UNLOCK = Opcode("unlock EEPROM", b"\x1b\x55", "lock")

WINDOW_SELECT = Opcode("window select", b"\x1b", repeat=Repeat.SETTING)
WINDOW_MODE = Opcode("window mode", b"\x1b\x83")
WINDOW_SHOW = Opcode("window show", b"\x1b\x84")
WINDOW_KILL = Opcode("window kill", b"\x1b\x85")
FLASH = Opcode("window flash", b"\x1b\x86")
FLASH_SPEED = Opcode("window flash speed", b"\x1b\x87")
WIPE = Opcode("window wipe effect", b"\x1b\x88")
WIPE_SPEED = Opcode("window wipe speed", b"\x1b\x89")
PATTERN = Opcode("window pattern select", b"\x1b\x8d")
PATTERN_DATA = Opcode("window pattern data", b"\x1b\x8e")
PATTERN_OPTION = Opcode("window pattern option", b"\x1b\x8f")
SCROLL_SPEED = Opcode("scroll speed", b"\x1b\x91")
EXTENDED_FONT = Opcode("select extended font", b"\x1b\x98", repeat=Repeat.SETTING)
LINE = Opcode("draw line", b"\x1b\x9a")
FADE = Opcode("auto fade", b"\x1b\x9c")

AREAS = {
    AreaEffect.FILL: Opcode("set area", b"\x11", "area"),
    AreaEffect.CLEAR: Opcode("clear area", b"\x12", "area"),
    AreaEffect.INVERT: Opcode("invert area", b"\x13", "area", Repeat.NEVER),
    AreaEffect.SET_OUTLINE: Opcode("set outline", b"\x14", "area"),
    AreaEffect.CLEAR_OUTLINE: Opcode("clear outline", b"\x15", "area"),
}

#: Bits of the write mode.
VERTICAL_BYTES, UNDERSCORE, UNDERSCORE_FLASHES = 0x80, 0x10, 0x08
#: The bytes of text that a scroll can hold.
SCROLL_BUFFER = 256
#: The most data bytes in one graphic write. No source shows a longer one working.
LONGEST_WRITE = 128
#: The pixels that the probe for graphic area write draws on.
PROBE_AREA = (0x08, 0x0A, 0x09, 0x0D)

# The module's code for a value is its index in the tuple. A speed of zero halts the effect.
FLASH_SECONDS = (0.015, 0.03, 0.045, 0.1, 0.15, 0.2, 0.25, 0.35, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 3.5)
WIPE_SPEEDS = (0, 17, 35, 52, 70, 87, 105, 122, 140, 157, 175, 192, 210, 227, 245, 262, 315)
SCROLL_SPEEDS = (0, 35, 70, 105, 140, 175, 210, 245, 315)
_BAUDRATES = (4800, 9600, 19200, 38400, 57600, 76800, 1200, 2400)


def filler_length(model: Model) -> int:
    """How many bytes of filler complete the longest command that may have been cut short."""
    # If an area write (1FH) was cut short in its header, the module takes filler for its corners.
    # The area may then be two bytes thick and as wide as the display. A graphic write (18H) takes
    # up to 255 bytes.
    return max(2 * model.width, 255)


def fill(count: int, seconds: float) -> list[Command]:
    """Make at least ``count`` bytes of filler, each with this busy time."""
    # Short commands fit a packet, and let the keys be polled between them.
    return [command("filler", b"\r" * 16, seconds)] * -(-count // 16)


def _fill_graphic(count: int, timing: Timing, cost: Callable[[float], float]) -> list[Command]:
    """Make filler that completes a graphic write with ``count`` bytes to go.

    It allows for a fault having switched on the underscore cursor, which slows every byte.
    """
    slowest = timing.graphic + timing.cursor
    if 2 * cost(timing.graphic) < cost(slowest):
        # Gaps between bytes are slow over USB or a network, so send twice as much without them. At
        # most every second byte is then lost.
        return fill(2 * count, timing.graphic)
    return fill(count, slowest)


def filler(model: Model, cost: Callable[[float], float]) -> list[Command]:
    """Make filler for any command that was cut short.

    It consists of 0DH, which is harmless as data, as a command, and after the escape byte 1BH.

    :param cost: Gives the link time of a byte from its busy time.
    """
    timing = model.timing
    # The first five bytes go slowly, since any of them may complete a slow area command.
    commands = [command("filler", b"\r" * 5, timing.area + timing.cursor)]
    if model.windows:
        # A scroll's text ends only at 00H. That byte cannot come first, because 1B 00 would store a
        # macro. It must come before the filler overflows the scroll buffer.
        commands.append(command("end of scroll text", b"\x00", SCROLL_BUFFER * timing.byte))
    return commands + _fill_graphic(filler_length(model), timing, cost)


def slow_filler(timing: Timing) -> list[Command]:
    """Make filler that completes a macro that is being stored, at the EEPROM's pace."""
    return fill(256, timing.store + timing.cursor)


def deeper_fillers(timing: Timing, cost: Callable[[float], float]) -> list[list[Command]]:
    """Longer fillers, to try in order if a module stays silent after the usual one.

    They complete commands that only noise can start: a very large area write, then a macro or a
    delay, then the largest possible area write.
    """
    return [
        _fill_graphic(1024, timing, cost),
        slow_filler(timing),
        _fill_graphic(7168, timing, cost),
    ]


def reset(timing: Timing) -> list[Command]:
    # A reset may switch hex mode back on (no source says), so binary mode is selected after it.
    return [command("reset", b"\x19", timing.reset + timing.cursor), BINARY_MODE(timing)]


def plain_mode(timing: Timing) -> Command:
    """Select the usual write mode, which also hides the underscore cursor.

    The busy time allows for that cursor still being on.
    """
    busy = timing.byte + timing.cursor
    return command("write mode", (0x1A, VERTICAL_BYTES), busy, repeat=Repeat.SETTING)


def default_spacing(model: Model) -> list[Command]:
    """Select the 5x7 font with the spacing that a reset leaves.

    This needs ``EXTENDED_FONT``, since no source says that the one-byte font command (1DH) resets
    the spacing.
    """
    return [EXTENDED_FONT(model.timing, 1)] if model.windows else []


def area_write_probe(timing: Timing) -> Command:
    """Test for graphic area write (1FH), with a tiny area whose data is a checksum request.

    Firmware 3 draws those two bytes. Older firmware takes the corners for cursor moves, and then
    answers the request.
    """
    data = bytes((0x1F, *PROBE_AREA)) + CHECKSUM.prefix
    return command("area write probe", data, timing.graphic, repeat=Repeat.NEVER)


def brightness(timing: Timing, level: int) -> Command:
    return BRIGHTNESS(timing, 0xF8 + level)


def run_macro(timing: Timing, number: int, seconds: float) -> Command:
    return command("macro start", (number,), timing.byte + seconds, repeat=Repeat.NEVER)


def store_macro(timing: Timing, number: int, body: bytes) -> Command:
    busy = ((1, timing.byte), (len(body) + 1, timing.store), (1, timing.store_last))
    return Command("set macro", bytes((0x1B, number, len(body))) + body, busy, Repeat.NEVER)


def serial_setup(
    timing: Timing, baudrate: int, parity: Parity, auto_send: bool, packets: bool, buffered: bool
) -> Command:
    # The rate's code is split: its low two bits go in bits 0 and 1, and its third in bit 3.
    rate = _BAUDRATES.index(baudrate)
    flags = auto_send << 7 | packets << 6 | buffered << 5 | (parity is Parity.EVEN) << 2
    return SERIAL_SETUP(timing, flags | (rate & 4) << 1 | rate & 3)


def select_window(timing: Timing, number: int) -> Command:
    return WINDOW_SELECT(timing, 0x7F + number)


def kill_windows(model: Model) -> list[Command]:
    return [
        each
        for number in ((1, 2) if model.windows else ())
        for each in (select_window(model.timing, number), WINDOW_KILL(model.timing))
    ]


def define_window(timing: Timing, box: Box) -> Command:
    return command("window define", (0x1B, 0x82, *box), timing.byte, timing.byte + 60e-6)


def scroll(timing: Timing, mode: int, repeat: int, codes: bytes) -> Command:
    data = bytes((0x1B, 0x90, mode, repeat)) + codes + b"\x00"
    return command("scroll text in window", data, timing.byte, timing.byte * (len(codes) + 2))


def delay(timing: Timing, code: int, seconds: float) -> Command:
    data = (0x1B, 0x9F, code)
    return command("command delay", data, timing.byte, timing.byte + seconds, Repeat.NEVER)


class GuDialect(Dialect):
    def shape(self, shape: AreaEffect, box: Box) -> Command:
        return AREAS[shape](self.timing, *box)

    def pixel(self, xy: Point, lit: bool) -> Command:
        return joined(CURSOR(self.timing, *xy), (SET_PIXEL if lit else CLEAR_PIXEL)(self.timing))

    def line(self, start: Point, end: Point) -> Command | None:
        if not self.model.windows:
            return None
        return joined(CURSOR(self.timing, *start), LINE(self.timing, *end))

    def with_pen(self, bits: int, box: Box, pen: Pen, longest: int | None) -> list[Command]:
        timing, grid, (left, top, right, bottom) = self.timing, Grid(*self.model.size), box
        repeat = Repeat.NEVER if pen is Pen.XOR else Repeat.SAFE
        # Five bytes go to the cursor move and the write's header.
        length = min(LONGEST_WRITE, (longest or 255) - 5)
        commands = [WRITE_MODE(timing, VERTICAL_BYTES | pen.value)]
        for row in range(top, bottom + 1, 8):
            # A byte always covers eight rows of the display. Its bits outside the box must change
            # nothing, so they are 1 for the AND pen and 0 for the others.
            band = grid.mask((left, row, right, min(row + 7, bottom)))
            picture = Picture(grid, bits & band | (grid.full ^ band) * (pen is Pen.AND))
            y = min(row, grid.height - 8)
            for x in range(left, right + 1, length):
                data = picture.upright(x, y, min(length, right + 1 - x))
                if data.strip(b"\xff" if pen is Pen.AND else b"\x00"):
                    busy = ((2, timing.byte), (len(data), timing.graphic))
                    write = Command("graphic write", bytes((0x18, len(data))) + data, busy)
                    commands.append(joined(CURSOR(timing, x, y), write, repeat))
        return commands

    def outlasts_painting(self, setting: Command) -> bool:
        return not setting.data.startswith(WRITE_MODE.prefix)

    def drawing_settings(self) -> list[Command]:
        # Select the overwrite pen, since no source says whether pens affect these commands.
        return [WRITE_MODE(self.timing, VERTICAL_BYTES)]

    def font(self, style: Style) -> Command | None:
        """The command that selects a style's font and spacing, or None if the firmware has none."""
        number = self.model.fonts.index(style.font)
        if number < 3 and style.has_default_spacing:
            return FONT(self.timing, 0x1C + number)
        if not self.model.windows:
            return None
        return EXTENDED_FONT(
            self.timing, (style.spacing - 1) << 4 | style.proportional << 3 | number
        )

    def text_settings(self, style: Style) -> list[Command] | None:
        font = self.font(style)
        if font is None:
            return None
        return [WRITE_MODE(self.timing, VERTICAL_BYTES | style.pen.value), font]

    def characters(self, xy: Point, style: Style, codes: Sequence[int]) -> Command:
        return joined(
            CURSOR(self.timing, xy[0], cursor_row(xy[1], style.font)),
            command("character write", codes, self.timing.character),
            Repeat.NEVER if style.pen is Pen.XOR else Repeat.SAFE,
        )

    def cell_height(self, font: Font) -> int:
        return font.height
