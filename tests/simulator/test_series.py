"""The GU-7000 and GU-3000 decoders. Expected bytes and pixels come from the specifications."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from luma_noritake.models import Charset, Font, for_part
from luma_noritake.simulator import create_module
from luma_noritake.simulator.firmware.series.fonts import CODE_PAGES
from tests.simulator.bench import Bench, attached, block, encode, lit, moved, text

OLD, NEW, FLASH = "GU140X32F-7000", "GU140X32F-7003B", "GU140X32F-7903"
WIDE, TALL, OLD_3900 = "GU256X64D-3900B", "GU256X128C-3900B", "GU256X128C-3900"
SMALL = Font("5x7", 5, 7, Charset.CODE_PAGES)
LARGE = Font("8x16", 7, 14, Charset.CODE_PAGES)
IMAGE, DOT = "1f 28 66 11", "1f 28 66 11 01 00 01 00 01 80"
NARROW = "1f 28 67 03 00"
SETUP = "1f 28 65 01 49 4e"
EIGHT = "0a 0b 0c 0d 0e 0f 10 11"


def run(part, *sent, **options):
    return Bench(for_part(part), options.pop("bus", "uart"), **options).send(*sent)


def dots(part, *sent):
    bench = run(part, *sent)
    assert (bench.module.undefined, bench.module.overruns) == ([], 0)
    return bench.dots


def cursor(x, band):
    return b"\x1f\x24" + x.to_bytes(2, "little") + band.to_bytes(2, "little")


@pytest.mark.parametrize(
    ("part", "sent", "expected"),
    [
        (
            "GU256X64D-7000",
            "1f 24 78 00 03 00 1f 28 66 11 02 00 02 00 01 80 01 ff 00",
            {(120, 24), (120, 39)} | block(121, 24, 121, 31),
        ),
        (NEW, "1f 28 64 21 02 00 01 00 08 00 0e 00 01" + " ff" * 16, block(2, 1, 9, 14)),
        (NEW, "1f 28 64 21 02 00 01 00 01 00 0e 00 01 01 80", {(2, 8), (2, 9)}),
        (WIDE, "1f 28 64 21 02 00 03 00 08 00 0e 00 01" + " ff" * 16, block(2, 3, 9, 16)),
        (NEW, NARROW + "1f 28 64 30 02 00 03 00 00 02 41 42", text(SMALL, "AB", 2, 3)),
        (
            OLD_3900,
            "1f 24 00 00 00 00 1f 28 66 11 00 01 10 00 01 80" + " 00" * 94 + " 01" + " 00" * 4000,
            {(0, 0), (5, 127)},
        ),
        (
            WIDE,
            f"1f 28 66 01 0a 00 00 08 00 00 {EIGHT} 1f 28 66 10 00 10 00 00 01 00 02 00 01 00 01",
            {(0, 3), (1, 3), (1, 7)},
        ),
        (
            OLD,
            "1f 28 77 02 01 01 00 00 00 00 32 00 02 00 1f 28 77 01 01"
            + f"{IMAGE} 3c 00 04 00 01"
            + " ff" * 240,
            block(0, 0, 49, 15),
        ),
        (OLD, f"1f 28 77 02 03 01 0a 00 01 00 32 00 02 00 13 1f 24 02 00 01 00 {DOT}", {(12, 16)}),
        (OLD, f"1f 28 77 02 01 01 0a 00 01 00 32 00 02 00 11 1f 28 77 02 01 00 {DOT}", {(0, 0)}),
        (OLD, f"1f 72 01 {DOT}", block(0, 1, 0, 7)),
        (OLD, f"{DOT} 1f 77 01 {IMAGE} 01 00 01 00 01 40", {(0, 0), (0, 1)}),
        (OLD, f"{DOT} 1f 77 02 {IMAGE} 01 00 01 00 01 c0", {(0, 0)}),
        (OLD, f"{DOT} 1f 77 03 {IMAGE} 01 00 01 00 01 c0", {(0, 1)}),
        (OLD, f"{DOT} 0c", set()),
        (OLD, f"{DOT} 1f 28 61 40 00", set()),
        (OLD, f"{DOT} 1f 28 61 40 00 1f 28 61 40 01 00", {(0, 0)}),
        (OLD, "1f 28 61 40 03", block(0, 0, 139, 31)),
        (OLD, "1f 28 61 40 03 00", set()),
        (
            NEW,
            f"1f 24 c8 00 01 00 {DOT} 1f 24 00 00 00 00"
            "1f 28 64 20 05 00 02 00 02 00 00 00 00 00 c7 00 07 00 02 00 02 00 01",
            {(6, 3)},
        ),
        (WIDE, "1f 28 64 11 02 01 09 00 05 00 02 00 03 00", block(2, 3, 9, 5)),
        (WIDE, "1f 28 64 11 01 01 00 00 00 00 02 00 02 00", block(0, 0, 2, 2) - {(1, 1)}),
        (WIDE, "1f 28 64 10 01 ff 00 3f 00", {(255, 63)}),
        (WIDE, "1f 28 61 12 00 00 80", {(x, y) for x in range(256) for y in range(0, 64, 8)}),
        (WIDE, f"1f 24 03 01 00 00 {DOT} 1f 28 61 14 00 00 08", {(3, 0)}),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_images(part, sent, expected):
    assert dots(part, sent) == expected


@pytest.mark.parametrize(
    ("part", "action", "start", "end"),
    [
        (OLD, "04 00 01 00 00", 9, 8),
        ("GU256X64D-7000", "08 00 00 01 01", 300, 44),
        ("GU256X64D-7000", "00 08 01 00 01", 256, 0),
        (WIDE, "08 00 01 00 00", 9, 8),
        (WIDE, "f8 0f 01 00 00", 9, 10),
    ],
)
def test_the_scroll_action_brings_hidden_memory_onto_the_glass(part, action, start, end):
    bench = run(part, cursor(start, 0), DOT, "1f 28 61 10", action)
    bench.wait()
    assert bench.dots == {(end, 0)}
    assert "no source settles" in bench.module.undefined[0]


def test_a_scroll_action_goes_step_by_step_and_blocks():
    bench = run(OLD, cursor(50, 0), DOT, "1f 28 61 10 04 00 0a 00 02")
    assert bench.after(3.5 * 0.028).dots == {(47, 0)}
    assert bench.wait() == pytest.approx(6.5 * 0.028)


@pytest.mark.parametrize(("mode", "expected"), [("00", set()), ("01", {(0, 0)})])
def test_an_image_crosses_into_hidden_memory_only_when_the_areas_are_joined(mode, expected):
    sent = "1f 28 77 10", mode, cursor(139, 0), IMAGE, "02 00 01 00 01 00 80"
    assert run(OLD, *sent, "1f 28 61 10 30 02 01 00 00").dots == expected


@pytest.mark.parametrize(
    ("part", "sent", "shown"),
    [
        (OLD, [b"AB"], text(SMALL, "AB", 1, gap=2)),
        (OLD, [NARROW, b"A\tB\bC\r\nD"], text(SMALL, "A C") | text(SMALL, "D", 0, 8)),
        (OLD, ["1f 28 67 03 02", b"I!M"], text(SMALL, "I!M", proportional=True)),
        (OLD, ["1f 28 67 03 02", b" A"], text(SMALL, "A", 3)),
        (OLD, [NARROW, cursor(134, 3), b"AB"], text(SMALL, "A", 134, 24) | text(SMALL, "B")),
        (
            OLD,
            [NARROW, "1f 02", cursor(134, 3), b"AB"],
            text(SMALL, "A", 134, 16) | text(SMALL, "B", 0, 24),
        ),
        (OLD, [NARROW, "1f 03", cursor(134, 3), b"A\nB"], text(SMALL, "AB", 128, 24)),
        (OLD, [NARROW, cursor(12, 3), b"\nA"], text(SMALL, "A")),
        (WIDE, [cursor(12, 7), b"\nA"], text(SMALL, "A", 12)),
        (WIDE, [b"ABC\b\b\x19"], text(SMALL, "A")),
        (WIDE, [b"ABC\x18D"], text(SMALL, "D")),
        (WIDE, ["1f 05", b"AB"], text(SMALL, "AB", 244)),
        (WIDE, ["1b 74 11 9f 1b 74 10 80 1b 74 01 b1 1b 74 00 e1"], text(SMALL, "Я€ｱß")),
        (WIDE, ["1b 52 02 5b 7e 1b 52 03 23"], text(SMALL, "Äß£")),
        (WIDE, ["1f 28 67 01 02", b"Hi"], text(LARGE, "Hi")),
        (FLASH, ["1f 28 67 01 02", b"Hi"], text(LARGE, "Hi")),
        (WIDE, ["1f 28 67 41 01", b"I"], text(SMALL, "I") | text(SMALL, "I", 1)),
        (OLD, [NARROW, "1b 26 01 41 41 05 ff 00 00 00 00 1b 25 01 41"], block(0, 0, 0, 6)),
        (OLD, ["1b 26 01 41 41 07 00 00 00 00 00 00 ff 1b 25 01 41"], block(6, 0, 6, 7)),
        (WIDE, ["1b 26 02 41 41 01 00 01 1b 25 01 1f 28 67 01 02 41"], {(0, 15)}),
        (WIDE, ["1b 26 01 41 41 01 ff 1b 25 01 1b 3f 01 41 41"], text(SMALL, "A")),
    ],
    ids=lambda value: "",
)
def test_text(part, sent, shown):
    assert dots(part, *sent) == shown


def test_magnification_repeats_each_dot_of_the_cell():
    small = text(SMALL, "AB", 1, gap=2)
    expected = {(x, y) for x, y in block(0, 0, 139, 31) if (x // 3, y // 2) in small}
    assert dots(OLD, "1f 28 67 40 03 02", b"AB") == expected


def test_every_code_page_is_whole():
    assert {len(page) for page in CODE_PAGES.values()} == {128}
    assert CODE_PAGES[1][0x97 - 0x80 : 0x9B - 0x80] == "→←↑↓"


@pytest.mark.parametrize(
    ("part", "sent"),
    [
        (FLASH, "1f 28 67 0f 00 88 a2"),
        (FLASH, "b0 a1"),
        (FLASH, "1f 28 67 0f 02 b0 a1"),
        (FLASH, "1f 28 67 0f 03 a4 41"),
        (WIDE, "1f 28 67 03 00 88 9f"),
    ],
)
def test_a_two_byte_character_takes_one_wide_cell(part, sent):
    bench = run(part, "1f 28 67 01 02 1f 28 67 02 01", sent, b"A")
    assert bench.dots == (block(1, 1, 14, 14) - block(2, 2, 13, 13)) | text(LARGE, "A", 16)
    assert bench.module.undefined == ["a two-byte character is not simulated"]


@pytest.mark.parametrize(
    ("part", "sent"),
    [
        (OLD, f"{IMAGE} 01 01"),
        (OLD, f"{IMAGE} 01 00 05 00"),
        (OLD, f"{IMAGE} 01 00 01 00 02"),
        (OLD, "1f 58 00"),
        (OLD, "1f 24 00 01 00 00"),
        (OLD, "1f 28 64"),
        (OLD, "1f 28 67 01"),
        (NEW, "1f 28 64 21 00 00 20 00"),
        (WIDE, "1f 58 05"),
        (WIDE, "11"),
        (WIDE, "1f 28 77 02 01 01 ff 01 00 00 02 00"),
        ("GU256X32D-3900B", "1f 28 67 40 01 03"),
        (OLD_3900, "1f 28 64 21"),
    ],
)
def test_what_follows_a_bad_parameter_or_an_unknown_command_is_text(part, sent):
    bench = run(part, sent, b"A")
    assert (bench.dots, len(bench.module.undefined)) == (dots(part, b"A"), 1)


@pytest.mark.parametrize(
    ("part", "code", "eighths"), [(OLD, "01", 1), (OLD, "04", 4), (WIDE, "04", 8), (WIDE, "13", 3)]
)
def test_brightness(part, code, eighths):
    assert run(part, "1f 58", code).brightness == eighths


def test_blinking_leaves_the_memory_and_blocks_only_when_it_is_counted():
    bench = run(OLD, DOT, "1f 28 61 11 01 0a 0a 00")
    assert [bench.after(0.1).dots for _ in range(3)] == [{(0, 0)}, set(), {(0, 0)}]
    assert bench.send("1f 28 61 11 02 0a 0a 02").after(0.2).dots == block(0, 0, 139, 31) - {(0, 0)}
    assert (bench.wait(), bench.after(0.2).dots) == (pytest.approx(0.36), {(0, 0)})
    assert bench.send("1f 28 61 11 01 01 ff 00 1f 28 61 11 00 00 00 00").after(1).dots == {(0, 0)}


@pytest.mark.parametrize(
    ("sent", "reply"),
    [
        ("1f 28 65 40 40", b"(e@256"),
        ("1f 28 65 40 41", b"(e@064"),
        ("1f 28 65 40 30", b"(e@GU256X64D-3900B"),
        ("1f 28 65 40 20 00 01", b"(e@0000"),
        ("1f 28 65 04 ff 02 05 30", b"(e\x04\x04\x00"),
        ("1f 28 64 30 02 00 00 00 01 02 41 42", b"(d0\x0e\x00"),
        ("1f 28 70 20 00", b"(p \xff"),
        (SETUP, b"(e\x01\x00"),
    ],
)
def test_replies(sent, reply):
    assert run(WIDE, sent).after(1).replies == reply


@pytest.mark.parametrize(
    ("part", "sent", "writes"),
    [
        (WIDE, f"1f 28 65 10 0a 00 01 08 00 00 {EIGHT}", 0),
        (WIDE, f"{SETUP} 1f 28 65 03 30 06", 1),
        (WIDE, f"{SETUP} 1f 28 65 11 01 1f 28 65 12 01 01 00 00 00 41", 2),
        (WIDE, f"{SETUP} 1f 28 65 13 01", 1),
        (WIDE, "1f 28 65 18 01 00 00 30 00 00 00 41", 0),
        (WIDE, "1f 28 65 18 01 00 00 31 00 00 00", 1),
        (WIDE, "1f 28 65 19 01 00 00 31 00 00 00 30 00 00 00", 1),
        (WIDE, "1f 28 69 10 00 00", 1),
        (WIDE, "1c 7c 4d d0 4d 4f 44 45 49 4e", 1),
        (FLASH, "1c 7c 4d d0 4d 4f 44 45 49 4e 42 bd 00", 2),
        (FLASH, "1c 7c 4d d0 4d 4f 44 45 49 00", 0),
    ],
)
def test_flash_writes_and_rate_changes_are_counted(part, sent, writes):
    assert run(part, sent).module.eeprom_writes == writes


def test_the_vendors_flash_examples():
    bench = run(WIDE, SETUP, "1f 28 65 10 00 00 01 02 00 00 00 00")
    bench.send("1f 28 65 10 0a 00 01 08 00 00", EIGHT)
    assert bench.module.eeprom.flash[0x10000:0x10014] == encode("ff" * 10, EIGHT, "ff ff")
    bench.send("1f 28 65 10 10 10 00 02 00 00 10 00 1f 28 65 02 4f 55 54").after(1)
    bench.send("1f 28 64 20 02 00 03 00 01 00 10 00 10 00 01 00 03 00 09 00 0c 00 01")
    assert bench.dots == {(2, 3)} | block(3, 3, 10, 14)


def test_a_3900_that_has_changed_its_rate_no_longer_understands_the_host():
    simulator = attached(for_part(WIDE))
    simulator.write(encode("1f 28 69 10 02 00"))
    simulator.advance(0.1)
    simulator.write(encode("1f 28 65 40 40"))
    assert (simulator.read(1, 1), simulator.module().settings.baudrate) == (b"", 9600)


@pytest.mark.parametrize(
    ("sent", "options"),
    [
        ("1f 3a 02 00 41 42", {}),
        ("1f 5e 00 41 41", {}),
        ("1f 28 66 90 00 00 00 00 01 00 41 00 01 00 01 00", {}),
        ("1f 28 67 10 ec 40" + " 41" * 32, {}),
        ("1f 28 67 14 ec 40" + " 41" * 128, {}),
        ("02 00 01 41 03 41", {"packets": True}),
        ("02 44 00 46 00 00 02 00 41 42", {"dma": True, "bus": "parallel"}),
        ("02 44 ff 42 00 00 02 00 02 00 41 42 43 44", {"dma": True, "bus": "parallel"}),
        ("02 44 00 53 41 00", {"dma": True, "bus": "parallel"}),
    ],
)
def test_what_is_left_out_is_read_to_its_end_and_reported(sent, options):
    bench = run(WIDE, sent, sent, **options)
    first, second = bench.module.undefined
    assert (bench.dots, first, "not simulated" in first) == (set(), second, True)


@pytest.mark.parametrize(
    ("part", "bus", "room"),
    [
        (OLD, "uart", 12),
        (FLASH, "spi", 12),
        (NEW, "spi", 60),
        (WIDE, "uart", 256),
        (OLD, "parallel", 0),
        (WIDE, "parallel", 0),
    ],
)
def test_the_buffers_are_small(part, bus, room):
    module = create_module(for_part(part), bus)
    for byte in encode("0c", "00" * 300):
        module.receive(byte, 0)
    assert module.overruns == 300 - room


def test_sbusy_rises_late_and_stays_up_until_the_buffer_is_empty():
    module = create_module(for_part(OLD))
    for _ in range(3):
        module.receive(0, 0)
    done = 3 * module.model.timing.byte
    assert [module.busy(at) for at in (19e-6, 20e-6, done - 1e-6, done)] == [0, 1, 1, 0]


def test_i2c_makes_the_host_wait_instead_of_losing_bytes():
    simulator = attached(for_part(NEW), bus="i2c")
    simulator.write(encode("1f 28 61 01 02", "00" * 100, DOT))
    assert simulator.clock.now() > 1
    assert (lit(simulator.image), simulator.overruns) == ({(0, 0)}, 0)


@pytest.mark.parametrize(("part", "on_the_wire"), [(FLASH, 0x82), (NEW, 0x41)])
def test_the_synchronous_port_takes_the_lowest_bit_first_and_spi_the_highest(part, on_the_wire):
    module, simulator = create_module(for_part(part), "spi"), attached(for_part(part), bus="spi")
    module.exchange(on_the_wire, 0)
    simulator.write(b"A")
    assert lit(module.image()) == lit(simulator.image) == moved(text(SMALL, "A"), 1, 0)


_OPENINGS = "1f28 1f2861 1f2864 1f2865 1f2866 1f2867 1f2877 1f24 1b26 1b2501 1f02 1f03 1f05 41 e0"
_PIECES = [bytes.fromhex(piece) for piece in _OPENINGS.split()] + [b"\0"] * 9 + [b"\1"] * 5
_PIECES += [bytes([byte]) for byte in encode("02 03 04 08 09 0a 10 11 18 20 21 30 40 ff")]


@pytest.mark.parametrize("part", [NEW, "GU140X16G-7900B", "GU256X16M-3900B", TALL])
@settings(max_examples=40, deadline=None, derandomize=True)
@given(pieces=st.lists(st.sampled_from(_PIECES), min_size=100, max_size=200))
def test_no_bytes_break_a_decoder(part, pieces):
    bench = run(part, *pieces)
    assert bench.module.image().size == bench.module.model.size
