import json
import sys

import pytest

from tests.cli.support import run
from tests.lcdproc.conftest import lcdd  # noqa: F401
from tests.soak.rig import FAULTS

RIG = [sys.executable, "-m", "tests.soak.rig"]


@pytest.mark.parametrize("command", ["run", "text", "lcdproc"])
@pytest.mark.parametrize("part", ["gu128x64d", "GU140X32F-7003", "GU256X64D-3900B"])
def test_every_round_ends_with_the_right_picture(command, part, request, monkeypatch):
    if command == "lcdproc":
        request.getfixturevalue("lcdd")
    monkeypatch.chdir(request.config.rootpath)
    printed = run(command, part, len(FAULTS), command=RIG).stdout.splitlines()
    rounds = [json.loads(line) for line in printed if line.startswith("{")]
    assert [(each["fault"], each["right"]) for each in rounds] == [(f, True) for f in FAULTS]
