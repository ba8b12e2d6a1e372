import os
import select
import subprocess

import pytest

from luma_noritake import models
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import COMMAND, ENVIRONMENT, on, run
from tests.support import lit


@pytest.mark.parametrize(
    ("model", "menu", "config", "report"),
    [
        (
            models.GU128X64D,
            {"baudrate": 57600, "buffered": True},
            ["--baudrate=57600", "--buffered"],
            "datasheet lists it",
        ),
        (models.GU128X18F, {"baudrate": 9600, "firmware": 2}, ["--baudrate=9600"], "firmware 3"),
        (models.GW128X32C, {"baudrate": 9600}, ["--baudrate=9600"], "it answers"),
        (models.GU96X8M, {}, ["--display=gu96x8m"], "never answers"),
        (
            models.for_part("GU256X32D-3900B"),
            {"baudrate": 115200},
            ["--baudrate=115200", "--answers"],
            "it answers",
        ),
    ],
    ids=["gu", "old gu", "gw", "sign", "3900B"],
)
def test_doctor_finds_the_settings_and_its_config_works(model, menu, config, report, tmp_path):
    with PtyServer(model, **menu) as server:
        result = run("doctor", *on(server))
        assert report in result.stderr
        assert set(config) <= set(result.stdout.splitlines())
        assert {(0, 0), (model.width - 1, model.height - 1)} <= lit(server.image)
        (tmp_path / "vfd.conf").write_text(result.stdout)
        run("text", "I", "--config", tmp_path / "vfd.conf")
        assert server.image.getbbox() == (1, 0, 4, 7)
        assert server.eeprom_writes == 0


def test_doctor_knows_packet_mode():
    with PtyServer(models.GU128X64D, packets=True) as server:
        assert "--packets" in run("doctor", "--packets", *on(server)).stdout


def test_no_picture_is_sent_at_a_rate_that_nothing_confirmed_and_the_file_is_kept(tmp_path):
    config = tmp_path / "vfd.conf"
    config.write_text("--rotate=2\n")
    with PtyServer(models.GW128X32C, answers=False) as server:
        result = run("doctor", *on(server), "--config", config, "--save", config, status=1)
        assert "--baudrate 19200" in result.stderr
        assert set(server.received) <= set(b"\x1c\x1b\x52")
    assert config.read_text() == "--rotate=2\n"


def test_a_file_that_the_shell_has_emptied_is_explained(tmp_path):
    config = tmp_path / "vfd.conf"
    with config.open("w") as emptied:
        result = subprocess.run(
            [*COMMAND, "doctor", "--config", config],
            stdout=emptied,
            stderr=subprocess.PIPE,
            text=True,
            timeout=120,
        )
    assert result.returncode == 2
    assert "shell's > emptied" in result.stderr
    assert "--save" in result.stderr


def test_the_full_test_needs_a_terminal_and_sends_nothing_without_one():
    with PtyServer(models.GU96X8M) as server:
        result = run("doctor", "--full", *on(server), stdin="y\n" * 20, status=2)
        assert "needs a terminal" in result.stderr
        assert (result.stdout, server.received) == ("", b"")


def test_the_end_of_input_gives_no_result():
    keyboard, terminal = os.openpty()
    with PtyServer(models.GU96X8M) as server:
        os.write(keyboard, b"perhaps\n\x04")
        result = subprocess.run(
            [*COMMAND, "doctor", "--full", *on(server)],
            stdin=terminal,
            stderr=terminal,
            stdout=subprocess.PIPE,
            env=ENVIRONMENT,
            timeout=120,
        )
    shown = b""
    while select.select([keyboard], [], [], 0)[0]:
        shown += os.read(keyboard, 4096)
    os.close(keyboard)
    os.close(terminal)
    assert (result.returncode, result.stdout) == (1, b"")
    assert b"Please type y or n" in shown
    assert b"no result" in shown
    assert b"holds" not in shown
