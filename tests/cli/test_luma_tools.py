"""`run`, `register` and `get_device`, through the real luma.core.cmdline."""

import argparse
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from luma.core import cmdline as luma
from PIL import Image

from luma_noritake import cmdline, errors, registry
from luma_noritake.device import gu128x18f, gu240x64d
from luma_noritake.models import GU128X18F
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import COMMAND, on, run, started
from tests.support import eventually, lit

SCRIPT = (Path(__file__).parent / "programs/with_lumas_parser.py").read_text("utf-8")


@pytest.fixture
def script(tmp_path):
    (tmp_path / "neighbour.py").touch()
    (tmp_path / "script.py").write_text(SCRIPT)
    return tmp_path / "script.py"


@pytest.fixture
def unpatched():
    before = dict(vars(luma))
    yield
    vars(luma).update(before)


@pytest.fixture
def registered(unpatched):
    cmdline.register()
    cmdline.register()
    return luma.create_parser("")


def test_a_script_plays_in_the_simulator_by_default(script, tmp_path):
    assert run("run", script).stdout.startswith("noritake simulated True\n" + "█" * 128)
    run("run", script, "--forever", "--output", tmp_path / "out.gif", "--stop-after", 0.5)
    assert Image.open(tmp_path / "out.gif").format == "GIF"


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_script_and_blanks_the_module(script, stop):
    with PtyServer(GU128X18F) as server:
        with started("run", script, "--forever", "--no-background", *on(server)) as process:
            eventually(lambda: len(lit(server.image)) == 128 * 18)
            process.send_signal(stop)
            assert process.communicate(timeout=30) == ("noritake uart False\n", "")
        assert process.returncode == 128 + stop
        assert not lit(server.image)


def test_a_closed_terminal_ends_text_that_was_to_show_only_so_long():
    with PtyServer(GU128X18F) as server:
        with started("text", "Hello", "--for", "60", *on(server)) as process:
            eventually(lambda: lit(server.image))
            process.send_signal(signal.SIGHUP)
            process.communicate(timeout=30)
        assert process.returncode == 128 + signal.SIGHUP
        eventually(lambda: not lit(server.image))


def test_stop_after_works_in_a_job_that_ignores_ctrl_c(script):
    job = ["sh", "-c", 'trap "" INT; exec "$@"', "sh", *COMMAND]
    assert "█" in run("run", script, "--forever", "--stop-after", 0.5, command=job).stdout


def test_a_scripts_own_failure_is_its_own(tmp_path):
    (tmp_path / "bad.py").write_text("1 / 0")
    result = subprocess.run([*COMMAND, "run", tmp_path / "bad.py"], capture_output=True, text=True)
    assert (result.returncode, result.stderr.count("File")) == (1, 1)
    (tmp_path / "exits.py").write_text("raise SystemExit(7)")
    run("run", tmp_path / "exits.py", status=7)
    assert "Cannot read the script" in run("run", tmp_path / "nowhere.py", status=2).stderr


def test_other_displays_are_left_as_they_were(unpatched):
    arguments = ["--display", "ssd1306", "--interface", "noop", "--height", "32"]
    before = vars(luma.create_parser("").parse_args([]))
    cmdline.register()
    parser = luma.create_parser("")
    assert before.items() <= vars(parser.parse_args([])).items()
    oled = luma.create_device(parser.parse_args(arguments))
    assert (type(oled).__name__, oled.size) == ("ssd1306", (128, 32))
    with pytest.raises(errors.UnsupportedError, match="Noritake"):
        luma.create_device(parser.parse_args([*arguments, "-i", "uart"]))


@pytest.mark.parametrize(
    "content",
    [
        "# all defaults\n",
        "--display=ssd1306\n--colours\nred\ngreen\n",
        "-d\nssd1306\n--title=Track #1\n--output='x'\n",
        '--title="Track" #1\n--background=red\n',
    ],
)
def test_other_displays_config_files_are_read_by_luma(content, unpatched, tmp_path):
    path = tmp_path / "oled.conf"
    path.write_text(content)
    before = luma.load_config(path)
    cmdline.register()
    luma.create_parser("").add_argument("--background")
    assert luma.load_config(path) == before
    with pytest.raises(FileNotFoundError):
        luma.load_config(tmp_path / "nowhere.conf")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("--display=ssd1306\n--rotate=2 # x\n", ["--display=ssd1306", "--rotate=2 # x"]),
        ("--serial-port = COM3 # blue\n", ["--serial-port=COM3"]),
        ("--interface=spi # no --display\n-r\n2\n", ["--interface=spi", "-r=2"]),
    ],
)
def test_a_config_file_may_be_a_pipe(content, expected, registered):
    reading, writing = os.pipe()
    os.write(writing, content.encode())
    os.close(writing)
    assert luma.load_config(f"/dev/fd/{reading}") == expected
    os.close(reading)


