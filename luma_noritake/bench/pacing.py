"""How near to the module's limit the host can pace a bus."""

import time
from typing import NamedTuple

from rich.console import Console

from luma_noritake.bench import scenes
from luma_noritake.bench.scenes import Frames
from luma_noritake.bench.speed import Setup
from luma_noritake.device import Device
from luma_noritake.models import Bus
from luma_noritake.simulator import create_module

_PACED_FRAMES = 5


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


def report(console: Console, setup: Setup) -> None:
    model = setup.kind.model
    if model.buses == (Bus.UART,):
        console.print(f"The {model.name} has only a UART, whose wire paces it.")
        return
    with console.status("Sending full frames on the real clock"):
        paced = pacing(setup.kind, scenes.built_in(model.size)["noise"][:_PACED_FRAMES])
    console.print(f"{model.name} on a bus with no busy line, paced by the real clock:")
    console.print(f"  A full frame:        {paced.taken * 1e3:.1f} ms")
    console.print(f"  The module's limit:  {paced.limit * 1e3:.1f} ms")
    console.print(f"  Frame / limit:       {paced.taken / paced.limit:.2f}")
    console.print(f"  Bytes sent early:    {paced.early}")
    console.print(f"  Share of one core:   {paced.cpu_share:.0%}")
