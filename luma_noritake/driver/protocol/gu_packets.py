"""The gu family's packet mode, and the letters that tag its replies.

A packet is a header, a length, the payload, a checksum and a footer. The module replies to each
with ``ACCEPTED`` or ``REJECTED``.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from luma_noritake.driver.protocol.command import Command, Repeat, busy_by_byte, byte_count

HEADER, FOOTER = 0x02, 0x03
ACCEPTED, REJECTED = b"PE"
#: While the module's buffer is on, it sends one of these letters before each reply.
PORT_TAG, CHECKSUM_TAG = b"IC"
#: The datasheets allow 32, but no known driver goes past 28.
LONGEST_PAYLOAD = 28
#: Completes a packet that has lost bytes. 0DH cannot be mistaken for a header or a footer.
PACKET_FILLER = b"\r" * 36


class Packet(NamedTuple):
    payload: bytes
    busy: list[float]
    #: Whether the packet may be sent again without knowing if the first copy has run.
    repeatable: bool

    @property
    def frame(self) -> bytes:
        return bytes((HEADER, len(self.payload), *self.payload, sum(self.payload) & 0xFF, FOOTER))


def packets(commands: Iterable[Command]) -> Iterator[Packet]:
    """Pack commands into packets. A command is split only if it cannot go in one packet."""
    for group in _groups(commands):
        payload = b"".join(command.data for command in group)
        busy = [seconds for command in group for seconds in busy_by_byte(command)]
        yield from _split(Packet(payload, busy, group[0].repeat is not Repeat.NEVER))


def _groups(commands: Iterable[Command]) -> Iterator[list[Command]]:
    group: list[Command] = []
    for command in commands:
        if group and not _may_follow(group, command):
            yield group
            group = []
        group.append(command)
    if group:
        yield group


def _may_follow(group: list[Command], command: Command) -> bool:
    """Whether a command may be added to the packet that holds ``group``."""
    if Repeat.NEVER in (group[0].repeat, command.repeat):
        return False
    # If the packet were sent again, a setting in it would also affect the commands before it.
    if command.repeat is Repeat.SETTING and group[-1].repeat is not Repeat.SETTING:
        return False
    return byte_count(group) + len(command.data) <= LONGEST_PAYLOAD


def _split(packet: Packet) -> Iterator[Packet]:
    """Split a packet that is too long, or for which ``_hides_a_packet`` is true.

    The parts are not repeatable.
    """
    size = len(packet.payload)
    if size == 1 or (size <= LONGEST_PAYLOAD and not _hides_a_packet(packet.frame)):
        yield packet
        return
    cut = LONGEST_PAYLOAD if size > LONGEST_PAYLOAD else size // 2
    yield from _split(Packet(packet.payload[:cut], packet.busy[:cut], False))
    yield from _split(Packet(packet.payload[cut:], packet.busy[cut:], False))


def _hides_a_packet(frame: bytes) -> bool:
    """Whether the module could find a different valid packet in these bytes after one fault.

    The faults considered are a lost header, a lost length, and one flipped bit in the length.
    """
    if FOOTER not in frame[:-1] and HEADER not in frame[1:]:
        return False
    # Each reading is what the module would take as a length byte, with all that follows it.
    readings = [frame[start + 1 :] for start in range(1, len(frame)) if frame[start] == HEADER]
    readings.append(frame[2:])
    readings += [bytes((frame[1] ^ 1 << bit,)) + frame[2:] for bit in range(5)]
    return any(
        rest[rest[0] + 1 : rest[0] + 3] == bytes((sum(rest[1 : rest[0] + 1]) & 0xFF, FOOTER))
        for rest in readings
    )
