"""A 3900B keeps its replies while its DSR is not wired, and stops when it has too many."""

import argparse
from contextlib import closing

import pytest

from luma_noritake import cli
from luma_noritake.interface import simulated, uart
from luma_noritake.options import factory, table
from luma_noritake.registry import find_device
from luma_noritake.simulator import create_module
from luma_noritake.support.clock import VirtualClock
from tests.interface.timed_port import TimedPort
from tests.support import assert_shows, scene

PART = "GU256X16M-3900B"
KIND = find_device(PART)
ASK_WIDTH = bytes.fromhex("1f 28 65 40 40")


@pytest.fixture
def port(monkeypatch):
    """The port that the options open. It reports CTS, and only TX and 0 V are wired."""

    class Port(TimedPort):
        cts, sent = True, b""

        def write(self, data):
            self.sent += data
            return super().write(data)

    def open_port(name, baudrate, **settings):
        interface = uart(port, baudrate or 38400, **settings)
        interface.clock = port.clock
        return interface

    with closing(Port(create_module(KIND.model), VirtualClock())) as port:
        port.module.dsr = False
        monkeypatch.setattr("luma_noritake.interface.uart", open_port)
        yield port


def test_unread_replies_stop_the_simulated_module_until_its_power_is_cut():
    simulator = simulated(answers=False)
    simulator.attach(KIND.model)
    simulator.write(ASK_WIDTH * 50)
    simulator.advance(1)
    with KIND(simulator) as device:
        device.display(scene(device.size))
        assert simulator.image.getbbox() is None
        simulator.power_cycle()
        simulator.advance(1)
        device.repaint()
        assert_shows(simulator, scene(device.size))


@pytest.mark.parametrize(
    ("flags", "asked"), [([], 0), (["--answers"], 1), (["--answers", "--write-only"], 0)]
)
def test_only_a_module_that_is_said_to_answer_is_asked_or_warned_of(flags, asked, port, caplog):
    table.add_device_options(parser := argparse.ArgumentParser())
    factory.open_device(parser.parse_args(["-d", PART, "--serial-port", "x", *flags])).cleanup()
    assert port.sent.count(ASK_WIDTH) == caplog.text.count("does not answer") == asked


def test_the_doctor_asks_a_silent_module_once_and_never_again_with_its_file(port, tmp_path):
    config = str(tmp_path / "vfd.conf")
    options = ["-d", PART, "--serial-port", "x", "--baudrate", "38400", "--answers"]
    assert cli.main(["doctor", *options, "--save", config]) == 0
    assert "--answers" not in (tmp_path / "vfd.conf").read_text()
    # Once at each rate and parity, of which the module understands one.
    assert port.sent.count(ASK_WIDTH) == 18
    assert cli.main(["doctor", "--config", config, "--save", config]) == 0
    assert port.sent.count(ASK_WIDTH) == 18
