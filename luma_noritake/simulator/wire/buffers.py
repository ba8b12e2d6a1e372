"""Bytes that wait inside a module: an incomplete packet, and replies that are yet to be sent."""

import math
from collections import deque

_HEADER, _FOOTER, _LONGEST_PACKET = 0x02, 0x03, 32
_MOST_REPLY_BYTES = 4096


class PacketReader:
    """Unwraps the packets of packet mode: 02H, the length, the data, the data's sum, 03H."""

    def __init__(self) -> None:
        #: The bytes received since the header, or None between packets.
        self._body: bytearray | None = None

    def take(self, byte: int) -> bytes | None:
        """Return None until a packet ends, and then its data, or b"" if the packet is bad."""
        body = self._body
        if body is None:
            if byte == _HEADER:
                self._body = bytearray()
            return None
        body.append(byte)
        length_is_good = 1 <= body[0] <= _LONGEST_PACKET
        if length_is_good and len(body) < body[0] + 3:
            return None
        self._body = None
        data = bytes(body[1:-2])
        return data if length_is_good and body[-2:] == bytes([sum(data) & 0xFF, _FOOTER]) else b""


class Outbox:
    """A queue of reply bytes, each with the time by which the module will have sent it."""

    def __init__(self) -> None:
        self._bytes: deque[tuple[float, int]] = deque(maxlen=_MOST_REPLY_BYTES)
        self._wire_free = -math.inf

    @property
    def next_at(self) -> float:
        return self._bytes[0][0] if self._bytes else math.inf

    def add(self, data: bytes, at: float, byte_time: float) -> None:
        for byte in data:
            self._wire_free = max(self._wire_free, at) + byte_time
            self._bytes.append((self._wire_free, byte))

    def take(self, until: float, limit: float) -> bytes:
        if not self._bytes:
            return b""
        taken = bytearray()
        while self._bytes and self._bytes[0][0] <= until and len(taken) < limit:
            taken.append(self._bytes.popleft()[1])
        return bytes(taken)

    def drop_after(self, moment: float) -> None:
        while self._bytes and self._bytes[-1][0] > moment:
            self._bytes.pop()
        self._wire_free = -math.inf
