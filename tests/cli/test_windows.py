"""The commands work on a serial port without the modules and signals that only Unix has."""

import signal
import sys
from pathlib import Path

import pytest
from PIL import Image

from luma_noritake.models import GU128X18F
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import on, run, started
from tests.support import eventually, lit

ON_WINDOWS = [sys.executable, Path(__file__).parent / "programs/as_on_windows.py"]
PROGRAM = """
import time
from luma.core.render import canvas
from luma.oled.device import ssd1306
with canvas(ssd1306(height=16)) as draw:
    draw.point((1, 1), "white")
time.sleep(600)
"""


@pytest.fixture
def module(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.new("1", (8, 8), 1).save("square.png")
    Path("program.py").write_text(PROGRAM)
    with PtyServer(GU128X18F) as server:
        yield server


@pytest.mark.parametrize("words", ["text Hello", "show square.png", "doctor"])
def test_a_command_draws(module, words):
    run(*words.split(), *on(module), command=ON_WINDOWS)
    assert lit(module.image)


@pytest.mark.parametrize("words", ["text --scroll --for 600 Hello", "demo", "run program.py"])
def test_stop_after_ends_a_command_with_status_0(module, words):
    result = run(*words.split(), *on(module), "--stop-after=0.5", command=ON_WINDOWS)
    assert result.returncode == 0


def test_clear_blanks_the_glass(module):
    run("text", "Hello", *on(module))
    run("clear", *on(module), command=ON_WINDOWS)
    assert not lit(module.image)


def test_ctrl_c_is_not_taken_for_the_deadline(module):
    with started("run", *on(module), "--stop-after=600", "program.py", command=ON_WINDOWS) as job:
        eventually(lambda: lit(module.image))
        job.send_signal(signal.SIGINT)
        assert job.wait(60) == 130
