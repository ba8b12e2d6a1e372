"""Each subcommand, as a process in a pipe, and in front of a module on a pty."""

import argparse
import signal
import subprocess
from functools import partialmethod

import pytest
import serial
from PIL import Image

from luma_noritake import models
from luma_noritake.cli import main
from luma_noritake.cli.eeprom import outcome
from luma_noritake.device import gu128x18f
from luma_noritake.errors import ArgumentError, LinkError
from luma_noritake.keymap import format_keymap, load_keymap
from luma_noritake.options.watched_simulator import WatchedSimulator
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import COMMAND, ENVIRONMENT, Adapter, on, run, started
from tests.support import KINDS, eventually, every_model, lit

SMALL = models.GU128X18F
COMMANDS = (
    "demo doctor models ports run show text clear keys splash configure simulate lcdproc bench"
)


@pytest.fixture
def server():
    with PtyServer(SMALL) as server:
        yield server


@pytest.mark.parametrize("flag", ["--help", "--help-all"])
def test_every_command_has_help(flag, capsys):
    assert main([]) == 0
    overview = capsys.readouterr().out
    for command in COMMANDS.split():
        assert f"  {command} " in overview
        with pytest.raises(SystemExit, match="0"):
            main([command, flag])
        usage = capsys.readouterr().out.partition("\n\n")[0]
        assert usage.startswith(f"usage: luma-noritake {command}")
        assert "--spi-port" not in usage


def test_help_leads_with_the_commands_own_options_and_keeps_the_rest_for_later(capsys):
    pages = []
    for flag in "--help", "--help-all":
        with pytest.raises(SystemExit, match="0"):
            main(["text", flag])
        pages.append(capsys.readouterr().out)
        assert pages[-1].index("  --scroll") < pages[-1].index("--display")
    assert ["SPI clock" in page for page in pages] == [False, True]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("dmeo", "Did you mean demo?"),
        ("demo --display gu128x46d", "Did you mean gu128x64d?"),
        ("demo --frobnicate", "--frobnicate"),
        ("demo --interface uart --serial-port /nowhere", "needs --display"),
        ("demo -d gu128x64d -i uart", "needs --serial-port"),
        ("demo -d gu128x64d -i uart --serial-port /nowhere", "/nowhere was not found"),
        ("demo -d gu96x8m -i spi", "no spi bus"),
        ("demo -d gu96x8m --baudrate 300", "9600, 19200"),
        ("demo --address 3", "has no address"),
        ("demo --output demo.txt", ".gif or .png"),
        ("demo --config /nowhere", "Cannot read /nowhere"),
        ("text --font comic hello", "mini, 5x7"),
        ("text --font comic.ttf hello", "no font file"),
        ("text --font-size 9 hello", "has one size"),
        ("text -°C", "text -- -5°C"),
        ("demo --frame-size 12", "like 256x64"),
        ("demo -d gu128x64d -i ftdi_spi --spi-mode 2", "rising edge"),
        ("keys --learn keys.txt --names ,", "no name to learn"),
        ("keys --learn /nowhere/keys.txt", "Cannot write"),
        ("keys -d GU140X32F-7000", "no keypad"),
        ("configure -d GU256X128C-3900B --lock", "jumpers"),
        ("demo -d GU128X64D-800B", "GU-800 series"),
        ("configure -d gw128x32c --lock", "jumpers"),
        ("configure -d gu128x18f --unlock --set-buffer on", "no buffer"),
        ("keys -d gw128x32c", "no keypad"),
        ("configure", "nothing to store"),
        ("configure --set-baudrate 115200 --yes", "76800"),
        ("configure --lock", "--yes"),
    ],
)
def test_a_mistake_gets_one_line(arguments, message, capsys):
    try:
        status = main(arguments.split())
    except SystemExit as stop:
        status = stop.code
    error = capsys.readouterr().err
    assert status in (1, 2)
    assert message in error
    assert error.count("\n") == 1


@every_model
def test_the_demo_fits_every_model(kind, tmp_path, monkeypatch):
    if kind is not gu128x18f:
        # Nearly all of the time would go into drawing the glow of large dots.
        monkeypatch.setattr(
            WatchedSimulator, "recording", partialmethod(WatchedSimulator.recording, scale=1)
        )
    assert main(["demo", "-d", kind.model.part_number, "--output", str(tmp_path / "demo.gif")]) == 0
    with Image.open(tmp_path / "demo.gif") as film:
        assert film.n_frames > 30


def test_the_demo_ends_by_itself_in_a_pipe():
    assert "█" in run("demo").stdout


def test_models_and_ports():
    listing = run("models").stdout
    assert all(kind.model.part_number in listing for kind in KINDS)
    assert "RS-232" in listing
    assert run("ports").stdout


