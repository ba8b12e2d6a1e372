"""Receives notices on a Unix socket and shows them. One slow sender never delays the others."""

import errno
import os
import selectors
import socket
import stat
import threading
import time
from contextlib import suppress
from typing import TYPE_CHECKING

from PIL import Image

from luma_noritake.device.controls import Controls
from luma_noritake.device.managed import Managed
from luma_noritake.errors import ArgumentError, DeviceInUseError, DevicePermissionError, Error, log
from luma_noritake.notices import wire
from luma_noritake.picture.convert import rotated
from luma_noritake.support.arguments import LONGEST_NOTICE

if TYPE_CHECKING:
    from typing_extensions import Self

#: The most open connections. One more replaces the oldest, so that stalled senders block nobody.
_MOST_SENDERS = 16
#: A pause after each round of reading, so that a flood of notices cannot starve the program of CPU
#: time.
_PAUSE_SECONDS = 0.005
_JOIN_SECONDS = 30.0
_OWNER_AND_GROUP = 0o660


class CannotListenError(ArgumentError):
    """The socket cannot be made, although no other program is listening on it."""


def share(device: Managed, path: str | os.PathLike[str]) -> "Listener":
    """Let other programs show notices on your display, until the device is cleaned up.

    A notice is a picture that covers the display for a few seconds. Other programs send one with
    ``send``, or with ``--share`` on the ``text`` and ``show`` commands.

    Your program can go on drawing meanwhile, and its newest picture returns after each notice.
    So do its brightness and its endless effects. Its writes to the I/O port wait until then. A
    notice is shown at full brightness, unless the device was given a ``brightness``.

    A socket that was left by a crash is replaced, but no other file is. A user outside the socket's
    group cannot tell whether the socket is in use, and gets an error until it is removed.

    The commands follow these rules when they have ``--share``:

    - A command waits up to a minute for a display that is in use. It signals that it is waiting by
      locking an empty file, ``/tmp/luma-noritake-*.wait``, which any local user could lock too.
    - A command that has opened the display only for a notice gives way to a waiting command. If
      that command shares the display, it shows the rest of the notice. ``text``, ``show`` and
      ``clear`` end the notice, but they wait for a notice of up to 30 seconds, so that two notices
      in a row are both seen.
    - ``text`` or ``show`` keeps the display until its pipe closes. With ``--for``, the command
      lets a main program take the display over.
    - Only commands and ``get_device`` take the display over from a notice. A program that creates
      its own device gets ``DeviceInUseError`` instead.
    - A command that reads a pipe sends a notice for each change. Once it has found a program, it
      goes on sending notices even while that program is restarted.
    - If the socket cannot be made, a command still draws, and warns that it takes no notices. That
      happens if the socket's folder exists only while a service runs, or if another user's stale
      socket is in ``/tmp``.
    - A bus other than a serial port is locked with a file ``SOCKET.lock``, if its folder exists.

    :param device: One of this package's devices.
    :param path: The path of the Unix socket to create. Its owner and its group may send notices.
    :returns: An object whose ``close()``, or ``with`` block, ends the sharing sooner.
    :raises ArgumentError: The device is shared already, the socket cannot be made, or a file of
        another kind has its name.
    :raises DeviceInUseError: Another program is listening on that socket.
    :raises DevicePermissionError: Another user's socket is there, and may be in use.
    :raises UnsupportedError: On Windows.
    """
    if not isinstance(device, Managed) or Controls(device).listener:
        raise ArgumentError(
            "Only a device of luma_noritake can be shared, and on one socket at a time."
        )
    return Listener(path).serve(device)


