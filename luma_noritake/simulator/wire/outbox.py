"""A module's replies, each of which waits for the moment at which it has left."""

import math
from collections import deque

_MOST_BYTES = 4096


class Outbox:
    def __init__(self) -> None:
        self._bytes: deque[tuple[float, int]] = deque(maxlen=_MOST_BYTES)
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
