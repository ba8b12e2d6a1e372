import pytest
from PIL import Image, ImageDraw

from luma_noritake.models import GU128X18F, GU128X64D, GU144X40D, GU240X64D
from tests.simulator.bench import Bench, block, lit, moved, text

MINI, SMALL, LARGE = GU128X64D.fonts[:3]
ICON = "1c 5c 48 3e 1d 1d 14 36"
ICON_DOTS = lit(Image.frombytes("1", (8, 8), bytes.fromhex(ICON)))
FRAME = block(1, 2, 5, 6) - block(2, 3, 4, 5)


def test_the_vendors_checksum_examples():
    assert Bench().send("1b 43").replies == b"\x5e"
    assert Bench().send("19 31 32 33 1b 43").replies == b"\x0d"


def test_the_vendors_graphic_examples():
    dots = Bench().send("1a 40 10 28 10 18 08", ICON).dots
    assert dots == moved(ICON_DOTS, 40, 16)
    assert {x for x, y in dots if y == 16} == {43, 44, 45}
    assert Bench().send("1a 80 10 50 0c 18 05 00 00 00 00 07").dots == block(84, 17, 84, 19)
    assert Bench(GU144X40D).send("11 00 00 8f 27").dots == block(0, 0, 143, 39)


def test_the_vendors_macro_example(gu):
    gu.send("1b 01 0c 1a 40 18 08", ICON)
    assert gu.dots == set()
    gu.send("10 0f 09 01").wait()
    assert gu.dots == moved(ICON_DOTS, 15, 9)


@pytest.mark.parametrize(
    ("sent", "dots"),
    [
        ("11 01 02 05 06", block(1, 2, 5, 6)),
        ("11 01 02 05 06 12 02 03 04 05", FRAME),
        ("11 02 03 04 05 13 01 02 05 06", FRAME),
        ("14 01 02 05 06", FRAME),
        ("11 01 02 05 06 15 01 02 05 06", block(2, 3, 4, 5)),
        ("10 7f 3f 16", {(127, 63)}),
        ("11 00 00 01 00 10 00 00 17", {(1, 0)}),
        ("10 00 00 18 02 80 01", {(0, 0), (15, 0)}),
        ("1a c0 10 00 00 18 02 80 01", {(0, 0), (0, 15)}),
        ("1a a0 10 05 00 18 02 80 01", {(5, 0), (4, 7)}),
        ("1a 80 10 00 00 18 02 00 00 16", {(2, 0)}),
        ("1a 80 11 00 03 00 03 1f 00 00 01 02 ff 40", block(0, 0, 0, 3) | {(1, 1)}),
        ("1a 40 1f 7d 00 7f 01 ff 40", block(125, 0, 127, 0) | {(126, 1)}),
        ("11 00 00 07 00 19 00 0d 1b 0d", set()),
        ("11 00 00 07 00 1b 46", set()),
        ("11 00 00 07 00 1b 46 1b 50", block(0, 0, 7, 0)),
        ("11 00 00 07 00 1b f8", set()),
        ("11 00 00 7f 07 10 0a 07 0e", block(0, 0, 9, 7) | block(0, 7, 127, 7)),
        ("1a 03 11 00 00 01 00 10 00 00 16", block(0, 0, 1, 0)),
    ],
)
def test_drawing(gu, sent, dots):
    assert gu.send(sent).dots == dots


@pytest.mark.parametrize(("pen", "xs"), [(0, {1, 2}), (1, {1}), (2, {0, 1, 2}), (3, {0, 2})])
def test_pens(gu, pen, xs):
    gu.send("11 00 00 01 00 1a", bytes([0x40 | pen]), "10 00 00 18 01 60")
    assert gu.dots == {(x, 0) for x in xs}


@pytest.mark.parametrize(
    ("sent", "cursor"),
    [
        ("09 09 08", (6, 7)),
        ("08 0c", (0, 7)),
        ("0a 0a 0c", (0, 15)),
        ("10 7e 3f 09 0a", (126, 63)),
        ("10 20 20 0d", (0, 32)),
        ("1e 0b 09 0a", (11, 29)),
        ("1c 10 20 20 08", (32, 32)),
        ("1a 20 10 0c 07 20", (6, 7)),
    ],
)
def test_cursor_moves(gu, sent, cursor):
    assert gu.send(sent, "16").dots == {cursor}


