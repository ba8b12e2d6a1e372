import tempfile
from argparse import Namespace
from pathlib import Path

import pytest

from luma_noritake.device import gu128x64d
from luma_noritake.notices import share
from luma_noritake.options import waiting
from tests.support import scene


@pytest.fixture
def path():
    """Not in tmp_path, which may be too long for a socket's name."""
    with tempfile.TemporaryDirectory() as folder:
        yield (path := Path(folder, "vfd.sock"))
    Path(waiting._wait_file(Namespace(share=path))).unlink(missing_ok=True)


@pytest.fixture
def shared(start, path):
    device, simulator = start(gu128x64d)
    device.display(scene(device.size))
    share(device, path)
    return device, simulator
