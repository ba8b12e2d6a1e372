"""Checks that the module is as fast as the driver assumes.

These patterns are sent at a pace that may lose bytes, so they hold no byte that could start an
EEPROM write.

A pattern is one of two kinds. The first is a long run of bytes: at least 512, and at least eight
times the module's buffer. The second is a picture sent straight after a slow command. The module's
checksum judges the result if possible, or else the user does. The patterns also fail if one of
these assumptions is wrong:

- A USB adapter delays a write by at most 1 ms, and a network by at most 20 ms. An adapter's baud
  rate is within 0.5% of the nominal rate.
- A K6xx module whose datasheet we lack is no slower than the GU128x18F if it is an A4 part, or than
  the GU128x64D if it is an A8 part. A4 and A8 are firmware versions, named in the part number.
- The parallel port of an A4 or A8 part has taken its data 20 µs after the edge.
- On SPI, a busy time must end before the next byte's first clock, even on the GW128x32C.
- An A4 or A8 part's buffer has room for 256 bytes, and takes SPI bytes that are 120 µs apart.
- A GU-7000's buffer also serves SPI and I2C, with 20 µs between bytes.
- A GU-3000's buffer holds 256 bytes, and has room for 32 more whenever the module signals ready.
- The GU-7000 and GU-3000 have no buffer on their parallel ports.
"""

from collections.abc import Callable

from luma_noritake.cli.doctor.check import BITMAPS, PLAIN, Check, one_line
from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest
from luma_noritake.cli.doctor.sketch import Sketch
from luma_noritake.driver.protocol.command import Command, byte_count
from luma_noritake.models import Font, Model
from luma_noritake.native import text
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.support.arguments import Box

#: Each check sends at least so many buffers' worth, and so many bytes, because a module that is
#: only a little too slow takes that long to fall behind.
_BUFFERS, _FEWEST_BYTES = 8, 512
_DIGITS = "0123456789" * 2
_LARGEST_LINE = 32
_TEXT_HINT = "The digits count up from 0, and none is missing."


def _keep_busy(sketch: Sketch, draw: Callable[[], None], share: float = 1) -> None:
    """Repeat the commands that ``draw`` makes, enough for a slow module to fall behind.

    ``draw`` must paint something wrong and then cover it with the right picture, so that a lost
    byte leaves a visible trace. ``share`` scales down the number of bytes that are sent.
    """
    before, sketch.commands = sketch.commands, []
    draw()
    commands, sketch.commands = sketch.commands, before
    wanted = share * max(_BUFFERS * sketch.dut.buffer, _FEWEST_BYTES)
    sketch.add_safely(commands * int(1 + wanted // byte_count(commands)))


def _pictures(sketch: Sketch, box: Box) -> None:
    def draw() -> None:
        sketch.paint(sketch.grid.full, box)
        sketch.paint(sketch.stairs(box), box)

    _keep_busy(sketch, draw)


def _digits(sketch: Sketch, box: Box, font: Font) -> None:
    style = text.find_style(sketch.model, font.name)
    count = (box[2] - box[0] + 1) // (font.width + font.gap)

    def draw() -> None:
        sketch.write(box[:2], "8" * count, style)
        sketch.write(box[:2], _DIGITS[:count], style)

    # Send fewer of the tallest characters, which are so slow that this would take many seconds.
    _keep_busy(sketch, draw, share=min(16 / font.line_height, 1) ** 2)


def _text(sketch: Sketch, box: Box) -> None:
    _digits(sketch, box, text.find_style(sketch.model).font)


def _large_text(sketch: Sketch, box: Box) -> None:
    dialect, model = sketch.dut.dialect, sketch.model
    usable = [
        font
        for font in _fitting_fonts(model)
        if sketch.is_safe(dialect.text_settings(text.find_style(model, font.name)) or [])
    ]
    _digits(sketch, box, max(usable, key=lambda font: (font.line_height, -font.magnification[0])))


def _fitting_fonts(model: Model) -> list[Font]:
    return [font for font in model.fonts if font.line_height <= min(model.height, _LARGEST_LINE)]


def tallest_line(model: Model) -> int:
    """Return the line height of the tallest font that fits, rounded up to a multiple of eight."""
    return -(-max(font.line_height for font in _fitting_fonts(model)) // 8) * 8


def _shapes(sketch: Sketch, box: Box) -> None:
    def draw() -> None:
        # Invert the whole display, since the largest area is the slowest. Doing so twice leaves the
        # other checks in this pattern as they were.
        for _ in range(2):
            sketch.draw(lambda surface: surface.shape(AreaEffect.INVERT, sketch.grid.box))

    _keep_busy(sketch, draw)
    sketch.paint(sketch.stairs(box), box)


def _paint_straight_after(sketch: Sketch, box: Box, slow: list[Command]) -> None:
    """Send the ``slow`` commands, and then more picture data than the module's buffer can hold.

    If the commands take longer than the driver assumes, part of the picture is lost.
    """
    buffer = sketch.dut.buffer
    # Send the slow commands twice, since a buffer could absorb one delay. Do so only if both copies
    # fit the buffer. Otherwise the second would be lost unnoticed, and the pause after it would
    # give the first time to finish.
    sketch.add_safely(slow * (2 if buffer >= 2 * byte_count(slow) else 1))
    lit = sketch.painter(plain=True).patch(sketch.bits | sketch.grid.mask(box), box)
    sketch.add_safely(lit * (buffer // byte_count(lit)))
    sketch.paint(sketch.stairs(box), box)


def _reset(sketch: Sketch, box: Box) -> None:
    _paint_straight_after(sketch, box, sketch.dut.probes.reset)


def _clear(sketch: Sketch, box: Box) -> None:
    _paint_straight_after(sketch, box, sketch.painter().paint(sketch.grid.full, 0))


def _brightness(sketch: Sketch, box: Box) -> None:
    driver, (left, top, right, bottom) = sketch.dut.driver, box
    middle = left + (right - left) // 16 * 8
    for half, commands in (
        ((left, top, middle - 1, bottom), driver.brightness_commands(driver.brightest)),
        ((middle, top, right, bottom), driver.power_commands(True)),
    ):
        # Painting leaves the cursor in the box, in case a command's bytes are printed as text.
        sketch.paint(0, half)
        _paint_straight_after(sketch, half, commands)


def has_shapes(dut: DeviceUnderTest) -> bool:
    return dut.dialect.shape(AreaEffect.FILL, (0, 0, 0, 0)) is not None


CHECKS = (
    Check("picture-pace", _pictures, rows=one_line),
    Check("text-pace", _text, BITMAPS, hint=_TEXT_HINT, rows=one_line),
    Check("shape-pace", _shapes, {**PLAIN, **BITMAPS}, has_shapes, rows=one_line),
    Check("reset-pace", _reset, rows=one_line, blanks=True),
    Check(
        "lamp-pace",
        _brightness,
        applies=lambda dut: dut.model.timing.brightness > 0,
        rows=one_line,
    ),
    Check(
        "clear-pace",
        _clear,
        applies=lambda dut: dut.model.timing.clear > 0,
        rows=one_line,
        blanks=True,
    ),
    Check(
        "large-text-pace",
        _large_text,
        BITMAPS,
        applies=lambda dut: tallest_line(dut.model) > 8,
        hint=_TEXT_HINT,
        rows=tallest_line,
    ),
)
