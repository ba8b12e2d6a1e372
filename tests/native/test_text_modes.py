"""Text that runs backwards or vertically, the cursor's spacing, and ROM characters by code."""

from contextlib import suppress

import pytest
from PIL import Image, ImageChops, ImageFont

from luma_noritake import errors
from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gu240x64d, gu7000, gw128x32c
from luma_noritake.driver.protocol import charsets
from luma_noritake.native import text
from tests.support import (
    assert_clean,
    assert_shows,
    every_model,
    lit,
    noise,
    on_glass,
    refused,
    sent,
)

LEFT, DOWN = {"backwards": True}, {"vertical": True}
UP, CODES = LEFT | DOWN, {"rom_codes": True}
#: For each direction: where "ab\nc" starts, and the top-left corners of its 6x8 cells.
LAYOUTS = [
    (LEFT, (17, 1), {"a": (12, 1), "b": (6, 1), "c": (12, 9)}),
    (DOWN, (2, 1), {"a": (2, 1), "b": (2, 9), "c": (8, 1)}),
    (UP, (2, 16), {"a": (2, 9), "b": (2, 1), "c": (8, 9)}),
]
every_direction = pytest.mark.parametrize(("direction", "xy", "cells"), LAYOUTS)


def picture_of(start, kind, cells, **options):
    device, simulator = start(kind, **options)
    for char, corner in cells.items():
        device.text(corner, char)
    return simulator.image


@pytest.mark.parametrize(
    ("kind", "xy", "string", "options", "expected"),
    [
        (gu128x64d, (127, 0), "abc", LEFT, "1a80 1d 106e07 636261"),
        (gu128x64d, (4, 0), "ab", DOWN, "1a80 1d 100407 61 10040f 62"),
        (gu128x64d, (4, 63), "ab", UP, "1a80 1d 100437 62 10043f 61"),
        (gu128x64d, (0, 0), b"\x81\x96\n\xbd\xd7", CODES, "1a80 1d 100007 8196 10000f bdd7"),
        (gu128x64d, (0, 0), "1\x85^", CODES, "1a80 1d 100007 31855e"),
        (gu128x64d, (0, 0), b"\xf9", CODES | {"font": "5x7-cyrillic"}, "1a80 1b9804 100007 f9"),
        (gu128x18f, (0, 0), b"\x22\x5c", CODES | {"font": "mini"}, "1a80 1c 100005 225c"),
        (gw128x32c, (0, 0), b"\x7e\x7f", CODES, "1d 100007 7e7f 1b4d"),
        (gu96x8m, (17, 0), b"\x60\x80\xdf", CODES | LEFT, "1500 df806060"),
    ],
)
def test_the_bytes_are_the_datasheets(kind, xy, string, options, expected, start):
    device, simulator = start(kind)
    with sent(simulator) as data:
        device.text(xy, string, **options)
    assert data == bytes.fromhex(expected)
    assert_clean(simulator)


@every_direction
@pytest.mark.parametrize("kind", [gu128x18f, gw128x32c, gu96x8m])
@pytest.mark.parametrize("options", [{}, {"rotate": 1}, {"negative": True}])
def test_each_character_stands_in_its_cell_also_after_a_recovery(
    kind, options, direction, xy, cells, start
):
    device, simulator = start(kind, **options)
    expected = picture_of(start, kind, cells, **options)
    device.text(xy, "ab\nc", **direction)
    assert_shows(simulator, expected)
    simulator.power_cycle()
    device.repaint()
    assert_shows(simulator, expected)
    assert not simulator.undefined


@every_direction
def test_a_macro_and_a_batch_take_a_direction(direction, xy, cells, start):
    device, simulator = start(gu128x64d)
    expected = picture_of(start, gu128x64d, cells)
    with device.macros.record(1):
        device.text(xy, "ab\nc", **direction)
    device.macros.run(1)
    device.repaint()
    assert_shows(simulator, expected)
    for _ in range(2):
        with sent(simulator) as data, device.batch():
            device.clear()
            device.text(xy, "ab\nc", **direction)
        assert_shows(simulator, expected)
    assert not data


