"""Forked processes that share a link, with the kernel's real locks."""

import os
import select
import signal
import threading
from contextlib import contextmanager
from itertools import groupby

import pytest

from luma_noritake import errors
from luma_noritake.device import gu128x18f
from luma_noritake.driver.link import processes
from luma_noritake.driver.link.processes import ProcessLock
from luma_noritake.interface import simulated
from tests.support import eventually, noise

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork"),
    pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning"),
]


@contextmanager
def child(action):
    """Gives the process id. The child is killed when the block ends."""
    if (process := os.fork()) == 0:
        try:
            action()
            signal.pause()
        finally:
            os._exit(0)
    try:
        yield process
    finally:
        os.kill(process, signal.SIGKILL)
        os.waitpid(process, 0)


@pytest.fixture
def pipe():
    ends = os.pipe()
    yield ends
    for end in ends:
        os.close(end)


def has_data(pipe, seconds):
    return bool(select.select([pipe[0]], [], [], seconds)[0])


def test_a_holder_is_never_overtaken_and_its_death_frees_the_lock(pipe, monkeypatch):
    lock = ProcessLock()
    lock.share()
    lock.release()

    def hold():
        lock.process = os.getpid()
        lock.acquire()
        os.write(pipe[1], b"!")

    monkeypatch.setattr(processes, "_LONGEST_WAIT", 0.05)
    with child(hold):
        assert has_data(pipe, 20)
        with pytest.raises(errors.LinkTimeoutError, match="forked process"):
            lock.acquire()
    assert lock.acquire()
    lock.close()


def test_the_waiting_process_goes_next(pipe):
    lock = ProcessLock()
    lock.share()
    take = processes._lock

    def say_when_in_line(file, place, deadline):
        take(file, place, deadline)
        if place == processes._NEXT_IN_LINE:
            os.write(pipe[1], b"!")

    def send_once():
        processes._lock, lock.process = say_when_in_line, os.getpid()
        lock.acquire()
        lock.release()

    with child(send_once):
        assert has_data(pipe, 20)
        lock.release()
        assert lock.acquire(), "the child has not sent"
    lock.close()


def test_a_child_waits_for_the_frame_that_was_under_way_at_the_fork(pipe, tmp_path):
    parent, writing, go = os.getpid(), threading.Event(), threading.Event()
    wire = tmp_path / "wire"

    class Bus:
        def data(self, data):
            if os.getpid() == parent and not go.is_set():
                writing.set()
                assert go.wait(20)
            with wire.open("a") as file:
                file.write("p" if os.getpid() == parent else "c")

        def cleanup(self):
            pass

    def draw():
        device.fill((0, 0, 3, 3))
        os.write(pipe[1], b"!")

    go.set()
    with gu128x18f(Bus(), background=True, persist=True) as device:
        go.clear()
        device.display(noise(device.size))
        assert writing.wait(20)
        with child(draw):
            eventually(lambda: not device._handle.thread.processes.is_claimed_here)
            assert not has_data(pipe, 0.2)
            go.set()
            assert has_data(pipe, 20)
            assert [writer for writer, _ in groupby(wire.read_text())] == ["p", "c"]


@pytest.mark.skipif(not os.path.exists("/proc/self/stat"), reason="needs Linux")
def test_a_child_that_has_ended_gives_up_the_link_before_it_is_collected():
    lock = ProcessLock()
    lock.share()

    def claim_and_end():
        lock.process = os.getpid()
        lock.claim()
        os._exit(0)

    with child(claim_and_end) as process:
        os.waitid(os.P_PID, process, os.WEXITED | os.WNOWAIT)
        assert (lock.is_claimed_here, lock.is_claimed_elsewhere) == (False, False)
    lock.close()


def test_the_bus_is_not_shut_down_under_a_child_that_has_drawn_on_it(pipe):
    cleanups = []
    simulator = simulated()
    simulator.cleanup = lambda: cleanups.append(os.getpid())
    device = gu128x18f(simulator)

    def draw():
        device.fill((0, 0, 3, 3))
        os.write(pipe[1], b"!")

    with child(draw):
        assert has_data(pipe, 20)
        device.cleanup()
    assert cleanups == []
