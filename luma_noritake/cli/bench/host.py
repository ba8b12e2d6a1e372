"""Measures two costs of the driver itself: the link time of verification, and memory.

Verification is the driver's occasional check that the module has received every byte. Link time is
the time spent sending to the module.
"""

import gc
import tracemalloc
from collections.abc import Iterable
from itertools import cycle, islice

from luma_noritake.cli.bench.scenes import Frames
from luma_noritake.cli.bench.speed import Setup, link_time

#: The link time to play each scene for. Verification is rare, so a short run would miss it.
_VERIFY_SECONDS = 15
_CHECKPOINTS = 10


def verify_share(setup: Setup, frames: Frames) -> float | None:
    """The link time that verification adds, as a fraction. None if nothing moves."""
    each = link_time(setup, setup.simulator(), frames, verify=False)
    if not each:
        return None
    played = list(islice(cycle(frames), max(round(_VERIFY_SECONDS / each), len(frames))))
    verified, plain = (link_time(setup, setup.simulator(), played, on) for on in (True, False))
    return verified / plain - 1


def memory(setup: Setup, scenes: Iterable[Frames], count: int) -> list[tuple[int, int]]:
    """Show ``count`` frames in background mode. Return ten readings of (frames, bytes held)."""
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
