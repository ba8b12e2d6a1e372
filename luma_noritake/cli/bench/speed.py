"""Measures a scene's link time and CPU time, for our driver and for the baselines.

A scene is a list of frames, and its link time is how long they take to send. The baselines are the
simpler ways of sending them in baselines.py.
"""

import statistics
import time
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from luma.core.error import DeviceDisplayModeError
from luma.core.interface.serial import noop
from PIL import Image

from luma_noritake.cli.bench import baselines
from luma_noritake.cli.bench.scenes import Frames
from luma_noritake.cli.bench.steadiness import SampledSimulator, Steadiness, watch
from luma_noritake.device import Device
from luma_noritake.models import Bus

#: The least CPU seconds in a sample: more than a tick of Windows' clock, which is the coarsest.
_SHORTEST_SAMPLE = 0.02
_SAMPLES = 3


@dataclass(frozen=True)
class Setup:
    """The device class and the link that are being measured."""

    kind: type[Device]
    bus: Bus = Bus.UART
    baudrate: int | None = None
    buffered: bool = False

    def simulator(self) -> SampledSimulator:
        return SampledSimulator(
            bus=self.bus, baudrate=self.baudrate, buffered=self.buffered, record=False
        )

    def __str__(self) -> str:
        baudrate = self.baudrate or self.kind.model.default_baudrate
        link = f"at {baudrate} baud" if self.bus is Bus.UART else f"on {self.bus.value} at 100 kHz"
        return f"{self.kind.model.name} {link}{', buffer on' if self.buffered else ''}"


@dataclass(frozen=True)
class Result:
    """A scene's mean seconds per frame, not counting its first frame."""

    link: float
    #: By the names in ``baselines.METHODS``.
    baselines: dict[str, float]
    cpu: float
    #: None without luma.oled, or for a size that the ssd1306 lacks.
    oled_cpu: float | None

    def lead(self, method: str) -> float:
        """How many times faster our link time is than that of a baseline method."""
        return self.baselines[method] / self.link


def measure(setup: Setup, frames: Frames) -> Result:
    model = setup.kind.model
    simulator = setup.simulator()
    link = link_time(setup, simulator, frames, verify=False)
    others = {
        method: baselines.link_time(method, model, frames, simulator)
        for method in baselines.METHODS
    }
    return Result(link, others, *cpu_times(setup.kind, frames))


def link_time(setup: Setup, simulator: SampledSimulator, frames: Frames, verify: bool) -> float:
    with setup.kind(simulator, verify=verify) as device:
        device.display(frames[0])
        start = simulator.elapsed
        for frame in frames[1:]:
            device.display(frame)
        return (simulator.elapsed - start) / (len(frames) - 1)


def steadiness(setup: Setup, frames: Frames) -> Steadiness:
    simulator = setup.simulator()
    with setup.kind(simulator, verify=False) as device:
        return watch(device, simulator, frames)


def cpu_times(kind: type[Device], frames: Frames) -> tuple[float, float | None]:
    """Return the CPU seconds per frame of our device and of an ssd1306, both on luma's ``noop``.

    Their samples alternate, so that other load on the machine affects both alike.
    """
    ours, theirs = [], []
    with kind(noop(), verify=False) as device, warnings.catch_warnings():
        # luma.oled reads pixels by a call that Pillow has deprecated.
        warnings.simplefilter("ignore", DeprecationWarning)
        oled = _ssd1306(kind.model.size)
        for _ in range(_SAMPLES):
            ours.append(_sample(device.display, frames))
            if oled:
                theirs.append(_sample(oled.display, frames))
    return min(ours), min(theirs, default=None)


def total_cpu_times(kind: type[Device], scenes: Iterable[Frames]) -> tuple[float, float]:
    """Return our CPU seconds and the ssd1306's for all scenes, without their first frames."""
    ours = theirs = 0.0
    for frames in scenes:
        cpu, oled_cpu = cpu_times(kind, frames)
        ours += cpu * (len(frames) - 1)
        theirs += (oled_cpu or 0) * (len(frames) - 1)
    return ours, theirs


def summary(results: Iterable[Result]) -> Result | None:
    """The geometric means over the scenes in which anything moves."""
    moving = [result for result in results if result.link]
    if not moving:
        return None
    mean = statistics.geometric_mean
    oled = [result.oled_cpu for result in moving if result.oled_cpu]
    return Result(
        mean(result.link for result in moving),
        {name: mean(result.baselines[name] for result in moving) for name in baselines.METHODS},
        mean(result.cpu for result in moving),
        mean(oled) if oled else None,
    )


def _sample(display: Callable[[Image.Image], object], frames: Frames) -> float:
    rest = frames[1:]
    spent, count = 0.0, 0
    while spent < _SHORTEST_SAMPLE:
        display(frames[0])
        start = time.process_time()
        for frame in rest:
            display(frame)
        spent += time.process_time() - start
        count += len(rest)
    return spent / count


def _ssd1306(size: tuple[int, int]) -> Any:
    try:
        from luma.oled.device import ssd1306

        return ssd1306(noop(), *size)
    except (ImportError, DeviceDisplayModeError):
        return None