@pytest.mark.parametrize("font", ["mini", "10x14", ImageFont.load_default()])
def test_vertical_text_overwrites_only_what_measure_gives(font, start):
    device, simulator = start(gu128x64d)
    device.text((5, 3), "Wil\n\n!M", font, vertical=True)
    width, height = device.measure("Wil\n\n!M", font, vertical=True)
    assert width == sum(device.measure(widest, font)[0] for widest in "W M")
    assert height == 3 * device.measure("W", font)[1]
    _, _, right, bottom = simulator.image.getbbox()
    assert width - 4 < right - 5 <= width
    assert height * 2 // 3 < bottom - 3 <= height


def test_a_combining_mark_stays_with_its_letter():
    assert charsets.characters("\u0301กิข") == ["\u0301", "กิ", "ข"]


@pytest.mark.parametrize(
    ("direction", "corners", "end"),
    [
        (LEFT, [(30, 16), (24, 16), (122, 24)], (116, 24)),
        (DOWN, [(30, 16), (30, 24), (36, 0)], (36, 8)),
        (UP, [(30, 16), (30, 8), (36, 56)], (36, 48)),
    ],
)
def test_the_cursor_types_in_any_direction(direction, corners, end, start):
    device, simulator = start(gu128x64d)
    device.cursor.move_to((30, 16))
    device.cursor.write("a", **direction)
    device.cursor.write("b\nc", **direction)
    assert_shows(simulator, picture_of(start, gu128x64d, dict(zip("abc", corners, strict=True))))
    assert device.cursor.position == end
    assert_clean(simulator)


@pytest.mark.parametrize("direction", [LEFT, UP])
def test_the_cursor_stops_at_the_first_cell(direction, start):
    device, simulator = start(gu128x18f)
    device.cursor.write("abc", **direction)
    assert_shows(simulator, picture_of(start, gu128x18f, {"a": (0, 0)}))
    assert device.cursor.position == (0, 0)
    assert_clean(simulator)


def test_the_cursor_keeps_its_spacing_until_it_gets_another_font(start):
    device, simulator = start(gu128x64d)
    with sent(simulator) as data:
        device.cursor.move_to((0, 0), spacing=3)
        device.cursor.move_to((8, 0), proportional=True)
    assert data == bytes.fromhex("1b9821 100007  1b9829 100807")
    device.cursor.move("right")
    device.cursor.write("ill")
    other, expected = start(gu128x64d)
    other.text((16, 0), "ill", proportional=True, spacing=3)
    assert_shows(simulator, expected.image)
    assert device.cursor.position == (
        16 + device.measure("ill", proportional=True, spacing=3)[0],
        0,
    )
    with refused(simulator, errors.ArgumentError, r"to \(120, 56\)"):
        device.cursor.move_to((121, 0))
    with sent(simulator) as data:
        device.cursor.move_to((122, 0), "5x7")
    assert data == bytes.fromhex("1d 107a07")
    assert_clean(simulator)


def test_a4_firmware_clears_the_whole_line_of_a_spaced_font(start):
    device, simulator = start(gu128x18f)
    device.cursor.move_to((0, 0), "10x14", spacing=4)
    device.cursor.write("HH")
    assert simulator.image.getbbox() == (0, 0, 24, 14)
    device.cursor.move("line_start")
    device.cursor.clear_line()
    assert not lit(simulator.image)
    assert_clean(simulator)


@every_model
def test_a_code_is_drawn_from_the_rom_or_else_refused(kind, start):
    device, simulator = start(kind)
    for font in device.model.fonts[:5]:
        for code in {*range(0x22), *range(0x1F, 0x101, 0x20), *range(0, 0x101, 0x20)} - {0x0A}:
            taken = False
            with sent(simulator) as data, suppress(errors.ArgumentError):
                device.text((0, 0), chr(code), font.name, rom_codes=True)
                taken = True
            assert (code >= 0x20 and code in data) if taken else not data
    assert_clean(simulator)


