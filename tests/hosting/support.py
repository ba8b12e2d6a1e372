"""Runs small luma programs under `luma-noritake run`, each in a process of its own."""

import os
import subprocess
import textwrap
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from tests.cli.forking import ROOT, run_forked
from tests.cli.support import COMMAND, ENVIRONMENT
from tests.hosting.programs import source

RUN = (*COMMAND, "run")
PROBE = source("probe")
#: Where only the picture counts, the program need not wait for each byte to cross the wire.
VIRTUAL_CLOCK = """
from functools import partial
from luma_noritake.options import factory
factory.open_interface = partial(factory.open_interface, realtime=False)
"""
OLED = """
import sys, time
from luma.core.interface.serial import i2c, spi
from luma.oled.device import ssd1306
from probe import box, glass
"""
WITHOUT_PACKAGES = source("without_packages")


@dataclass
class Folder:
    path: Path
    probe: str = PROBE

    def write(self, name, *parts):
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        (self.path / name).write_text("".join(map(textwrap.dedent, parts)))

    def start(self, *arguments, command=RUN):
        self.write("probe.py", self.probe)
        return subprocess.Popen(
            [*command, *map(str, arguments)],
            cwd=self.path,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )

    def run(self, *arguments, status=0, **settings):
        """What it printed, as the lines of stdout and of stderr."""
        self.write("probe.py", self.probe)
        done = self.complete(arguments, **settings)
        assert done.returncode == status, done.stderr
        return done.stdout.splitlines(), done.stderr.splitlines()

    def complete(self, arguments, command=RUN, stdin=""):
        words = [*map(str, arguments)]
        # Only a new Python reads a sitecustomize.
        if command == RUN and not (self.path / "site").exists():
            environment = ENVIRONMENT | {"PYTHONPATH": str(ROOT)}
            return run_forked(["run", *words], environment, stdin, self.path)
        return subprocess.run(
            [*command, *words],
            cwd=self.path,
            env=self.environment,
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )

    @property
    def environment(self):
        return ENVIRONMENT | {"PYTHONPATH": f"{ROOT}{os.pathsep}{self.path / 'site'}"}

    def host(self, program, *options, status=0):
        """Run a program that starts with the usual imports, recording it to out.png."""
        self.write("program.py", OLED, program)
        return self.run("--output", "out.png", *options, "program.py", status=status)

    @property
    def recorded_light(self):
        return Image.open(self.path / "out.png").convert("L").getextrema()[1] > 150


def typed(folder, keys, program, *options, command=RUN):
    """What the program prints when these keys come on standard input."""
    folder.write("program.py", OLED, program)
    folder.write("probe.py", "box = glass = None")
    done = folder.complete([*options, "program.py"], command, keys)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines(), done.stderr.splitlines()
