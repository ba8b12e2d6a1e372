"""A module that is not as we read its datasheet must still be of use."""

import pytest

from luma_noritake.device import gu128x64d, gu240x64d
from luma_noritake.interface import simulated
from tests.support import assert_shows, columns_of, sent

#: None starts a command that writes EEPROM.
HARMLESS = b"\x55\xaa\x33\x7e"


class Miscounting(simulated):
    """Its checksum is one too high whenever it covers this byte."""

    def __init__(self, byte):
        super().__init__()
        self.byte, self.seen = byte, False

    def write(self, data):
        self.seen = self.seen or self.byte in data
        super().write(data)

    def read(self, count=0, timeout=0):
        data = super().read(count, timeout)
        if data and self.seen:
            data, self.seen = bytes([data[0] + 1 & 0xFF]), False
        return data


def play(device, simulator, until, draw):
    while simulator.elapsed < until:
        draw()
        simulator.advance(0.2)


def frames(device):
    pictures = [columns_of(device.size, HARMLESS, seed) for seed in range(2)]

    def draw():
        pictures.reverse()
        device.display(pictures[0])

    return draw, pictures


@pytest.mark.parametrize("kind", [gu128x64d, gu240x64d])
def test_a_slow_module_gets_a_slower_pace_for_good(kind, caplog):
    with kind(simulator := simulated(quirks=["half-speed"])) as device:
        draw, pictures = frames(device)
        play(device, simulator, 15, draw)
        before = device.counters.recoveries, simulator.overruns
        play(device, simulator, 25, draw)
        assert (device.counters.recoveries, simulator.overruns) == before
        assert before[0] > 0
        assert device.check()
        assert_shows(simulator, pictures[0])
    assert caplog.records == []


@pytest.mark.parametrize("kind", [gu128x64d, gu240x64d])
@pytest.mark.parametrize("byte", [0x55, ord("Q")], ids=["in every picture", "only in text"])
def test_a_checksum_that_never_fits_is_given_up_with_one_warning(kind, byte, caplog):
    with kind(simulator := Miscounting(byte)) as device:
        device.display(columns_of(device.size, HARMLESS))
        play(device, simulator, 15, lambda: device.text((0, 0), chr(byte)))
        with sent(simulator) as data:
            play(device, simulator, 25, lambda: device.text((0, 0), chr(byte)))
    assert b"\x19" not in data
    assert b"\x1b\x43" not in data
    assert [record.levelname for record in caplog.records] == ["WARNING"]


def test_over_a_network_failed_checks_open_no_gap_after_every_byte(caplog):
    simulator = Miscounting(0x7E)
    simulator.remote = True
    with gu128x64d(simulator) as device, caplog.at_level("INFO", "luma_noritake"):
        device.display(columns_of(device.size, HARMLESS))
        assert not device.check()
    assert "no longer verified" in caplog.text
    assert "slowdown" not in caplog.text