@pytest.mark.parametrize(
    ("sent", "dots"),
    [
        ("41 5e 5f 7e a0 e9", text(SMALL, "A€█£°é")),
        ("1c 0b 49 54 27 53 5c", text(MINI, "ITᵍS£", proportional=True)),
        ("1c 0b 4d 21 41", text(MINI, "M!A", proportional=True)),
        ("1e 0b 31 32", text(LARGE, "12")),
        ("1b 98 03 0b 31 32", text(GU128X64D.fonts[3], "12")),
        ("1b 98 29 49 21", text(SMALL, "I!", proportional=True, gap=3)),
        ("1b 98 04 90 cf", text(SMALL, "Ая")),
        ("11 00 00 06 07 0b 20", block(0, 0, 6, 7) - block(0, 0, 5, 6)),
        ("11 00 00 05 06 1a 03 0b 41", block(0, 0, 5, 6) - text(SMALL, "A")),
    ],
)
def test_text(gu, sent, dots):
    assert gu.send(sent).dots == dots


def test_a_line_moves_the_cursor_to_its_end(gu):
    expected = Image.new("1", (128, 64))
    for ends in (3, 60, 100, 5), (100, 5, 0, 0):
        ImageDraw.Draw(expected).line(ends, fill=1)
    assert gu.send("10 03 3c 1b 9a 64 05 1b 9a 00 00").dots == lit(expected)


def test_the_underscore_flashes_and_is_not_in_memory(gu):
    assert gu.send("1a 18").dots == block(0, 7, 4, 7)
    assert gu.after(0.6).dots == set()
    assert gu.send("1a 10").after(0.6).dots == block(0, 7, 4, 7)
    assert gu.send("1a 00").dots == set()


def test_brightness_and_fade(gu):
    assert gu.send("1b fa").brightness == 2
    gu.send("1b 9c 36")
    levels = [gu.after(0.1).brightness for _ in range(12)]
    assert levels == sorted(levels)
    assert set(levels) == {2, 3, 4, 5, 6}


def test_the_self_test_runs_until_the_next_byte_and_clears_the_checksum(gu):
    first = gu.send("0f").dots
    assert first != gu.after(0.6).dots
    assert gu.send("1b 43").replies == b"\x5e"
    assert gu.dots == gu.after(0.6).dots


def test_hex_mode_holds_inside_parameters_and_the_checksum_counts_wire_bytes():
    sent = b"`10``\x01`16\x1bC"
    bench = Bench().send(sent)
    assert bench.dots == {(96, 1)}
    assert bench.replies == bytes([sum(sent) & 0xFF])
    assert bench.module.undefined == []


@pytest.mark.parametrize(
    ("model", "sent", "microseconds"),
    [
        (GU128X64D, "10 00 00", 150),
        (GU128X64D, "41", 600),
        (GU128X64D, "1a 10 41", 650),
        (GU128X64D, "18 02 00", 350),
        (GU128X64D, "11 00 00 00 00", 1100),
        (GU128X64D, "0e", 2600),
        (GU128X64D, "19", 600),
        (GU128X64D, "1b 4d", 250_100),
        (GU128X64D, "1b 44 00", 80_100),
        (GU128X64D, "1b 9f 05", 50_100),
        (GU128X64D, "1b 01 02 41 41 01", 1200),
        (GU128X64D, "1b 82 00 00 09 09 1b 90 02 01 41 41 41 00", 250),
        (GU128X18F, "41", 650),
        (GU128X18F, "1b 01", 10_250),
        (GU128X18F, "1b 01 02 41", 10_250),
        (GU128X18F, "1b 01 02 41 41", 40_250),
        (GU128X18F, "1b 4b", 5250),
    ],
)
def test_busy_times(model, sent, microseconds):
    assert Bench(model).send(sent).wait() == pytest.approx(microseconds * 1e-6)


@pytest.mark.parametrize(("firmware", "answers"), [(3, 1), (2, 2)])
def test_old_firmware_runs_an_area_write_as_commands(firmware, answers):
    bench = Bench(GU240X64D, firmware=firmware).send("1a 80 1f 08 0a 09 0d 1b 43 1b 43")
    assert len(bench.replies) == answers
    assert bool(bench.module.undefined) == (firmware < 3)


