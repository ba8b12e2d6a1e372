"""What the host adds: the precision of its pacing, the price of verification, and its memory."""

import gc
import time
import tracemalloc
from collections.abc import Iterable
from itertools import cycle, islice
from typing import NamedTuple

from luma_noritake.bench.scenes import Frames
from luma_noritake.bench.speed import Setup, link_time
from luma_noritake.device import Device
from luma_noritake.models import Bus
from luma_noritake.simulator import create_module

#: Verification is rare, so it takes this many seconds of link time to show its share.
_VERIFY_SECONDS = 15
_CHECKPOINTS = 10


class Pacing(NamedTuple):
    #: The median frame's seconds on the real clock, and the least that the module would allow it.
    taken: float
    limit: float
    #: The share of one core, from 0 to 1.
    cpu_share: float
    #: Bytes, of all the frames, that the module would have dropped.
    early: int


class _StampingBus:
    """A bus that takes no time and has no busy line, so only the clock paces it."""

    def __init__(self) -> None:
        self.sent = bytearray()
        self.times: list[float] = []

    def data(self, data: list[int]) -> None:
        now = time.perf_counter()
        self.sent += bytes(data)
        self.times += [now] * len(data)

    def cleanup(self) -> None:
        pass


def pacing(kind: type[Device], frames: Frames) -> Pacing:
    """Send frames on the real clock, then hold each byte's time against a simulated module."""
    bus = _StampingBus()
    spans = []
    with kind(bus, verify=False) as device:
        started, started_cpu = time.perf_counter(), time.process_time()
        for frame in frames:
            first, start = len(bus.sent), time.perf_counter()
            device.display(frame)
            device.flush()
            spans.append((time.perf_counter() - start, first, len(bus.sent)))
        share = (time.process_time() - started_cpu) / (time.perf_counter() - started)
    module = create_module(kind.model, Bus.SPI)
    waits = []
    for byte, at in zip(bus.sent, bus.times, strict=True):
        module.receive(byte, at)
        waits.append(module.ready_at - at)
    taken, first, end = sorted(spans)[len(spans) // 2]
    return Pacing(taken, sum(waits[first:end]), share, module.overruns)


def verify_share(setup: Setup, frames: Frames) -> float | None:
    """The link time that verification adds, as a fraction. None if nothing moves."""
    each = link_time(setup, setup.simulator(), frames, verify=False)
    if not each:
        return None
    played = list(islice(cycle(frames), max(round(_VERIFY_SECONDS / each), len(frames))))
    verified, plain = (link_time(setup, setup.simulator(), played, on) for on in (True, False))
    return verified / plain - 1


def memory(setup: Setup, scenes: Iterable[Frames], count: int) -> list[tuple[int, int]]:
    """At ten points among ``count`` background frames: the frames so far, and the bytes held."""
    frames = cycle([frame for scene in scenes for frame in scene])
    step = max(count // _CHECKPOINTS, 1)
    readings = []
    tracemalloc.start()
    try:
        with setup.kind(setup.simulator(), background=True) as device:
            for checkpoint in range(1, _CHECKPOINTS + 1):
                for frame in islice(frames, step):
                    device.display(frame)
                device.flush()
                gc.collect()
                readings.append((checkpoint * step, tracemalloc.get_traced_memory()[0]))
    finally:
        tracemalloc.stop()
    return readings
