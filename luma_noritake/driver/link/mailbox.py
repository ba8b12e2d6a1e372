"""A queue and a wakeup between threads, which a signal handler may use at any moment.

``queue.Queue`` takes a lock, which a handler could find held by the thread that it interrupted.
``queue.SimpleQueue`` takes none, but before Python 3.13 its ``get`` waits for ever if the timeout
runs out at the wrong moment.
"""

import os
import select
import threading
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Generic, TypeVar

_Item = TypeVar("_Item")


class Mailbox(Generic[_Item]):
    def __init__(self, most: int | None = None) -> None:
        """If more than ``most`` items are waiting, the oldest is dropped."""
        self._items: deque[_Item] = deque(maxlen=most)
        #: A lock used as a signal: a reader waits to acquire it, and any writer releases it.
        self._signal = threading.Lock()
        self._signal.acquire()

    def __bool__(self) -> bool:
        return bool(self._items)

    def put(self, item: _Item) -> None:
        self._items.append(item)
        try:  # noqa: SIM105, since suppress() would add to the cost of every call.
            self._signal.release()
        except RuntimeError:
            pass  # It has been released already.

    def get(self, timeout: float | None) -> _Item | None:
        """Remove and return the oldest item, or return None after ``timeout`` seconds."""
        deadline = time.monotonic() + (timeout or 0)
        while True:
            try:
                return self._items.popleft()
            except IndexError:
                left = -1 if timeout is None else max(deadline - time.monotonic(), 0)
            if not self._signal.acquire(timeout=left):
                return None


class Wakeup:
    """Wakes one thread from a wait for input. Any thread or signal handler may set it."""

    def __init__(self) -> None:
        self._pending: Mailbox[None] = Mailbox(1)
        #: Made by the first wait for input, since ``select`` cannot wait for a lock.
        self._pipe: _Pipe | None = None

    def set(self) -> None:
        self._pending.put(None)
        if pipe := self._pipe:
            with suppress(BlockingIOError):
                os.write(pipe.write_end, b"!")

    def wait(self, timeout: float | None, descriptors: Sequence[int]) -> None:
        """Wait until ``set`` is called, a file descriptor is readable, or the time is up."""
        if not descriptors:
            self._pending.get(timeout)
            return
        pipe = self._pipe = self._pipe or _Pipe()
        if not self._pending:
            select.select([pipe.read_end, *descriptors], [], [], timeout)
        with suppress(BlockingIOError):
            os.read(pipe.read_end, 0x10000)
        self._pending.get(0)

    def close(self) -> None:
        self._pipe = None


class _Pipe:
    """A pipe that closes only when freed, so a late ``set`` cannot hit a reused descriptor."""

    def __init__(self) -> None:
        self._close = os.close
        self.read_end, self.write_end = self._ends = os.pipe()
        for end in self._ends:
            os.set_blocking(end, False)

    def __del__(self) -> None:
        for end in getattr(self, "_ends", ()):
            self._close(end)