@pytest.mark.parametrize(
    ("kind", "call", "message"),
    [
        (gu128x64d, lambda vfd: vfd.cursor.write(b"a\x1bM", **CODES), "1BH.* 20H and FFH"),
        (gu128x64d, lambda vfd: vfd.window(1).scroll(b"a\0\x19", **CODES), "00H"),
        (gu128x64d, lambda vfd: vfd.text((0, 0), "€", **CODES), "20ACH"),
        (gu128x64d, lambda vfd: vfd.text((0, 0), 0x41, **CODES), "bytes or a str"),
        (gu128x64d, lambda vfd: vfd.text((0, 0), b"a"), "rom_codes=True"),
        (gu128x64d, lambda vfd: vfd.text((0, 0), "a", ImageFont.load_default(), **CODES), "Only"),
        (gu240x64d, lambda vfd: vfd.measure(b"#", "7x9", **CODES), "23H"),
        (gu128x18f, lambda vfd: vfd.text((0, 0), b"\x80", **CODES), "20H and 7FH"),
        (gu96x8m, lambda vfd: vfd.write(b"\xe0", **CODES), "20H and DFH"),
        (gu96x8m, lambda vfd: vfd.load(b"\x1e\x1e\x1e", **CODES), "1EH"),
        (gu96x8m, lambda vfd: vfd.write(noise((4, 9))), "9 rows"),
        (gu96x8m, lambda vfd: vfd.write(noise((4, 8)), column=93), "93 to 96"),
        (gu96x8m, lambda vfd: vfd.write(noise((4, 8)), column=2, **LEFT), "2 to -1"),
    ],
)
def test_what_no_datasheet_defines_is_refused(kind, call, message, start):
    device, simulator = start(kind)
    with refused(simulator, errors.ArgumentError, message):
        call(device)


@pytest.mark.parametrize("kind", [gu128x64d, gu96x8m, gu7000])
def test_a_repaint_sends_a_code_again(kind, start):
    device, simulator = start(kind, **({"part": "GU140X32F-7003"} if kind is gu7000 else {}))
    device.text((0, 0), b"\x81\x96", rom_codes=True)
    before = simulator.image
    with sent(simulator) as data:
        device.repaint()
    assert b"\x81\x96" in data
    assert_shows(simulator, before)


def test_the_other_calls_take_codes_too(start):
    device, simulator = start(gu128x64d)
    with sent(simulator) as data:
        device.cursor.write(b"\x96", rom_codes=True)
        device.window(1).scroll(b"\x90\n\xf9", font="5x7-cyrillic", rom_codes=True)
    assert bytes.fromhex("100007 96") in data
    assert data.endswith(bytes.fromhex("1b9804 1b9102 1b902200 900df9 00"))
    assert_clean(simulator)
    sign, simulator = start(gu96x8m)
    with sent(simulator) as data:
        sign.load(b"\x80", rom_codes=True)
        sign.write(b"\x9f", rom_codes=True)
    assert data == bytes.fromhex("18 1980  1500 9f")


def test_a_bitmap_of_an_unidentified_code_is_a_question_mark_with_one_warning(start, caplog):
    text._warn_of_unknown_shapes.cache_clear()
    device, simulator = start(gu128x64d, rotate=2)
    device.text((0, 0), b"\x91", rom_codes=True)
    assert not caplog.messages
    for _ in range(2):
        device.text((6, 0), b"\x96", rom_codes=True)
    assert len(caplog.messages) == 1
    assert_shows(simulator, on_glass(picture_of(start, gu128x64d, {"Ω?": (0, 0)}), 2))


# The GU96x8M's own modes


