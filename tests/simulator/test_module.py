import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from luma_noritake.errors import UnsupportedError
from luma_noritake.models import GU96X8M, GU128X18F, GU128X64D, GU240X64D, GW128X32C, Parity
from luma_noritake.simulator import create_module
from luma_noritake.simulator.wire.uart import LineFormat, resample
from tests.simulator.bench import Bench, encode, lit


@pytest.mark.parametrize(("gap", "overruns"), [(600e-6, 0), (599.99e-6, 1)])
def test_an_early_byte_is_dropped(gap, overruns):
    module = create_module(GU128X64D)
    module.receive(0x20, 0)
    module.receive(0x16, gap)
    assert (module.overruns, len(lit(module.image(1)))) == (overruns, 1 - overruns)


def test_a_module_may_be_slower_than_its_datasheet():
    bench = Bench()
    bench.module.slowness = 2
    assert bench.send("20").wait() == pytest.approx(1200e-6)


def test_mb_rises_late_and_falls_when_the_module_is_ready():
    module = create_module(GU128X64D)
    module.receive(0x20, 0)
    assert [module.busy(at) for at in (0, 10e-6, 599e-6, 600e-6)] == [False, True, True, False]


@pytest.mark.parametrize(("rest", "overruns"), [(10e-6, 0), (9e-6, 1)])
def test_on_spi_the_busy_time_must_end_before_the_first_clock(rest, overruns):
    plain, buffered = (create_module(GU128X64D, "spi", buffered=on) for on in (False, True))
    for module in plain, buffered:
        module.receive(0x20, 0)
        module.receive(0x16, 600e-6 + rest + 400e-6, started=600e-6 + rest)
    assert (plain.overruns, buffered.overruns) == (overruns, 0)


def test_the_buffer_holds_256_bytes_and_runs_them_in_their_own_time():
    module = create_module(GU128X64D, buffered=True)
    for byte in encode("00" * 256, "16 17"):
        module.receive(byte, 0)
    assert module.overruns == 1
    assert lit(module.image(255 * 150e-6)) == set()
    assert lit(module.image(256 * 150e-6)) == {(0, 7)}


@pytest.mark.parametrize(
    ("sent", "replies"),
    [
        ("02 02 1b 43 5e 03", b"PC\x5e"),
        ("41 00 02 01 1b 1b 03 02 01 43 43 03", b"PPC\x5e"),
        ("02 02 1b 43 5f 03", b"E"),
        ("02 02 1b 43 5e 04", b"E"),
        ("02 00", b"E"),
        ("02 21 02 02 1b 43 5e 03", b"EPC\x5e"),
        ("02 20" + " 00" * 33 + " 03", b"P"),
    ],
)
def test_packets(sent, replies):
    assert Bench(packets=True).send(sent).replies == replies


def test_spi_shifts_a_reply_out_during_later_bytes():
    module = create_module(GU128X64D, "spi", buffered=True)
    replies = [module.exchange(byte, at) for at, byte in enumerate(encode("1b 43 00 00 00"))]
    assert bytes(replies) == b"\0\0C\x5e\0"


def test_the_vendors_port_example():
    bench = Bench().send("1b 44 80 1b 4f 80 1b 52")
    assert (bench.replies, bench.module.irq(bench.now)) == (b"\x80", False)
    bench.module.set_inputs(0, bench.now)
    assert not bench.module.irq(bench.after(0.014).now)
    assert bench.module.irq(bench.after(0.002).now)
    assert bench.send("1b 52").replies == b"\x00"
    assert not bench.module.irq(bench.now)
    assert bench.send("1b 4f ff").module.outputs(bench.now) == 0x7F


@pytest.mark.parametrize("code", [0x01, 0x03, 0x07, 0x11, 0xFF])
def test_the_vendors_key_example_with_any_code(code):
    bench = Bench(bus="uart", key_scanning=False).send("1b 4b 1b 49 82")
    bench.power_cycle()
    bench.module.press(code, bench.now)
    assert bench.after(1).replies == bytes([code])


def test_presses_queue_and_the_port_shows_a_key_while_it_is_held():
    bench = Bench()
    for code in 0x11, 0x88:
        bench.module.press(code, 0.05)
    assert b"".join(bench.after(0.1).send("1b 52").replies for _ in range(4)) == b"\x11\0\x88\0"


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (GW128X32C, {"bus": "i2c"}),
        (GU128X18F, {"buffered": True}),
        (GU128X64D, {"bus": "parallel", "packets": True}),
        (GU96X8M, {"baudrate": 38400}),
    ],
)
def test_what_a_model_lacks_is_refused(model, options):
    with pytest.raises(UnsupportedError, match=model.part_number):
        create_module(model, **options)


def test_reports_and_unread_replies_are_bounded():
    bench = Bench(GW128X32C).send(b"\xff" * 5000)
    assert (len(bench.module.undefined), len(bench.replies)) == (1000, 4096)


@pytest.mark.parametrize("parity", Parity)
def test_a_uart_decodes_its_own_format(parity):
    line = LineFormat(9600, parity)
    decoded = resample(bytes(range(256)), line, line)
    assert [(each.byte, each.malformed) for each in decoded] == [(n, False) for n in range(256)]


@pytest.mark.parametrize(
    ("sent", "sent_as", "read_as", "expected"),
    [
        (b"\x00", (9600,), (19200,), [(0x00, True)]),
        (b"\xff", (9600,), (19200,), [(0xFE, False)]),
        (b"\x00", (57600,), (19200,), [(0xFC, False)]),
        (b"\xff", (76800,), (9600,), []),
        (b"\x01\x03", (9600, Parity.EVEN), (9600,), [(1, False), (3, True)]),
        (b"\x01", (9600, Parity.ODD), (9600, Parity.EVEN), [(1, True)]),
    ],
)
def test_a_uart_garbles_other_formats(sent, sent_as, read_as, expected):
    decoded = resample(sent, LineFormat(*sent_as), LineFormat(*read_as))
    assert [(each.byte, each.malformed) for each in decoded] == expected


_SMALL = st.lists(st.integers(0, 0x24), max_size=5).map(bytes)
_ESCAPE = st.builds(lambda code, rest: bytes([0x1B, code]) + rest, st.integers(0x80, 0x9F), _SMALL)
_OPENINGS = ["1b 82 02 02 20 10", "1b 90 12 00", "1b 01 06", "1c e0 04", "1e 1e 1e", "e0", "60"]
_PIECES = st.one_of(st.binary(max_size=8), _SMALL, _ESCAPE, st.sampled_from(_OPENINGS).map(encode))


@pytest.mark.parametrize("model", [GU240X64D, GU128X18F, GW128X32C, GU96X8M], ids=lambda m: m.name)
@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(st.lists(_PIECES, min_size=10, max_size=40))
def test_no_stream_of_bytes_breaks_a_module(model, pieces):
    bench = Bench(model, "uart")
    for piece in pieces:
        assert bench.send(piece).after(0.02).module.image(bench.now).size == model.size
    bench.power_cycle()
    assert bench.module.image(bench.now + 1).mode == "1"
