"""The line: a pseudo-terminal that LCDd opens as if it were a display's serial port."""

import os
import re
import selectors
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from luma_noritake.errors import ArgumentError, DeviceInUseError, UnsupportedError

_READ_SIZE = 0x10000
_PTY_NAME = re.compile(r"/dev/(pts/|ttys)[0-9]+")


def require_ptys() -> None:
    if sys.platform == "win32":
        raise UnsupportedError("Windows has neither LCDd nor pseudo-terminals. Use WSL there.")


class Line:
    def __init__(self) -> None:
        import tty

        # We keep LCDd's end open too, so that the line survives when LCDd closes it or restarts.
        self._master, self.lcdd_end = os.openpty()
        tty.setraw(self.lcdd_end)
        os.set_blocking(self._master, False)
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._master, selectors.EVENT_READ)
        self.port = os.ttyname(self.lcdd_end)
        #: When LCDd last sent something.
        self.last_heard = -float("inf")

    def read(self, timeout: float) -> bytes:
        with suppress(BlockingIOError):
            if self._selector.select(timeout):
                self.last_heard = time.monotonic()
                return os.read(self._master, _READ_SIZE)
        return b""

    def write(self, data: bytes) -> None:
        with suppress(BlockingIOError):
            os.write(self._master, data)

    def discard(self) -> None:
        """Drop what either side has not read, so that a new LCDd inherits nothing."""
        import termios

        for end in (self._master, self.lcdd_end):
            termios.tcflush(end, termios.TCIFLUSH)

    def close(self) -> None:
        self._selector.close()
        os.close(self._master)
        os.close(self.lcdd_end)

    @contextmanager
    def linked(self, path: str) -> Iterator[None]:
        """Make ``path`` a symlink to the line, so that its name is the same at every start."""
        import fcntl

        try:
            _remove_stale_link(path)
            fcntl.flock(self.lcdd_end, fcntl.LOCK_EX | fcntl.LOCK_NB)
            os.symlink(self.port, path)
        except OSError as error:
            raise ArgumentError(
                f"Cannot create the link {path}: {error.strerror}. Name a new file in a folder "
                "that you may write to."
            ) from error
        try:
            yield
        finally:
            with suppress(OSError):
                if os.readlink(path) == self.port:
                    os.unlink(path)


def _remove_stale_link(path: str) -> None:
    """Remove a symlink that was left behind when a program running a ``Bridge`` was killed.

    A running bridge holds a lock on its line, and its link is not removed.
    """
    import fcntl

    if not os.path.islink(path) or not _PTY_NAME.fullmatch(os.readlink(path)):
        return
    with suppress(OSError):
        other = os.open(path, os.O_RDONLY | os.O_NOCTTY | os.O_NONBLOCK)
        try:
            fcntl.flock(other, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            raise DeviceInUseError(
                f"{path} belongs to a bridge that is running. Stop that, or choose another path."
            ) from None
        finally:
            os.close(other)
    os.unlink(path)
