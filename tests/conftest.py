import gc
import os
import signal
import sys
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, settings

from luma_noritake.driver.link import thread as link_thread
from luma_noritake.errors import Error
from luma_noritake.interface import simulated

pytest.register_assert_rewrite("tests.support", "tests.interface.kernel")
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
    gc.set_threshold(20_000)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """Many tests mostly wait for a pty or for LCDd, so a few more workers keep the cores busy."""
    return None if "PYTEST_XDIST_AUTO_NUM_WORKERS" in os.environ else (os.cpu_count() or 1) + 2


def pytest_configure(config):
    # The slow tests stand together, so a worker that has run out must take over some of them.
    if config.getoption("dist", None) == "load":
        config.option.dist = "worksteal"


@pytest.fixture(autouse=True)
def _stop_links_left_open():
    """Their threads would go on polling, and change the switch interval, during later tests."""
    yield
    for thread in list(link_thread._threads.values()):
        for client in list(thread._clients):
            with suppress(Error):
                thread.remove(client, lambda: None)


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
