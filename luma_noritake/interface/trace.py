"""Writes and reads trace files, which record the bytes sent and received, with their times.

It is ASCII text. The first line names the format and its version, and the second is a JSON object
that describes the link. Each later line is one event: seconds since the start, a word for its kind,
and its bytes in hexadecimal if it has any::

    luma_noritake trace 1
    {"part_number": "GU128x64D-K610A8", "bus": "uart", "baudrate": 19200, ...}
    0.000104000 sent 1b43
    0.001950000 received 5e
"""

import errno
import json
import math
import os
import stat
import time
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum
from typing import NamedTuple, TextIO

from luma_noritake.errors import ArgumentError, log
from luma_noritake.models import Bus, Parity

VERSION = 1
_SIGNATURE = "luma_noritake trace "
_LONGEST_LINE = 1 << 16
#: How long to wait for a named pipe's reader, which may have been started at the same moment.
_READER_SECONDS = 3.0
_BAD_HEADER = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


class Kind(Enum):
    #: The host handed these bytes to the bus. They go out ``byte_time`` apart, after any earlier
    #: bytes that are still waiting.
    SENT = "sent"
    #: The host read these bytes, which may have arrived earlier.
    RECEIVED = "received"
    #: The host pulsed /RES.
    RESET = "reset"
    #: From here on, the host assumes that the module's receive buffer is on.
    BUFFERED = "buffered"


class Event(NamedTuple):
    #: Seconds since the trace began.
    at: float
    kind: Kind
    data: bytes = b""


class Header(NamedTuple):
    """The link as the host had set it up."""

    part_number: str
    #: None for an interface object of the user's own.
    bus: Bus | None
    baudrate: int | None
    parity: Parity
    byte_time: float
    buffered: bool
    packets: bool
    auto_send: bool


class Trace(NamedTuple):
    header: Header
    #: Read from the file as they are asked for, so a long trace takes little memory.
    events: Iterator[Event]


class TraceWriter:
    """Writes a trace file. Each line is flushed at once, so that a crash loses none."""

    def __init__(self, path: str | os.PathLike[str], header: Header) -> None:
        if not isinstance(path, str | os.PathLike):
            raise ArgumentError(f"trace must be the path of a file to write, not {path!r}.")
        self._name = os.path.expanduser(path)
        self._file: TextIO | None = None
        fields = header._asdict()
        fields.update(bus=header.bus and header.bus.value, parity=header.parity.name.lower())
        try:
            is_other_file = os.path.isfile(self._name) and not _is_empty_or_a_trace(self._name)
            if not is_other_file:
                self._file = open(self._name, "w", 1, "ascii", opener=_open)  # noqa: SIM115
                self._file.write(f"{_SIGNATURE}{VERSION}\n{json.dumps(fields)}\n")
        except (OSError, ValueError) as error:
            self.close()
            cause = getattr(error, "strerror", error)
            raise ArgumentError(
                f"Cannot write the trace {self._name}: {cause}. Choose another path."
            ) from error
        if is_other_file:
            raise ArgumentError(
                f"{self._name} exists and is no trace, so it is kept. Choose another path."
            )

    def add(self, event: Event) -> None:
        if self._file is None:
            return
        try:
            self._file.write(f"{event.at:.9f} {event.kind.value} {event.data.hex()}".strip() + "\n")
        except OSError as error:
            # A full disk must not take the display down.
            log.warning("The trace %s ends here: %s.", self._name, error.strerror)
            self.close()

    def close(self) -> None:
        file, self._file = self._file, None
        if file:
            with suppress(OSError):
                file.close()


def _open(name: str, flags: int) -> int:
    """An opener for ``open`` that waits only a limited time for a named pipe to get a reader."""
    if not (os.path.exists(name) and stat.S_ISFIFO(os.stat(name).st_mode) and os.name == "posix"):
        return os.open(name, flags, 0o666)
    deadline = time.monotonic() + _READER_SECONDS
    while True:
        try:
            descriptor = os.open(name, flags | os.O_NONBLOCK)
            os.set_blocking(descriptor, True)
            return descriptor
        except OSError as error:
            if error.errno != errno.ENXIO:
                raise
        if time.monotonic() > deadline:
            raise ValueError("nothing is reading that pipe")
        time.sleep(0.02)


def _is_empty_or_a_trace(name: str) -> bool:
    with open(name, "rb") as file:
        return file.read(len(_SIGNATURE)) in (b"", _SIGNATURE.encode())


def read_trace(path: str | os.PathLike[str]) -> Trace:
    """Open a trace. A last line that a crash has made unreadable is left out.

    :raises ArgumentError: The file cannot be read, is no trace, or has a later version. A damaged
        event raises it when that event is reached.
    """
    name = os.path.expanduser(path)
    lines = _lines(name)
    first = next(lines, "").strip()
    if not first.startswith(_SIGNATURE):
        raise ArgumentError(f"{name} is no trace. Record one with --trace FILE.")
    if (version := first.removeprefix(_SIGNATURE)) != str(VERSION):
        raise ArgumentError(
            f"{name} is a trace of version {version[:20]!r}, and this release reads version "
            f"{VERSION}. Upgrade luma_noritake."
        )
    try:
        header = _header(next(lines, ""))
    except _BAD_HEADER as error:
        raise _damaged(name, 2) from error
    return Trace(header, _events(name, lines))


def _lines(name: str) -> Iterator[str]:
    try:
        with open(name, encoding="utf-8-sig", errors="replace") as file:
            while line := file.readline(_LONGEST_LINE):
                yield "too long to be read\n" if len(line) == _LONGEST_LINE else line
    except OSError as error:
        raise ArgumentError(f"Cannot read {name}: {error.strerror}. Check the path.") from error


def _header(line: str) -> Header:
    fields = json.loads(line)
    return Header(
        str(fields["part_number"]),
        None if fields["bus"] is None else Bus(fields["bus"]),
        None if fields["baudrate"] is None else int(fields["baudrate"]),
        Parity[fields["parity"].upper()],
        _seconds(fields["byte_time"]),
        *(bool(fields[flag]) for flag in ("buffered", "packets", "auto_send")),
    )


def _events(name: str, lines: Iterator[str]) -> Iterator[Event]:
    for number, line in enumerate(lines, 3):
        if line.strip():
            try:
                at, kind, *data = line.split()
                yield Event(_seconds(at), Kind(kind), bytes.fromhex("".join(data)))
            except ValueError as error:
                if line.endswith("\n"):
                    raise _damaged(name, number) from error


def _seconds(text: str) -> float:
    if not 0 <= (seconds := float(text)) < math.inf:
        raise ValueError(text)
    return seconds


def _damaged(name: str, number: int) -> ArgumentError:
    return ArgumentError(f"{name}, line {number}: the trace is damaged here. Record it again.")
