"""Sorts what a gu module sends back: checksums, port readings and acknowledgements."""

from collections.abc import Callable

from luma_noritake.interface.base import Interface, Replies
from luma_noritake.link.pacer import Pacer
from luma_noritake.protocol.framing import ACCEPTED, CHECKSUM_TAG, PORT_TAG, REJECTED

#: Far beyond a USB adapter's 16 ms, so that a loaded host does not pass for a dead module.
REPLY_SECONDS = 0.25
_FETCHES = 6


class ReplyReader:
    def __init__(self, interface: Interface, pacer: Pacer, clock_out: Callable[[], None]) -> None:
        """``clock_out`` sends a dummy byte, which brings one in on SPI."""
        self._interface = interface
        self._pacer = pacer
        self._clock_out = clock_out
        #: Whether replies start with a letter that names them, as they do with the buffer on.
        self.tagged = interface.packets
        #: Takes each port reading that the module sent by itself.
        self.on_auto_send: Callable[[int], None] = lambda reading: None
        self._tag: int | None = None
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
        """Collect, and on I2C fetch the replies that a fault or the last program left unread."""
        if self._interface.replies is Replies.POLLED:
            self._interface.read(_FETCHES)
        self.collect()

    def discard_clocked(self) -> None:
        """On SPI, what comes in while a command goes out means nothing."""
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

    def ask_unsorted(self, send: Callable[[], None]) -> bytes:
        """The reply to a checksum request, with its tag if it has one."""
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
