"""A simulated module behind a pseudo-terminal, for programs in any language."""

import os
import select
import struct
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from luma_noritake.errors import UnsupportedError
from luma_noritake.models import Model, Parity
from luma_noritake.simulator.simulated import simulated
from luma_noritake.simulator.wire.quirks import loses_bytes
from luma_noritake.simulator.wire.uart import LineFormat
from luma_noritake.simulator.wire.wire import Wire
from luma_noritake.support.arguments import choice

# Windows lacks these, and is refused before they are used.
with suppress(ImportError):
    import fcntl
    import termios
    import tty

__all__ = ["PtyServer"]

#: The shortest and the longest wait of the serving thread, in seconds.
_BUSY_POLL, _IDLE_POLL = 0.001, 0.02
#: The most bytes that are read from the client before the module has run them. Beyond that they
#: stay in the pty, so that the client's write ends up blocking, as on a real port.
_READ_AHEAD = 256
#: A pty delivers bytes in bursts, so up to this many may seem early although the client sent them
#: on time.
_JITTER_BYTES = 48
#: More bytes than a pty can hold, so reading this many empties it.
_PTY_CAPACITY = 0x20000
_DEADLINE = 2
# On Linux, a baud rate that has no termios B constant needs struct termios2. These are the ioctls
# TCGETS2 and TCSETS2, the struct's size, the offsets of its c_cflag and its two speeds, and the
# flags BOTHER and CBAUD.
_GET_TERMIOS2, _SET_TERMIOS2, _TERMIOS2_SIZE = 0x802C542A, 0x402C542B, 44
_CFLAG_AT, _SPEEDS_AT, _ANY_RATE, _RATE_BITS = 8, 36, 0o010000, 0o010017


