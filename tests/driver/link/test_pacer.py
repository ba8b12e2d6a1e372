"""The pacer alone, against a queue worked out byte by byte."""

import itertools
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from luma_noritake.driver.link.pacer import Pacer
from luma_noritake.interface import uart
from luma_noritake.interface.base import Interface
from luma_noritake.models import GU96X8M, GU128X64D, GW128X32C, Bus, for_part
from luma_noritake.support.clock import VirtualClock


class LateUart(Interface):
    bus, queued = Bus.UART, True

    def __init__(self, byte_time, latency=0.0, seed=0, slow_by=0.0):
        super().__init__()
        self.clock, self.byte_time, self.latency = VirtualClock(), byte_time, latency
        self._true_byte_time = byte_time * (1 + slow_by)
        self.arrivals, self._chance = [], random.Random(seed)

    def write(self, data):
        start = self.clock.now() + self._chance.choice([0, self.latency])
        start = max([start, *self.arrivals[-1:]])
        self.arrivals += [start + place * self._true_byte_time for place in range(1, len(data) + 1)]


class ClockedBus(Interface):
    def __init__(self, bus, byte_time=0.0):
        super().__init__()
        self.bus, self.clock, self.byte_time, self.arrivals = bus, VirtualClock(), byte_time, []

    def write(self, data):
        self.clock.sleep_until(self.clock.now() + self.byte_time)
        self.arrivals.append(self.clock.now())


@settings(max_examples=150)
@given(
    capacity=st.sampled_from([0, 12, 32, 60, 256]),
    byte_time=st.sampled_from([87e-6, 260.4e-6, 521e-6]),
    latency=st.sampled_from([0, 1e-3, 20e-3]),
    runs=st.lists(
        st.tuples(st.integers(1, 300), st.sampled_from([0, 50e-6, 260e-6, 800e-6, 5e-3, 0.05])),
        min_size=1,
        max_size=8,
    ),
    seed=st.integers(0, 9),
)
def test_no_buffer_overflows_however_late_the_adapter_is(capacity, byte_time, latency, runs, seed):
    port = LateUart(byte_time, latency, seed)
    pacer = Pacer(port, replace(GU96X8M, uart_buffer=capacity))
    for count, busy in runs:
        pacer.send(bytes(count), [(count, busy)])
    done = [0.0] * (capacity + 1)
    times = [busy for count, busy in runs for _ in range(count)]
    for arrival, busy in zip(port.arrivals, times, strict=True):
        # One byte is being run, and the buffer holds those after it.
        assert arrival >= done[-capacity - 1] - 1e-9
        done.append(max(arrival, done[-1]) + busy)
    pacer.await_module()
    assert port.clock.now() >= done[-1] - 1e-9


@pytest.mark.parametrize("model", [GU96X8M, GW128X32C], ids=["no buffer", "buffer"])
def test_a_slowdown_also_opens_gaps_that_the_wire_had_covered(model):
    port = LateUart(500e-6)
    pacer = Pacer(port, model)
    pacer.slowdown = 2
    pacer.send(bytes(1000), [(1000, 50e-6)])
    assert port.arrivals[-1] == pytest.approx(1000 * 2 * 500e-6, rel=0.02)
    assert pacer.cost(50e-6) == pytest.approx(2 * 500e-6)


@pytest.mark.parametrize("slowdown", [1, 2])
def test_nothing_is_sent_into_a_buffer_during_a_boot_or_an_eeprom_write(slowdown):
    port = LateUart(500e-6)
    pacer = Pacer(port, GW128X32C)
    pacer.slowdown = slowdown
    pacer.send(bytes(1), [(1, 0)])
    pacer.hold(1)
    # The shortest EEPROM write of a module with a buffer takes 10 ms.
    pacer.send(bytes(3), [(1, 0.01), (2, 0)])
    booted, stored = slowdown * 1, slowdown * 1.01
    assert port.arrivals[1:] == pytest.approx([booted + 0.0005, stored + 0.001, stored + 0.0015])


@pytest.mark.parametrize("slowdown", [1, 2])
def test_a_packet_runs_after_its_footer_and_each_byte_takes_a_scan_more(slowdown):
    port = LateUart(1e-6)
    pacer = Pacer(port, GU128X64D)
    pacer.use_buffer()
    pacer.slowdown = slowdown
    pacer.send_packet(bytes(14), [500e-6] * 10)
    assert pacer.ready - port.arrivals[-1] == pytest.approx(slowdown * 10 * 600e-6)


def test_an_adapter_that_runs_a_little_slow_does_not_shorten_the_next_gap():
    # A thousand bytes leave 2.6 ms later than the nominal rate says.
    port = LateUart(10 / 19200, slow_by=0.005)
    port.tolerance = uart.tolerance
    Pacer(port, GU96X8M).send(bytes(1001), [(999, 0), (1, 5e-3), (1, 0)])
    assert port.arrivals[-1] - port.arrivals[-2] >= 5e-3 - 1e-5


@pytest.mark.parametrize(
    ("model", "bus", "gap"),
    [
        # The GU140X32F-7003B's specification asks for 20 µs from a stop to the next start.
        (for_part("GU140X32F-7003B"), Bus.I2C, 20e-6),
        (for_part("GU140X32F-7003B"), Bus.SPI, 20e-6),
        # The scan may take 100 µs, during which the module fetches no byte.
        (GU128X64D, Bus.SPI, 120e-6),
    ],
)
def test_bytes_that_go_ahead_into_a_buffer_keep_their_least_gap(model, bus, gap):
    port = ClockedBus(bus)
    pacer = Pacer(port, model)
    pacer.use_buffer()
    pacer.send(bytes(40), [(40, 260e-6)])
    gaps = [later - earlier for earlier, later in itertools.pairwise(port.arrivals)]
    assert gaps == pytest.approx([gap] * 39)


@pytest.mark.parametrize(
    ("bus", "byte_time"), [(Bus.SPI, 0), (None, 0), (Bus.PARALLEL, 30e-6)], ids=str
)
def test_a_busy_time_may_start_ten_microseconds_after_its_byte(bus, byte_time):
    port = ClockedBus(bus, byte_time)
    pacer = Pacer(port, GU128X64D)
    for _ in range(2):
        pacer.send(bytes(1), [(1, 250e-6)])
    assert port.arrivals[1] - port.arrivals[0] == pytest.approx(10e-6 + 250e-6 + 100e-6)
