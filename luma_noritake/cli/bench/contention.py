"""How much longer a frame takes beside a thread that computes.

Every call to the kernel hands Python's lock to that thread, so here the calls are real ones.
"""

import os
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from statistics import median
from typing import NamedTuple

from rich.console import Console
from rich.table import Table

from luma_noritake.cli.bench import scenes
from luma_noritake.cli.bench.kernel import Kernel
from luma_noritake.cli.bench.pacing import Wiring
from luma_noritake.cli.bench.scenes import Frames
from luma_noritake.cli.bench.speed import Setup
from luma_noritake.device import Device
from luma_noritake.interface.spi import REVERSED_BITS
from luma_noritake.models import Bus, Model
from luma_noritake.simulator import create_module

_FRAMES = 3


class Contention(NamedTuple):
    #: The median frame's seconds.
    alone: float
    beside: float
    #: Bytes, of all the frames, that the module dropped.
    early: int


class _BlockingKernel(Kernel):
    """Its calls let other threads run, and last as long as their bytes. A module is on the bus."""

    def __init__(self, model: Model, wiring: Wiring) -> None:
        super().__init__()
        self._module = create_module(model, wiring.bus, baudrate=wiring.baudrate)
        self._lsb_first = wiring.bus is Bus.SPI and model.spi_lsb_first
        self._delivered = 0

    def call(self) -> None:
        os.access(os.devnull, os.F_OK)

    def transfer(self, data: Sequence[int], byte_time: float, gaps: Sequence[float] = (0,)) -> None:
        jumped = self._jumped
        super().transfer(data, byte_time, gaps)
        if self.skips_sleeps or not byte_time:
            self.call()
        else:
            seconds, self._jumped = self._jumped - jumped, jumped
            time.sleep(seconds)

    def busy(self) -> bool:
        self.deliver()
        busy = self._module.busy(self.now())
        self.call()
        return busy

    def deliver(self) -> int:
        """Give the module the bytes so far. Returns how many it has dropped."""
        for byte, began, ended in self.bytes[self._delivered :]:
            self._module.receive(REVERSED_BITS[byte] if self._lsb_first else byte, ended, began)
        self._delivered = len(self.bytes)
        return self._module.overruns


@contextmanager
def _computing() -> Iterator[None]:
    done = threading.Event()

    def compute() -> None:
        while not done.is_set():
            sum(range(200))

    thread = threading.Thread(target=compute)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def contention(
    kind: type[Device], frames: Frames, wiring: Wiring, busy: bool, background: bool
) -> Contention:
    """Send every other frame beside a thread that computes."""
    kernel = _BlockingKernel(kind.model, wiring)
    interface = kernel.open(*wiring)
    if busy:
        interface.has_busy = True
        interface.busy = kernel.busy  # type: ignore[method-assign]
    seconds: tuple[list[float], list[float]] = [], []
    with kind(interface, verify=False, background=background) as device:
        kernel.skips_sleeps = False
        for place, frame in enumerate(frames):
            with _computing() if place % 2 else nullcontext():
                started = time.perf_counter()
                device.display(frame)
                device.flush()
                seconds[place % 2].append(time.perf_counter() - started)
        kernel.skips_sleeps = True
    return Contention(median(seconds[0]), median(seconds[1]), kernel.deliver())


def report(console: Console, setup: Setup) -> None:
    model = setup.kind.model
    frames = scenes.built_in(model.size)["noise"][: 2 * _FRAMES]
    links = [(bus, False) for bus in model.buses] + [(Bus.SPI, True)] * (Bus.SPI in model.buses)
    table = Table("Bus", box=None, pad_edge=False)
    for heading in ("Alone ms", "Beside/alone", "In background", "Early"):
        table.add_column(heading, justify="right")
    with console.status("Sending full frames beside a thread that computes"):
        for bus, busy in links:
            wiring = Wiring(bus, setup.baudrate or model.default_baudrate)
            modes = [contention(setup.kind, frames, wiring, busy, on) for on in (False, True)]
            table.add_row(
                str(wiring) + ", busy line" * busy,
                f"{modes[0].alone * 1e3:.0f}",
                *(f"{mode.beside / mode.alone:.2f}" for mode in modes),
                str(sum(mode.early for mode in modes)),
            )
    console.print(f"\nA full frame to the {model.name} beside a thread that computes:")
    console.print(table)