class PtyServer(simulated):
    """A simulated display on a serial port of its own, which any program can open.

    While the ``with`` block runs, the display runs in real time behind the pseudo-terminal whose
    path is ``port``. The server has all the members of ``simulated``, where the arguments that are
    not listed here are explained. If a client uses the wrong baud rate, both sides receive the
    garbage that a real UART would decode.

    A pseudo-terminal has a baud rate, but no modem lines. If one of the ``quirks`` slows the module
    down, up to 48 early bytes are queued, and any more are dropped.

    :param model: The model to simulate, from ``luma_noritake.models``.
    :param addresses: The addresses of the signs that share the line.
    :param client_parity: The parity that the client really uses. On Linux the server cannot tell
        even parity from none, and by default assumes whichever of the two the module has.
    :param strict: Drop and count bytes that come too early, as a real display would. By default
        they are queued. A pseudo-terminal does not keep the bytes' timing, so on a busy machine
        some bytes will be dropped that were sent on time.
    :raises UnsupportedError: The model lacks a setting, or the block is entered on Windows.
    """

    def __init__(
        self,
        model: Model,
        *,
        baudrate: int | None = None,
        parity: Parity | str = "none",
        client_parity: Parity | str | None = None,
        buffered: bool = False,
        packets: bool = False,
        auto_send: bool = False,
        firmware: int = 3,
        key_scanning: bool = True,
        answers: bool = True,
        addresses: tuple[int, ...] = (),
        strict: bool = False,
        record: bool = True,
        quirks: Iterable[str] = (),
    ) -> None:
        super().__init__(
            baudrate=baudrate,
            parity=parity,
            buffered=buffered,
            packets=packets,
            auto_send=auto_send,
            firmware=firmware,
            key_scanning=key_scanning,
            answers=answers,
            realtime=True,
            record=record,
            quirks=quirks,
        )
        self.client_parity = None if client_parity is None else choice(Parity, client_parity)
        #: The path for clients to open.
        self.port = ""
        self._master: int | None = None
        self._stop = threading.Event()
        self.attach(model)
        self._wire.modules[0].lenient = not strict
        # With a quirk that makes the module lose bytes, a client that sends too fast must really
        # lose them. So the server does not slow the client down, and queues few early bytes.
        self._loses_bytes = loses_bytes(self._quirks)
        if self._loses_bytes:
            self._wire.modules[0].most_early_bytes = _JITTER_BYTES
        for address in addresses:
            self.expect(address)

    def __enter__(self) -> "PtyServer":
        if sys.platform == "win32":
            raise UnsupportedError("Windows has no pseudo-terminals. Use simulated() there.")
        # The server keeps the client's end open too, so that clients may come and go.
        master, self._slave = os.openpty()
        tty.setraw(self._slave)
        _set_baudrate(self._slave, self._wire.modules[0].settings.baudrate)
        os.set_blocking(master, False)
        self.port, self._master = os.ttyname(self._slave), master
        self._stop.clear()
        self._thread = threading.Thread(target=self._serve, args=[master], name="pty", daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stop.set()
        self._thread.join(_DEADLINE)
        with self._locked():
            self._take(_PTY_CAPACITY)
            if self._master is not None:
                os.close(self._master)
                os.close(self._slave)
                self._master = None

    @property
    def received(self) -> bytes:
        with self._locked():
            self._take(_PTY_CAPACITY)
            return super().received

    @contextmanager
    def _settled(self) -> Iterator[Wire]:
        with self._locked():
            self._take(_PTY_CAPACITY)
        with super()._settled() as wire:
            yield wire

    def _serve(self, master: int) -> None:
        while not self._stop.is_set():
            with self._lock:
                wire = self._catch_up()
                on_wire = max(wire.free_at - self.clock.now(), 0) / wire.byte_time
                backlog = 0 if self._loses_bytes else max(each.backlog for each in wire.modules)
                room = _READ_AHEAD - int(on_wire) - backlog
                self._take(room)
                if replies := self.read():
                    # As on a real line, what nobody reads is lost.
                    with suppress(BlockingIOError):
                        os.write(master, replies)
                wait = min(max(wire.next_change - self.clock.now(), _BUSY_POLL), _IDLE_POLL)
            select.select([master] if room > 0 else [], [], [], wait)

    def _take(self, limit: int) -> None:
        """Put up to ``limit`` of the client's bytes on the wire."""
        if self._master is None:
            return
        data = b""
        with suppress(BlockingIOError):
            while len(data) < limit and (more := os.read(self._master, limit - len(data))):
                data += more
        self._wire.set_format(self._client_format())
        if data:
            self._send(data)

    def _client_format(self) -> LineFormat:
        flags = termios.tcgetattr(self._slave)[2]
        if self.client_parity is not None:
            parity = self.client_parity
        elif flags & termios.PARODD:
            parity = Parity.ODD
        elif sys.platform == "linux":
            expected = self._wire.modules[0].settings.parity
            parity = Parity.EVEN if expected is Parity.EVEN else Parity.NONE
        else:
            parity = Parity.EVEN if flags & termios.PARENB else Parity.NONE
        # A rate of 0 means "hang up" in termios, so keep the previous rate.
        return LineFormat(_baudrate(self._slave) or self._wire.format.baudrate, parity)


def _baudrate(descriptor: int) -> int:
    if sys.platform != "linux":
        return int(termios.tcgetattr(descriptor)[5])
    settings = fcntl.ioctl(descriptor, _GET_TERMIOS2, bytes(_TERMIOS2_SIZE))
    return int(struct.unpack_from("II", settings, _SPEEDS_AT)[1])


def _set_baudrate(descriptor: int, baudrate: int) -> None:
    """Preset the port's rate, so that a client that sets none, such as ``echo``, is understood."""
    if sys.platform != "linux":
        settings = termios.tcgetattr(descriptor)
        settings[4:6] = baudrate, baudrate
        termios.tcsetattr(descriptor, termios.TCSANOW, settings)
        return
    raw = bytearray(fcntl.ioctl(descriptor, _GET_TERMIOS2, bytes(_TERMIOS2_SIZE)))
    (flags,) = struct.unpack_from("I", raw, _CFLAG_AT)
    struct.pack_into("I", raw, _CFLAG_AT, flags & ~_RATE_BITS | _ANY_RATE)
    struct.pack_into("II", raw, _SPEEDS_AT, baudrate, baudrate)
    fcntl.ioctl(descriptor, _SET_TERMIOS2, bytes(raw))
