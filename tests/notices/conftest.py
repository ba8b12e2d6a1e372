import tempfile
from pathlib import Path

import pytest

from luma_noritake.device import gu128x64d
from luma_noritake.notices import share
from tests.support import scene


@pytest.fixture
def path():
    """Not in tmp_path, which may be too long for a socket's name."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder, "vfd.sock")


@pytest.fixture
def shared(start, path):
    device, simulator = start(gu128x64d)
    device.display(scene(device.size))
    share(device, path)
    return device, simulator
