"""After a fork, several processes share one link. It belongs to the one that used it last."""

import errno
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, cast

from luma_noritake.errors import LinkTimeoutError

#: Places in shared memory, each for a process id.
_LAST_USER, _LAST_SENDER = range(2)
#: Bytes of the lock file. A process holds the first while it waits for the second, so the one that
#: is sending cannot start another call ahead of it.
_NEXT_IN_LINE, _SENDING = range(2)
_LONGEST_WAIT, _RETRY_SECONDS = 15.0, 0.002
_WAITER = "luma_noritake exit"


class ProcessLock:
    """Lets one process send at a time. Until the first fork it makes no call to the kernel.

    It is a ``lockf`` lock, which a child does not inherit, and which ends with its process.
    """

    def __init__(self) -> None:
        self.process = os.getpid()
        self._ids: list[int] | memoryview = [self.process] * 2
        self._file: IO[bytes] | None = None
        #: The process that had the claim before ``borrow``.
        self._lender: int | None = None

    def share(self) -> None:
        """Prepare for a fork. A frame may be under way, so the lock starts out held."""
        if self._file:
            return
        import mmap

        ids = memoryview(mmap.mmap(-1, 8)).cast("I")
        ids[_LAST_USER] = ids[_LAST_SENDER] = self.process
        file = _nameless_file()
        _try_to_lock(file, _SENDING)
        self._ids, self._file = ids, file

    def claim(self) -> None:
        """Make this process the one whose frames, keys and periodic tasks go on."""
        self._ids[_LAST_USER], self._lender = self.process, None

    def borrow(self) -> None:
        """As ``claim``, until ``give_back``."""
        if not self.is_claimed_here:
            self._lender, self._ids[_LAST_USER] = self._ids[_LAST_USER], self.process

    def give_back(self) -> None:
        lender, self._lender = self._lender, None
        if lender and self.is_claimed_here and _is_running(lender):
            self._ids[_LAST_USER] = lender

    @property
    def is_claimed_here(self) -> bool:
        return self._ids[_LAST_USER] == self.process

    @property
    def is_claimed_elsewhere(self) -> bool:
        """Whether the last user is another process, which is still running."""
        return not self.is_claimed_here and _is_running(self._ids[_LAST_USER])

    @property
    def sent_last(self) -> bool:
        """Whether the module is as this process left it."""
        return self._ids[_LAST_SENDER] == self.process

    def acquire(self) -> bool:
        """Wait for another process's call to end. Returns whether one has sent since this did."""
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
    # Linux needs no folder for one, and a Pi's may all be read-only.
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
        # A daemon that has closed all its files has closed the bus too, and hears of that.
        return error.errno == errno.EBADF
    return True


def _unlock(file: IO[bytes], place: int) -> None:
    import fcntl

    with suppress(OSError):
        fcntl.lockf(file, fcntl.LOCK_UN, 1, place)


def _is_running(process: int) -> bool:
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    # A process that has ended takes signals until its parent collects it. Linux can tell.
    with suppress(OSError), open(f"/proc/{process}/stat", "rb") as status:
        return b") Z " not in status.read()
    return True


def at_end_of_worker_process(action: Callable[[], object]) -> Callable[[], object]:
    """``multiprocessing`` ends its processes without ``atexit``. Returns what cancels this."""
    util = sys.modules.get("multiprocessing.util")
    if util is None or sys.modules["multiprocessing"].parent_process() is None:
        return lambda: None
    finaliser = util.Finalize(None, _after_other_threads, [action], exitpriority=0)
    return cast(Callable[[], object], finaliser.cancel)


def _after_other_threads(action: Callable[[], object]) -> None:
    """The process's own threads may still be drawing. Some end only once the main one has."""

    def others() -> list[threading.Thread]:
        ours = threading.main_thread().name, _WAITER
        threads = threading.enumerate()
        return [thread for thread in threads if not thread.daemon and thread.name not in ours]

    def wait_and_act() -> None:
        while threads := others():
            threads[0].join()
        action()

    if others():
        threading.Thread(target=wait_and_act, name=_WAITER).start()
    else:
        action()
