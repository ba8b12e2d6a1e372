"""The commands of the GU-7000 and GU-3000 series, which share most of them.

A module that misses a byte, or wakes up in mid-picture, runs picture data as commands. So no
picture data may hold the start of a command that would do lasting harm: see ``HAZARD``.
"""

import re
from collections.abc import Sequence
from functools import reduce
from itertools import groupby
from struct import pack

from luma_noritake.driver.protocol.command import Command, Repeat, command, joined
from luma_noritake.driver.protocol.dialect import Dialect, Opcode, Style
from luma_noritake.models import Family, Font, Model, Timing
from luma_noritake.models.series import ROM_FONTS
from luma_noritake.support.arguments import Box, Point

#: A band is the eight rows that one byte of an image covers. The cursor's y counts in bands.
BAND = 8
#: The bytes before an image's data. For a band image they include the cursor move.
BAND_HEADER, PIXEL_HEADER = 15, 13
#: The most data bytes in one image. This bounds the filler needed after an image is cut short.
LONGEST_IMAGE = 512
#: The blink command's unit of time, in seconds. It is accurate to about a millisecond.
BLINK_UNIT = 0.014

#: Matches the byte sequences that must not appear within one image's data. The painter ends the
#: image after the first byte of a match. A dot stands for a byte that may be lost on the way. The
#: prefixes 1F 28 and 1C 7C are allowed: they do nothing alone, and are common in pictures.
HAZARD = re.compile(
    rb"""
    \x1f\x28[\x61\x64-\x67\x69\x70\x77]     # Any long command: waits, scrolls, windows and so on.
    | \x1f(.\x28|\x28.)[\x65\x69]           # Those among them that write flash or change the rate.
    | \x1c(.?\x7c|\x7c.)\x4d                # The rewrite of the firmware.
    | \x1f[\x3a\x5e]                        # Recording up to 16 KB as a macro, and running one.
    """,
    re.DOTALL | re.VERBOSE,
)

CLEAR = Opcode("display clear", b"\x0c", "clear")
INITIALISE = Opcode("initialise", b"\x1b\x40", "reset")
CODE_PAGE = Opcode("code page", b"\x1b\x74")
BRIGHTNESS = Opcode("brightness", b"\x1f\x58", "brightness")
FONT = Opcode("font size", b"\x1f\x28\x67\x01")
MAGNIFICATION = Opcode("font magnification", b"\x1f\x28\x67\x40")
#: Its last two parameters are optional. As zeros they are harmless either way.
STATUS = Opcode("display status", b"\x1f\x28\x65\x40")
STATUS_REPLY = b"\x28\x65\x40"
STATUS_WIDTH, STATUS_HEIGHT = 0x40, 0x41

_DEFAULTS = {
    "base window": "1f 28 77 01 00",
    "write inside the glass": "1f 28 77 10 00",
    "overwrite mode": "1f 01",
    "cursor off": "1f 43 00",
    "reverse off": "1f 72 00",
    "mixture off": "1f 77 00",
    "user glyphs off": "1b 25 00",
    "national set": "1b 52 00",
}


def defaults(model: Model) -> list[Command]:
    """Return every setting that drawing relies on. None of them changes a pixel.

    The initialise command is not enough: a GU-3000 takes its defaults from its memory switches,
    which are settings that the user may have stored in it.
    """
    settings = dict(_DEFAULTS)
    if _has_font_sizes(model):
        settings["two-byte characters off"] = "1f 28 67 02 00"
    if model.family is Family.GU7000:
        settings["fixed width"] = "1f 28 67 03 00"
    else:
        settings["bold off"] = "1f 28 67 41 00"
        if model.pixel_images:
            settings["fixed width"] = "1f 28 67 04 00"
            settings["extension font off"] = "1f 28 67 05 00"
    return [
        command(name, bytes.fromhex(data), model.timing.byte) for name, data in settings.items()
    ]


def filler(timing: Timing, image_bytes: int) -> Command:
    """Make the zeros that complete an unfinished header, or an image of up to ``image_bytes``.

    00H does nothing as a command, and is dark as picture data.
    """
    # The first byte may be the last of a brightness or a power command.
    busy = (1, max(timing.byte, timing.brightness, timing.power)), (image_bytes + 23, timing.byte)
    return Command("filler", bytes(image_bytes + 24), busy)


def initialise(model: Model) -> list[Command]:
    """Load the defaults, in whatever mode another program has left the module."""
    return [*leave_rewrite_mode(model), INITIALISE(model.timing)]


