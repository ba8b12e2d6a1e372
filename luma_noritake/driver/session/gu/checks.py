"""Checks a gu module by its checksum, which also shows whether the module is there at all.

The module adds up all the bytes that it receives. Asked for the sum, it replies and starts again
from zero. The link keeps the same sum of what it sends, so a difference means a lost or bad byte.
"""

from luma_noritake.driver.link.gu import GuLink
from luma_noritake.driver.protocol import gu, gu_packets
from luma_noritake.driver.protocol.command import Command, command
from luma_noritake.driver.protocol.dialect import Opcode
from luma_noritake.driver.session.condition import Contact, Event, Status
from luma_noritake.driver.session.probes import Answer, FormatQuery
from luma_noritake.driver.session.verification import SLOWEST
from luma_noritake.errors import log
from luma_noritake.interface.base import Replies
from luma_noritake.models import Model, Timing
from luma_noritake.support.clock import Stopwatch

#: The time between checks is this many times the length of one, so they take 1% of the link.
_CHECK_SHARE = 100
#: The least and the most time between two checks.
_CHECK_SECONDS = (1.0, 10.0)
#: How often a module that was silent at start-up is asked again, in case it was only booting. The
#: tries are a second apart, and together outlast the longest boot.
_LATE_PINGS = 6
#: The checksum when the module has received nothing but the request itself.
_REQUEST_SUM = sum(gu.CHECKSUM.prefix)
_TAG = bytes((gu_packets.CHECKSUM_TAG,))


def request(opcode: Opcode, link: GuLink, timing: Timing) -> Command:
    """Build a command that the module answers, paced safely for this link."""
    # On SPI it is sent slowly. If its second byte were lost, the 00H that fetches the reply would
    # take that place, and make the command that stores a macro.
    is_clocked = link.interface.replies is Replies.CLOCKED
    return _slowly(opcode(timing), timing) if is_clocked else opcode(timing)


def _slowly(usual: Command, timing: Timing) -> Command:
    return usual._replace(busy=((len(usual.data), _slow_gap(timing)),))


def _slow_gap(timing: Timing) -> float:
    return SLOWEST * (timing.byte + timing.scan) - timing.scan


class Checksum:
    def __init__(self, link: GuLink, timing: Timing) -> None:
        self._link, self._timing = link, timing
        self.request = request(gu.CHECKSUM, link, timing)
        self._last_reply = b""

    def read(self) -> tuple[int | None, set[int]]:
        """Return the module's checksum, or None if it is silent, and the set of right values."""
        reply = self._link.ask(self.request, gu_packets.CHECKSUM_TAG)
        expected, self._link.sums = self._link.sums, {0}
        return reply, expected

    def ping(self) -> bool:
        """Return whether the module answers correctly.

        The first reply covers unknown earlier bytes, so ask again until the sum is the request's
        own.
        """
        link = self._link
        link.reader.empty()
        for _ in range(4):
            if link.interface.packets:
                understood = self.read()[0] == _REQUEST_SUM
            elif not (reply := self._ask_raw()):
                return False
            elif understood := _is_well_formed(reply) and reply[-1] == _REQUEST_SUM:
                link.reader.tagged = len(reply) == 2
            if understood:
                link.pacer.note_answer()
                return True
        return False

    def counts_differently(self) -> bool:
        """After a failed ping, whether the module does answer, but adds its sum up another way.

        The test is to send the same extra bytes three times. A real sum changes by the same amount
        each time. An idle wire never changes, noise changes at random, and an echo returns our
        bytes.
        """
        if not _is_well_formed(self._last_reply):
            return False
        extra, changes = gu.plain_mode(self._timing), set()
        for _ in range(3):
            bare, longer = self._ask_raw(), self._ask_raw(extra)
            if not (_is_well_formed(bare) and _is_well_formed(longer)) or longer[-1] in extra.data:
                return False
            changes.add(longer[-1] - bare[-1] & 0xFF)
            if len(changes) > 1 or 0 in changes:
                return False
        self._link.reader.tagged = len(self._last_reply) == 2
        self._link.pacer.note_answer()
        return True

    def _ask_raw(self, *before: Command) -> bytes:
        """Ask for the checksum and return the raw reply. Ask slowly, so a slow module hears."""
        link, timing = self._link, self._timing
        commands = [_slowly(each, timing) for each in (*before, self.request)]
        link.pacer.await_module()
        link.pacer.hold(_slow_gap(timing))
        self._last_reply = link.reader.ask_raw(lambda: link.send(commands))
        link.sums = {0}
        return self._last_reply


