"""Times the writes, so that no byte reaches the module before it is ready or has room for it.

After each byte the module is busy for a while. A byte's *busy time* comes from the datasheet. Its
*wait* is that time plus the allowances for the display scan, the underscore cursor and
``slowdown``. A module with no buffer gets the next byte only after the wait, and a module with a
buffer gets it as soon as there is room.

All the times kept here are upper bounds, so a host that runs late loses speed but never a byte.
"""

import math
from collections.abc import Callable, Iterable, Sequence

from luma_noritake.driver.link import spacing
from luma_noritake.driver.link.backlog import Backlog
from luma_noritake.driver.link.busy_line import BusyLine
from luma_noritake.errors import LinkError
from luma_noritake.interface.base import Interface
from luma_noritake.models import Model

#: The busy line rises up to this long after a byte.
_BUSY_DELAY = 20e-6
#: A busy time this long or longer means a reset or an EEPROM write. Nothing is sent during such a
#: *pause*, even to a buffer, since no source says that the module listens meanwhile.
_PAUSE = 9e-3
#: The most bytes in one write to a buffer, or to a bus that the host clocks.
_CHUNK = 32
#: On a UART with no buffer, the busy line is read after a wait this long, or this many bytes.
_POLL_AFTER_WAIT, _POLL_AFTER_BYTES = 1e-3, 128


class OutOfStepError(LinkError):
    """We no longer know which bytes the module has run, so it must be resynchronised."""


