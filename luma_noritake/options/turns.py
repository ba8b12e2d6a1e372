"""With ``--share``, a command that finds the display in use waits for its turn."""

import argparse
import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeVar

from luma_noritake.errors import DeviceInUseError
from luma_noritake.options import factory

_Result = TypeVar("_Result")
LONGEST_WAIT = 60
_RETRY_SECONDS = 0.1


def take_turn(
    args: argparse.Namespace,
    use_display: Callable[[], _Result],
    hand_over: Callable[[], bool] = lambda: False,
) -> _Result | None:
    """Call ``use_display`` once the display is free.

    :param hand_over: Is tried before each attempt. It returns True if it has done the job instead.
    """
    if args.share is None or args.output:
        return use_display()
    deadline = time.monotonic() + LONGEST_WAIT
    while not hand_over():
        try:
            with _bus_lock(args):
                return use_display()
        except DeviceInUseError:
            if time.monotonic() > deadline:
                raise
        time.sleep(_RETRY_SECONDS)
    return None


@contextmanager
def _bus_lock(args: argparse.Namespace) -> Iterator[None]:
    """A serial port has a lock of its own, but any number of programs may open SPI or I2C."""
    with ExitStack() as held:
        if factory.interface_name(args) not in ("uart", "simulated"):
            import fcntl

            path = f"{os.path.expanduser(args.share)}.lock"
            try:
                lock = os.open(
                    path, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW | os.O_NONBLOCK, 0o660
                )
                held.callback(os.close, lock)
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise DeviceInUseError(
                    "Another command is still using the display. Stop it, or try again later."
                ) from None
            except OSError:
                pass  # The socket's folder may exist only while its service runs.
        yield