def test_keys_are_learnt_and_then_named(tmp_path):
    keymap = tmp_path / "keys.txt"
    assert "already" in run("keys", "--learn", keymap, "--names", "Up,Down", stdin="22s").stdout
    assert load_keymap(keymap) == {0x21: "Up", 0x24: "Down"}
    assert run("keys", "--keymap", keymap, stdin="s1").stdout.startswith("0x24 Down\n0x11\n")


def test_a_keymap_takes_any_byte_as_a_code(tmp_path):
    keymap = {0x00: "None", 0x01: "One", 0x07: "Three lines", 0xFF: "#"}
    (tmp_path / "keys.txt").write_text(format_keymap(keymap))
    assert load_keymap(tmp_path / "keys.txt") == keymap
    (tmp_path / "keys.txt").write_text("0x100 = Up")
    with pytest.raises(ArgumentError, match="line 1"):
        load_keymap(tmp_path / "keys.txt")


def test_keys_prints_any_code_that_the_module_announces(tmp_path):
    (tmp_path / "keys.txt").write_text("0x07 = Odd")
    with PtyServer(models.GU128X64D, auto_send=True) as server:
        options = "--count", 1, "--auto-send", "--keymap", tmp_path / "keys.txt", *on(server)
        with started("keys", *options) as keys:
            eventually(lambda: b"Press a key" in server.received)
            server.press(0x07)
            assert keys.communicate(timeout=30) == ("0x07 Odd\n", "")


def test_keys_waits_for_an_unplugged_adapter(tmp_path):
    with Adapter(tmp_path, SMALL) as adapter, started("keys", "--count", 1, *on(adapter)) as keys:
        eventually(lambda: b"Press a key" in adapter.server.received)
        adapter.unplug()
        assert "Waiting" in keys.stderr.readline()
        adapter.plug_in()
        assert "works again" in keys.stderr.readline()
        eventually(lambda: adapter.server.press(0x21) or keys.poll() is not None)
        assert (keys.stdout.read(), keys.returncode) == ("0x21 2\n", 0)


@pytest.mark.parametrize(
    ("command", "status"), [("text hi", 0), ("configure --lock -y", 1), ("keys --enable -y", 1)]
)
def test_a_silent_module_gets_one_line(command, status, server):
    result = run(*command.split(), *on(server), "--baudrate", 9600, status=status)
    assert result.stderr.count("\n") == 1
    assert "does not answer" in result.stderr
    assert "doctor" in result.stderr
    assert server.eeprom_writes == 0


@pytest.mark.parametrize(
    ("model", "options"), [(SMALL, ["--write-only"]), (models.GU96X8M, [])], ids=["told", "sign"]
)
def test_a_write_only_link_is_not_warned_of(model, options, caplog):
    with PtyServer(model, answers=False) as server:
        assert main(["text", "hi", *on(server), *options]) == 0
        assert lit(server.image)
    assert not caplog.records


def test_configures_advice_is_the_config_for_what_it_stored(tmp_path, capsys, caplog):
    config = tmp_path / "vfd.conf"
    with PtyServer(models.GU128X64D, packets=True) as server:
        config.write_text("\n".join([*on(server), "--packets", ""]))
        changes = "--set-baudrate 38400 --set-packets off --set-buffer on -y"
        assert main(["configure", "-f", str(config), *changes.split()]) == 0
        report, _, advice = capsys.readouterr().out.partition("config file:\n")
        assert "A locked EEPROM ignores it" in report
        assert (
            advice == "--baudrate=38400\n--parity=none\n--buffered\n--no-packets\n--no-auto-send\n"
        )
        config.write_text(config.read_text() + advice)
        server.power_cycle()
        assert main(["text", "hi", "-f", str(config)]) == 0
        assert lit(server.image)
    assert "does not answer" not in caplog.text


def test_a_write_to_the_simulator_is_called_that(capsys):
    assert main(["configure", "--lock", "-y"]) == 0
    assert "no real module" in capsys.readouterr().out


def test_a_write_that_lost_bytes_is_a_failure(start):
    device, simulator = start(gu128x18f)
    args = argparse.Namespace(interface="uart")
    assert "the module answers" in outcome(args, device, "a picture")
    simulator.power_cycle()
    with pytest.raises(LinkError, match="a picture may be missing"):
        outcome(args, device, "a picture")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_simulate_serves_any_program(stop):
    with subprocess.Popen(
        [*COMMAND, "simulate", "-d", "gu96x8m"],
        stdout=subprocess.PIPE,
        encoding="utf-8",
        env=ENVIRONMENT,
    ) as process:
        with serial.Serial(process.stdout.readline().split()[2], 9600) as port:
            port.write(b"\x17\x02\xff\xff")
        process.send_signal(stop)
        assert process.communicate(timeout=30)[0].count("██") == 4
    assert process.returncode == 0
