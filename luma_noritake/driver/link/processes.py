"""Shares one link between a process and the children that it has forked.

Only one process sends at a time, under a lock. The process that made the last call has the *claim*
on the link: its background frames and periodic tasks go on, and those of the others pause.
"""

import errno
import mmap
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, cast

from luma_noritake.errors import LinkTimeoutError

#: Indexes into shared memory, which holds the ids of the process that has the claim and of the
#: process that sent last.
_CLAIMANT, _LAST_SENDER = range(2)
#: The two bytes of the lock file. A process locks _NEXT_IN_LINE while it waits for _SENDING, which
#: keeps the present sender from starting another call ahead of it.
_NEXT_IN_LINE, _SENDING = range(2)
_LONGEST_WAIT, _RETRY_SECONDS = 15.0, 0.002
_EXIT_THREAD = "luma_noritake exit"


class ProcessLock:
    """Lets one process send at a time. Until the first fork it makes no call to the kernel.

    It is a ``lockf`` lock, which a child does not inherit, and which ends with its process.
    """

    def __init__(self) -> None:
        self.process = os.getpid()
        self._ids: list[int] | memoryview = [self.process] * 2
        self._file: IO[bytes] | None = None

    def share(self) -> None:
        """Prepare for a fork. A frame may be under way, so the lock starts out held."""
        if self._file:
            return
        ids = memoryview(mmap.mmap(-1, 8)).cast("I")
        ids[_CLAIMANT] = ids[_LAST_SENDER] = self.process
        file = _nameless_file()
        _try_to_lock(file, _SENDING)
        self._ids, self._file = ids, file

    def claim(self) -> None:
        """Take the claim, so that this process goes on with its background work."""
        self._ids[_CLAIMANT] = self.process

    @property
    def is_shared(self) -> bool:
        """Whether there has been a fork, so that another process may use the link."""
        return self._file is not None

    @property
    def is_claimed_here(self) -> bool:
        return self._ids[_CLAIMANT] == self.process

    @property
    def is_claimed_elsewhere(self) -> bool:
        """Whether another process has the claim, and is still running."""
        return not self.is_claimed_here and is_running(self._ids[_CLAIMANT])

    @property
    def sent_last(self) -> bool:
        """Whether no other process has sent since this one did."""
        return self._ids[_LAST_SENDER] == self.process

    def acquire(self) -> bool:
        """Wait for the lock. Return whether another process has sent since this one last did."""
        if file := self._file:
            deadline = time.monotonic() + _LONGEST_WAIT
            try:
                _lock(file, _NEXT_IN_LINE, deadline)
                _lock(file, _SENDING, deadline)
            finally:
                _unlock(file, _NEXT_IN_LINE)
        last, self._ids[_LAST_SENDER] = self._ids[_LAST_SENDER], self.process
        return last != self.process

    def release(self) -> None:
        if self._file:
            _unlock(self._file, _SENDING)

    def close(self) -> None:
        if self._file:
            with suppress(OSError):
                self._file.close()
            self._file = None


def _nameless_file() -> IO[bytes]:
    # A file in memory is tried first, since all of a Pi's folders may be read-only.
    with suppress(AttributeError, OSError):
        return open(os.memfd_create("luma_noritake"), "wb", buffering=0)
    import tempfile

    return tempfile.TemporaryFile()


def _lock(file: IO[bytes], place: int, deadline: float) -> None:
    while not _try_to_lock(file, place):
        if time.monotonic() > deadline:
            raise LinkTimeoutError(
                f"A forked process has held the link for {_LONGEST_WAIT:g} s. Continue it if it "
                "is stopped, or draw from one process only."
            )
        time.sleep(_RETRY_SECONDS)


def _try_to_lock(file: IO[bytes], place: int) -> bool:
    import fcntl

    try:
        fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, place)
    except OSError as error:
        # EBADF means that a daemon has closed all its files. Let it go on to use the bus, which
        # it has closed too, and which gives a clearer error.
        return error.errno == errno.EBADF
    return True


def _unlock(file: IO[bytes], place: int) -> None:
    import fcntl

    with suppress(OSError):
        fcntl.lockf(file, fcntl.LOCK_UN, 1, place)


def is_running(process: int) -> bool:
    """Whether the process with this id is still running."""
    if process == os.getpid():
        return True  # On Windows, which cannot fork, os.kill would send this process a Ctrl-C.
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    # A process that has ended is a zombie (state Z) until its parent collects it.
    with suppress(OSError), open(f"/proc/{process}/stat", "rb") as status:
        return b") Z " not in status.read()
    return True


def at_end_of_worker_process(action: Callable[[], object]) -> Callable[[], object]:
    """In a ``multiprocessing`` worker, which skips ``atexit``, run the action when it ends.

    Return a function that cancels this.
    """
    util = sys.modules.get("multiprocessing.util")
    if util is None or sys.modules["multiprocessing"].parent_process() is None:
        return lambda: None
    finaliser = util.Finalize(None, _after_other_threads, [action], exitpriority=0)
    return cast(Callable[[], object], finaliser.cancel)


def _after_other_threads(action: Callable[[], object]) -> None:
    """Run the action once the program's own threads have ended, since they may still be drawing.

    A new thread waits for them, because some of them wait for the main thread to end.
    """

    def others() -> list[threading.Thread]:
        ours = threading.main_thread().name, _EXIT_THREAD
        threads = threading.enumerate()
        return [thread for thread in threads if not thread.daemon and thread.name not in ours]

    def wait_and_act() -> None:
        while threads := others():
            threads[0].join()
        action()

    if others():
        threading.Thread(target=wait_and_act, name=_EXIT_THREAD).start()
    else:
        action()
