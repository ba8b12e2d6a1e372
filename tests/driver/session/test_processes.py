"""Programs that fork or end in their own way, on a real pty. They are in the folder `programs`."""

import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from luma_noritake.models import GU128X18F
from luma_noritake.simulator.pty_server import PtyServer
from tests.support import assert_shows, noise

PROGRAMS = Path(__file__).with_name("programs")
LAST = noise((128, 18))


@pytest.fixture
def server():
    with PtyServer(GU128X18F) as server:
        yield server


def run(program, *arguments):
    """Return what the program prints. The pipes stay open, so this waits for a daemon too."""
    command = [sys.executable, "-W", "ignore", PROGRAMS / program, *arguments]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


@pytest.mark.parametrize(
    "case",
    [
        "a_child_only_exits",
        "a_child_exits_in_mid_frame",
        "a_daemon_whose_parent_ends_first",
        "a_daemon_whose_parent_ends_later",
        "a_daemon_closes_the_device_and_opens_it_again",
        "the_parent_takes_the_device_back",
        "a_worker_draws_on_its_parents_device",
        "a_worker_makes_its_own_device",
        "a_worker_draws_from_a_thread",
        "a_worker_is_started_in_a_batch",
        "the_port_is_opened_again_while_a_worker_lives",
        "the_port_is_opened_again_after_a_worker_has_had_it",
        "cleanup_is_replaced_by_a_function_with_an_argument",
        "cleanup_is_replaced_by_a_function_without_one",
        "an_exit_handler_makes_the_device",
    ],
)
def test_the_last_frame_stays(case, server):
    run("endings.py", server.port, case)
    assert_shows(server, LAST)
    assert server.eeprom_writes == 0


@pytest.mark.parametrize(
    "case", ["a_worker_is_started_in_a_recording", "a_child_goes_on_through_a_recording"]
)
def test_a_recording_stays_with_the_parent(case, server):
    run("endings.py", server.port, case)
    assert_shows(server, LAST)
    assert server.eeprom_writes == 1


def test_without_persist_the_parent_blanks_what_its_worker_drew(server):
    run("endings.py", server.port, "a_worker_draws_without_persist")
    assert_shows(server, Image.new("1", (128, 18)))
    assert server.eeprom_writes == 0


def test_under_gevent_ctrl_c_in_a_background_frame_reaches_the_program(server):
    run("ctrl_c_under_gevent.py", server.port)
    assert_shows(server, LAST)
    assert server.eeprom_writes == 0


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_a_worker_that_imports_the_program_again_leaves_its_device_alone(method, server):
    output = run("worker_with_a_busy_port.py", server.port, method)
    assert output.startswith("1\nThis worker process has only a copy of the device")
    assert_shows(server, LAST)


@pytest.mark.parametrize("bus", ["uart", "own"])
def test_such_a_worker_opens_the_bus_when_it_first_draws(bus, server):
    assert run("worker_with_a_free_port.py", server.port, bus) == f"{bus == 'uart'}\n"
    assert_shows(server, LAST)
    assert server.brightness == 1
