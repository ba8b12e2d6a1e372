import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from luma_noritake import errors
from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gu240x64d, gw128x32c
from luma_noritake.interface import simulated
from luma_noritake.native import Pen
from tests.support import (
    KINDS,
    assert_clean,
    assert_shows,
    every_family,
    every_model,
    lit,
    noise,
    on_glass,
    refused,
    sent,
)


@pytest.mark.parametrize(
    ("kind", "string", "options", "expected"),
    [
        (gu128x64d, "21.5 °C", {}, "1a80 1d 10040b 32312e3520a043"),
        (gu128x64d, "€£é", {"font": "10x14"}, "1a80 1e 100412 5e7ee9"),
        (gu128x64d, "e\u0301", {}, "1a80 1d 10040b e9"),
        (gu128x64d, "Hi", {"font": "mini", "pen": "xor"}, "1a83 1c 100409 4849"),
        (gu128x64d, "a\r\nb", {}, "1a80 1d 10040b 61 100413 62"),
        (
            gu128x64d,
            "a",
            {"font": "7x15", "spacing": 3, "proportional": True},
            "1a80 1b982b 100413 61",
        ),
        (gu128x64d, "Я!", {}, "1a80 1b9804 10040b af 1d 100a0b 21"),
        (gu240x64d, "a", {"font": "13x14"}, "1a80 1b9807 100412 61"),
        (gu128x64d, "\x19\x1bM\x00", {}, "1a80 1d 10040b 4d"),
        (gu128x64d, "“ﬁ”漢", {}, "1a80 1d 10040b 226669223f"),
        (gw128x32c, "Hi", {"font": "10x14"}, "1e 100413 4869 1b4d"),
    ],
)
def test_rom_text_is_sent_as_the_datasheet_says(kind, string, options, expected, start):
    device, simulator = start(kind)
    with sent(simulator) as data:
        device.text((4, 4), string, **options)
    assert data == bytes.fromhex(expected)
    assert_clean(simulator)


def test_the_sign_doubles_a_backtick_and_has_its_own_latin_letters(start):
    device, simulator = start(gu96x8m)
    with sent(simulator) as data:
        device.text((6, 0), "`10é")
    assert data == bytes.fromhex("1506 6060 3130 c9")


@every_family
def test_characters_that_the_rom_lacks_are_bitmaps_in_the_same_cell(kind, start):
    device, simulator = start(kind)
    device.text((0, 0), " _ ")
    assert lit(simulator.image) == {(x, 6) for x in range(6, 11)}
    device.text((0, 0), " Г ")
    assert (
        {(6, 0), (10, 0)}
        <= lit(simulator.image)
        <= {(x, y) for x in range(6, 11) for y in range(7)}
    )


@settings(max_examples=250)
@given(
    kind=st.sampled_from(KINDS),
    string=st.text(max_size=30) | st.text("Aa _^~`Яé\n\x1e\x1b1°", max_size=50),
    xy=st.tuples(st.integers(-20, 130), st.integers(-10, 64) | st.just(0)),
    choices=st.tuples(
        st.integers(0, 7),
        st.sampled_from(Pen),
        st.sampled_from([None, None, True, False]),
        st.sampled_from([None, None, 1, 8]),
    ),
    link=st.sampled_from([{}, {"firmware": 2, "answers": False}]),
)
def test_any_text_is_safe_and_looks_the_same_upside_down(kind, string, xy, choices, link):
    number, pen, proportional, spacing = choices
    font = kind.model.fonts[number % len(kind.model.fonts)].name
    pictures = []
    for rotate in (0, 2):
        simulator = simulated(**link)
        with kind(simulator, rotate=rotate) as device:
            device.display(noise(device.size))
            device.text(xy, string, font, pen=pen, proportional=proportional, spacing=spacing)
            pictures.append(on_glass(simulator.image, rotate).tobytes())
            device.display(noise(device.size))
            assert_shows(simulator, on_glass(noise(device.size), rotate))
            assert_clean(simulator)
    assert pictures[0] == pictures[1]


@every_model
def test_each_font_stays_within_what_measure_gives(kind, start):
    device, simulator = start(kind)
    for font in device.fonts:
        device.clear()
        device.text((0, 0), "808", font)
        width, height = device.measure("808", font)
        _, _, right, bottom = simulator.image.getbbox()
        assert width - 6 <= right < width
        assert height - 6 <= bottom < height


def test_measure_follows_the_known_advances(start):
    device, _ = start(gu128x64d)
    assert device.measure("abc\nd") == (18, 16)
    assert device.measure("ab", "10x14") == (22, 15)
    assert device.measure("MGQ a", "mini") == (6 + 5 + 5 + 3 + 4, 6)
    assert start(gw128x32c)[0].measure("12", "20x28") == (48, 32)


def test_the_next_frame_repaints_only_where_text_was(start):
    device, simulator = start(gu128x64d, verify=False)
    device.display(noise(device.size))
    device.text((8, 8), "ab")
    with sent(simulator) as data:
        device.display(noise(device.size))
    assert len(data) <= 20
    assert_shows(simulator, noise(device.size))


def test_long_text_is_cut_to_fit_packets(start):
    device, simulator = start(gu240x64d, {"packets": True})
    plain, reference = start(gu240x64d)
    for each in (device, plain):
        each.text((0, 0), "0123456789" * 9)
    assert_shows(simulator, reference.image)
    assert_clean(simulator)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (((0, 0), "a", "7x15"), {}, "mini, 5x7, 10x14"),
        (((0, 0), "a"), {"spacing": 9}, "1 to 8"),
        (((0, 0), "a"), {"pen": "nand"}, "overwrite, and, or, xor"),
        (((0, 0), b"\x19"), {}, "must be a str"),
        ((0, "a"), {}, r"\(x, y\)"),
    ],
)
def test_bad_arguments_send_nothing(arguments, options, message, start):
    device, simulator = start(gu128x18f)
    with refused(simulator, errors.ArgumentError, message):
        device.text(*arguments, **options)


def test_the_underscore_stays_in_its_cell_while_frames_pass(start):
    device, simulator = start(gu128x64d, {"bus": "spi"})
    device.cursor.move_to((12, 8))
    device.cursor.show()
    underscore = lit(simulator.image)
    assert underscore
    assert underscore <= {(x, y) for x in range(12, 18) for y in range(8, 16)}
    device.display(noise(device.size))
    device.text((0, 30), "other", "10x14")
    device.display(Image.new("1", device.size))
    assert lit(simulator.image) == underscore
    device.cursor.hide()
    assert not lit(simulator.image)
    assert_clean(simulator)


def test_the_cursor_types_steps_and_clears(start):
    device, simulator = start(gu128x18f)
    cursor = device.cursor
    cursor.write("abc\nde")
    assert cursor.position == (12, 8)
    for step, position in [("up", (12, 0)), ("up", (12, 0)), ("left", (6, 0))]:
        cursor.move(step)
        assert cursor.position == position
    cursor.clear_line()
    other, expected = start(gu128x18f)
    other.text((0, 0), "a\nde")
    assert_shows(simulator, expected.image)
    with refused(simulator, errors.ArgumentError, r"to \(122, 10\)"):
        cursor.move_to((0, 11))
    assert_clean(simulator)
