"""Measures the CPU time of whole processes, against a program for luma.oled's ssd1306."""

import os
import statistics
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from luma_noritake.errors import Error, UnsupportedError
from luma_noritake.models import GU128X64D
from luma_noritake.simulator.pty_server import PtyServer
from luma_noritake.support.installing import install_command

ROUNDS = 21
BASELINE = "A rectangle on ssd1306"
_PROGRAM = """
from luma.core.interface.serial import noop
from luma.core.render import canvas
from {package}.device import {display}

with canvas({display}(noop())) as draw:
    draw.rectangle((10, 10, 60, 40), outline="white")
"""
#: The luma-noritake script, as pip would write it.
_COMMAND = "import re, sys\nfrom luma_noritake.cli import main\nsys.exit(main())\n"
_LONGEST_SECONDS = 120


def cpu_times() -> dict[str, float]:
    """Return the median CPU seconds of each command.

    The commands run in rounds, so that other load on the machine affects all alike.
    """
    if os.name != "posix" or not find_spec("luma.oled"):
        raise UnsupportedError(f"--cpu needs Linux or macOS, and: {install_command('luma.oled')}")
    with TemporaryDirectory() as folder, PtyServer(GU128X64D, record=False) as server:
        each = commands(Path(folder), server.port)
        rounds = [[_cpu_time(words) for words in each.values()] for _ in range(ROUNDS)]
    return dict(zip(each, map(statistics.median, zip(*rounds, strict=True)), strict=True))


def commands(folder: Path, port: str) -> dict[str, list[str]]:
    """Write the scripts into the folder, and return Python's arguments for each process."""

    def script(name: str, source: str) -> str:
        (folder / name).write_text(source)
        return str(folder / name)

    oled = script("oled.py", _PROGRAM.format(package="luma.oled", display="ssd1306"))
    vfd = script("vfd.py", _PROGRAM.format(package="luma_noritake", display="gu128x64d"))
    command = script("luma-noritake", _COMMAND)
    link = ["--display", "gu128x64d", "--serial-port", port]
    return {
        BASELINE: [oled],
        "The same on gu128x64d": [vfd],
        "text hi, on a serial port": [command, "text", *link, "hi"],
        "run of the first, on a serial port": [command, "run", *link, oled],
        "--version": [command, "--version"],
        "The list of commands": [command],
    }


def _cpu_time(words: list[str]) -> float:
    import resource

    def spent() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    # The first round caches the bytecode, as an install does.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    before = spent()
    result = subprocess.run(
        [sys.executable, *words],
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=_LONGEST_SECONDS,
    )
    if result.returncode:
        raise Error(f"python {' '.join(words)} failed: {result.stderr.strip()}")
    return spent() - before
