"""Keeps log handlers from running on the link's thread.

A handler that draws on the display holds its own lock while it waits for that thread, so the thread
must never need the lock. Its records are passed to the waiting caller, or to a new thread.
"""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from luma_noritake.errors import log


class _Diversion(threading.local):
    #: If set, this function receives the thread's records, and the handlers do not.
    take: Callable[[logging.LogRecord], None] | None = None

    def filter(self, record: logging.LogRecord) -> bool:
        if self.take:
            self.take(record)
        return self.take is None


diversion = _Diversion()
log.addFilter(diversion)


def log_from_new_thread(records: list[logging.LogRecord]) -> None:
    # No thread can start while Python exits.
    with suppress(RuntimeError):
        threading.Thread(target=lambda: [*map(log.handle, records)]).start()
