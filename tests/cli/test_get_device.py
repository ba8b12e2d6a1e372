"""A program that uses ``get_device``, as its owner's tests and notebooks run it."""

import argparse
import subprocess
import sys
from pathlib import Path

import pytest

from luma_noritake.cmdline import get_device
from tests.support import assert_shows, noise

OWNERS_TESTS = Path(__file__).with_name("owners_tests.py")


@pytest.mark.parametrize("options", ["", "--background", "-d gu96x8m --address 1,2 --background"])
def test_a_device_leads_to_its_simulator(options):
    with get_device(options.split()) as device:
        device.display(noise(device.size))
        assert_shows(device.simulator, noise(device.size))


def test_a_device_on_another_bus_has_no_simulator():
    with get_device(["-i", "noop"]) as device:
        with pytest.raises(AttributeError, match=r"no simulator.*noop.*--interface simulated"):
            device.simulator.render()
        device.simulator = "the program's own attribute"


@pytest.mark.parametrize("runner", ["pytest -q -p no:cacheprovider --noconftest", "unittest -v"])
def test_a_test_runner_passes_and_ends_quietly(runner):
    command = [sys.executable, "-m", *runner.split(), OWNERS_TESTS.name]
    result = subprocess.run(
        command, cwd=OWNERS_TESTS.parent, capture_output=True, text=True, timeout=120
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize(
    ("program", "rotate"),
    [
        ("/lib/ipykernel_launcher.py", 0),
        ("/lib/ipykernel/__main__.py", 0),
        (r"C:\Scripts\pytest.exe", 0),
        ("/home/pi/show_pytest.py", 2),
        ("/home/pi/pytest/status.py", 2),
    ],
)
def test_only_a_runners_command_line_is_ignored(program, rotate, monkeypatch):
    monkeypatch.setattr(sys, "argv", [program, "-r", "2"])
    monkeypatch.setattr(sys, "orig_argv", ["python", *sys.argv])
    with get_device(interface="noop") as device:
        assert device.rotate == rotate


@pytest.mark.parametrize("option", ["--nonsense", "--rotate=7", "--display=gu1", "--baudrate"])
@pytest.mark.parametrize("has_parser", [False, True])
def test_a_wrong_option_gets_one_line(option, has_parser, capsys):
    with pytest.raises(SystemExit, match="2"):
        get_device([option], parser=argparse.ArgumentParser() if has_parser else None)
    [line] = capsys.readouterr().err.splitlines()
    assert option.split("=")[0] in line


def test_a_parser_keeps_its_own_way_with_errors():
    class Raising(argparse.ArgumentParser):
        def error(self, message):
            raise ValueError(message)

    with pytest.raises(ValueError, match="--nonsense"):
        get_device(["--nonsense"], parser=Raising())


def test_a_parser_serves_a_second_time():
    parser = argparse.ArgumentParser()
    for rotate in 1, 2:
        with get_device(["-i", "noop", f"--rotate={rotate}"], parser=parser) as device:
            assert device.rotate == rotate
