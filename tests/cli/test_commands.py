"""Each subcommand, as a process in a pipe, and in front of a module on a pty."""

import signal
import subprocess

import pytest
import serial
from PIL import Image

from luma_noritake import models
from luma_noritake.cli import main
from luma_noritake.device import gu128x18f
from luma_noritake.keymap import load_keymap
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import COMMAND, ENVIRONMENT, on, run
from tests.support import KINDS, assert_shows, every_model

SMALL = models.GU128X18F
COMMANDS = "demo doctor models ports run show text keys splash configure simulate lcdproc bench"


@pytest.fixture
def server():
    with PtyServer(SMALL) as server:
        yield server


def test_every_command_has_help(capsys):
    assert main([]) == 0
    overview = capsys.readouterr().out
    for command in COMMANDS.split():
        assert f"  {command} " in overview
        with pytest.raises(SystemExit, match="0"):
            main([command, "--help"])
        assert f"usage: luma-noritake {command}" in capsys.readouterr().out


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
        ("run /nowhere.py", "Cannot read the script"),
        ("text --font comic hello", "mini, 5x7"),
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
def test_the_demo_fits_every_model(kind, tmp_path):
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


@pytest.mark.parametrize(
    ("words", "stdin", "expected"),
    [
        (["--width", "256", "Hello,", "`19"], "", "Hello, `19"),
        (["a line that is too long for it"], "", "a line that is too\nlong for it"),
        ([], "a longer first line\n" * 5000 + "\x1b[31mred\x1b[0m\r\nlast", "red\nlast"),
    ],
    ids=["words", "wrapped", "pipe"],
)
def test_text(words, stdin, expected, server, start):
    run("text", *words, *on(server), stdin=stdin)
    device, reference = start(gu128x18f)
    device.text((0, 0), expected)
    assert_shows(server, reference.image)


def test_keys_are_learnt_and_then_named(tmp_path):
    keymap = tmp_path / "keys.txt"
    assert "already" in run("keys", "--learn", keymap, "--names", "Up,Down", stdin="22s").stdout
    assert load_keymap(keymap) == {0x21: "Up", 0x24: "Down"}
    assert run("keys", "--keymap", keymap, stdin="s1").stdout.startswith("0x24 Down\n0x11\n")


def test_configure_stores_and_says_when(server):
    assert "next power-up" in run("configure", "--set-baudrate", 38400, "-y", *on(server)).stdout
    assert server.module().eeprom.serial.baudrate == 38400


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