def columns(data):
    return Image.frombytes("1", (8, len(data)), data).transpose(Image.Transpose.TRANSPOSE)


@pytest.mark.parametrize(
    ("options", "expected", "left"),
    [
        ({"column": 5}, "1505 1703 80606001", 5),
        (LEFT, "12 155f 1703 01606080", 93),
        ({"column": 95, "scroll": True}, "11 155f 1703 80606001", 93),
        ({"column": 0, "scroll": True, **LEFT}, "11 12 1500 1703 01606080", 0),
    ],
)
def test_a_sign_writes_an_image_in_each_mode_unmirrored(options, expected, left, start):
    device, simulator = start(gu96x8m)
    image, glass = columns(b"\x80\x60\x01"), Image.new("1", device.size)
    with sent(simulator) as data:
        device.write(image, **options)
    assert data == bytes.fromhex(expected)
    glass.paste(image, (left, 0))
    assert_shows(simulator, glass)
    assert_clean(simulator)


@pytest.mark.parametrize("data", [b"\x1e" * 300, b"\x1e\x1e" + b"\x01" * 28, b"\x60" * 97])
@pytest.mark.parametrize("backwards", [False, True])
def test_a_scrolled_image_selects_no_sign(data, backwards, start):
    device, simulator = start(gu96x8m)
    with sent(simulator) as wire:
        device.write(columns(data), scroll=True, backwards=backwards)
        device.macros.stop()
    assert wire.index(b"\x1e\x1e\x1e") == len(wire) - 4
    assert len(lit(simulator.image)) == len(lit(columns(data[-96:])))
    assert_clean(simulator)


@pytest.mark.parametrize("options", [{}, {"rotate": 2}, {"negative": True}])
@pytest.mark.parametrize("in_macro", [False, True])
@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("scroll", [False, True])
def test_a_repaint_keeps_what_a_sign_wrote(scroll, backwards, in_macro, options, start):
    device, simulator = start(gu96x8m, **options)
    modes, frame = {"scroll": scroll, "backwards": backwards}, noise(device.size)

    def write():
        device.write("Ab", column=48, **modes)
        device.write(columns(b"\x81\x42\x24" * (30 if scroll else 3)), **modes)

    if in_macro:
        with device.macros.record(1):
            write()
        device.clear() if scroll else device.display(frame)
        device.macros.run(1)
    else:
        device.display(frame)
        write()
    before = simulator.image
    device.repaint()
    assert_shows(simulator, before)
    device.display(frame)
    expected = on_glass(frame, options.get("rotate", 0))
    negative = ImageChops.logical_xor(expected, Image.new("1", device.size, 1))
    assert_shows(simulator, negative if "negative" in options else expected)
    assert not simulator.undefined


@pytest.mark.parametrize(("kind", "cursor"), [(gu96x8m, b"\x15"), (gu128x64d, b"\x10\x00")])
def test_a_raw_60h_is_doubled_where_it_would_be_a_hex_prefix(kind, cursor, start):
    device, simulator = start(kind)
    if kind is gu128x64d:
        device.hex_mode(True)
    with sent(simulator) as data:
        device.data(cursor + b"\x60")
    assert data == cursor + b"\x60\x60"


def test_a_sign_places_its_cursor_again_after_a_batch_has_moved_it(start):
    device, simulator = start(gu96x8m)
    device.write("a", column=30)
    with sent(simulator) as data, device.batch():
        device.text((60, 0), "b")
        device.write("c")
    assert data.endswith(bytes.fromhex("1500 63"))


def test_a_series_rom_code_keeps_its_letter_when_it_goes_as_a_bitmap(start):
    rotated = {"part": "GU140X32F-7003", "rotate": 2}
    (by_code, simulator), (by_letter, reference) = (start(gu7000, **rotated) for _ in range(2))
    by_code.text((0, 0), b"\x82\x9c", rom_codes=True)
    by_letter.text((0, 0), "é£")
    assert_shows(simulator, reference.image)
