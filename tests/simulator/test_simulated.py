import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface.base import Replies
from luma_noritake.models import GU96X8M, GU128X64D, GW128X32C
from luma_noritake.simulator.simulated import simulated
from tests.simulator.bench import attached, encode, lit

BYTE = 10 / 19200


def test_bytes_travel_back_to_back_and_are_seen_only_once_they_have_arrived():
    simulator = attached()
    simulator.write(encode("10 01"))
    simulator.write(encode("02 16"))
    assert (simulator.clock.now(), lit(simulator.snapshot().image)) == (0, set())
    assert lit(simulator.image) == {(1, 2)}
    assert simulator.elapsed == pytest.approx(4 * BYTE)
    assert simulator.received == encode("10 01 02 16")


@pytest.mark.parametrize("look", ["read", "busy", "irq"])
def test_a_host_that_is_held_up_while_it_looks_loses_no_byte(look, monkeypatch):
    simulator = attached(busy=True, irq=True)
    clock, now = simulator.clock, simulator.clock.now
    simulator.write(encode("10 01 02 16") * 20)

    def held_up():
        clock.sleep_until(now() + 4 * BYTE)
        return now()

    monkeypatch.setattr(clock, "now", held_up)
    getattr(simulator, look)()
    assert simulator.overruns == 0


def test_characters_overrun_a_module_at_19200_baud_unless_it_has_a_buffer():
    plain, buffered = attached(), attached(buffered=True)
    for simulator in plain, buffered:
        simulator.write(b"ABCD")
    assert (plain.overruns, buffered.overruns) == (2, 0)


def test_a_read_waits_for_the_reply_or_the_timeout():
    simulator = attached()
    simulator.write(encode("1b 43"))
    assert simulator.read() == b""
    assert simulator.read(1, 1) == b"\x5e"
    assert simulator.clock.now() == pytest.approx(3 * BYTE)
    assert simulator.read(1, 1) == b""
    assert simulator.clock.now() == pytest.approx(1 + 3 * BYTE)


@pytest.mark.parametrize(
    ("options", "replies"),
    [
        ({"bus": "spi"}, b"\0\0\x5e"),
        ({"bus": "spi", "answers": False}, b"\0\0\0"),
        ({"bus": "i2c"}, b"\x5e\xff"),
        ({"bus": "i2c", "answers": False}, b"\xff\xff"),
        ({"bus": "parallel"}, b""),
        ({"answers": False}, b""),
    ],
)
def test_replies_on_each_bus(options, replies):
    simulator = attached(**options)
    for byte in encode("1b 43 00"):
        simulator.write(bytes([byte]))
        simulator.advance(0.001)
    assert simulator.read(2, 1) == replies


def test_faults_strike_the_byte_that_they_were_meant_for():
    simulator = attached()
    simulator.lose_byte(after=1)
    simulator.flip_bit(2, after=3)
    simulator.write(encode("10 09 01 02 16"))
    assert lit(simulator.image) == {(1, 6)}
    simulator.lose_byte(reply=True)
    simulator.flip_bit(0, after=1, reply=True)
    simulator.write(encode("1b 43 1b 43"))
    assert simulator.read(2, 1) == b"\x5f"


@pytest.mark.parametrize(("rest", "overruns"), [(160e-6, 0), (150e-6, 1)])
def test_a_slow_spi_clock_is_no_substitute_for_the_rest_between_bytes(rest, overruns):
    simulator = attached(bus="spi", bus_speed_hz=20_000)
    simulator.write(b"\x10")
    simulator.advance(rest)
    simulator.write(b"\x00")
    assert simulator.overruns == overruns


def test_spi_clocks_a_byte_in_even_when_one_is_lost():
    simulator = attached(bus="spi")
    simulator.lose_byte()
    simulator.write(b"\x16")
    assert (simulator.read(), lit(simulator.image)) == (b"\0", set())


def test_a_power_cycle_comes_after_the_bytes_that_it_was_told():
    simulator = attached()
    simulator.power_cycle(after=2)
    simulator.write(encode("16 00 00 00 00"))
    assert (lit(simulator.image), simulator.overruns) == (set(), 3)


