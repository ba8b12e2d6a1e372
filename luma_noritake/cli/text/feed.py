"""The text to show. A thread reads the pipe, so that the slow link never delays the writer.

A writer starts a new "screen" by clearing the terminal. The new screen is held back, and the old
one stays, until the writer pauses. The display then changes in one step and does not flicker. A
"message", which is what a ticker scrolls, is a run of lines that were written together.
"""

import math
import os
import threading
import time

from luma_noritake.cli.text.transcript import MOST_LINES, Transcript
from luma_noritake.errors import Error

#: Lines that follow each other more closely than this were written together.
_PAUSE_SECONDS = 0.1
#: A new screen with fewer lines than the old one may not be complete yet, so it is shown only after
#: a pause of this length. Other screens need only ``_PAUSE_SECONDS``.
_SHORT_SCREEN_SECONDS = 0.6
#: No screen is held back for longer than this. An empty screen is held back for all of it.
_LONGEST_HOLD_SECONDS = 1.5
#: The longest single wait for input.
_WAIT_SECONDS = 0.5


class Feed:
    """The lines of a text, or the newest lines of a pipe.

    :param source: The whole text, or a file descriptor to read it from.
    """

    def __init__(self, source: str | int) -> None:
        self._transcript = Transcript()
        self._lock, self._has_input = threading.Lock(), threading.Event()
        #: The number of the newest message's first line.
        self._message_start = 0
        self._last_input_at = -math.inf
        #: The old screen, which stays while the new one is held back.
        self._old_screen: list[str] = []
        self._held_since = self._held_until = -math.inf
        #: Whether the held screen is the first one. That also waits for ``_SHORT_SCREEN_SECONDS``,
        #: since it replaces another command's picture, which may have had more lines.
        self._is_first_screen = False
        self._has_ended = False
        self._failure: OSError | None = None
        self._taken: list[str] = []
        if isinstance(source, int):
            threading.Thread(target=self._read, args=[source], daemon=True).start()
        else:
            start = "\n".join(source.split("\n")[:MOST_LINES])
            # The byte-order mark leaves no doubt about the encoding.
            self._transcript.add(f"\ufeff{start}\n".encode(errors="surrogateescape"))
            self._has_ended = True

    @property
    def ended(self) -> bool:
        """Whether the input has ended. Raises `Error` if it could not be read."""
        if self._failure:
            raise Error(f"Cannot read the input: {self._failure.strerror}. Pipe text into it.")
        return self._has_ended

    def lines(self) -> list[str]:
        with self._lock:
            return self._old_screen if self._is_holding() else self._transcript.lines()

    def take_lines(self) -> list[str]:
        """Return ``lines``, and make ``wait_for_change`` wait until they have changed."""
        self._taken = self.lines()
        return self._taken

    def wait_for_change(self, seconds: float = math.inf) -> bool:
        """Return True once the lines differ from those last taken.

        Return False if the input ends or the time runs out first.
        """
        deadline = time.monotonic() + seconds
        while True:
            # Check for the end before reading the lines, or a last line in between could be missed.
            is_last = self.ended
            if self.lines() != self._taken:
                return True
            if is_last or time.monotonic() >= deadline:
                return False
            self.wait(deadline - time.monotonic())

    def newest_message(self) -> list[str]:
        """The last lines that were written together."""
        with self._lock:
            if self._is_holding():
                return self._old_screen
            return self._transcript.lines(since=self._message_start)

    def wait(self, seconds: float = _WAIT_SECONDS) -> None:
        """Wait until text arrives or a hold ends, but only for a moment."""
        hold = self._held_until - time.monotonic()
        self._has_input.wait(min(hold if hold > 0 else math.inf, seconds, _WAIT_SECONDS))
        self._has_input.clear()

    def wait_for_message(self) -> None:
        """Call ``wait``, and then give the rest of the message time to arrive."""
        self.wait()
        if not self.ended:
            time.sleep(_PAUSE_SECONDS)

    def _is_holding(self) -> bool:
        return time.monotonic() < self._held_until and not self._has_ended

    def _add(self, data: bytes) -> None:
        """Add input to the transcript, and work out how long to hold a new screen back."""
        now, transcript, was_holding = time.monotonic(), self._transcript, self._is_holding()
        if now > self._last_input_at + _PAUSE_SECONDS and data.strip() and not was_holding:
            self._message_start = transcript.count
        is_first, self._last_input_at = self._last_input_at == -math.inf, now
        old_screen = transcript.add(data)
        if is_first and old_screen is None:
            old_screen = []
        # `clear` starts a new screen twice, and the empty one in between does not count.
        if old_screen or (old_screen is not None and not was_holding):
            self._old_screen, self._held_since, self._is_first_screen = old_screen, now, is_first
            self._message_start = transcript.count - len(transcript.lines())
        elif not was_holding:
            return
        if not transcript.has_text:
            pause = math.inf
        elif self._is_first_screen or len(transcript.lines()) < len(self._old_screen):
            pause = _SHORT_SCREEN_SECONDS
        else:
            pause = _PAUSE_SECONDS
        self._held_until = min(now + pause, self._held_since + _LONGEST_HOLD_SECONDS)

    def _read(self, descriptor: int) -> None:
        try:
            # Unbuffered, since Python cannot exit while a thread holds sys.stdin's lock.
            while data := os.read(descriptor, 1 << 16):
                with self._lock:
                    self._add(data)
                self._has_input.set()
            with self._lock:
                self._transcript.add(b"")
        except OSError as error:
            self._failure = error
        finally:
            self._has_ended = True
            self._has_input.set()
