"""What keeps a thread that computes from slowing a frame. The benchmark has the times."""

import os
import sys
import threading
from pathlib import Path

import pytest

from luma_noritake.cli.bench import contention, pacing
from luma_noritake.device import gu128x64d, gw128x32c
from luma_noritake.models import Bus
from luma_noritake.registry import find_device
from tests.support import noise, scene


def during_a_frame(start, look, **options):
    device, simulator = start(gu128x64d, {"bus": "i2c"}, **options)
    write, seen = simulator.write, set()
    simulator.write = lambda data: (seen.add(look()), write(data))
    device.display(scene(device.size))
    device.flush()
    simulator.write = write
    return seen


@pytest.mark.parametrize("background", [False, True])
def test_threads_switch_promptly_while_any_frame_is_sent(background, start):
    assert max(during_a_frame(start, sys.getswitchinterval, background=background)) < 100e-6


@pytest.mark.skipif(not os.path.exists("/proc/self/timerslack_ns"), reason="needs Linux")
def test_only_the_links_thread_has_its_timers_tightened(start):
    def slack():
        return int(Path(f"/proc/{threading.get_native_id()}/timerslack_ns").read_text())

    usual = slack()
    assert during_a_frame(start, slack) == {1000}
    assert slack() == usual


def test_a_byte_for_the_series_parallel_port_takes_two_calls():
    kind = find_device("GU140X16G-7000")
    paced = pacing.pacing(kind, [noise(kind.model.size)], pacing.Wiring(Bus.PARALLEL, 38400), False)
    assert (paced.calls / 280, paced.early) == (pytest.approx(2, rel=0.1), 0)


@pytest.mark.parametrize("busy", [False, True])
def test_no_byte_is_early_beside_a_thread_that_computes(busy):
    frames = [scene(gw128x32c.model.size, seed) for seed in (1, 2)]
    assert (
        contention.contention(gw128x32c, frames, pacing.Wiring(Bus.SPI, 19200), busy, True).early
        == 0
    )
