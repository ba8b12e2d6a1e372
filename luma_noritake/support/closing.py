"""Tracks the device cleanups in progress, so that the timer that ends a program can wait for them.

A cleanup must not be interrupted.
"""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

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
    while os.getpid() in _under_way:
        time.sleep(0.05)
