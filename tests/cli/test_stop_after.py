"""``--stop-after`` ends the work, and never costs a command its output or its cleanup.

Each recording here is still being written when the time runs out. On a slow computer the time may
run out sooner, which must give the same result.
"""

import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from luma_noritake.models import GU128X18F
from luma_noritake.simulator.pty_server import PtyServer
from luma_noritake.support import closing
from tests.cli.support import on, run
from tests.support import lit

SLOW_TO_RECORD = [sys.executable, Path(__file__).parent / "programs/slow_to_record.py"]
OPTIONS = "--display=gu128x18f", "--output=out.gif", "--stop-after=1"
GET_DEVICE = "import atexit, time\nfrom luma_noritake.cmdline import get_device\n"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.new("1", (8, 8), 1).save("square.png")


@pytest.mark.parametrize(
    ("words", "printed"),
    [
        ("demo", "Wrote out.gif"),
        ("text Hello", ""),
        ("text --scroll --for 0.5 Hello", ""),
        ("show square.png", ""),
        ("clear", ""),
        ("keys", ""),
        ("splash --yes square.png", "Sent a boot picture"),
    ],
)
def test_a_command_writes_its_recording_and_reports(words, printed):
    result = run("luma_noritake", *words.split(), *OPTIONS, command=SLOW_TO_RECORD)
    assert printed in result.stdout
    assert Image.open("out.gif").format == "GIF"


def test_a_demo_that_is_cut_short_still_names_its_file(tmp_path):
    result = run("demo", "--output", tmp_path / "out.gif", "--stop-after=0.001")
    assert "Wrote" in result.stdout
    assert Image.open("out.gif").format == "GIF"


def test_a_single_picture_is_drawn_however_short_the_time():
    with PtyServer(GU128X18F) as server:
        run("text", "Hello", *on(server))
        whole = lit(server.image)
        run("clear", *on(server), "--stop-after=0.001")
        assert not lit(server.image)
        run("text", "Hello", *on(server), "--stop-after=0.001")
        assert lit(server.image) == whole


@pytest.mark.parametrize(
    "program",
    [
        "get_device()",
        "get_device(); time.sleep(600)",
        "with get_device(): pass\ntime.sleep(600)",
    ],
)
@pytest.mark.parametrize("start", ["program", "luma_noritake run program.py"])
def test_a_program_that_uses_get_device_writes_its_recording_and_exits_with_0(program, start):
    Path("program.py").write_text(GET_DEVICE + program)
    command = ["env", "PYTHONPATH=.:" + str(Path(__file__).parents[2]), *SLOW_TO_RECORD]
    assert run(*start.split(), *OPTIONS, command=command).stderr == ""
    assert Image.open("out.gif").format == "GIF"


def test_a_programs_own_exit_handler_is_not_interrupted():
    handler = "atexit.register(lambda: (time.sleep(1.5), print('done')))"
    Path("program.py").write_text(f"{GET_DEVICE}{handler}\nget_device()")
    assert run("program.py", *OPTIONS, command=[sys.executable]).stdout == "done\n"


def test_a_program_under_gevent_is_stopped_too():
    patch = "import gevent.monkey\ngevent.monkey.patch_all()\n"
    Path("program.py").write_text(f"{patch}{GET_DEVICE}get_device()\ntime.sleep(600)")
    # gevent prints a traceback for an interrupt that reaches any greenlet but the main one.
    subprocess.run([sys.executable, "program.py", *OPTIONS], check=True, timeout=120)
    assert Image.open("out.gif").format == "GIF"


def test_the_wait_for_a_stuck_cleanup_ends_with_a_warning(monkeypatch, caplog):
    monkeypatch.setattr(closing, "_LONGEST_WAIT_SECONDS", 0.1)
    closing.wait_for_cleanups()
    assert not caplog.text
    with closing.cleaning_up():
        closing.wait_for_cleanups()
    assert "Gave up waiting for the display to close" in caplog.text
