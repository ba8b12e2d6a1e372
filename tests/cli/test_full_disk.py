"""Output that has no room gets one line, and leaves an old file as it was."""

import io
import os
import subprocess
import sys

import pytest

from luma_noritake.cli import main
from luma_noritake.options.watched_simulator import WatchedSimulator
from tests.cli.support import COMMAND, ENVIRONMENT

resource = pytest.importorskip("resource")
needs_dev_full = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


@pytest.fixture(autouse=True)
def forget_lost_output(monkeypatch):
    monkeypatch.setattr(WatchedSimulator, "lost_output", False)


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("text hi --output", "old.png"),
        ("text hi --output", "old.gif"),
        ("doctor --save", "vfd.conf"),
    ],
)
def test_a_file_that_does_not_fit_leaves_the_old_one(command, name, tmp_path, capsys, monkeypatch):
    (tmp_path / name).write_text("# old")
    # The limit would cut short the cached bytecode of each module that the command imports.
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20, usual[1]))
    try:
        status = main([*command.split(), str(tmp_path / name)])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert status
    assert "File too large" in capsys.readouterr().err.splitlines()[-1]
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "# old"}


@needs_dev_full
@pytest.mark.parametrize(
    "command", ["text --help", "models", "doctor", "text hi", "configure --lock -y"]
)
def test_a_full_standard_output_is_explained(command, capsys, monkeypatch):
    with open("/dev/full", "wb", buffering=0) as raw:
        full = io.TextIOWrapper(raw, write_through=True)
        monkeypatch.setattr(sys, "stdout", full)
        assert main(command.split()) == 1
    assert "Cannot write the output: No space" in capsys.readouterr().err.splitlines()[-1]


@needs_dev_full
def test_a_hosted_programs_last_picture_on_a_full_disk_is_a_failure(tmp_path):
    (tmp_path / "program.py").write_text(
        "from luma_noritake.cmdline import get_device\nget_device().text((0, 0), 'hi')"
    )
    with open("/dev/full", "w") as full:
        result = subprocess.run(
            [*COMMAND, "run", tmp_path / "program.py"],
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
            env=ENVIRONMENT,
            timeout=120,
        )
    assert (result.returncode, result.stderr.count("\n")) == (1, 1), result.stderr
    assert "No space left" in result.stderr
