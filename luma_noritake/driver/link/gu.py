"""The link to a module of the gu family, with its checksum, packet mode and replies.

The checksum is the sum of the bytes that the module has received. ``protocol/gu_packets.py``
describes packet mode.
"""

import os
from collections.abc import Callable, Sequence

from luma_noritake.driver.link.link import REPLY_SECONDS, Link
from luma_noritake.driver.link.pacer import OutOfStepError, Pacer
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.gu_packets import (
    ACCEPTED,
    CHECKSUM_TAG,
    PACKET_FILLER,
    PORT_TAG,
    REJECTED,
    Packet,
    packets,
)
from luma_noritake.errors import LinkTimeoutError
from luma_noritake.interface.base import Interface, Replies
from luma_noritake.models import Model

#: How often a packet is sent at most, and how many tries in a row may go unanswered.
_TRIES, _SILENT_TRIES = 16, 4
#: The wait before a packet is sent again, while the module rejects the rest of the damaged packet.
_QUIET_SECONDS = 0.02
#: On SPI and I2C, the most bytes to fetch for one reply.
_FETCHES = 6


class GuLink(Link):
    def __init__(
        self, interface: Interface, model: Model, trace: str | os.PathLike[str] | None = None
    ) -> None:
        super().__init__(interface, model, trace)
        self.reader = ReplyReader(self.interface, self.pacer, lambda: self._send_unframed(b"\x00"))
        #: The values that the module's checksum may have. There are several after a lost
        #: acknowledgement, since the module may or may not have run that packet.
        self.sums = {0}

    def ask(self, request: Command, tag: int) -> int | None:
        """Send a request, and return the value of the reply with this tag, or None if none came."""
        return self.reader.ask(tag, lambda: self.send([request]))

    def end_packet(self) -> None:
        """Finish a packet that was cut short, and discard the module's rejection of it."""
        self._send_unframed(PACKET_FILLER)
        self._await_quiet()

    def _write(self, commands: Sequence[Command]) -> None:
        if self.interface.packets:
            for packet in packets(commands):
                self._deliver(packet)
            return
        super()._write(commands)
        if self.interface.paced:
            self.sums = self._sums_after(b"".join([command.data for command in commands]))

    def _sums_after(self, data: bytes) -> set[int]:
        added = sum(data)
        return {total + added & 0xFF for total in self.sums}

    def _send_unframed(self, data: bytes) -> None:
        self.pacer.send(data, [(len(data), self._byte_busy)])

    def _await_quiet(self) -> None:
        self.pacer.await_wire()
        there_and_back = 2 * (self.interface.byte_time + self.interface.latency)
        self.clock.sleep_until(self.clock.now() + _QUIET_SECONDS + there_and_back)
        self.reader.empty()

    def _deliver(self, packet: Packet) -> None:
        """Send a packet again and again until the module accepts it."""
        silences = 0
        for attempt in range(_TRIES):
            self.resends += attempt > 0
            answer = self._attempt(packet)
            if answer == ACCEPTED:
                self.sums = self._sums_after(packet.payload)
                return
            silences = silences + 1 if answer is None else 0
            if silences == _SILENT_TRIES:
                break
            if answer is None:
                if not packet.repeatable:
                    raise OutOfStepError("The line is too noisy. Shorten or shield the cable.")
                self.sums |= self._sums_after(packet.payload)
        raise LinkTimeoutError(
            "The module accepts no packets. Check that packet mode is on in its menu, that its "
            "replies are wired to the host, and the baud rate."
        )

    def _attempt(self, packet: Packet) -> int | None:
        """Send a packet once. Return ACCEPTED, REJECTED, or None if the module was silent."""
        self.reader.collect()
        self.pacer.send_packet(packet.frame, packet.busy)
        self.reader.discard_clocked()
        answer = self.reader.acknowledgement()
        if answer != ACCEPTED:
            # The module may still be waiting for the rest of the packet.
            self._send_unframed(PACKET_FILLER)
            answer = answer or self.reader.acknowledgement()
            self._await_quiet()
        return answer


