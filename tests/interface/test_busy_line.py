"""A busy wire never makes things worse, however late, wrong or loose it is."""

import random
from contextlib import closing

import pytest

from luma_noritake import errors
from luma_noritake.device import gu128x18f, gu128x64d, gw128x32c
from luma_noritake.interface import simulated, uart
from luma_noritake.registry import find_device
from luma_noritake.simulator import create_module
from luma_noritake.support.clock import VirtualClock
from tests.interface.kernel import RES, assert_draws, with_busy_pin
from tests.interface.timed_port import TimedPort
from tests.support import assert_shows, noise, scene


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


class Faulty(simulated):
    """A module that is busy for its first seconds, on a wire that can come loose."""

    level = None

    def __init__(self, busy_for=0, slowness=152 / 260, **link):
        super().__init__(busy=True, **link)
        self._busy_for, self._slowness = busy_for, slowness

    def attach(self, model):
        super().attach(model)
        module = self.module()
        module.slowness = self._slowness
        if self._busy_for:
            module.stick()
            module._schedule(self._busy_for, lambda: module.stick(False))

    def busy(self):
        return self.level() if self.level else super().busy()


SERIES_LINKS = [
    ("GU140X16G-7000", {"bus": "parallel"}),
    ("GU140X16G-7003", {"bus": "spi"}),
    ("GU140X16G-7003", {"baudrate": 115200}),
    ("GU256X16M-3900", {"bus": "parallel"}),
]


@pytest.mark.parametrize(("part", "link"), [*SERIES_LINKS, ("gu128x64d", {"bus": "parallel"})])
@pytest.mark.parametrize("seconds", [1, 4, 7])
def test_a_module_that_is_busy_at_the_start_ends_with_the_picture(part, link, seconds, caplog):
    simulator = Faulty(seconds, **link)
    with find_device(part)(simulator) as device:
        picture = scene(device.size, 1)
        for x in range(4):
            picture.putpixel((x, 0), 255)
            device.display(picture)
            simulator.advance(1)
        assert_shows(simulator, picture)
    # After five seconds the line is taken to be inverted, until the module shows otherwise.
    assert ("polarity" in caplog.text) == (simulator.overruns > 0) == (seconds > 5)


@pytest.mark.parametrize(("part", "link"), SERIES_LINKS)
@pytest.mark.parametrize("chance_of_busy", [0, 0.5])
def test_a_wire_that_comes_loose_is_soon_noticed(part, link, chance_of_busy, caplog):
    simulator, chance = Faulty(**link), random.Random(1)
    with find_device(part)(simulator) as device:
        device.display(noise(device.size))
        simulator.level = lambda: chance.random() < chance_of_busy
        for seed in range(1, 7):
            device.display(noise(device.size, seed))
            # A wire that rests at "ready" spoils no frame. One that floats is caught by chance,
            # usually in the first frame, and every frame from then on must be right.
            if device.counters.recoveries or not chance_of_busy:
                assert_shows(simulator, noise(device.size, seed))
        assert device.counters.recoveries == caplog.text.count("Check its wire") == 1
    assert chance_of_busy or simulator.overruns == 0


@pytest.mark.parametrize("share_seen", [0, 0.1])
def test_a_module_that_is_ready_before_the_host_looks_keeps_its_speed(share_seen, caplog):
    simulator, chance = Faulty(bus="parallel"), random.Random(1)
    write = simulator.write

    def write_at_any_speed(data):
        simulator._wire.modules[0].slowness = 0.5 if chance.random() < share_seen else 0.05
        write(data)

    simulator.write = write_at_any_speed
    with find_device("GU256X16M-3900")(simulator) as device:
        before = simulator.elapsed
        for seed in range(8):
            device.display(noise(device.size, seed))
        assert simulator.elapsed - before < 8 * 512 * 260e-6 / 3
        assert (simulator.overruns, device.counters.recoveries, caplog.text) == (0, 0, "")
