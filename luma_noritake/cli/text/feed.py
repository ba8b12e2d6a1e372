"""The text to show. A thread reads the pipe, so that the slow link never holds its writer up."""

import math
import os
import threading
import time

from luma_noritake.cli.text.transcript import MOST_LINES, Transcript
from luma_noritake.errors import Error

#: Lines that follow each other more closely than this were written together.
_PAUSE_SECONDS = 0.1
_WAIT_SECONDS = 0.5
#: Once the input has ended, an unplugged adapter is waited for only so long.
_PATIENCE_SECONDS = 10


class Feed:
    """:param source: The whole text, or a file descriptor to read it from."""

    def __init__(self, source: str | int) -> None:
        self._transcript = Transcript()
        self._lock, self._news = threading.Lock(), threading.Event()
        self._message_start = 0
        self._end = math.inf
        self._failure: OSError | None = None
        if isinstance(source, int):
            threading.Thread(target=self._read, args=[source], daemon=True).start()
        else:
            start = "\n".join(source.split("\n")[:MOST_LINES])
            # The byte-order mark leaves no doubt about the encoding.
            self._transcript.add(f"\ufeff{start}\n".encode(errors="surrogateescape"))
            self._end = time.monotonic()

    @property
    def ended(self) -> bool:
        if self._failure:
            raise Error(f"Cannot read the input: {self._failure.strerror}. Pipe text into it.")
        return self._end < math.inf

    def is_long_over(self) -> bool:
        return time.monotonic() > self._end + _PATIENCE_SECONDS

    def lines(self) -> list[str]:
        with self._lock:
            return self._transcript.lines()

    def newest_message(self) -> list[str]:
        """The last lines that were written together."""
        with self._lock:
            return self._transcript.lines(since=self._message_start)

    def wait(self) -> None:
        """Return when there is news, or after a moment without."""
        self._news.wait(_WAIT_SECONDS)
        self._news.clear()

    def wait_for_message(self) -> None:
        """As ``wait``, and then let the lines that belong with the news arrive."""
        self.wait()
        if not self.ended:
            time.sleep(_PAUSE_SECONDS)

    def _read(self, descriptor: int) -> None:
        heard = -math.inf
        try:
            # Unbuffered, since Python cannot exit while a thread holds sys.stdin's lock.
            while data := os.read(descriptor, 1 << 16):
                with self._lock:
                    if time.monotonic() > heard + _PAUSE_SECONDS and data.strip():
                        self._message_start = self._transcript.count
                    self._transcript.add(data)
                heard = time.monotonic()
                self._news.set()
            with self._lock:
                self._transcript.add(b"")
        except OSError as error:
            self._failure = error
        finally:
            self._end = time.monotonic()
            self._news.set()
