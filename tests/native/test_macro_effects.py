"""A macro draws on whatever the glass shows, and the driver keeps track of the result."""

import pytest
from PIL import Image

from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d
from tests import fonts
from tests.support import assert_shows, lit, noise

DRAWINGS = {
    "invert": lambda device: device.invert((0, 1, 23, 5)),
    "text": lambda device: device.text((0, 0), "SHUT"),
    "cut text": lambda device: device.text((0, -3), "AB"),
    "xor text": lambda device: device.text((0, 0), "AB", pen="xor"),
    "or text": lambda device: device.text((0, 0), "AB", pen="or"),
    "and text": lambda device: device.text((0, 0), "AB", pen="and"),
    "dark pixel": lambda device: device.pixel((3, 3), False),
    "underline": lambda device: device.line((0, 7), (47, 7)),
    "slope": lambda device: device.line((0, 0), (5, 5)),
    "outline": lambda device: device.outline((0, 0, 27, 7)),
    "thin bitmap": lambda device: device.bitmap((2, 2), noise((12, 3))),
    "small bitmap": lambda device: device.bitmap((2, 2), noise((3, 3))),
}
every_drawing = pytest.mark.parametrize("draw", DRAWINGS.values(), ids=DRAWINGS)
WHOLE_BYTES = [(gu96x8m, {}), (gu128x18f, {"plain": True, "bitmaps": True})]


def run_as_macro(device, draw):
    with device.macros.record(1):
        draw(device)
    device.macros.run(1)


def batched(draw):
    def draw_in_a_batch(device):
        with device.batch():
            draw(device)

    return draw_in_a_batch


@every_drawing
@pytest.mark.parametrize("option", ["area_write", "plain", "bitmaps"])
def test_a_macro_draws_what_the_call_draws_and_a_recovery_keeps_it(option, draw, start, caplog):
    device, simulator = start(gu128x18f, **{option: True})
    device.display(noise(device.size))
    draw(device)
    expected = simulator.image
    for body in draw, batched(draw):
        device.display(noise(device.size))
        run_as_macro(device, body)
        assert_shows(simulator, expected)
    assert (simulator.undefined, caplog.text) == ([], "")
    simulator.power_cycle()
    simulator.advance(10)
    assert not device.check()
    assert_shows(simulator, expected)


@every_drawing
@pytest.mark.parametrize(("kind", "options"), [*WHOLE_BYTES, (gu128x18f, {"negative": True})])
def test_a_repaint_keeps_what_a_macro_really_drew(kind, options, draw, start):
    device, simulator = start(kind, **options)
    device.display(noise(device.size))
    run_as_macro(device, draw)
    drawn = simulator.image
    device.repaint()
    assert_shows(simulator, drawn)


@pytest.mark.parametrize(("kind", "options"), WHOLE_BYTES)
@pytest.mark.parametrize("name", ["underline", "invert", "xor text"])
def test_a_macro_that_erases_other_dots_warns(kind, options, name, start, caplog):
    device, _ = start(kind, **options)
    run_as_macro(device, DRAWINGS[name])
    assert "Macro 1 will erase" in caplog.text


@pytest.mark.parametrize(("kind", "options"), WHOLE_BYTES)
def test_a_macro_that_draws_whole_columns_does_not_warn(kind, options, start, caplog):
    device, simulator = start(kind, **options)
    device.fill(device.bounding_box)
    with device.macros.record(1):
        device.clear((0, 0, 47, 7))
        device.line((0, 7), (47, 7))
        device.invert((0, 0, 9, 3))
    device.macros.run(1)
    assert len(lit(simulator.image.crop((0, 0, 49, 8)))) == 48 + 40 + 8
    assert not caplog.text


def test_a_signs_macro_spares_the_columns_that_it_does_not_draw_in(start):
    device, simulator = start(gu96x8m)
    device.fill(device.bounding_box)
    ends = Image.new("1", (3, 8), 255)
    ends.paste(0, (1, 0, 2, 8))
    run_as_macro(device, lambda device: device.bitmap((0, 0), ends, pen="or"))
    assert len(lit(simulator.image)) == 96 * 8


def test_a_repaint_sends_a_macros_text_as_characters(start):
    device, simulator = start(gu128x64d)
    run_as_macro(device, DRAWINGS["text"])
    before = len(simulator.received)
    device.repaint()
    assert b"SHUT" in simulator.received[before:]


def test_text_from_before_the_negative_is_not_repainted_as_characters(start):
    device, simulator = start(gu128x18f)
    device.text((0, 0), "OPEN")
    device.negative()
    run_as_macro(device, lambda device: device.fill((100, 0, 110, 7)))
    drawn = simulator.image
    device.repaint()
    assert_shows(simulator, drawn)


def test_a_macros_text_fills_the_line_of_a_fallback_font(start):
    device, simulator = start(gu128x18f, fallback_font=fonts.packaged("misaki"))
    device.fill(device.bounding_box)
    device.text((0, 0), "SHUT")
    expected = simulator.image
    device.fill(device.bounding_box)
    run_as_macro(device, DRAWINGS["text"])
    assert_shows(simulator, expected)


def test_a_frame_ends_a_scroll_that_a_macro_has_waited_for(start):
    device, simulator = start(gu128x64d)
    run_as_macro(device, lambda device: device.window(1).scroll("Hi", repeat=1).wait())
    frame = Image.new("1", device.size, 255)
    device.display(frame)
    assert_shows(simulator, frame)
    assert (simulator.overruns, simulator.undefined) == (0, [])


@pytest.mark.parametrize("raw", [False, True])
def test_a_batch_on_a_negative_glass_inverts_and_keeps_what_the_module_drew(raw, start):
    device, simulator = start(gu128x18f, negative=True)
    if raw:
        device.data(b"\x12\x10\x00\x13\x03")
    else:
        run_as_macro(device, lambda device: device.clear((16, 0, 19, 3)))
    with device.batch():
        device.invert((0, 0, 2, 2))
    assert len(lit(simulator.image)) == 128 * 18 - 4 * 4 - 3 * 3


def test_a_signs_macro_writes_each_column_once(start):
    device, simulator = start(gu96x8m)
    run_as_macro(device, lambda device: device.outline((0, 0, 60, 7)))
    (body,) = simulator.module().eeprom.macros.values()
    assert body == b"\x15\x00\x17\x3d\xff" + b"\x81" * 59 + b"\xff"
