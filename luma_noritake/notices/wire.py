"""The protocol of the notice socket. Each connection carries one notice.

1. The listener sends a ``GREETING``, with the display's width and height.
2. The sender sends a ``HEADER``, with the milliseconds to show the notice for, and then a picture
   of that size in Pillow's mode "1". A time of zero only ends the notice that is showing.
3. The listener paints it, and answers ``SHOWN`` or ``NOT_SHOWN``.
"""

import os
import socket
import struct

from luma_noritake.errors import ArgumentError, UnsupportedError

#: The start of a greeting and of a header.
MAGIC = b"VFD1"
GREETING, HEADER = struct.Struct(">4sHH"), struct.Struct(">4sI")
#: ASCII ACK and NAK.
SHOWN, NOT_SHOWN = b"\x06", b"\x15"
#: The most bytes in a socket's path on macOS, which allows the fewest.
_LONGEST_PATH = 103


def socket_path(path: str | os.PathLike[str]) -> str:
    """Check a socket's path, and make it absolute.

    Linux's abstract sockets, whose names start with a NUL, are refused: they have no permissions.
    """
    if not hasattr(socket, "AF_UNIX"):
        raise UnsupportedError("Notices need Unix sockets, which Windows lacks. Leave out --share.")
    name = os.fspath(path) if isinstance(path, str | os.PathLike) else ""
    if not name or "\0" in name:
        raise ArgumentError(f"{path!r} is no path. Name the socket like /run/vfd/notices.")
    name = os.path.abspath(os.path.expanduser(name))
    if len(os.fsencode(name)) > _LONGEST_PATH:
        raise ArgumentError(
            f"{name} is too long for a socket. Choose a path of up to {_LONGEST_PATH} bytes."
        )
    return name


def probe(path: str) -> int:
    """Connect and hang up, without waiting. Return 0, or the ``errno`` of the failure."""
    with socket.socket(socket.AF_UNIX) as connection:
        connection.setblocking(False)
        return connection.connect_ex(path)