class Pacer:
    def __init__(self, interface: Interface, model: Model) -> None:
        self._interface = interface
        self._clock = interface.clock
        self._model = model
        self._line = BusyLine(interface, model) if interface.has_busy else None
        #: Seconds that are added to each busy time. The underscore cursor needs them.
        self.extra = 0.0
        #: Multiplies every busy time and wait. It may change at any time.
        self.slowdown = 1.0
        #: How much later than planned a write may start.
        self.latency = interface.latency
        #: How many bytes have been written.
        self.written = 0
        #: Called after each write.
        self.on_write: Callable[[], object] | None = None
        #: How long before the module is ready the next byte may start. See ``spacing.lead``.
        self._lead = spacing.lead(interface)
        self._least_gap = spacing.least_gap(interface, model)
        self._backlog = Backlog(spacing.fixed_buffer(interface, model))
        #: When the last byte will have reached the module.
        self._arrived = self._clock.now()
        #: When the module will have run all that it was sent.
        self.ready = self._arrived
        #: The wait after the last byte that was sent.
        self._last_wait = 0.0
        #: Whether the module must finish all that it has before it gets another byte.
        self._pausing = True
        self._sent_since_poll = 0

    @property
    def capacity(self) -> int:
        """Bytes that may wait in the module's buffer. Zero while none is known to be on."""
        return self._backlog.capacity

    def use_buffer(self, on: bool = True) -> None:
        """Note whether the module's optional receive buffer is on, and so can be filled."""
        capacity = self._model.optional_buffer if on else 0
        if self._model.optional_buffer and capacity != self.capacity:
            self._backlog = Backlog(capacity)
            if on:
                self._interface.expect_buffer()

    def note_answer(self) -> None:
        """Note that the module has just answered, and so has nothing left to run."""
        if self._line:
            self._line.note_answer(self.ready + self.latency)

    def may_have_lost_bytes(self) -> bool:
        """Whether, since the last call, bytes were paced by a busy line that proved to be wrong."""
        if not (self._line and self._line.was_wrong):
            return False
        self._line.was_wrong = False
        return True

    def cost(self, busy: float) -> float:
        """The seconds that one byte with this busy time adds to a transmission."""
        wait, wire = self._wait(busy), self._interface.byte_time
        if self.capacity and busy < _PAUSE:
            return max(wait, wire + self._least_gap)
        return wire if wait <= self._lead else wait - self._lead + wire + self.latency

    def send(self, data: bytes, busy: Iterable[tuple[int, float]]) -> None:
        """Send the bytes. ``busy`` gives their busy times as (count, seconds) pairs."""
        runs = [(count, self._wait(seconds)) for count, seconds in busy if count]
        if self._interface.queued and not self.capacity:
            self._send_bursts(data, runs)
            return
        waits: list[float] = []
        for count, wait in runs:
            waits += [wait] * count
        if self.capacity:
            self._fill_ahead(data, waits, self._wait(_PAUSE))
        else:
            self._send_spaced(data, waits)

    def send_packet(self, frame: bytes, busy: list[float]) -> None:
        """Send a packet. The module runs none of it until its last byte has arrived."""
        running = (sum(busy) + len(busy) * (self._model.timing.scan + self.extra)) * self.slowdown
        self._fill_ahead(frame, [0.0] * (len(frame) - 1) + [running], math.inf)
        self._backlog.set_done(len(frame), self.ready)

    def hold(self, seconds: float) -> None:
        """Send nothing for this long, because the module is busy with something like a reset."""
        self.ready = max(self.ready, self._clock.now() + seconds * self.slowdown)
        self._pausing, self._last_wait = True, 0
        if self._line:
            self._line.sample()

    def await_wire(self) -> None:
        """Return once the last byte has left the host."""
        self._clock.sleep_until(self._arrived)
        self._interface.drain()

    def await_module(self) -> None:
        """Return once the module has run all that it was sent."""
        if self._line and not self._interface.busy_is_late:
            self._await_line(self._line)
        if self._clock.now() < self.ready + self.latency or self._interface.busy_is_late:
            self._clock.sleep_until(self.ready + self.latency)
            if self._line:
                self._await_line(self._line)

    def _wait(self, busy: float) -> float:
        """The wait after a byte with this busy time."""
        wait = busy + self._model.timing.scan + self.extra
        if self.slowdown == 1:
            return wait
        # A wait that is shorter than a byte's time on the wire leaves no gap. Stretch the wire time
        # then, so that ``slowdown`` always leaves one.
        return max(wait, self._interface.byte_time) * self.slowdown

    def _await_line(self, line: BusyLine) -> None:
        """Wait for the busy line, and bring our times forward if the module is ready early."""
        self._clock.sleep_until(self._arrived + _BUSY_DELAY)
        # With a buffer, "ready" may only mean that there is room. The exception is the end of a
        # ``hold``, such as for a boot, when no byte is waiting in the buffer.
        means_idle = not self.capacity or self._model.busy_until_empty or not self._last_wait
        last_wait = self._last_wait if self._sent_since_poll else 0
        if line.await_ready(self.ready, means_idle and self.slowdown == 1, last_wait):
            # The byte that has just left an empty buffer may still be running.
            running = self._last_wait if self.capacity else 0
            self.ready = min(self.ready, self._clock.now() + running)
            self._backlog.set_done(self.capacity, self._clock.now())
        self._sent_since_poll = 0
        # Before the first byte there was nothing to lose.
        line.was_wrong &= self.written > 0

    def _end_pause(self) -> None:
        if self._pausing:
            self.await_module()
            self._pausing = False

    def _send_bursts(self, data: bytes, runs: list[tuple[int, float]]) -> None:
        """Send on a bus that queues writes, such as a UART, to a module with no buffer."""
        start = 0
        for count, wait in spacing.bursts(runs, self._interface.byte_time):
            self._end_pause()
            # The queue must be empty before the busy line means anything, so it is seldom read.
            if self._line and (
                self._last_wait >= max(_POLL_AFTER_WAIT, self._lead)
                or self._sent_since_poll >= _POLL_AFTER_BYTES
            ):
                self.await_module()
            if self.ready - self._arrived > self._lead + 1e-9:
                self._clock.sleep_until(self.ready - self._lead + self.latency)
            else:
                self._clock.sleep_until(self._arrived - spacing.BURST_SECONDS)
            self._write(data[start : start + count], wait)
            self.ready = self._arrived + wait
            start += count

    def _send_spaced(self, data: bytes, waits: list[float]) -> None:
        """Send on a bus that the host clocks, such as SPI, to a module with no buffer."""
        longest = 1 if self._line else _CHUNK
        for start, end in spacing.chunks(waits, longest, _PAUSE):
            self._end_pause()
            if self._line:
                self.await_module()
                self.ready = max(self.ready, self._clock.now())
            self._clock.sleep_until(self.ready - self._lead)
            gaps = []
            if end - start > 1:
                gaps = [max(wait - self._lead, 0) for wait in waits[start:end]]
                # If another chunk follows, the interface also waits out the last gap, which saves a
                # sleep on SPI. After the last chunk, or before a pause, it need not.
                if end == len(waits) or waits[end - 1] >= _PAUSE:
                    gaps[-1] = 0.0
            self._write(data[start:end], waits[end - 1], gaps)
            self.ready = self._arrived + waits[end - 1]

    def _fill_ahead(self, data: bytes, waits: list[float], pause: float) -> None:
        """Send to a module with a buffer, as fast as the buffer has room."""
        usable = max(int(self.capacity / self.slowdown), 1)
        step = self._interface.byte_time + self._least_gap
        poll_every = self._model.bytes_after_ready or usable
        for start, end in spacing.chunks(waits, min(usable, _CHUNK), pause):
            chunk = waits[start:end]
            self._end_pause()
            if self._line and self._sent_since_poll + len(chunk) > poll_every:
                if self._interface.busy_is_late:
                    # The line's level arrives late, so read it as late as possible: after the wait
                    # for room, which is needed anyway.
                    self._clock.sleep_until(self._room_at(chunk, step, usable))
                self._await_line(self._line)
            room = self._room_at(chunk, step, usable)
            if self._interface.queued:
                self._clock.sleep_until(max(room, self._arrived - spacing.BURST_SECONDS))
                self._write(data[start:end], chunk[-1])
            else:
                self._clock.sleep_until(room)
                self._write(data[start:end], chunk[-1], [self._least_gap] * len(chunk))
            self.ready = self._backlog.add(chunk, step, self._arrived, self.ready)
            self._pausing = chunk[-1] >= pause

    def _room_at(self, waits: list[float], step: float, usable: int) -> float:
        # The first byte has no gap before it, so all of them may arrive that much sooner.
        margin = self._least_gap + self.latency
        return self._backlog.room_at(waits, step, usable, self._clock.now() - margin) + margin

    def _write(self, data: bytes, last_wait: float, gaps: Sequence[float] = ()) -> None:
        interface = self._interface
        wire = interface.byte_time * (1 + interface.tolerance) if interface.queued else 0
        try:
            if gaps:
                interface.write_spaced(data, gaps)
            else:
                interface.write(data)
        finally:
            # A write that failed may have queued its bytes all the same.
            self._arrived = max(self._clock.now(), self._arrived) + len(data) * wire
        if gaps:
            self._arrived -= gaps[-1]
        self._last_wait = last_wait
        self._sent_since_poll += len(data)
        self.written += len(data)
        if self.on_write:
            self.on_write()
