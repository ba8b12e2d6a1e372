"""Keeps a program's busy threads from delaying the link's thread."""

import math
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

#: How often Python switches threads while we send. With a much shorter interval, the threads would
#: spend most of their time passing the global interpreter lock (GIL) to and fro.
_SWITCH_SECONDS = 50e-6


class _Shortening:
    """Counts the users of the short switch interval, which is global to the interpreter."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.users = 0
        #: The program's own interval, while ours is in force.
        self.usual: float | None = None

    def restore(self) -> None:
        is_still_ours = math.isclose(sys.getswitchinterval(), _SWITCH_SECONDS, abs_tol=1.5e-6)
        if self.usual is not None and is_still_ours:
            # Python rounds down to a whole microsecond. Without the half, every restore would
            # shorten the program's interval.
            sys.setswitchinterval(self.usual + 0.5e-6)
        self.usual = None


_shortening = _Shortening()


@contextmanager
def prompt_switching() -> Iterator[None]:
    """Shorten Python's switch interval for the length of a ``with`` block.

    Python usually lets a busy thread run for 5 ms after each of our sleeps, which slows a frame.
    An interval that the program sets meanwhile is left as it is.
    """
    shortening = _shortening
    try:
        with shortening.lock:
            shortening.users += 1
            if shortening.users == 1 and sys.getswitchinterval() > _SWITCH_SECONDS:
                shortening.usual = sys.getswitchinterval()
                sys.setswitchinterval(_SWITCH_SECONDS)
        yield
    finally:
        with shortening.lock:
            shortening.users -= 1
            if not shortening.users:
                shortening.restore()


def wake_on_time() -> None:
    """Have Linux end this thread's timed waits when they are due, and not up to 50 µs later.

    That includes the wait for the GIL, which follows every call to the kernel.
    """
    with suppress(OSError):
        thread = os.path.basename(os.readlink("/proc/thread-self"))
        with open(f"/proc/{thread}/timerslack_ns", "wb", buffering=0) as slack:
            slack.write(b"1000")


def restore_after_fork() -> None:
    """Restore the switch interval in a forked child, where the link's threads are gone."""
    global _shortening
    _shortening.restore()
    _shortening = _Shortening()
