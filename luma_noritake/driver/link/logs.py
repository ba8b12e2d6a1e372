"""Keeps log handlers from running on the link's thread.

A log handler that draws on the display holds its own lock while it waits for the link's thread. If
that thread called the handler too, the two would deadlock. So the thread's log records are passed
to the waiting caller, or to a new thread.
"""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from luma_noritake.errors import log


class _Diversion(threading.local):
    """A log filter with which a thread can keep its own records from the handlers."""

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
