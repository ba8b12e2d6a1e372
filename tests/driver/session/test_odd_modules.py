"""A module that answers with another sum, or is half as fast, on every bus that can tell."""

import random

import pytest

from luma_noritake.device import gu128x64d, gu240x64d
from luma_noritake.interface import simulated
from tests.driver.session.test_misread import frames, play
from tests.support import assert_shows, scene


@pytest.mark.parametrize(
    "link", [{}, {"buffered": True}, {"packets": True}, {"bus": "spi"}, {"bus": "i2c"}], ids=str
)
def test_another_checksum_counts_as_an_answer_and_leaves_the_keys_working(link, start, caplog):
    device, simulator = start(gu128x64d, {"quirks": ["checksum-skips-request"], **link})
    assert device.answers
    for seed in range(3):
        device.display(scene(device.size, seed))
        simulator.advance(2)
    device.repaint()
    assert_shows(simulator, scene(device.size, 2))
    iter(device.keypad)
    simulator.press(0x21)
    assert device.keypad.get(20).name == "2"
    assert (device.counters.recoveries, simulator.overruns, simulator.eeprom_writes) == (0, 0, 0)
    assert ["not verified" in message for message in caplog.messages] == [True]


def test_no_warning_is_given_where_nothing_was_to_be_verified(start, caplog):
    device, _ = start(gu128x64d, {"quirks": ["checksum-skips-request"]}, verify=False)
    assert device.answers
    assert not caplog.messages


NOISE = random.Random(1)


class NoModule(simulated):
    """The host's input is not wired to the module, and ``hear`` says what it gets."""

    def __init__(self, hear, bus):
        super().__init__(bus=bus, answers=False)
        self.hear, self.unheard = hear, b""

    def write(self, data):
        self.unheard += data
        super().write(data)

    def read(self, count=0, timeout=0):
        super().read(count, timeout)
        written, self.unheard = self.unheard, b""
        return self.hear(written) if written else b""


@pytest.mark.parametrize("bus", ["uart", "spi", "i2c"])
@pytest.mark.parametrize(
    "hear",
    [
        lambda written: written,
        lambda written: written[:1],
        lambda written: written[-1:],
        lambda written: b"\x00",
        lambda written: b"\xff",
        lambda written: bytes([NOISE.choice(b"\x00\x01\x7f\xc3\xf0\xff")]),
    ],
    ids=["echo", "late echo", "shifted echo", "low", "high", "noise"],
)
def test_an_echo_or_a_floating_wire_is_no_answer(hear, bus, caplog):
    with gu128x64d(NoModule(hear, bus)) as device:
        assert not device.answers
    assert not caplog.messages


@pytest.mark.parametrize("kind", [gu128x64d, gu240x64d])
@pytest.mark.parametrize("buffered", [False, True])
@pytest.mark.parametrize("bus", ["spi", "i2c"])
def test_a_module_half_as_fast_ends_up_usable(kind, bus, buffered, start, caplog):
    link = {"bus": bus, "buffered": buffered, "quirks": ["half-speed"]}
    device, simulator = start(kind, link)
    draw, pictures = frames(device)
    play(device, simulator, 15, draw)
    before = device.counters.recoveries, simulator.overruns
    play(device, simulator, 18, draw)
    assert (device.counters.recoveries, simulator.overruns) == before
    assert_shows(simulator, pictures[0])
    assert device.answers
    assert (simulator.eeprom_writes, caplog.messages) == (0, [])