class Checks:
    """The routine checks, and what they show of whether the module is there."""

    def __init__(self, link: GuLink, model: Model, status: Status) -> None:
        self._link, self._model, self._status = link, model, status
        self.checksum = Checksum(link, model.timing)
        self.since_last = Stopwatch(link.clock)
        self._interval, self._late_pings = _CHECK_SECONDS[0], _LATE_PINGS

    @property
    def gives_checksums(self) -> bool:
        """Whether the module can be asked for its checksum, and answered the last time."""
        return self._can_check and self._status.contact is Contact.ANSWERING

    def is_due(self, sent: bool, idle: bool = False) -> bool:
        """Whether a check is due.

        Checks are 1 to 10 s apart. One runs after a call that has ``sent`` something, or when
        background mode is ``idle``.
        """
        # Multiplying by `sent` gives 0 for a call that has sent nothing, so it never checks.
        waited = self.since_last.elapsed if idle else self.since_last.on_link * sent
        return waited >= self._interval and (self._can_check or self._may_be_booting)

    def passes(self, mode: Command) -> bool:
        """Check the module, and return False if it needs a restart.

        A module that is still waiting for data takes the request as that data, and stays silent. If
        a module that used to answer is silent, this also marks it as ``Condition.HUNG``.

        ``mode`` is the command for hex mode or binary mode, whichever the module should be in.
        """
        if not self._can_check:
            return not (self._may_be_booting and self._has_finished_booting())
        self._link.pacer.await_wire()
        self.since_last.restart()
        reply, expected = self.checksum.read()
        # The module's sum is now zero, as it would be after a power cycle. Sending the mode's two
        # bytes makes it non-zero, so that the next check can detect a power cycle.
        self._link.send([mode])
        was_answering = self._status.contact is Contact.ANSWERING
        if reply is None:
            # Restart only at the first silence. If just the reply wire has failed, more restarts
            # would only make a working display blink.
            if was_answering:
                self._status.note(Event.TIMEOUT)
            return not was_answering
        self._link.pacer.await_wire()
        shortest, longest = _CHECK_SECONDS
        self._interval = min(max(_CHECK_SHARE * self.since_last.on_link, shortest), longest)
        return reply in expected and was_answering

    def update_contact(self, heard: bool) -> None:
        """Take the result of a ping, and warn of a module that can no longer be verified."""
        before = self._status.contact
        if heard:
            self._status.contact = Contact.ANSWERING
        elif before is Contact.ANSWERING:
            self._status.contact = Contact.FELL_SILENT
            log.warning(
                "The %s has stopped answering. Check its power and its cable.",
                self._model.part_number,
            )
        elif before is Contact.UNKNOWN:
            # In packet mode it has acknowledged every packet so far.
            answers = self._link.interface.packets or self.checksum.counts_differently()
            self._status.contact = Contact.UNVERIFIABLE if answers else Contact.NEVER_ANSWERED
            if answers and self._status.verifies:
                log.warning(
                    "The %s answers, but not with the checksum that was expected, so it is not "
                    "verified. Pass verify=False (--no-verify) to accept that.",
                    self._model.part_number,
                )

    @property
    def _may_be_booting(self) -> bool:
        could_answer = self._link.interface.replies is not Replies.NONE
        return could_answer and not self._status.answers and self._late_pings > 0

    @property
    def _can_check(self) -> bool:
        # With the buffer off, replies have no tags, so a key code would look like a checksum.
        ambiguous = self._link.interface.auto_send and not self._link.reader.tagged
        return self._status.contact in (Contact.ANSWERING, Contact.FELL_SILENT) and not ambiguous

    def _has_finished_booting(self) -> bool:
        """Whether a module that was silent at start-up was only booting."""
        self._late_pings -= 1
        self.since_last.restart()
        if self._link.interface.replies is Replies.STREAM and not self._link.interface.read():
            # Ask, but look for the answer only at the next check, since most silent links will
            # never give one.
            self._link.send([self.checksum.request])
            return False
        if self.checksum.ping() or self.checksum.counts_differently():
            self._status.contact = Contact.UNKNOWN
        return self._status.contact is Contact.UNKNOWN


def format_query(model: Model, packets: bool) -> FormatQuery:
    timing = model.timing
    request = gu.CHECKSUM(timing)
    if not packets:
        slowest = timing.graphic + timing.cursor
        filler = command("filler", b"\r" * (gu.filler_length(model) + 5), slowest)
        return FormatQuery([filler, request, request], _interpret_bare_replies)
    request = command("checksum packet", next(gu_packets.packets([request])).frame, timing.byte)
    filler = command("filler", gu_packets.PACKET_FILLER, timing.byte)
    return FormatQuery([filler, request, request], _interpret_packet_replies)


def _is_well_formed(reply: bytes) -> bool:
    """A checksum is one byte. If the module's buffer is on, the letter C comes before it."""
    return bool(reply) and reply[:-1] in (b"", _TAG)


def _interpret_bare_replies(replies: list[bytes]) -> Answer:
    after_filler, first, last = replies
    # An unexpected sum counts as an answer only if both requests got a reply and the filler did
    # not.
    orderly = not after_filler and _is_well_formed(first) and _is_well_formed(last)
    if not (orderly or last.endswith(bytes((_REQUEST_SUM,)))):
        return Answer.NONE
    return Answer.BUFFERED if last[-2:-1] == _TAG else Answer.HEARD


def _interpret_packet_replies(replies: list[bytes]) -> Answer:
    return (
        Answer.HEARD if replies[-1][-3:-1] == bytes((gu_packets.ACCEPTED,)) + _TAG else Answer.NONE
    )
