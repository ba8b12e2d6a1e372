"""The test card: a frame around four panels, each of which reveals a different fault.

The panels are a wedge, a zip (two interlocking rows of teeth), a chequerboard and the text "OK".
"""

from PIL import Image, ImageDraw

from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest
from luma_noritake.cli.doctor.sketch import Pattern, Sketch
from luma_noritake.device import Device
from luma_noritake.native import text

#: The rows in one byte of picture data.
_BAND = 8


def draw_test_card(device: Device) -> tuple[Pattern, bool | None]:
    """Draw the card, and return the pattern that should now be seen and the module's verdict.

    The verdict is whether every byte arrived, or None if the module cannot tell.
    """
    dut = DeviceUnderTest(device)
    sketch, surface = Sketch(dut), dut.surface(device.rotate)
    length, breadth = max(surface.size), min(surface.size)
    card, is_tall = _panels(length, breadth), surface.size[1] > surface.size[0]
    if is_tall:
        card = card.transpose(Image.Transpose.TRANSPOSE)
    bits, (_, _, right, bottom) = sketch.grid.pack(surface.rotated(card)), sketch.grid.box
    # Paint in fixed bands, so that the bytes are known in advance. The commands that ``display``
    # would choose could hold any byte, including one that starts an EEPROM write.
    painter = sketch.painter(plain=dut.options.plain, area_write=dut.driver.area_write)
    for top in range(0, bottom + 1, _BAND):
        top = min(top, bottom + 1 - _BAND)
        sketch.paint(bits, (0, top, right, top + _BAND - 1), painter)
    _write_ok(sketch, device.rotate, length, breadth, is_tall)
    pattern = sketch.pattern(sketch.grid.box, [_description(breadth, is_tall)])
    return pattern, dut.try_pace(sketch.commands, dut.pace)


def _has_room_for_frame(breadth: int) -> bool:
    """Whether a frame fits above and below a line of text, as it does not on a one-line display."""
    return breadth > _BAND + 2


def _description(breadth: int, is_tall: bool) -> str:
    order = "From the top" if is_tall else "From the left"
    if _has_room_for_frame(breadth):
        return (
            "A frame runs along all four edges. "
            f'{order}, it holds a wedge, a zip, a chequerboard and "OK".'
        )
    return (
        f"{order}, a frame holds a wedge, a zip and a chequerboard. "
        f'Then come "OK" and a bar on the {"bottom" if is_tall else "right"} edge.'
    )


def _panels(width: int, height: int) -> Image.Image:
    """Draw the frame and the first three panels, from left to right."""
    card = Image.new("1", (width, height))
    draw, panel = ImageDraw.Draw(card), (width - 4) // 4
    side = min(panel - 3, height - 5)
    if _has_room_for_frame(height):
        draw.rectangle((0, 0, width - 1, height - 1), outline=1)
    else:
        draw.rectangle((0, 0, 3 * panel, height - 1), outline=1)
        draw.line((width - 1, 0, width - 1, height - 1), fill=1)
    draw.polygon([(2, 2), (2 + (2 * side if 2 * side < panel else side), 2), (2, 2 + side)], fill=1)
    for y in range(1, height - 1):
        for x in range(panel - 3):
            # The zip's columns are the bytes 60H and 06H. A K6xx module that has lost power is back
            # in hex mode, where 60H starts a byte written in hex digits, so the picture breaks
            # here.
            card.putpixel((2 + panel + x, y), y % 8 in ((1, 2), (5, 6))[x // 2 % 2])
            card.putpixel((2 + 2 * panel + x, y), 1 < y < height - 2 and (x + y) % 2)
    return card


def _write_ok(sketch: Sketch, rotate: int, length: int, breadth: int, is_tall: bool) -> None:
    """Write "OK" in the last panel, in the module's own font where possible."""
    model, panel = sketch.model, (length - 4) // 4
    is_large = min(breadth, panel) >= 28 and any(font.name == "10x14" for font in model.fonts)
    style = text.find_style(model, "10x14" if is_large else "5x7")
    string = "O\nK" if is_tall and breadth < 16 else "OK"
    size = text.measure(model, string, style)
    along, across = size[::-1] if is_tall else size
    start, side = 2 + 3 * panel + (panel - along) // 2, (breadth - across + 1) // 2
    # Some modules start ROM text only on every eighth row. Use such a row, unless it is row 0,
    # where the frame runs.
    aligned = side - side % model.text_row_step
    x, y = (side, start) if is_tall else (start, aligned or side)
    bits, panels = sketch.bits, sketch.commands
    # Letters that are sent as bitmaps may hold a byte that could start an EEPROM write. Moving them
    # by a pixel changes the bytes, so try nearby positions until one is safe.
    for right, down in (0, 0), (0, 1), (1, 0), (1, 1), (-1, 0), (0, -1):
        sketch.bits, sketch.commands = bits, []
        sketch.write((x + right, y + down), string, style, rotate)
        if sketch.is_safe(sketch.commands):
            break
    letters, sketch.commands = sketch.commands, panels
    sketch.add_safely(letters)
