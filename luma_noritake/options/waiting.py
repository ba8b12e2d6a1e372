"""Decides who gets the display when several commands have the same ``--share``.

A command that finds the display in use waits for it. A sender is a command that shows a notice,
which is a picture that stays for a few seconds. It normally hands the notice to the program that
listens on the socket. If no program listens, the sender opens the display itself, but does not make
the socket. It then gives the display up as soon as a program makes the socket or another command is
waiting.
"""

import argparse
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TypeVar

from luma_noritake.errors import DeviceInUseError
from luma_noritake.options import factory
from luma_noritake.options.stopping import raising

_Result = TypeVar("_Result")
LONGEST_WAIT = 60
_RETRY_SECONDS = 0.1
#: How often a sender that has the display open checks whether another command wants it.
_WATCH_SECONDS = 0.25
#: The folder of the file that a command locks to show that it is waiting. The socket's own folder
#: is not used, since it may be missing or read-only.
_WAIT_FILE_FOLDER = "/tmp"


class DisplayWanted(KeyboardInterrupt):
    """Interrupts a sender that holds the display, because another command wants it."""

    #: How much longer the sender's notice should have stayed.
    seconds_left = 0.0


def when_free(
    args: argparse.Namespace,
    use_display: Callable[[], _Result],
    hand_over: Callable[[], _Result | None] = lambda: None,
) -> _Result:
    """Call ``use_display`` once the display is free, and return its result.

    :param hand_over: Called before each attempt, to pass the job to a listening program. If it
        returns a true value, that value is the result and ``use_display`` is not called.
    """
    if args.share is None or args.output:
        return use_display()
    deadline = time.monotonic() + LONGEST_WAIT
    while not (result := hand_over()):
        try:
            with _bus_lock(args):
                return use_display()
        except DeviceInUseError:
            if time.monotonic() > deadline:
                raise
        with _locked(_wait_file(args), 0o644, shared=True):
            time.sleep(_RETRY_SECONDS)
    return result


@contextmanager
def giving_way(args: argparse.Namespace, only_to_a_program: bool) -> Iterator[None]:
    """Raise ``DisplayWanted`` in the block as soon as another command wants the display.

    :param only_to_a_program: Give way only to a program that listens on the socket, and let other
        commands wait.
    """
    if args.share is None or args.output:
        yield
        return
    from luma_noritake.notices.sender import is_listening

    block_thread, block_ended = threading.get_ident(), threading.Event()

    def watch() -> None:
        while not block_ended.wait(_WATCH_SECONDS):
            if is_listening(args.share) or (not only_to_a_program and _is_anyone_waiting(args)):
                # A signal interrupts even a sleep, so the code that draws does not have to poll.
                signal.pthread_kill(block_thread, signal.SIGUSR2)
                return

    watcher = threading.Thread(target=watch, name="luma_noritake giving way", daemon=True)
    with ExitStack() as ending:
        usual_handler = signal.signal(signal.SIGUSR2, raising(DisplayWanted))
        ending.callback(signal.signal, signal.SIGUSR2, usual_handler)
        watcher.start()
        ending.callback(watcher.join)
        ending.callback(block_ended.set)
        yield


def _wait_file(args: argparse.Namespace) -> str:
    socket = os.path.abspath(os.path.expanduser(args.share))
    return f"{_WAIT_FILE_FOLDER}/luma-noritake{socket.replace('/', '-')}.wait"


def _is_anyone_waiting(args: argparse.Namespace) -> bool:
    with _locked(_wait_file(args), 0o644) as is_free:
        return not is_free


@contextmanager
def _bus_lock(args: argparse.Namespace) -> Iterator[None]:
    """Keep other commands off an SPI, I2C or parallel bus for the block, with a lock file.

    A serial port has a lock of its own, but any number of programs may open the other buses.
    """
    if factory.interface_name(args) in ("uart", "simulated"):
        yield
        return
    with _locked(f"{os.path.expanduser(args.share)}.lock", 0o660) as is_free:
        if not is_free:
            raise DeviceInUseError(
                "Another command is still using the display. Stop it, or try again later."
            )
        yield


@contextmanager
def _locked(path: str, permissions: int, shared: bool = False) -> Iterator[bool]:
    """Lock a file for the block, without waiting. Yield False if another process has locked it.

    A file that cannot be opened counts as free, since its folder may exist only while a service
    runs.
    """
    import fcntl

    is_free = True
    with ExitStack() as held:
        with suppress(OSError):
            # In /tmp, Linux refuses O_CREAT for a file that another user has made.
            create = 0 if os.path.lexists(path) else os.O_CREAT
            lock = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK | create, permissions)
            held.callback(os.close, lock)
            try:
                fcntl.flock(lock, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
            except BlockingIOError:
                is_free = False
        yield is_free
