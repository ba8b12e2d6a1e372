import gc
import os
import signal
import sys

import pytest
from hypothesis import HealthCheck, settings

from luma_noritake.interface import simulated

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")
# A shell starts a background job with Ctrl-C ignored, and its children would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
# Containers often set this. Hundreds of tests start Python, and each would compile the package.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False


def pytest_collection_finish():
    """Spare the garbage collector from searching all the tests and libraries again and again."""
    gc.collect()
    gc.freeze()


@pytest.fixture
def start():
    """Gives a device and its simulator. Keywords in ``link`` go to the simulator."""
    devices = []

    def start(kind, link=None, **options):
        simulator = simulated(**(link or {}))
        devices.append(kind(simulator, **options))
        return devices[-1], simulator

    yield start
    for device in devices:
        device.cleanup()
