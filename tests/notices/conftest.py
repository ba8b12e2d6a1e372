import tempfile
from pathlib import Path

import pytest


@pytest.fixture
def path():
    """Not in tmp_path, which may be too long for a socket's name."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder, "vfd.sock")