def leave_rewrite_mode(model: Model) -> list[Command]:
    """Take a GU-79xx out of its flash rewrite mode, where picture data would write flash."""
    timing = model.timing
    if model.family is not Family.GU7000 or not _has_font_sizes(model):
        return []
    # Outside that mode the module prints the command (45 BA) as text, so the cursor is first moved
    # past the display's edge. The 00H completes a two-byte character. Each byte gets twice the
    # usual time, since a character may be wider than six columns until the defaults are sent.
    leave = command("leave rewrite mode", b"\x45\xba\x00", 2 * timing.character, timing.reset)
    return [cursor(timing, (model.width, 0)), leave]


def power(timing: Timing, on: bool) -> Command:
    return _action("display power", timing, timing.power, 0x40, on)


def brightness(model: Model, eighths: int) -> Command:
    return BRIGHTNESS(model.timing, eighths + (0x10 if model.family is Family.GU3900 else 0))


def blink(timing: Timing, pattern: int = 0, normal: int = 1, changed: int = 1) -> Command:
    """Start an endless blink, or end one with pattern 0.

    Only a blink with a count of cycles ends an endless one, so pattern 0 is sent with a count of 1.
    ``normal`` and ``changed`` are the times of the two phases, in units of ``BLINK_UNIT``.
    """
    cycles = 0 if pattern else 1
    # After a lost byte, a time of 1FH could be read as the start of a command. Add one unit to
    # avoid that, which nobody will notice.
    normal += normal == 0x1F
    return _action("blink", timing, timing.brightness, 0x11, pattern, normal, changed, cycles)


def _action(name: str, timing: Timing, seconds: float, *parameters: int) -> Command:
    """Make a command of the 1F 28 61 group, followed by a spare 00H.

    If one of its bytes is lost, the module reads the byte after it as a count or a wait. The 00H
    makes that harmless.
    """
    action = command(name, (0x1F, 0x28, 0x61, *parameters), timing.byte, seconds)
    return joined(action, command(name, b"\x00", timing.byte))


def cursor(timing: Timing, xy: Point) -> Command:
    return command("cursor set", pack("<2s2H", b"\x1f\x24", xy[0], xy[1] // BAND), timing.byte)


def band_image(timing: Timing, box: Box, data: bytes) -> Command:
    """An image whose top and bottom lie on the edges of bands."""
    left, top, right, bottom = box
    size = right - left + 1, (bottom - top + 1) // BAND
    header = pack("<4s2HB", b"\x1f\x28\x66\x11", *size, 1)
    return joined(cursor(timing, (left, top)), command("image", header + data, timing.graphic))


def pixel_image(timing: Timing, box: Box, data: bytes) -> Command:
    left, top, right, bottom = box
    header = pack("<4s4HB", b"\x1f\x28\x64\x21", left, top, right - left + 1, bottom - top + 1, 1)
    return command("pixel image", header + data, timing.graphic)


def sizes_in(status: bytes) -> set[int]:
    """Return each size that a three-byte status reply may mean, as its encoding is unspecified."""
    if status.strip().isdigit():
        return {int(status)}
    return {int.from_bytes(status, "little"), int.from_bytes(status, "big")}


def _has_font_sizes(model: Model) -> bool:
    return ROM_FONTS[1] in model.fonts


def _rom_number(font: Font) -> int:
    """The module's number for the ROM font that this font is a magnification of."""
    across, down = font.magnification
    sizes = [(rom.width * across, rom.height * down) for rom in ROM_FONTS]
    return 1 + sizes.index((font.width, font.height))


class SeriesDialect(Dialect):
    def raw(self, data: bytes) -> Command:
        # Only the last byte gets the slowest command's pause. After every byte, that pause would
        # make a line of text take minutes.
        return command("raw bytes", data, self.timing.character, self.timing.reset, Repeat.NEVER)

    def text_settings(self, style: Style) -> list[Command] | None:
        # The widths of the proportional glyphs are not published.
        if not style.is_default:
            return None
        size = [FONT(self.timing, _rom_number(style.font))] if _has_font_sizes(self.model) else []
        return [*size, MAGNIFICATION(self.timing, *style.font.magnification)]

    def characters(self, xy: Point, style: Style, codes: Sequence[int]) -> Command:
        font, timing = style.font, self.timing
        each = timing.character * (font.width + font.gap) * font.line_height / (6 * BAND)
        # A code from 80H up carries its code page in its high byte. ASCII is the same on all pages.
        parts, in_force = [cursor(timing, xy)], None
        for page, run in groupby(codes, lambda code: code >> 8 if code >= 0x80 else None):
            if page not in (None, in_force):
                parts.append(CODE_PAGE(timing, in_force := page or 0))
            parts.append(command("characters", (code & 0xFF for code in run), each))
        return reduce(joined, parts)
