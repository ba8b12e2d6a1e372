import signal

import pytest
from hypothesis import HealthCheck, settings

from luma_noritake.interface import simulated

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")
# A shell starts a background job with Ctrl-C ignored, and its children would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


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