class Listener:
    """Makes the socket at once. Senders wait until ``serve`` is called with a device."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = wire.socket_path(path)
        self._socket = _listening_socket(self._path)
        self._file = os.lstat(self._path)
        #: A byte sent to ``_stop_signal`` arrives at ``_stop``, and ends the thread.
        self._stop, self._stop_signal = socket.socketpair()
        #: The bytes that each sender has sent so far, the oldest sender first.
        self._senders: dict[socket.socket, bytearray] = {}
        #: When the current notice ends, or None if none is showing.
        self._due: float | None = None
        self._device: Managed | None = None
        #: The size of the display, after rotation.
        self._size = (0, 0)
        self._thread = threading.Thread(target=self._run, name="luma_noritake notices", daemon=True)
        _listeners.add(self)

    def serve(self, device: Managed) -> "Self":
        self._device, Controls(device).listener = device, self
        self._size = Controls(device).framing.room(device.rotate)
        self._thread.start()
        return self

    def close(self, linger: float = 0) -> None:
        """Remove the socket, and end the notice that is showing.

        :param linger: First wait up to this many seconds for that notice to finish.
        """
        if self not in _listeners:
            return
        _listeners.discard(self)
        with suppress(OSError):
            if os.path.samestat(os.lstat(self._path), self._file):
                os.unlink(self._path)
        self._stop_signal.send(b".")
        if self._thread.is_alive():
            self._thread.join(_JOIN_SECONDS)
        self._close_sockets()
        if self._device:
            Controls(self._device).listener = None
        if self._due is not None:
            try:
                time.sleep(min(max(self._due - time.monotonic(), 0), linger))
            finally:
                self._show(None, 0)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _close_sockets(self) -> None:
        for each in (self._socket, self._stop, self._stop_signal, *self._senders):
            each.close()

    def _run(self) -> None:
        while self._stop not in (ready := self._wait()):
            for sender in [each for each in self._senders if each in ready]:
                self._read(sender)
            if self._socket in ready:
                self._accept()
            if self._due is not None and time.monotonic() >= self._due:
                self._show(None, 0)
            time.sleep(_PAUSE_SECONDS)

    def _wait(self) -> list[object]:
        with selectors.PollSelector() as selector:
            for each in (self._socket, self._stop, *self._senders):
                selector.register(each, selectors.EVENT_READ)
            timeout = None if self._due is None else self._due - time.monotonic()
            return [key.fileobj for key, _ in selector.select(timeout)]

    def _accept(self) -> None:
        if len(self._senders) == _MOST_SENDERS:
            self._drop(next(iter(self._senders)))
        with suppress(OSError):
            sender, _ = self._socket.accept()
            self._senders[sender] = bytearray()
            sender.setblocking(False)
            _answer(sender, wire.GREETING.pack(wire.MAGIC, *self._size))

    def _read(self, sender: socket.socket) -> None:
        data, (width, height) = self._senders[sender], self._size
        length, more = wire.HEADER.size + (width + 7) // 8 * height, b""
        with suppress(OSError):
            more = sender.recv(length - len(data))
        data += more
        if not more or not wire.MAGIC.startswith(data[: len(wire.MAGIC)]):
            self._drop(sender)
        elif len(data) == length:
            seconds = wire.HEADER.unpack_from(data)[1] / 1000
            picture = Image.frombytes("1", (width, height), bytes(data[wire.HEADER.size :]))
            if seconds <= LONGEST_NOTICE:
                is_shown = self._show(picture if seconds else None, seconds)
                _answer(sender, wire.SHOWN if is_shown else wire.NOT_SHOWN)
            self._drop(sender)

    def _drop(self, sender: socket.socket) -> None:
        del self._senders[sender]
        sender.close()

    def _show(self, picture: Image.Image | None, seconds: float) -> bool:
        """Show a notice. None brings the program's picture back."""
        assert self._device is not None
        try:
            Controls(self._device).show_notice(picture and rotated(picture, self._device.rotate))
        except Error as error:
            log.info("The display has failed during a notice. %s", error)
            # If the device is a grid of several modules, some may show the notice although a later
            # one failed. Make the notice end at once, so that they return to the program's picture.
            self._due = None if picture is None else time.monotonic()
            return False
        self._due = None if picture is None else time.monotonic() + seconds
        return True


def _answer(sender: socket.socket, data: bytes) -> None:
    # Without MSG_NOSIGNAL, writing to a sender that has gone raises SIGPIPE, which could end the
    # program.
    with suppress(OSError):
        sender.send(data, getattr(socket, "MSG_NOSIGNAL", 0))


def _listening_socket(path: str) -> socket.socket:
    _remove_if_abandoned(path)
    listening = socket.socket(socket.AF_UNIX)
    try:
        listening.bind(path)
        # Nobody can connect before listen(), so the umask's permissions never count.
        os.chmod(path, _OWNER_AND_GROUP)
        listening.listen()
    except OSError as error:
        listening.close()
        if error.errno == errno.EADDRINUSE:
            raise DeviceInUseError(
                f"{path} is in use. Stop the program that shares it, or choose another socket."
            ) from error
        raise CannotListenError(
            f"Cannot make the socket {path}: {error.strerror}. Its folder must exist, and you "
            "must be able to write to it."
        ) from error
    listening.setblocking(False)
    return listening


def _remove_if_abandoned(path: str) -> None:
    """Remove a socket that was left behind by a program that has ended."""
    # Any other failure comes again when the socket is made, and is reported then.
    with suppress(OSError):
        if not stat.S_ISSOCK(os.lstat(path).st_mode):
            raise ArgumentError(f"{path} exists, and is no socket. Choose another name.")
        answer = wire.probe(path)
        if answer == errno.EACCES:
            raise DevicePermissionError(
                f"Permission denied on {path}, which is another user's socket. Stop that user's "
                "program, or if it has ended, remove the socket with sudo."
            )
        if answer == errno.ECONNREFUSED:
            try:
                os.unlink(path)
            except PermissionError as error:
                raise CannotListenError(
                    f"{path} was left by another user's program, which has ended. Remove it as "
                    "that user, or with sudo."
                ) from error


#: The listeners that are open in this process.
_listeners: set[Listener] = set()


def _forget_listeners() -> None:
    """In a forked child, close the inherited sockets, but leave the parent's socket file in place.

    The child has no listening thread, so it could not answer senders.
    """
    while _listeners:
        _listeners.pop()._close_sockets()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_listeners)
