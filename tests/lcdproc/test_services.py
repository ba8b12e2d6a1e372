"""The systemd units of docs/services.md. No service is started."""

import configparser
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from luma_noritake import cli
from luma_noritake.models import GU128X64D
from luma_noritake.simulator.pty_server import PtyServer
from tests.lcdproc.rig import DEADLINE, running, until

PAGE = (Path(__file__).parents[2] / "docs/services.md").read_text("utf-8")
UNITS = dict(re.findall(r"system/([\w-]+\.service)`.*?```ini\n(.*?)```", PAGE, re.DOTALL))
DROP_IN = re.search(r"lcdproc\.service\.d/.*?```ini\n(.*?)```", PAGE, re.DOTALL)[1]
every_unit = pytest.mark.parametrize("name", ["vfd-program.service", "vfd-lcdproc.service"])
INSTALLED = "/usr/local/bin/luma-noritake"
PROGRAM = (Path(__file__).parent / "programs/border.py").read_text("utf-8")


def complaints(path, unit):
    # systemd wants the command to exist. It only warns of a bad line, and of other units' too.
    path.write_text(unit.replace(INSTALLED, sys.executable))
    words = "systemd-analyze", "verify", path
    result = subprocess.run(words, capture_output=True, text=True, timeout=DEADLINE)
    lines = (result.stdout + result.stderr).splitlines()
    return [line for line in lines if result.returncode or path.name in line]


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
@every_unit
def test_systemd_accepts_the_unit(name, tmp_path):
    assert complaints(tmp_path / name, UNITS[name]) == []
    assert complaints(tmp_path / name, UNITS[name].replace("RestartSec", "RestartSecs"))


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_drop_in_for_your_own_lcdd(tmp_path):
    unit = f"[Service]\nExecStart={INSTALLED}\n{DROP_IN}"
    assert complaints(tmp_path / "lcdproc.service", unit) == []
    assert complaints(tmp_path / "lcdproc.service", unit.replace("PartOf", "PartsOf"))


@every_unit
def test_a_unit_that_is_stopped_as_it_starts_has_not_failed(name, monkeypatch):
    monkeypatch.setattr(cli, "_load", lambda command: signal.raise_signal(signal.SIGTERM))
    command = re.search(f"ExecStart={INSTALLED} (.*)", UNITS[name])[1].split()
    assert f"SuccessExitStatus={cli.main(command)}\n" in UNITS[name]


@every_unit
def test_the_units_command_draws_and_stops_as_systemd_expects(name, tmp_path, request):
    unit = configparser.ConfigParser()
    unit.read_string(
        UNITS[name].replace("/etc/", f"{tmp_path}/").replace("/path/to", f"{tmp_path}")
    )
    service = unit["Service"]
    command, *words = service["ExecStart"].split()
    assert command == INSTALLED
    if words[0] == "lcdproc":
        request.getfixturevalue("lcdd")
        words += ["--listen", "127.0.0.1:0"]
    (tmp_path / "program.py").write_text(PROGRAM)
    with PtyServer(GU128X64D) as module:
        (tmp_path / "vfd.conf").write_text(f"--display=gu128x64d\n--serial-port={module.port}\n")
        with running(sys.executable, "-m", "luma_noritake", *words) as process:
            until(lambda: module.image.getbbox() or process.poll() is not None)
            assert process.poll() is None
            process.send_signal(signal.SIGTERM)
            assert process.wait(DEADLINE) in (0, service.getint("SuccessExitStatus", 0))
        until(lambda: not module.image.getbbox())
