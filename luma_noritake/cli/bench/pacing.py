"""Measures how close to the module's top speed the host sends on each bus, and the CPU cost.

Pacing is the waiting between bytes that keeps the module from losing any. No hardware is used: the
real interface classes run on the fake kernel in kernel.py.
"""

import time
from collections.abc import Iterator
from typing import NamedTuple

from rich.console import Console
from rich.table import Table

from luma_noritake.cli.bench import scenes
from luma_noritake.cli.bench.kernel import Kernel
from luma_noritake.cli.bench.scenes import Frames
from luma_noritake.cli.bench.speed import Setup
from luma_noritake.device import Device
from luma_noritake.driver.link.spacing import fixed_buffer, lead
from luma_noritake.interface.spi import REVERSED_BITS
from luma_noritake.models import Bus, Model
from luma_noritake.simulator import create_module
from luma_noritake.simulator.module import Module

_PACED_FRAMES = 3
_NAMES = {Bus.UART: "UART", Bus.SPI: "SPI", Bus.I2C: "I2C", Bus.PARALLEL: "parallel"}


class Wiring(NamedTuple):
    bus: Bus
    baudrate: int
    buffered: bool = False
    #: Whether SPI can send a run of bytes, with pauses between them, in one call to the kernel.
    runs: bool = True

    def __str__(self) -> str:
        rate = f" {self.baudrate}" * (self.bus is Bus.UART)
        return _NAMES[self.bus] + rate + ", buffer" * self.buffered + ", no runs" * (not self.runs)


class Pacing(NamedTuple):
    """The measurements of the frame that took the median time."""

    #: The seconds that the frame took, and the least that the module and the wire would allow.
    taken: float
    limit: float
    #: The number of calls to the bus's kernel driver, and the number of sleeps.
    calls: int
    sleeps: int
    cpu_seconds: float
    #: The bytes that the module would have dropped for coming too early, over all the frames.
    early: int


def wirings(model: Model, baudrate: int | None = None) -> Iterator[Wiring]:
    """Yield each way to connect the model without a busy line, with and without its buffer."""
    rate = baudrate or model.default_baudrate
    for bus in model.buses:
        yield Wiring(bus, rate)
        if bus is Bus.SPI:
            yield Wiring(bus, rate, runs=False)
        if model.optional_buffer and bus is not Bus.PARALLEL:
            yield Wiring(bus, baudrate or max(model.baudrates), buffered=True)


def pacing(kind: type[Device], frames: Frames, wiring: Wiring, realtime: bool = True) -> Pacing:
    """Time frames through the real interface, then replay their bytes into a simulated module."""
    kernel, measured = Kernel(), []
    interface = kernel.open(*wiring)
    with kind(interface, verify=False) as device:
        kernel.skips_sleeps = not realtime
        for frame in frames:
            kernel.calls = kernel.sleeps = 0
            first, cpu = len(kernel.bytes), time.process_time()
            device.display(frame)
            device.flush()
            # Time the frame from its first byte, since planning it is not part of pacing.
            taken, cpu = kernel.now() - kernel.bytes[first][1], time.process_time() - cpu
            measured.append((taken, first, len(kernel.bytes), kernel.calls, kernel.sleeps, cpu))
        kernel.skips_sleeps = True
    taken, first, end, calls, sleeps, cpu = sorted(measured)[len(measured) // 2]
    sent = kernel.bytes
    if wiring.bus is Bus.SPI and kind.model.spi_lsb_first:
        sent = [(REVERSED_BITS[byte], began, ended) for byte, began, ended in sent]
    module = _module(kind.model, wiring)
    for byte, began, ended in sent:
        module.receive(byte, ended, started=began)
    waits = _busy_times(_module(kind.model, wiring), [byte for byte, _, _ in sent[:end]])[first:]
    wire = sent[-1][2] - sent[-1][1]
    if wiring.buffered or fixed_buffer(interface, kind.model):
        limit = max(sum(waits), wire * len(waits))
    elif wiring.bus in (Bus.SPI, Bus.PARALLEL):
        # Here the busy time and the byte's own time on the wire cannot overlap.
        limit = sum(wait + interface.byte_time - lead(interface) for wait in waits)
    else:
        limit = sum(max(wait, wire) for wait in waits)
    return Pacing(taken, limit, calls, sleeps, cpu, module.overruns)


def _module(model: Model, wiring: Wiring) -> Module:
    return create_module(model, wiring.bus, baudrate=wiring.baudrate, buffered=wiring.buffered)


def _busy_times(module: Module, data: list[int]) -> list[float]:
    """Feed bytes slowly to a simulated module, and return how long each keeps it busy."""
    waits, at = [], 0.0
    for byte in data:
        module.receive(byte, at)
        waits.append(module.ready_at - at)
        at = module.ready_at + 1e-3
    return waits


def report(console: Console, setup: Setup) -> None:
    model = setup.kind.model
    frames = scenes.built_in(model.size)["noise"][:_PACED_FRAMES]
    table = Table("Bus", box=None, pad_edge=False)
    for heading in ("Limit ms", "Time/limit", "Kernel calls", "Sleeps", "CPU ms", "Early"):
        table.add_column(heading, justify="right")
    with console.status("Sending full frames on the real clock"):
        for wiring in wirings(model, setup.baudrate):
            paced = pacing(setup.kind, frames, wiring)
            table.add_row(
                str(wiring),
                f"{paced.limit * 1e3:.0f}",
                f"{paced.taken / paced.limit:.2f}",
                str(paced.calls),
                str(paced.sleeps),
                f"{paced.cpu_seconds * 1e3:.1f}",
                str(paced.early),
            )
    console.print(f"A full frame to the {model.name} with no busy line, on a fake kernel:")
    console.print(table)