class ReplyReader:
    """Sorts what the module sends back into checksums, port readings and acknowledgements."""

    def __init__(self, interface: Interface, pacer: Pacer, clock_out: Callable[[], None]) -> None:
        """``clock_out`` sends a dummy byte, since SPI can receive only while it sends."""
        self._interface = interface
        self._pacer = pacer
        self._clock_out = clock_out
        #: Whether each reply starts with a tag, a letter that says what kind of reply it is. The
        #: module sends tags while its receive buffer is on.
        self.tagged = interface.packets
        #: Called with each port reading that the module sends without being asked.
        self.on_auto_send: Callable[[int], None] = lambda reading: None
        #: A tag that has arrived, and whose value has not.
        self._tag: int | None = None
        #: The tag of the reply that ``ask`` is waiting for.
        self._wanted: int | None = None
        self._answer: int | None = None
        self._acknowledgement: int | None = None

    def collect(self) -> None:
        """Sort what has come in, and drop whatever nobody is waiting for."""
        data = self._interface.read()
        if self._interface.replies is Replies.STREAM:
            self._sort(data)
        self._acknowledgement = None

    def empty(self) -> None:
        """Do a ``collect``. On I2C, first drop replies that a fault or another program left."""
        if self._interface.replies is Replies.POLLED:
            self._interface.read(_FETCHES)
        self.collect()

    def discard_clocked(self) -> None:
        """On SPI, drop the meaningless bytes that came in while a command went out."""
        if self._interface.replies is Replies.CLOCKED:
            self._interface.read()

    def ask(self, tag: int, send: Callable[[], None]) -> int | None:
        self.collect()
        self._wanted, self._answer = tag, None
        try:
            send()
            self.discard_clocked()
            self._await(lambda: self._answer is not None, self._pacer.await_module)
        finally:
            self._wanted = None
        return self._answer

    def ask_raw(self, send: Callable[[], None]) -> bytes:
        """Call ``send`` to request the checksum, and return the reply's bytes, tag included."""
        self._interface.read()
        send()
        self.discard_clocked()
        self._pacer.await_module()
        reply = self._fetch(self._deadline())
        if reply == bytes((CHECKSUM_TAG,)):
            reply += self._fetch(self._deadline())
        return reply

    def acknowledgement(self) -> int | None:
        self._await(lambda: self._acknowledgement is not None, self._pacer.await_wire)
        acknowledgement, self._acknowledgement = self._acknowledgement, None
        return acknowledgement

    def _await(self, done: Callable[[], bool], before: Callable[[], None]) -> None:
        """Call ``before``, then read replies until ``done()`` is true or the time is up."""
        clock = self._interface.clock
        before()
        deadline = self._deadline()
        if self._interface.replies is Replies.STREAM:
            while not done():
                late = clock.now() >= deadline
                self._sort(self._fetch(deadline))
                if late:
                    break
        else:
            for fetch in range(_FETCHES):
                if done():
                    break
                if fetch:
                    self._pacer.await_module()
                self._sort(self._fetch(deadline))
        if not done():
            self._tag = None

    def _deadline(self) -> float:
        now = max(self._interface.clock.now(), self._pacer.ready)
        return now + 2 * (self._interface.byte_time + self._interface.latency) + REPLY_SECONDS

    def _fetch(self, deadline: float) -> bytes:
        if self._interface.replies is Replies.CLOCKED:
            self._clock_out()
        return self._interface.read(1, max(deadline - self._interface.clock.now(), 0) + 1e-6)

    def _sort(self, data: bytes) -> None:
        for byte in data:
            if not self.tagged:
                self._deliver(self._wanted or PORT_TAG, byte)
            elif self._tag is not None:
                tag, self._tag = self._tag, None
                self._deliver(tag, byte)
            elif byte in (PORT_TAG, CHECKSUM_TAG):
                self._tag = byte
            elif byte in (ACCEPTED, REJECTED) and self._acknowledgement is None:
                self._acknowledgement = byte

    def _deliver(self, tag: int, value: int) -> None:
        if tag == self._wanted:
            self._answer, self._wanted = value, None
        elif tag == PORT_TAG and self._interface.auto_send:
            self.on_auto_send(value)
