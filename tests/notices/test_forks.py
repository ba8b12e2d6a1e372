"""Notices while a forked worker draws, on a real pty."""

import multiprocessing
import os
from contextlib import contextmanager

import pytest
from PIL import Image

from luma_noritake.device import gu96x8m, gu128x18f, gw128x32c
from luma_noritake.driver.link import shared_notice
from luma_noritake.interface import uart
from luma_noritake.notices import send, share
from luma_noritake.simulator.pty_server import PtyServer
from tests.support import assert_shows, eventually, scene

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork"),
    pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning"),
]
LONG = 3600
#: The seeds of the pictures.
PARENTS, WORKERS, WORKERS_NEXT, NOTICE = range(4)


class Rig:
    def __init__(self, device, server, path):
        self.device, self.server, self.path = device, server, path

    def draw(self, seed):
        self.device.display(scene(self.device.size, seed))
        self.device.flush()
        return self.device.counters

    def clean_up(self):
        self.device.cleanup()

    def share(self):
        share(self.device, self.path)

    def send_notice(self):
        send(self.path, scene(self.device.size, NOTICE), LONG)

    def end_notice(self):
        send(self.path, Image.new("1", (1, 1)), 0)

    def assert_shows(self, seed):
        assert_shows(self.server, scene(self.device.size, seed))

    def await_picture(self, seed):
        picture = scene(self.device.size, seed).tobytes()
        eventually(lambda: self.server.image.tobytes() == picture)

    @contextmanager
    def worker(self):
        """Gives a function that calls the rig's methods in a child, which is killed at the end."""
        forking = multiprocessing.get_context("fork")
        here, there = forking.Pipe()

        def serve():
            while True:
                name, arguments = there.recv()
                there.send(getattr(self, name)(*arguments))

        def call(name, *arguments):
            here.send((name, arguments))
            assert here.poll(30)
            return here.recv()

        process = forking.Process(target=serve)
        process.start()
        try:
            yield call
        finally:
            process.kill()
            process.join()


@pytest.fixture
def rig(request, path, monkeypatch):
    monkeypatch.setattr(shared_notice, "_SECONDS_TO_REMOVE", LONG)
    kind, background = getattr(request, "param", (gu128x18f, False))
    with PtyServer(kind.model) as server, kind(uart(server.port), background=background) as device:
        rig = Rig(device, server, path)
        rig.draw(PARENTS)
        yield rig
        assert server.eeprom_writes == 0


@pytest.mark.parametrize(
    "rig",
    [(gu128x18f, False), (gu128x18f, True), (gw128x32c, False), (gu96x8m, False)],
    indirect=True,
)
def test_a_worker_draws_under_a_notice_and_its_newest_picture_returns(rig):
    rig.share()
    with rig.worker() as in_worker:
        before = in_worker("draw", WORKERS)
        rig.send_notice()
        after = in_worker("draw", WORKERS_NEXT)
        rig.assert_shows(NOTICE)
        assert after.recoveries == before.recoveries, "a recovery makes the notice blink"
        rig.end_notice()
        rig.await_picture(WORKERS_NEXT)


def test_an_idle_workers_picture_returns_and_the_parents_is_not_seen(rig):
    rig.share()
    with rig.worker() as in_worker:
        in_worker("draw", WORKERS)
        rig.send_notice()
        rig.assert_shows(NOTICE)
        sent = rig.device.counters.bytes
        rig.end_notice()
        rig.await_picture(WORKERS)
        assert rig.device.counters.bytes == sent


def test_a_notice_outlasts_a_fork_and_both_processes_drawing(rig):
    rig.share()
    rig.send_notice()
    with rig.worker() as in_worker:
        in_worker("draw", WORKERS)
        rig.assert_shows(NOTICE)
        rig.draw(PARENTS)
        rig.assert_shows(NOTICE)
        rig.end_notice()
        rig.assert_shows(PARENTS)


def test_the_end_of_a_notice_is_not_left_to_a_worker_that_has_died(rig):
    rig.share()
    with rig.worker() as in_worker:
        in_worker("draw", WORKERS)
        rig.send_notice()
    rig.end_notice()
    rig.assert_shows(PARENTS)


def test_nor_is_it_left_for_ever_to_a_worker_that_has_cleaned_up(rig, monkeypatch):
    monkeypatch.setattr(shared_notice, "_SECONDS_TO_REMOVE", 1)
    rig.share()
    with rig.worker() as in_worker:
        in_worker("draw", WORKERS)
        in_worker("clean_up")
        rig.send_notice()
        rig.end_notice()
        rig.await_picture(PARENTS)


def test_a_notice_ends_when_the_process_that_shows_it_dies(rig):
    with rig.worker() as in_worker:
        in_worker("share")
        rig.send_notice()
        rig.draw(PARENTS)
        rig.assert_shows(NOTICE)
    rig.await_picture(PARENTS)
