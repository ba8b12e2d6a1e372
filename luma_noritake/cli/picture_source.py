"""Opens the file or pipe that a picture comes from. In a pipe, more frames may follow it."""

import io
import itertools
import math
import os
import stat
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from luma_noritake.cli.picture_ends import PNG_START, STARTS, DamagedError, PictureCopier
from luma_noritake.cli.picture_files import Encoded
from luma_noritake.errors import ArgumentError

_STDIN = ("-", "/dev/stdin")
#: If a pipe ends within this time after its first picture, it is treated as a file, not a stream.
_CLOSING_SECONDS = 0.1
#: Long waits are made of waits of this length, because on Windows Ctrl-C takes effect only when a
#: wait ends.
_WAIT_SECONDS = 0.5
#: A first picture of more bytes than this is kept on disk, to save memory.
_MEMORY_BYTES = 8_000_000


class Stream:
    """The frames of a pipe. A thread reads them as they come, and keeps only the newest."""

    def __init__(self, first: Encoded, pipe: io.BufferedReader, began_with_png: bool) -> None:
        self._first, self._newest = first, first
        self._pipe, self._began_with_png = pipe, began_with_png
        self._taken: Encoded | None = None
        self.ended = False
        self._error: Exception | None = None
        self._changed = threading.Event()

    def start(self) -> bool:
        """Start reading. Return False if the pipe turns out to hold only the first picture."""
        threading.Thread(target=self._read, name="frames", daemon=True).start()
        self._changed.wait(_CLOSING_SECONDS)
        return not self.ended or self._newest is not self._first or self._error is not None

    def take_frame(self) -> Encoded:
        """The newest frame. ``wait_for_change`` then waits for a newer one."""
        self._taken = self._newest
        return self._taken

    def wait_for_change(self, seconds: float = math.inf) -> bool:
        """Return True once there is a new frame, or False if the stream or the time ends first.

        :raises ArgumentError: The frame after the one last taken is damaged or too large.
        """
        deadline = time.monotonic() + seconds
        while True:
            self._changed.clear()
            has_ended = self.ended
            if self._newest is not self._taken:
                return True
            if has_ended and self._error:
                raise self._error
            if has_ended or time.monotonic() >= deadline:
                return False
            self._changed.wait(min(deadline - time.monotonic(), _WAIT_SECONDS))

    def _read(self) -> None:
        try:
            for number in itertools.count(2):
                name = f"Frame {number} of the stream"
                with _explaining_errors(name):
                    if not (start := self._next_start()):
                        break
                    frame = Encoded(io.BytesIO(), name)
                    PictureCopier(self._pipe, frame.file, name).copy(start)
                self._newest = frame
                self._changed.set()
        except Exception as error:
            self._error = error
        self.ended = True
        self._changed.set()

    def _next_start(self) -> bytes:
        """The first two bytes of the next frame, or no bytes if no frame follows."""
        while (byte := self._pipe.read(1)).isspace():
            pass
        start = byte + self._pipe.read(1)
        if self._began_with_png and self._newest is self._first and not STARTS.fullmatch(start):
            # Some PNG files have other data after their end. Ignore that data, unless a PNG header
            # (IHDR) in it shows that this is a damaged stream.
            blocks = iter(self._pipe.read1, b"")
            return start if any(b"IHDR" in block for block in blocks) else b""
        return start


def name_of(path: str) -> str:
    return "The piped picture" if path in _STDIN else path


@contextmanager
def opened(path: str) -> Iterator[tuple[Encoded, Stream | None]]:
    """Yield the first picture, and a stream if more can follow. The path "-" is standard input."""
    is_stdin, name, stream = path in _STDIN, name_of(path), None
    if is_stdin and sys.stdin.isatty():
        raise ArgumentError("Nothing is piped in. Pipe a picture, or name a file.")
    with ExitStack() as stack:
        with _explaining_errors(name):
            if is_stdin or stat.S_ISFIFO(os.stat(path).st_mode):
                # Closing a buffered reader, as Python does with sys.stdin at exit, waits for the
                # thread that is reading it. So make our own reader, and close only its raw file.
                raw = io.FileIO(os.dup(sys.stdin.fileno()) if is_stdin else path)
                pipe: io.BufferedReader = io.BufferedReader(stack.enter_context(raw))
                copy = tempfile.SpooledTemporaryFile(_MEMORY_BYTES)  # noqa: SIM115
                first = Encoded(stack.enter_context(copy), name)
                stream = _copy_first(pipe, first)
            elif os.path.isfile(path):
                first = Encoded(stack.enter_context(open(path, "rb")), name)
            else:
                raise ArgumentError(f"{path} is a folder or a device. Name a picture file.")
        yield first, stream


def _copy_first(pipe: io.BufferedReader, first: Encoded) -> Stream | None:
    start, copier = pipe.read(2), PictureCopier(pipe, first.file, first.name)
    if not STARTS.fullmatch(start):
        copier.copy_to_end(start)
        return None
    # Leave a damaged first picture to Pillow, which always decodes it and tolerates more faults.
    with suppress(DamagedError):
        copier.copy(start)
    return Stream(first, pipe, start == PNG_START)


@contextmanager
def _explaining_errors(name: str) -> Iterator[None]:
    try:
        yield
    except DamagedError as error:
        raise ArgumentError(
            f"{name} is damaged or cut short. Send whole PPM, PGM, PBM or PNG pictures, with "
            "nothing else between them."
        ) from error
    except (FileNotFoundError, NotADirectoryError) as error:
        raise ArgumentError(f"There is no file {name}. Check the path.") from error
    except PermissionError as error:
        raise ArgumentError(f"Permission denied on {name}. Make it readable.") from error
    except OSError as error:
        raise ArgumentError(f"{name} cannot be read: {error.strerror}.") from error
