import pytest

from luma_noritake.models import GU128X64D
from luma_noritake.simulator.firmware.gu.patterns import PATTERNS
from tests.simulator.bench import Bench, block, moved, text

SMALL = GU128X64D.fonts[1]
DEFINE = "1b 82 0a 14 27 23"
WINDOW = block(10, 20, 39, 35)
CORNERS = "80" + " 00" * 30 + " 01"


def pixels(count, speed=70):
    return (count + 0.5) / speed


@pytest.mark.parametrize(("mode", "dots"), [(0, WINDOW - {(10, 20)}), (1, set()), (2, WINDOW)])
@pytest.mark.parametrize("select", ["1b 80", "1b 81"])
def test_a_window_lies_over_memory(gu, select, mode, dots):
    assert gu.send("10 0a 14 16", select, DEFINE, "1b 83", bytes([mode])).dots == {(10, 20)}
    assert gu.send("1b 84").dots == dots
    assert gu.send("1b 85").dots == {(10, 20)}


@pytest.mark.parametrize("sent", ["1b 82 78 38 80 40 1b 83 02 1b 84", "11 78 38 80 40"])
def test_a_window_or_an_area_that_overhangs_is_clipped(sent):
    assert Bench().send(sent).dots == block(120, 56, 127, 63)


def test_a_reset_ends_the_windows(gu):
    assert gu.send(DEFINE, "1b 84 1b 90 02 00 41 00 19").after(1).dots == set()


def test_the_patterns_differ(gu):
    gu.send(DEFINE, "1b 83 03 1b 84")
    assert len({frozenset(gu.send("1b 8d", bytes([n])).dots) for n in range(16)}) == len(PATTERNS)


@pytest.mark.parametrize(
    ("option", "dots"),
    [
        ("00", {(16, 32), (32, 32), (15, 31), (31, 31)}),
        ("07", {(10, 20), (26, 20), (25, 35)}),
        ("04", {(39, 35), (23, 35), (24, 20)}),
        ("0f", WINDOW - {(10, 20), (26, 20), (25, 35)}),
    ],
)
def test_pattern_options(gu, option, dots):
    assert gu.send(DEFINE, "1b 83 03 1b 8e", CORNERS, "1b 8f", option, "1b 84").dots == dots


def test_an_aligned_pattern_moves_with_a_wipe(gu):
    gu.send(DEFINE, "1b 83 03 1b 8e", CORNERS, "1b 8f 05 1b 88 02")
    assert gu.after(pixels(5)).dots == {(25, 24)}


def test_flashing(gu):
    gu.send(DEFINE, "1b 87 35 1b 86 02").after(-0.05)
    shown = [bool(gu.after(0.1).dots) for _ in range(8)]
    assert shown == [True, False, False, True, False, False, False, False]
    assert gu.send("1b 86 ff").after(300.05).dots == WINDOW
    assert gu.send("1b 86 00").dots == set()


@pytest.mark.parametrize(
    ("wipe", "covered", "covers"),
    [
        (0x0, (10, 20, 12, 35), True),
        (0x1, (37, 20, 39, 35), True),
        (0x2, (10, 20, 39, 22), True),
        (0x3, (10, 33, 39, 35), True),
        (0x4, (13, 20, 39, 35), False),
        (0x5, (10, 20, 36, 35), False),
        (0x6, (10, 23, 39, 35), False),
        (0x7, (10, 20, 39, 32), False),
        (0x8, (22, 20, 27, 35), True),
        (0x9, (13, 20, 36, 35), False),
        (0xA, (10, 25, 39, 30), True),
        (0xB, (10, 23, 39, 32), False),
    ],
)
def test_wipes(gu, wipe, covered, covers):
    assert gu.send(DEFINE, "1b 88", bytes([wipe])).after(pixels(3)).dots == block(*covered)
    assert gu.after(1).dots == (WINDOW if covers else set())


def test_a_wipe_halts_and_goes_on_at_another_speed(gu):
    gu.send(DEFINE, "1b 88 00").after(pixels(3))
    assert gu.send("1b 89 00").after(5).dots == block(10, 20, 12, 35)
    assert gu.send("1b 89 10").after(pixels(4, 315)).dots == block(10, 20, 16, 35)


@pytest.mark.parametrize(
    ("direction", "corner"), [(0, (10, 26)), (1, (10, 14)), (2, (30, 20)), (3, (8, 20))]
)
def test_scrolling_two_lines(gu, direction, corner):
    gu.send(DEFINE, "1b 90", bytes([direction]), "01", b"AB\rC\0").after(pixels(10))
    lines = text(SMALL, "AB") | text(SMALL, "C", 0, 8)
    assert gu.dots == moved(lines, *corner) & WINDOW


def test_a_scroll_repeats_and_then_stands_still(gu):
    assert gu.send(DEFINE, "1b 90 02 02", b"AB\0").after(9).dots == text(SMALL, "ABAB", 16, 20)
    assert not gu.module.moves


def test_padding_scrolls_the_text_out_and_an_endless_scroll_comes_round(gu):
    assert gu.send(DEFINE, "1b 90 22 01", b"AB\0").after(9).dots == set()
    gu.send("1b 91 01 1b 90 22 00", b"AB\0").after(pixels(1000 * 42 + 20, 35))
    assert gu.dots == text(SMALL, "AB", 20, 20)


def test_a_scroll_may_push_the_windows_contents_out(gu):
    gu.send("10 14 1e 16", DEFINE, "1b 90 32 01 00")
    assert gu.after(pixels(4)).dots == {(16, 30)}
    assert gu.send("1b 85").dots == {(20, 30)}


@pytest.mark.parametrize(
    ("effect", "wait", "seconds"),
    [
        ("1b 90 22 01 41 00", "f8", 36 / 70),
        ("1b 90 22 00 41 00", "f8", 0),
        ("1b 86 02", "fa", 2),
        ("1b 86 ff", "fa", 0),
        ("1b 86 02", "fb", 0),
        ("1b 81" + DEFINE + "1b 86 01", "fb", 1),
        ("1b 88 00", "fc", 30 / 70),
        ("1b 81" + DEFINE + "1b 88 0a", "fd", 8 / 70),
    ],
)
def test_waiting_for_an_effect(gu, effect, wait, seconds):
    assert gu.send(DEFINE, effect, "1b 9f", wait).wait() == pytest.approx(seconds, abs=1e-3)