@pytest.mark.parametrize(("corners", "swallowed"), [("00 00 02 0d", 6), ("20 00 0d 0d", 0)])
def test_how_much_filler_a_cut_area_write_swallows(corners, swallowed):
    assert Bench().send("1a 80 1f", corners, b"\r" * swallowed, "1b 43").replies
    if swallowed:
        assert not Bench().send("1a 80 1f", corners, b"\r" * (swallowed - 1), "1b 43").replies


@pytest.mark.parametrize(
    ("sent", "words"),
    [
        ("1a 80 10 00 39 18 01 00", "past an edge"),
        ("10 7b 07 41", "past an edge"),
        ("11 00 00 80 00", "past an edge"),
        ("11 05 00 04 00", "reversed"),
        ("18 00", "length 0"),
        ("18 81", "length 129"),
        ("1a 80 1f 00 00 00 08", "thick"),
        ("1f 00 00 00 00", "write mode 00H"),
        ("12 00 00 09 09 16", "cursor"),
        ("1a 80 1f 00 08 00 08 00 0d 41", "cursor"),
        ("1a 40 41 42", "cursor"),
        ("1a 20 1c 10 20 07 41 42", "cursor"),
        ("1b 99", "unknown command 1BH 99H"),
        ("1b 98 06", "extended font"),
        ("1c 61", "61H"),
        ("19 60 60", "after a reset"),
        ("60 5a", "no digit"),
        ("1b 01 01 02 01 00", "inside a macro"),
        ("1b 01 01 60 60 01 00", "60H in a macro"),
        ("1b 01 01 10 01 00", "middle of a command"),
        ("1b 01 ff" + " 00" * 255 + " 1b 02 da" + " 00" * 218, "472"),
        ("1b 49 12", "serial settings"),
        ("1b 82 00 00 80 09", "past an edge"),
        ("1b 82 80 00 90 09", "off the glass"),
        (
            "1b 82 00 00 09 09 1b 98 04 1b 90 02 01 90 41 00",
            "41H is not known to be in the 5x7-cyr",
        ),
        ("1b 84", "not defined"),
        ("1b 83 04", "window mode"),
        ("1b 82 00 00 09 09 1b 88 04 1b 84", "uncover"),
        ("1b 82 00 00 09 09 1b 91 05 1b 90 00 01 41 00", "vertical scroll"),
        ("1b 82 00 00 09 09 1b 90 02 01" + " 41" * 256 + " 00", "256"),
        ("1b 82 00 00 09 09 1b 89 00 1b 88 00 1b 9f fc", "halted"),
    ],
    ids=lambda value: value[:24],
)
def test_undefined_use_is_reported(sent, words):
    (report,) = Bench().send(sent).module.undefined
    assert words in report


def test_a_model_without_windows_knows_none_of_their_commands():
    assert len(Bench(GU128X18F).send("1b 80 1b 98 1b 9f 1b 49 22").module.undefined) == 4


def test_macro_0_runs_at_power_up_only_and_stored_bytes_slow_the_boot(gu):
    gu.send("1b 00 01 16 1b 07 02 00 00 19").wait()
    assert gu.dots == set()
    assert gu.power_cycle() == pytest.approx(0.030 + 3 * 0.009 + 150e-6)
    assert gu.dots == {(0, 7)}
    gu.send("1b 4d").power_cycle()
    assert gu.dots == set()


def test_a_macro_plays_on_the_clock(gu):
    gu.send("1b 01 05 16 1b 9f 0a 17 01")
    assert gu.after(0.05).dots == {(0, 7)}
    assert gu.after(0.06).dots == set()


def test_the_lock_keeps_the_eeprom_as_it_is(gu):
    gu.send("1b 01 01 16 1b 4c").power_cycle()
    gu.send("1b 4d 1b 01 01 17 1b 49 01 1b 44 00 01").wait()
    assert (gu.dots, gu.module.eeprom_writes) == ({(0, 7)}, 2)
    assert gu.send("1b 55 1b 4d").module.eeprom.macros == {}


@pytest.mark.parametrize(
    ("value", "baudrate"), [("00", 4800), ("03", 38400), ("08", 57600), ("0b", 2400)]
)
def test_serial_settings_wait_for_a_power_up(gu, value, baudrate):
    assert gu.send("1b 49", value, "19").module.settings.baudrate == 19200
    gu.power_cycle()
    assert gu.module.settings.baudrate == baudrate
