import os
import shutil
from contextlib import ExitStack

import pytest

from luma_noritake.errors import UnsupportedError
from luma_noritake.lcdproc import Bridge
from luma_noritake.lcdproc.config import config_text
from luma_noritake.lcdproc.server import find_lcdd


@pytest.fixture
def lcdd():
    """The installed LCDd, whose clients lcdproc and lcdexec are there too."""
    give_up = pytest.fail if "LUMA_NORITAKE_REQUIRE_LCDD" in os.environ else pytest.skip
    try:
        installation = find_lcdd()
    except UnsupportedError as error:
        give_up(str(error))
    for client in ("lcdproc", "lcdexec"):
        if not shutil.which(client):
            give_up(f"{client} is not installed. Get it with `sudo apt install lcdproc`.")
    return installation


@pytest.fixture
def bridged(lcdd, start):
    """Gives a bridge with the real LCDd on a free port, and its simulator."""
    with ExitStack() as bridges:

        def bridged(kind, link=None, **options):
            device, simulator = start(kind, link)
            bridge = Bridge(device, listen="127.0.0.1:0", **options)
            return bridges.enter_context(bridge), simulator

        yield bridged


@pytest.fixture
def quick_frames(monkeypatch):
    """LCDd draws 25 frames a second instead of 8, so that each change is seen sooner."""

    def quick(port, size, letters, server):
        return config_text(port, size, letters, {**server, "FrameInterval": 40_000})

    monkeypatch.setattr("luma_noritake.lcdproc.bridge.config_text", quick)


@pytest.fixture
def link(tmp_path):
    return tmp_path / "vfd"
