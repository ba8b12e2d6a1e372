"""Wakes the link's thread, which may be waiting for the module's input as well."""

import os
import select
from collections.abc import Sequence
from contextlib import suppress

from luma_noritake.link.mailbox import Mailbox


class Doorbell:
    """Any thread or signal handler may ring. Only one thread waits."""

    def __init__(self) -> None:
        self._rings: Mailbox[None] = Mailbox(1)
        #: Made by the first wait for input, since ``select`` cannot wait for a lock.
        self._pipe: _Pipe | None = None

    def ring(self) -> None:
        self._rings.put(None)
        if pipe := self._pipe:
            with suppress(BlockingIOError):
                os.write(pipe.write_end, b"!")

    def wait(self, timeout: float | None, descriptors: Sequence[int]) -> None:
        """Until it is rung, one of the file descriptors is readable, or the time is up."""
        if not descriptors:
            self._rings.get(timeout)
            return
        pipe = self._pipe = self._pipe or _Pipe()
        if not self._rings:
            select.select([pipe.read_end, *descriptors], [], [], timeout)
        with suppress(BlockingIOError):
            os.read(pipe.read_end, 0x10000)
        self._rings.get(0)

    def close(self) -> None:
        self._pipe = None


class _Pipe:
    """Closed only once nobody holds it, so that a late ring cannot write to another file."""

    def __init__(self) -> None:
        self._close = os.close
        self.read_end, self.write_end = self._ends = os.pipe()
        for end in self._ends:
            os.set_blocking(end, False)

    def __del__(self) -> None:
        for end in getattr(self, "_ends", ()):
            self._close(end)