def test_the_lines():
    simulator = attached(bus="spi", busy=True, irq=True, reset=True)
    simulator.write(b"\x16")
    simulator.press(0x11)
    simulator.advance(0.1)
    assert (simulator.irq(), simulator.irq()) == (True, False)
    simulator.pulse_reset()
    assert (simulator.busy(), simulator.irq()) == (True, False)
    assert (lit(simulator.image), simulator.busy()) == (set(), False)
    simulator.stick()
    simulator.write(b"\x16")
    assert (simulator.busy(), lit(simulator.image)) == (True, set())
    simulator.stick(False)
    assert not simulator.busy()


def test_auto_send_is_tagged_when_the_buffer_is_on():
    simulator = attached(auto_send=True, buffered=True)
    simulator.press(0x21)
    simulator.press(0x88)
    assert simulator.read(5, 1) == b"I\x21I\x88"
    simulator.write(encode("1b 44 f0 1b 4f 05"))
    simulator.set_inputs(0x30)
    assert (simulator.read(2, 1), simulator.outputs) == (b"I\x35", 5)


def test_a_module_that_has_changed_its_rate_no_longer_understands_the_host():
    simulator = attached()
    simulator.write(encode("1b 49 01"))
    simulator.power_cycle()
    simulator.advance(1)
    simulator.write(encode("1b 43"))
    assert simulator.read(1, 1) == b""


def test_signs_share_a_line_and_are_tiled():
    row, grid = attached(GU96X8M), attached(GU96X8M)
    for address, place in (0, None), (7, (0, 1)), (3, (0, 0)):
        row.expect(address)
        grid.expect(address, place)
    for simulator in row, grid:
        simulator.write(encode("1e 1e 1e 07 17 01 80"))
    assert (row.image.size, lit(row.image)) == ((192, 8), {(96, 0)})
    assert (grid.image.size, lit(grid.image)) == ((96, 16), {(0, 8)})
    assert (lit(row.module(7).image()), row.replies) == ({(0, 0)}, Replies.NONE)
    with pytest.raises(ArgumentError, match="3, 7"):
        row.module(4)


def test_the_module_outlives_its_program():
    simulator = attached(record=False)
    simulator.write(b"\x16")
    simulator.cleanup()
    simulator.attach(GU128X64D)
    assert (lit(simulator.image), simulator.received) == ({(0, 7)}, b"")
    with pytest.raises(UnsupportedError, match="another simulated"):
        simulator.attach(GW128X32C)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: simulated().image,
        lambda: simulated(bus="usb"),
        lambda: simulated(bus_speed_hz=0),
        lambda: attached(baudrate=115200),
        lambda: attached().press(0),
        lambda: attached().advance(-1),
        lambda: attached().flip_bit(8),
        lambda: attached().render(scale=0),
    ],
)
def test_misuse_is_refused(misuse):
    with pytest.raises(ArgumentError):
        misuse()


def test_one_thread_may_look_while_another_writes():
    simulator = attached()

    def write():
        for x in range(96):
            simulator.write(bytes([0x10, x, 0, 0x16]))

    with ThreadPoolExecutor() as pool:
        writer = pool.submit(write)
        while not writer.done():
            assert simulator.overruns == 0
        writer.result()
    assert len(lit(simulator.image)) == 96


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_may_use_a_simulator_that_another_thread_held():
    simulator, holding, forked = attached(), threading.Event(), threading.Event()

    def hold():
        with simulator._lock:
            holding.set()
            forked.wait(30)

    def draw():
        simulator.write(b"\x16")
        assert lit(simulator.image) == {(0, 7)}

    threading.Thread(target=hold).start()
    holding.wait(30)
    child = multiprocessing.get_context("fork").Process(target=draw, daemon=True)
    child.start()
    forked.set()
    child.join(30)
    assert (child.exitcode, lit(simulator.image)) == (0, set())


def test_importing_the_interface_loads_none_of_the_simulator():
    code = "import sys, luma_noritake.device; print(*sys.modules)"
    result = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=60
    )
    assert "luma_noritake.interface" in result.stdout
    assert "luma_noritake.simulator" not in result.stdout
