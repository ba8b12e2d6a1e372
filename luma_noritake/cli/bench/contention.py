"""Measures how much longer a frame takes while another thread is computing.

Every system call releases the GIL, and the other thread may then keep it for a while. So the fake
kernel here, which extends the one in kernel.py, makes a real system call wherever the real
interface would.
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
    #: The median frame's seconds, without and with the computing thread.
    alone: float
    beside: float
    #: The bytes that the module dropped for coming too early, over all the frames.
    early: int


class _BlockingKernel(Kernel):
    """A fake kernel whose calls release the GIL, and block while their bytes are on the wire.

    A simulated module receives the bytes, and drives the busy line.
    """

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
        """Pass new bytes to the module, and return how many bytes it has dropped in all."""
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
    """Time the frames, every second one beside a computing thread. ``busy`` wires a busy line."""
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
