"""A program pays only for what it uses. These are the processes that `bench --cpu` times."""

import re
import subprocess
import sys

import pytest

from luma_noritake.cli.bench import startup
from luma_noritake.models import GU128X64D
from luma_noritake.simulator.pty_server import PtyServer
from tests.hosting.support import ENVIRONMENT, ROOT

#: Leaves out what a .pth file has imported, and the display packages that are slow by themselves.
LISTING = """
import atexit, sys
before = set(sys.modules)
sys.modules.update(dict.fromkeys(["luma.emulator", "luma.lcd", "luma.led_matrix"]))
atexit.register(lambda: print("\\n", *(name for name in set(sys.modules) - before)))
del sys.argv[0]
exec(open(sys.argv[0]).read(), {"__name__": "__main__"})
"""
NEVER = """
    asyncio difflib importlib.metadata json luma.core.cmdline numpy
    rich statistics .interface.adapters .interface.i2c .interface.parallel .interface.spi
    .cli.bench .cli.doctor .glyphs.fallback .hosting.adafruit .hosting.gpio.pins .interface.trace
    .hosting.chip
    .lcdproc .models.parts .native.keypad .native.macros .native.window .notices .picture.fit
    .picture.paging .simulator"""
NO_DEVICE = "PIL serial shutil .device .interface .models"


@pytest.mark.parametrize(
    ("process", "needed", "unneeded"),
    [
        ("The same", ".device.gu", "argparse pathlib serial .glyphs .interface.uart .options"),
        ("text", ".native.fonts", "pathlib shutil .hosting"),
        ("run", ".hosting.panel", "shutil .glyphs .native.fonts"),
        ("--version", ".cli", NO_DEVICE),
        ("The list", ".cli", NO_DEVICE),
    ],
)
def test_what_is_not_used_is_not_loaded(tmp_path, process, needed, unneeded):
    # What logging and Pillow import is theirs, and differs with their versions.
    theirs = "import logging" if unneeded == NO_DEVICE else "import logging, PIL.Image"
    with PtyServer(GU128X64D) as server:
        commands = startup.commands(tmp_path, server.port)
        [words] = (words for name, words in commands.items() if name.startswith(process))
        output = subprocess.check_output(
            [sys.executable, "-c", theirs + LISTING, *words],
            cwd=tmp_path,
            env=ENVIRONMENT | {"PYTHONPATH": str(ROOT)},
            stdin=subprocess.DEVNULL,
            text=True,
            timeout=120,
        )
    loaded = {re.sub("^luma_noritake", "", name) for name in output.splitlines()[-1].split()}
    assert needed in loaded
    assert not loaded & {*NEVER.split(), *unneeded.split()}


def test_the_list_of_commands_needs_no_docstrings():
    command = [sys.executable, "-OO", "-m", "luma_noritake"]
    output = subprocess.check_output(command, cwd=ROOT, text=True, timeout=120)
    assert "ports      List the serial ports that are present." in output
