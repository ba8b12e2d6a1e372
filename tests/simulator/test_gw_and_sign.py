import pytest

from luma_noritake.models import GU96X8M, GW128X32C
from tests.simulator.bench import Bench, block, text

MINI, SMALL, LARGE, HUGE = GW128X32C.fonts
ALL = block(0, 0, 95, 7)


def sign(address=0):
    return Bench(GU96X8M, "uart", address=address)


@pytest.mark.parametrize(
    ("sent", "dots"),
    [
        ("10 60 05 11", {(96, 5)}),
        ("13 00 00 01 00 10 00 00 12", {(1, 0)}),
        ("13 00 00 03 00 14 01 00 02 00", {(0, 0), (3, 0)}),
        ("13 00 00 01 00 15 01 00 02 00", {(0, 0), (2, 0)}),
        ("16 00 00 02 02", block(0, 0, 2, 2) - {(1, 1)}),
        ("17 02 02 00 00", {(0, 0), (1, 1), (2, 2)}),
        ("10 00 00 18 00 02 80 01", {(0, 0), (1, 7)}),
        ("10 00 00 18 01 02 80 01", {(0, 0), (0, 15)}),
        ("10 00 00 19 00 02 80 01", {(0, 0), (15, 0)}),
        ("10 00 00 19 01 02 80 01", {(0, 0), (7, 1)}),
        ("10 00 00 18 00 02 80", set()),
        ("1a 05 80 00 00 00 00 00 00 01 05 05", {(0, 0), (7, 7), (8, 0), (15, 7)}),
        ("41 5f 7e", text(SMALL, "A_~")),
        ("1c 10 00 05 4d 41", text(MINI, "MA", proportional=True)),
        ("1e 10 00 0f 41 42", text(LARGE, "AB")),
        ("1f 10 00 1f 31 3a", text(HUGE, "1:")),
        ("13 00 00 0c 10 1e 10 00 0f 20", block(0, 0, 12, 16) - block(0, 0, 11, 15)),
        ("10 7a 07 20 41", text(SMALL, "A")),
        ("11 1b 46", set()),
        ("11 1b 46 1b 4f", {(0, 7)}),
        ("11 1b 4c 00", set()),
        ("11 1b 4d 12", {(0, 7)}),
        ("1b 4d 11 1b 4d 12", {(0, 7)}),
        ("1b 4d 11 1b 41", {(0, 7)}),
        ("41 1b 4d 1b 52 11", {(0, 7)}),
    ],
)
def test_gw_commands(sent, dots):
    bench = Bench(GW128X32C).send(sent)
    assert (bench.dots, bench.module.undefined) == (dots, [])


@pytest.mark.parametrize(
    ("sent", "milliseconds"),
    [
        ("41", 5),
        ("11", 5),
        ("18 00 02 00", 0.05),
        ("18 00 01 00", 5),
        ("1a 00 00", 4),
        ("1b 52", 6),
    ],
)
def test_gw_busy_times(sent, milliseconds):
    assert Bench(GW128X32C).send(sent).wait() == pytest.approx(milliseconds / 1000)


def test_the_gw_says_when_it_has_been_reset_or_is_puzzled():
    bench = Bench(GW128X32C)
    assert bench.send("1b 52 80").replies == b"RE"
    bench.send("1a 00" + " ff" * 8).power_cycle()
    assert bench.replies == b"R"
    assert bench.send("00").dots == block(0, 0, 7, 7)


def test_the_gw_buffers_32_bytes_on_its_uart():
    module = Bench(GW128X32C, "uart").module
    for _ in range(34):
        module.receive(0x11, 0)
    assert (module.overruns, module.take_output(1)) == (1, b"E")


@pytest.mark.parametrize(
    ("sent", "dots"),
    [
        ("41 c9 60 60", text(SMALL, "Aé`")),
        ("41 14 10 17 01 80", {(0, 0)}),
        ("15 5f 17 01 01", {(95, 7)}),
        ("15 05 16 03 17 01 80", {(8, 0)}),
        ("60 31 35 60 33 46 17 01 80", {(63, 0)}),
        ("17 60 60" + " ff" * 96, ALL),
        ("12 15 05 17 02 80 01", {(5, 0), (4, 7)}),
        ("11" + " 20" * 15 + " 41 42", text(SMALL, "AB", 84)),
        ("11 12 41 42", text(SMALL, "BA")),
        ("41 13", set()),
        ("41 13 13", text(SMALL, "A")),
        ("41 14", ALL - text(SMALL, "A")),
        ("1c e1 02 41 42 e1 e1", text(SMALL, "ABAB")),
        ("1c e1 01 41 1e 1e 1e fe e1", set()),
    ],
    ids=lambda value: str(value)[:24],
)
def test_sign_commands(sent, dots):
    bench = sign().send(sent)
    bench.wait()
    assert (bench.dots, bench.module.undefined) == (dots, [])


@pytest.mark.parametrize("effect", range(4))
def test_an_effect_brings_in_the_character_buffer(effect):
    bench = sign().send(b"X" * 16, "19 58 18 19 41 19 42")
    before, after = text(SMALL, "X" * 16), text(SMALL, "AB")
    assert bench.dots == before
    assert bench.send("1a", bytes([effect])).after(0.25).dots not in (before, after)
    assert bench.after(1).dots == after


def test_a_sign_listens_until_another_is_selected():
    bench = sign(5).send("41 1e 1e 1e 06 42 1e 1e 1e 05 43 1e 1e 1e 06 1e 1e 1e 00 44")
    assert (bench.dots, bench.module.undefined) == (text(SMALL, "ACD"), [])


def test_three_1e_in_picture_data_select_an_address():
    bench = sign(5).send("17 05 1e 1e 1e 06 ff")
    assert {x for x, _ in bench.dots} == {0, 1, 2}
    assert bench.module.undefined == ["three 1EH in a row inside a command"]


def test_a_boot_macro_loops_until_it_is_stopped():
    bench = sign().send("1c e0 04 14 1d 55 e0")
    bench.power_cycle()
    assert bench.after(0.5).dots != bench.after(1).dots
    for byte in bytes.fromhex("41 1e 1e 1e ff"):
        bench.module.receive(byte, bench.after(0.001).now)
    assert bench.dots == bench.after(1).dots
    assert bench.send("10 41").dots == text(SMALL, "A")
    assert (bench.module.overruns, bench.module.undefined) == (1, [])
