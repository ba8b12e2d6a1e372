"""Hands a picture to the program that listens on a socket."""

import errno
import math
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image

from luma_noritake.errors import (
    ArgumentError,
    DeviceNotFoundError,
    DevicePermissionError,
    LinkError,
    LinkTimeoutError,
)
from luma_noritake.notices import wire
from luma_noritake.picture.fit import fitted
from luma_noritake.support import arguments

USUAL_SECONDS = 5
#: How long to wait for the listener. It is longer than a frame and a notice take at the slowest
#: baud rate.
_ANSWER_SECONDS = 30


class NobodyListensError(DeviceNotFoundError):
    """There is no socket, or its program has ended."""


def send(path: str | os.PathLike[str], image: Image.Image, seconds: float = USUAL_SECONDS) -> None:
    """Show a picture for a while on a display that another program shares.

    This returns as soon as the picture is on the display.

    :param path: The socket that the other program gave to ``share`` or ``--share``.
    :param image: A Pillow image of any mode. It is centred if it is smaller than the display, and
        scaled down if it is larger.
    :param seconds: How long the picture stays, up to a day. Zero shows nothing, and ends the notice
        that is showing.
    :raises ArgumentError: An argument is invalid, or the socket belongs to another kind of program.
    :raises DeviceNotFoundError: No program is listening on the socket.
    :raises DevicePermissionError: The user may not write to the socket.
    :raises LinkError: The program does not answer, or its display is unplugged.
    """
    image = arguments.picture("A notice", image)
    milliseconds = math.ceil(
        1000 * arguments.number("seconds", seconds, 0, arguments.LONGEST_NOTICE)
    )
    with _connected(path) as (connection, size):
        header = wire.HEADER.pack(wire.MAGIC, milliseconds)
        connection.sendall(header + fitted(image, size).tobytes())
        if _receive(connection, 1) != wire.SHOWN:
            raise LinkError(
                f"The program behind {path} cannot reach its display. Check that it is plugged in."
            )


def glass_size(path: str | os.PathLike[str]) -> tuple[int, int]:
    """The size of the listening program's display, after rotation. Raises as ``send`` does."""
    with _connected(path) as (_, size):
        return size


def is_listening(path: str | os.PathLike[str]) -> bool:
    """Whether a program is listening on the socket, even if it is busy or denies us access."""
    return wire.probe(wire.socket_path(path)) in (0, errno.EAGAIN, errno.EACCES)


@contextmanager
def _connected(path: str | os.PathLike[str]) -> Iterator[tuple[socket.socket, tuple[int, int]]]:
    name = wire.socket_path(path)
    try:
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(_ANSWER_SECONDS)
            connection.connect(name)
            magic, width, height = wire.GREETING.unpack(_receive(connection, wire.GREETING.size))
            if magic != wire.MAGIC or not width * height:
                raise ArgumentError(f"{name} is another kind of program's socket. Check the path.")
            yield connection, (width, height)
    except PermissionError as error:
        raise DevicePermissionError(
            f"Permission denied on {name}. Send as its owner, or join its group. If its program "
            "has ended, remove the socket with sudo."
        ) from error
    except (TimeoutError, BlockingIOError) as error:
        raise LinkTimeoutError(
            f"The program behind {name} does not answer. Try again, or restart it."
        ) from error
    except OSError as error:
        raise NobodyListensError(
            f"Nobody is listening on {name}. Start the display's program with --share."
        ) from error


def _receive(connection: socket.socket, count: int) -> bytes:
    data = b""
    while len(data) < count:
        if not (more := connection.recv(count - len(data))):
            raise ConnectionResetError
        data += more
    return data