def test_the_short_forms_of_lumas_and_a_scripts_options_stay_theirs(registered):
    registered.add_argument("--serif", action="store_true")
    args = registered.parse_args(["--back", "high", "--ser", "--baud", "9600"])
    assert (args.backlight_active, args.serif, args.baudrate) == ("high", True, 9600)


def test_lumas_defaults_do_not_count_but_the_users_values_do(registered, monkeypatch):
    wired = pytest.importorskip("tests.interface.kernel").Board(monkeypatch, gu240x64d.model, "spi")
    with luma.create_device(
        registered.parse_args(["-d", "GU240x64D-K612A8", "-i", "spi"])
    ) as device:
        assert (device.size, device.mode, wired.spi.max_speed_hz) == ((240, 64), "1", 100_000)
        assert not wired.request_lines.called
    with luma.create_device(
        registered.parse_args(["-d", "gu240x64d", "-i", "i2c", "-r", "1"])
    ) as device:
        assert (device.size, wired.smbus.write_byte.call_args.args[0]) == ((64, 240), 0x38)
    with pytest.raises(errors.DisconnectedError, match="0x3c"):
        luma.create_device(
            registered.parse_args(["-d", "gu240x64d", "-i", "i2c", "--i2c-address", "0x3C"])
        )


CONFIG = """# Küche\r
  --display = GU128x18F \r
\r
--rotate 2  # upside down\r
--width=256\r
-i\r
"noop"\r
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_config_file_is_read_as_people_save_it(encoding, registered, tmp_path):
    path = tmp_path / "vfd.conf"
    path.write_bytes(CONFIG.encode(encoding))
    assert luma.load_config(path) == ["--display=GU128x18F", "--rotate=2", "--width=256", "-i=noop"]
    with cmdline.get_device(["--config", str(path), "--rotate", "1"]) as device:
        assert (type(device), device.rotate) == (gu128x18f, 1)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--baudrat3=9600", "Did you mean --baudrate"),
        ("--baudrate=fast", "'fast'"),
        ("--rotate=4", "0, 1, 2, 3"),
        ("--display=gu128x64", "gu128x64d"),
        ("--serial-port", "needs a value"),
        ("--packets=yes", "takes no value"),
        ("display=gu96x8m", "--display="),
    ],
)
def test_a_config_error_names_its_line(line, message, tmp_path, capsys):
    (tmp_path / "vfd.conf").write_text(f"--rotate=1\n\n{line}\n")
    with pytest.raises(SystemExit):
        cmdline.get_device(["--config", str(tmp_path / "vfd.conf")])
    error = capsys.readouterr().err
    assert "line 3" in error
    assert message in error


def test_get_device_shares_a_parser_and_takes_defaults():
    parser = argparse.ArgumentParser()
    parser.add_argument("--city")
    parser.add_argument("--output", "-d")
    argv = ["--city", "Ely", "-i", "noop", "--mode", "RGB", "-d", "mine"]
    with cmdline.get_device(argv, parser=parser, display="gu96x8m", address=3) as device:
        assert (device.address, device.args.city, device.args.output) == (3, "Ely", "mine")


def test_a_script_that_uses_get_device_runs_in_the_background_too(tmp_path):
    program = (
        "from luma_noritake.cmdline import get_device\nprint(get_device()._dispatcher.background)"
    )
    (tmp_path / "own.py").write_text(program)
    assert run("run", tmp_path / "own.py", "-i", "noop").stdout == "True\n"


def test_another_package_can_add_a_model(tmp_path, monkeypatch, caplog):
    (tmp_path / "extra_vfd.py").write_text(
        "import dataclasses\nfrom luma_noritake import device, models\n"
        "class tiny(device.GuDevice):\n"
        "    model = dataclasses.replace(models.GU128X18F, part_number='GU64x16-K1', width=64)\n"
    )
    (tmp_path / "extra_vfd-1.dist-info").mkdir()
    (tmp_path / "extra_vfd-1.dist-info/METADATA").write_text("Name: extra_vfd\nVersion: 1\n")
    (tmp_path / "extra_vfd-1.dist-info/entry_points.txt").write_text(
        "[luma_noritake.devices]\ngu64x16 = extra_vfd:tiny\nbroken = extra_vfd:absent\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert registry.find_device("gu64X16-k1") is sys.modules["extra_vfd"].tiny
    assert "broken" in caplog.text


def test_a_programs_own_argument_may_have_the_name_of_a_newer_option(tmp_path):
    parser = argparse.ArgumentParser()
    parser.add_argument("share")
    with cmdline.get_device(["-i", "noop", str(tmp_path / "ACME")], parser=parser) as device:
        assert device.args.share.endswith("ACME")
        assert not list(tmp_path.iterdir())
