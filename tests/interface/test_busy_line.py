"""A busy wire never makes things worse, however late, wrong or loose it is."""

import random
from contextlib import closing

import pytest

from luma_noritake import errors
from luma_noritake.clock import VirtualClock
from luma_noritake.device import gu128x18f, gu128x64d, gw128x32c
from luma_noritake.interface import uart
from luma_noritake.simulator import create_module
from tests.interface.kernel import RES, assert_draws, with_busy_pin
from tests.interface.timed_port import TimedPort
from tests.support import noise, scene


def play(kind, busy, rate=None, buffered=False, **adapter):
    """The seconds that some frames take through an adapter that is up to 1 ms late."""
    clock = VirtualClock()
    module = create_module(kind.model, baudrate=rate, buffered=buffered)
    with closing(TimedPort(module, clock, jitter=1e-3, **adapter)) as port:
        interface = uart(port, busy=busy)
        interface.clock = clock
        with kind(interface) as device:
            started = clock.now()
            for seed in range(4):
                device.fill((0, 0, 40, 7))
                device.text((0, 0), "late")
                device.display(scene(device.size, seed))
                assert port.image.tobytes() == scene(device.size, seed).tobytes()
            taken = clock.now() - started
            assert (module.overruns, module.eeprom_writes, device.counters.recoveries) == (0, 0, 0)
    return taken


@pytest.mark.parametrize(
    ("kind", "link"),
    [
        (gu128x64d, {}),
        (gu128x64d, {"rate": 76800, "buffered": True}),
        (gu128x18f, {}),
        (gw128x32c, {}),
    ],
)
@pytest.mark.parametrize("stale", [0, 1e-3, 16e-3])
@pytest.mark.parametrize("inverted", [False, True])
def test_cts_through_an_adapter_loses_nothing_and_costs_little(kind, link, stale, inverted):
    taken = play(kind, "cts", stale=stale, inverted=inverted, **link)
    if stale <= 1e-3:
        assert taken < 1.15 * play(kind, None, **link)


@pytest.mark.parametrize("bus", ["spi", "i2c", "parallel"])
@pytest.mark.parametrize("told", [None, True])
def test_the_polarity_is_found_and_then_a_hang_is_noticed(bus, told, board, caplog):
    wired = board(gu128x64d, bus, busy_high=False)
    with gu128x64d(with_busy_pin(bus, wired, busy_high=told), persist=True) as device:
        device.display(scene(device.size))
        assert wired.image.tobytes() == scene(device.size).tobytes()
        assert (wired.module.overruns, caplog.text.count("polarity")) == (0, 1)
        wired.module.stick()
        with pytest.raises(errors.LinkTimeoutError, match="busy line"):
            device.display(noise(device.size))
        wired.module.stick(False)


@pytest.mark.parametrize("bus", ["spi", "parallel"])
@pytest.mark.parametrize("fault", ["low", "high", "noise"])
def test_a_loose_wire_leaves_the_pace_to_the_clock(bus, fault, board):
    wired, chance = board(gu128x64d, bus), random.Random(1)
    wired.busy_pin = lambda: chance.random() < {"low": 0, "high": 1, "noise": 0.5}[fault]
    assert_draws(gu128x64d, with_busy_pin(bus, wired), wired, bus == "spi")


def test_the_line_cuts_the_wait_for_a_boot_short_on_a_write_only_bus(board):
    wired = board(gu128x64d, "parallel")
    with gu128x64d(with_busy_pin("parallel", wired, reset=RES)):
        # With no line, the wait for the largest macros is 4.3 s.
        assert wired.clock.now() < 0.5
    assert (wired.resets, wired.module.overruns) == (1, 0)
