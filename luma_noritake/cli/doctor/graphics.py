"""Checks of the shortcuts that make frames faster, and of the module's own shapes.

Every check draws the same staircase by a different method, so one glance compares them all. A
shortcut is a way of drawing that --plain avoids. Graphic area write is a K6xx command that draws a
rectangular picture.

The GU96x8M's commands for off and negative are assumed to be toggles, which a reset undoes.
"""

from collections.abc import Callable
from functools import partial
from itertools import product

from luma_noritake.cli.doctor.check import BITMAPS, PLAIN, Check
from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest
from luma_noritake.cli.doctor.pace import has_shapes
from luma_noritake.cli.doctor.sketch import Sketch
from luma_noritake.driver.protocol.dialect import Pen
from luma_noritake.native.surface import Surface
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.support.arguments import Box

_NO_AREA_WRITE = {"area_write": False}


def _part(box: Box, left: int, top: int, right: int, bottom: int) -> Box:
    """Return part of a square box. The edges count in steps of the staircase, from 0 to 4."""
    x, y, step = box[0], box[1], (box[3] - box[1] + 1) // 4
    return x + left * step, y + top * step, x + right * step - 1, y + bottom * step - 1


def stairs(sketch: Sketch, box: Box) -> None:
    sketch.paint(sketch.stairs(box), box)


def _area_write(sketch: Sketch, box: Box) -> None:
    sketch.paint(sketch.stairs(box), box, sketch.painter(area_write=True))


def _sideways(sketch: Sketch, box: Box) -> None:
    """Paint two tall halves, which are cheapest to send as horizontal bytes, of 8x1 pixels."""
    for half in _part(box, 0, 0, 2, 4), _part(box, 2, 0, 4, 4):
        sketch.paint(sketch.stairs(box), half, sketch.painter())


def _cursor_advance(sketch: Sketch, box: Box) -> None:
    """Paint four quarters, so that some writes start where the last one left the cursor."""
    painter = sketch.painter()
    for top, left in product((0, 2), repeat=2):
        sketch.paint(sketch.stairs(box), _part(box, left, top, left + 2, top + 2), painter)


def _thin_strip(sketch: Sketch, box: Box) -> None:
    """Paint six rows by graphic area write, which must ignore the other two bits of each byte."""
    painter, wanted = sketch.painter(area_write=True), sketch.stairs(box)
    # With fewer than six rows the painter would choose horizontal bytes, which have no unused bits.
    strip = box[0], box[1] + 2, box[2], box[1] + 7
    mask = sketch.grid.mask(strip)
    for half in _part(box, 0, 0, 2, 4), _part(box, 2, 0, 4, 4):
        sketch.paint(wanted ^ mask, half, painter)
    sketch.expect(wanted, strip)
    # Make the unused bits the opposite of what the display shows, so that drawing them is seen.
    painter.forget()
    sketch.add_safely(painter.patch(wanted ^ sketch.grid.full ^ mask, strip))


def _pens(sketch: Sketch, box: Box) -> None:
    """Paint boxes that cover only part of a byte, which needs the OR and AND pens.

    A pen is how new pixels combine with those shown. An ordinary write would spoil the pixels below
    each box.
    """
    wanted, parts = sketch.stairs(box), (_part(box, 0, 0, 1, 1), _part(box, 2, 2, 3, 3))
    sketch.paint(wanted ^ sketch.grid.mask(parts[0]) ^ sketch.grid.mask(parts[1]), box)
    for part in parts:
        sketch.paint(wanted, part, sketch.painter())


def _pixel_image(sketch: Sketch, box: Box) -> None:
    (left, top, right, bottom), wanted = box, sketch.stairs(box)
    sketch.paint(sketch.grid.full, box)
    # Paint from the bottom up, so that an image that is drawn too tall spoils the previous one.
    for first, last in (top + 11, bottom), (top + 2, top + 10), (top, top + 1):
        sketch.expect(wanted, strip := (left, first, right, last))
        sketch.add_safely(sketch.painter().patch(wanted, strip))


def _shapes(sketch: Sketch, box: Box) -> None:
    left, top, right, bottom = second = _part(box, 0, 1, 3, 2)
    shapes = [
        (AreaEffect.FILL, _part(box, 0, 0, 4, 1)),
        (AreaEffect.FILL, _part(box, 0, 2, 4, 3)),
        (AreaEffect.CLEAR, _part(box, 2, 2, 4, 3)),
        (AreaEffect.INVERT, _part(box, 0, 3, 1, 4)),
        (AreaEffect.FILL, (left + 1, top + 1, right - 1, max(bottom - 1, top + 1))),
        (AreaEffect.SET_OUTLINE, second),
    ]
    sketch.draw(lambda surface: [each for shape in shapes for each in surface.shape(*shape)])


