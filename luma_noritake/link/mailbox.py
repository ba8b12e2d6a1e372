"""A queue between threads that a signal handler may use at any moment.

``queue.Queue`` takes a lock, which a handler could find held by the thread that it interrupted.
``queue.SimpleQueue`` takes none, but before Python 3.13 its ``get`` waits for ever if the timeout
runs out at the wrong moment.
"""

import threading
import time
from collections import deque
from typing import Generic, TypeVar

_Item = TypeVar("_Item")


class Mailbox(Generic[_Item]):
    def __init__(self, most: int | None = None) -> None:
        """Beyond ``most`` items, the oldest is dropped."""
        self._items: deque[_Item] = deque(maxlen=most)
        #: Nobody owns this. A reader waits to acquire it, and a writer releases it.
        self._bell = threading.Lock()
        self._bell.acquire()

    def __bool__(self) -> bool:
        return bool(self._items)

    def put(self, item: _Item) -> None:
        self._items.append(item)
        try:  # noqa: SIM105, since suppress() would add to the cost of every call.
            self._bell.release()
        except RuntimeError:
            pass  # It has been rung already.

    def get(self, timeout: float | None) -> _Item | None:
        """The oldest item, or None after so many seconds."""
        deadline = time.monotonic() + (timeout or 0)
        while True:
            try:
                return self._items.popleft()
            except IndexError:
                left = -1 if timeout is None else max(deadline - time.monotonic(), 0)
            if not self._bell.acquire(timeout=left):
                return None
