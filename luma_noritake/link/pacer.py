"""No byte may finish arriving before the module is ready for it.

Every time kept here is an upper bound, so a late host costs speed and never a byte.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

from luma_noritake.errors import LinkError, LinkTimeoutError
from luma_noritake.interface.base import Interface
from luma_noritake.models import Model

#: MB rises up to this long after a byte.
_BUSY_DELAY = 10e-6
#: How much longer than its datasheet says the module may stay busy.
_BUSY_GRACE = 2.0
#: The most wire time to queue at once, so that Ctrl-C and a stalled port are noticed soon.
_BURST_SECONDS = 0.05
_CHUNK = 32


class OutOfStepError(LinkError):
    """What the module has run is no longer known, so the transmission cannot go on."""


class Pacer:
    def __init__(self, interface: Interface, model: Model) -> None:
        self._interface = interface
        self._clock = interface.clock
        self._scan = model.timing.scan
        self._optional_buffer = model.optional_buffer
        # A buffer that is always there soaks up an adapter's jitter.
        self._latency = 0.0 if model.uart_buffer else interface.latency
        #: Bytes that may wait in the module's buffer. Zero while none is known to be on.
        self.capacity = 0
        #: Added to each busy time, as while the underscore cursor is on.
        self.extra = 0.0
        #: Multiplies every busy time and wait. It may change at any time.
        self.slowdown = 1.0
        self.written = 0
        #: Set when a signal handler has used the link in the middle of a transmission.
        self.superseded = False
        #: Called after each write.
        self.on_write: Callable[[], object] | None = None
        self._arrived = self._ready = self._clock.now()
        self._buffered: deque[tuple[float, int]] = deque()
        self._unwatched = _CHUNK

    def use_buffer(self, on: bool = True) -> None:
        """Learn whether the module's optional receive buffer is on, and so may be filled ahead."""
        if on and not self.capacity:
            self._interface.expect_buffer()
        self.capacity = self._optional_buffer if on else 0

    def note_answer(self) -> None:
        """Learn that the module has just answered, and has nothing left to run."""

    def _wait(self, busy: float) -> float:
        wait = busy + self._scan + self.extra
        if self.slowdown == 1:
            return wait
        return max(wait, self._interface.byte_time) * self.slowdown

    def cost(self, busy: float) -> float:
        """The link time of one byte with this busy time."""
        wait, wire = self._wait(busy), self._interface.byte_time
        if wait <= wire:
            return wire
        return wait if self.capacity else wait + self._latency

    def send(self, data: bytes, busy: Iterable[tuple[int, float]]) -> None:
        waits = [(count, self._wait(seconds)) for count, seconds in busy if count]
        if self.capacity:
            self._fill_ahead(data, [wait for count, wait in waits for _ in range(count)])
            return
        start = 0
        for count, wait in self._bursts(waits):
            self._await_turn()
            self._write(data[start : start + count])
            self._ready = self._arrived + wait
            start += count

    def send_packet(self, frame: bytes, busy: list[float]) -> None:
        """None of a packet runs until its footer has come."""
        running = (sum(busy) + len(busy) * (self._scan + self.extra)) * self.slowdown
        self._fill_ahead(frame, [0.0] * (len(frame) - 1) + [running])

    def hold(self, seconds: float) -> None:
        """The module is busy for this long, for some other reason than a byte."""
        self._ready = max(self._ready, self._clock.now() + seconds * self.slowdown)
        self._unwatched = _CHUNK

    def await_wire(self) -> None:
        """Return once the last byte has left the host."""
        self._clock.sleep_until(self._arrived)
        self._interface.drain()

    def await_module(self) -> None:
        """Return once the module has run all that it was sent."""
        if self._interface.has_busy:
            self._await_busy_line()
            if not self.capacity:
                self._ready = min(self._ready, self._clock.now())
        self._clock.sleep_until(self._ready)

    @property
    def ready(self) -> float:
        return self._ready

    def _bursts(self, waits: list[tuple[int, float]]) -> Iterator[tuple[int, float]]:
        """Runs of bytes that the wire itself keeps far enough apart, each with its last wait."""
        wire = self._interface.byte_time if self._interface.queued else 0.0
        longest = max(int(_BURST_SECONDS / wire), 1) if wire else 1
        if self._interface.has_busy:
            longest = min(longest, _CHUNK)
        held, wait = 0, 0.0
        for count, wait in waits:
            if wait > wire:
                yield held + 1, wait
                yield from [(1, wait)] * (count - 1)
                held = 0
                continue
            held += count
            while held >= longest:
                yield longest, wait
                held -= longest
        if held:
            yield held, wait

    def _await_turn(self) -> None:
        interface = self._interface
        wait = self._ready - self._arrived
        if interface.has_busy:
            # A queued bus must run dry before MB means anything, so there the clock sets the pace
            # and the line is read now and then.
            if not interface.queued or wait >= 1e-3 or self._unwatched >= _CHUNK:
                self.await_module()
            if not interface.queued:
                return
        if self._ready - self._arrived > interface.byte_time + 1e-9:
            self._clock.sleep_until(self._ready - interface.byte_time + self._latency)
        else:
            self._clock.sleep_until(self._arrived - _BURST_SECONDS)

    def _await_busy_line(self) -> None:
        self._clock.sleep_until(self._arrived + _BUSY_DELAY)
        started = self._clock.now()
        deadline = max(self._ready, started) + _BUSY_GRACE
        while self._interface.busy():
            now = self._clock.now()
            if now > deadline:
                raise LinkTimeoutError(
                    f"The module's busy line has been stuck for {now - started:.1f} s. Check the "
                    "module's power and the MB wire, or swap the polarity with busy_high=."
                )
            # Long enough to sleep rather than spin, and short next to the wait so far.
            self._clock.sleep_until(now + min(max((now - started) / 8, 90e-6), 5e-3))
        self._unwatched = 0

    def _write(self, data: bytes) -> None:
        interface = self._interface
        wire = (
            len(data) * interface.byte_time * (1 + interface.tolerance) if interface.queued else 0
        )
        if self.superseded:
            self.superseded = False
            raise OutOfStepError("A signal handler used the device in mid-call. Call again.")
        try:
            interface.write(data)
        finally:
            # A write that Ctrl-C cut short may have queued its bytes all the same.
            self._arrived = max(self._clock.now(), self._arrived) + wire
        self._unwatched += len(data)
        self.written += len(data)
        if self.on_write:
            self.on_write()

    def _fill_ahead(self, data: bytes, waits: list[float]) -> None:
        interface = self._interface
        for start in range(0, len(data), _CHUNK):
            chunk, chunk_waits = data[start : start + _CHUNK], waits[start : start + _CHUNK]
            while sum(count for _, count in self._buffered) + len(chunk) > self.capacity:
                self._clock.sleep_until(self._buffered.popleft()[0] + self._latency)
            if interface.has_busy and self._unwatched >= _CHUNK:
                self._await_busy_line()
            for piece in [chunk] if interface.queued else [bytes((byte,)) for byte in chunk]:
                self._write(piece)
            arrival = self._arrived - len(chunk) * interface.byte_time
            for wait in chunk_waits:
                arrival += interface.byte_time
                self._ready = max(self._ready, arrival) + wait
            self._buffered.append((self._ready, len(chunk)))
