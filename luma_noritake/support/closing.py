"""Tracks the device cleanups in progress. A cleanup must not be interrupted, unless it is stuck.

``options/stopping.py`` waits for them before it ends a program, as it does for ``--stop-after``.
"""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

from luma_noritake.errors import log

#: A cleanup that takes longer than this is taken to be stuck. The slowest real cleanup writes a GIF
#: of 3000 frames. That can take over half a minute on a desktop, and many times that on a slow Pi.
_LONGEST_WAIT_SECONDS = 3600

#: The process ID of each cleanup in progress, so that a forked child does not wait for its
#: parent's. A lock could deadlock here, since a cleanup may run in a signal handler or a finaliser.
_under_way: list[int] = []


@contextmanager
def cleaning_up() -> Iterator[None]:
    """Make `wait_for_cleanups` wait until this block has ended."""
    process = os.getpid()
    _under_way.append(process)
    try:
        yield
    finally:
        _under_way.remove(process)


def wait_for_cleanups() -> None:
    """Wait until this process has no cleanup in progress, or give up with a warning."""
    deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
    while os.getpid() in _under_way:
        if time.monotonic() >= deadline:
            log.warning("Gave up waiting for the display to close. Its last output may be lost.")
            return
        time.sleep(0.05)
