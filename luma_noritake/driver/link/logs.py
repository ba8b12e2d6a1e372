"""Keeps log handlers off the link's thread, since a caller may hold one's lock while it waits."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from luma_noritake.errors import log


class _Diversion(threading.local):
    #: Gets this thread's records in place of the handlers.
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
