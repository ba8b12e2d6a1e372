"""`configure`, `splash` and `keys`, in front of a module on a virtual clock."""

import io
import sys

import pytest
from PIL import Image

from luma_noritake.cli import keys, main
from luma_noritake.device import gu128x64d
from luma_noritake.interface import simulated
from luma_noritake.options import factory

PORT = ["--display", "gu128x64d", "--interface", "uart"]


@pytest.fixture
def wire(monkeypatch):
    def wire(**settings):
        simulator = simulated(**settings)
        monkeypatch.setattr(factory, "open_bus", lambda args, model: simulator)
        return simulator

    return wire


def test_every_setting_to_be_stored_is_shown_before_the_question(wire, capsys, monkeypatch):
    simulator, keyboard = wire(buffered=True), io.StringIO("n\n")
    keyboard.isatty = lambda: True
    monkeypatch.setattr(sys, "stdin", keyboard)
    assert main(["configure", *PORT, "--set-auto-send", "on"]) == 1
    shown, asked, _ = capsys.readouterr().err.partition("[y/N]")
    rows = {row.split()[0]: row.split(maxsplit=1)[1] for row in shown.splitlines() if "--" in row}
    assert {name: (row.split()[0], "not given" in row) for name, row in rows.items()} == {
        "--set-baudrate": ("19200", True),
        "--set-parity": ("none", True),
        "--set-buffer": ("on", True),
        "--set-packets": ("off", True),
        "--set-auto-send": ("on", False),
    }
    assert asked
    assert simulator.eeprom_writes == 0


def test_a_rate_that_no_link_shows_is_called_the_factorys(wire, capsys):
    wire(bus="spi")
    assert main(["configure", "-d", "gu128x18f", "-i", "spi", "--set-parity=even", "-y"]) == 0
    shown = capsys.readouterr().err
    assert "19200  (not given: as shipped)" in shown
    assert "buffer" not in shown


def test_a_programs_second_configure_keeps_the_rate_of_its_first(start):
    device, simulator = start(gu128x64d)
    device.eeprom.configure(baudrate=38400)
    assert "38400" in device.eeprom.configure(buffered=True)
    simulator.power_cycle()
    assert simulator.module().settings.baudrate == 38400


@pytest.mark.parametrize("command", ["configure --lock", "splash --erase", "splash {}"])
def test_a_silent_module_is_written_to_only_with_write_only(command, wire, capsys, tmp_path):
    Image.new("1", (8, 8), 1).save(tmp_path / "logo.png")
    arguments = [*(word.format(tmp_path / "logo.png") for word in command.split()), *PORT, "-y"]
    simulator = wire(answers=False)
    assert main(arguments) == 1
    assert "does not answer, so nothing was written" in capsys.readouterr().err
    assert simulator.eeprom_writes == 0
    assert main([*arguments, "--write-only"]) == 0
    assert "not known to have arrived" in capsys.readouterr().out
    assert simulator.eeprom_writes == 1


def test_a_bus_without_replies_needs_no_write_only(wire):
    simulator = wire(bus="parallel")
    assert main(["configure", "-d", "gu128x64d", "-i", "parallel", "--lock", "-y"]) == 0
    assert simulator.eeprom_writes == 1


@pytest.mark.parametrize(
    ("options", "hint"), [([], "once with --enable"), (["--enable", "-y"], "--unlock` unlocks")]
)
def test_keys_gives_a_hint_when_no_key_comes(options, hint, wire, monkeypatch):
    wire(key_scanning=False)
    monkeypatch.setattr(keys, "_HINT_SECONDS", 0.01)
    said = []

    def stop_at_the_hint(text):
        said.append(text)
        if text.startswith("No key"):
            raise KeyboardInterrupt

    monkeypatch.setattr(sys, "stderr", io.StringIO())
    sys.stderr.write = stop_at_the_hint
    assert main(["keys", *PORT, *options]) == 0
    assert hint in said[-1]
