"""Packet mode's framing: 02H, length, data, their sum, 03H."""

_HEADER, _FOOTER, _LONGEST = 0x02, 0x03, 32


class PacketReader:
    def __init__(self) -> None:
        #: What has come since the header. None: no packet is open.
        self._body: bytearray | None = None

    def take(self, byte: int) -> bytes | None:
        """The data once a packet is complete, no bytes if it is bad, and else None."""
        body = self._body
        if body is None:
            if byte == _HEADER:
                self._body = bytearray()
            return None
        body.append(byte)
        length_is_good = 1 <= body[0] <= _LONGEST
        if length_is_good and len(body) < body[0] + 3:
            return None
        self._body = None
        data = bytes(body[1:-2])
        return data if length_is_good and body[-2:] == bytes([sum(data) & 0xFF, _FOOTER]) else b""
