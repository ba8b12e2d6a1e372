"""A gu module's checksum, which is also the way to learn whether a module is there at all."""

from luma_noritake.interface.base import Replies
from luma_noritake.link.gu import GuLink
from luma_noritake.models import Model, Timing
from luma_noritake.protocol import gu, gu_packets
from luma_noritake.protocol.command import Command, command
from luma_noritake.protocol.dialect import Opcode
from luma_noritake.session.probes import Answer, FormatQuery
from luma_noritake.session.verification import SLOWEST

_REQUEST_SUM = sum(gu.CHECKSUM.prefix)
_TAG = bytes((gu_packets.CHECKSUM_TAG,))


def request(opcode: Opcode, link: GuLink, timing: Timing) -> Command:
    """A command that the module answers."""
    # If its second byte were lost on SPI, the 00H that fetches the reply would store a macro.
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
        """The module's sum, and those that would be right."""
        reply = self._link.ask(self.request, gu_packets.CHECKSUM_TAG)
        expected, self._link.sums = self._link.sums, {0}
        return reply, expected

    def ping(self) -> bool:
        """Ask for the checksum until it is that of a request alone."""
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
        """After a ping that failed: whether a module answers, with a sum of another kind.

        Any sum changes by the same amount whenever the same bytes are added. A wire at rest never
        changes, noise does so at random, and an echo gives back what was sent.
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
        """Slowly, since a slow module that passed for a silent one would never be slowed down."""
        link, timing = self._link, self._timing
        commands = [_slowly(each, timing) for each in (*before, self.request)]
        link.pacer.await_module()
        link.pacer.hold(_slow_gap(timing))
        self._last_reply = link.reader.ask_raw(lambda: link.send(commands))
        link.sums = {0}
        return self._last_reply


def format_query(model: Model, packets: bool) -> FormatQuery:
    timing = model.timing
    request = gu.CHECKSUM(timing)
    if not packets:
        filler = command("filler", b"\r" * (gu.filler_length(model) + 5), timing.graphic)
        return FormatQuery([filler, request, request], _interpret_bare_replies)
    request = command("checksum packet", next(gu_packets.packets([request])).frame, timing.byte)
    filler = command("filler", gu_packets.PACKET_FILLER, timing.byte)
    return FormatQuery([filler, request, request], _interpret_packet_replies)


def _is_well_formed(reply: bytes) -> bool:
    """A checksum is one byte, which follows a tag if the buffer is on."""
    return bool(reply) and reply[:-1] in (b"", _TAG)


def _interpret_bare_replies(replies: list[bytes]) -> Answer:
    after_filler, first, last = replies
    # Another sum than the expected one counts only if the requests, and only they, were answered.
    orderly = not after_filler and _is_well_formed(first) and _is_well_formed(last)
    if not (orderly or last.endswith(bytes((_REQUEST_SUM,)))):
        return Answer.NONE
    return Answer.BUFFERED if last[-2:-1] == _TAG else Answer.HEARD


def _interpret_packet_replies(replies: list[bytes]) -> Answer:
    return (
        Answer.HEARD if replies[-1][-3:-1] == bytes((gu_packets.ACCEPTED,)) + _TAG else Answer.NONE
    )