def _pixels(sketch: Sketch, box: Box) -> None:
    lit, dark = _part(box, 0, 0, 1, 1), _part(box, 3, 3, 4, 4)
    sketch.paint(sketch.stairs(box) ^ sketch.grid.mask(lit) ^ sketch.grid.mask(dark), box)
    for (left, top, right, bottom), on in (lit, True), (dark, False):
        for xy in product(range(left, right + 1), range(top, bottom + 1)):
            sketch.draw(partial(Surface.pixel, xy=xy, lit=on))


def _lines(sketch: Sketch, box: Box) -> None:
    """Draw sloping lines and paint over their box. A line that strayed outside it stays visible."""
    left, top, right, bottom = box
    for start, end in ((left, top), (right, top + 6)), ((left + 9, top), (right, bottom)):
        sketch.draw(partial(Surface.line, start=start, end=end))
    stairs(sketch, box)


def _filler(sketch: Sketch, box: Box) -> None:
    stairs(sketch, box)
    sketch.commands += sketch.dut.probes.filler


def _boot(sketch: Sketch, box: Box) -> None:
    sketch.dut.restart(pulse_reset=True)
    stairs(sketch, box)


def _power_toggles(dut: DeviceUnderTest) -> bool:
    """Whether one command switches the display both on and off, as on a sign."""
    return dut.driver.power_commands(False) == dut.driver.power_commands(True)


def _toggle_power(dut: DeviceUnderTest) -> None:
    """Send the power toggle once, and leave the driver believing that the display is on."""
    dut.driver.power_commands(False)
    dut.send(dut.driver.power_commands(True))


def _reset_toggles(sketch: Sketch, box: Box) -> None:
    """Switch the display off, reset the module, and draw. The reset should switch it back on."""
    _toggle_power(sketch.dut)
    sketch.dut.restart()
    stairs(sketch, box)


def _is_a_shortcut(draw: Callable[[Sketch, Box], None]) -> Callable[[DeviceUnderTest], bool]:
    """Return a test for ``Check.applies``: whether ``draw`` uses commands that --plain avoids."""

    def applies(dut: DeviceUnderTest) -> bool:
        model, options = dut.model, dut.options
        if model.pixel_images or model.height < 16 or options.bottom_origin:
            return False
        sketches = Sketch(dut), Sketch(dut, only_plain=True)
        for sketch in sketches:
            draw(sketch, (1, 0, 16, 15))
        quick, plain = ({each.data for each in sketch.commands} for sketch in sketches)
        return bool(quick - plain)

    return applies


def _uses_area_write(dut: DeviceUnderTest) -> bool:
    return dut.driver.area_write


def _has_pens(dut: DeviceUnderTest) -> bool:
    return dut.dialect.with_pen(0, (0, 0, 0, 0), Pen.OR, None) is not None


def _has_pixels(dut: DeviceUnderTest) -> bool:
    return dut.dialect.pixel((0, 0), True) is not None


def _has_lines(dut: DeviceUnderTest) -> bool:
    return dut.dialect.line((0, 0), (2, 1)) is not None


CHECKS = (
    Check("area-write", _area_write, _NO_AREA_WRITE, _uses_area_write),
    Check("sideways", _sideways, PLAIN, _is_a_shortcut(_sideways)),
    Check("cursor-advance", _cursor_advance, PLAIN, _is_a_shortcut(_cursor_advance)),
    Check(
        "thin-strip",
        _thin_strip,
        _NO_AREA_WRITE,
        _uses_area_write,
        needs=("area-write", "sideways"),
    ),
    Check("pixel-image", _pixel_image, PLAIN, lambda dut: dut.model.pixel_images),
    Check("shapes", _shapes, {**PLAIN, **BITMAPS}, has_shapes),
    Check("pixels", _pixels, {**PLAIN, **BITMAPS}, _has_pixels),
    Check("pens", _pens, {**PLAIN, **BITMAPS}, _has_pens),
    Check("lines", _lines, BITMAPS, _has_lines),
    Check("filler", _filler, {"repaint_every": None}),
)
#: These checks reset the module, so they cannot share a pattern with other checks.
RESETS = (
    Check("boot", _boot, {"gpio_reset": None}, lambda dut: dut.interface.has_reset),
    Check(
        "reset-toggles",
        _reset_toggles,
        {"persist": True},
        _power_toggles,
        blanks=True,
        repair=_toggle_power,
    ),
)
