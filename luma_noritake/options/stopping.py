"""Ends a program the way that Ctrl-C does, so that its cleanup runs."""

import _thread
import os
import signal
import threading
from collections.abc import Callable
from functools import partial
from typing import NoReturn


class Terminated(KeyboardInterrupt):
    """SIGTERM came."""


class TimeIsUp(KeyboardInterrupt):
    """``--stop-after`` ran out, which is no failure."""


def raising(kind: type[KeyboardInterrupt]) -> Callable[[int, object], NoReturn]:
    def handler(number: int, frame: object) -> NoReturn:
        raise kind

    return handler


def stop_after(seconds: float | None) -> None:
    if seconds is None:
        return
    interrupt: Callable[[], None] = _thread.interrupt_main
    if os.name == "posix" and threading.current_thread() is threading.main_thread():
        # Not SIGINT, which a shell's background job ignores.
        signal.signal(signal.SIGUSR1, raising(TimeIsUp))
        interrupt = partial(signal.pthread_kill, threading.get_ident(), signal.SIGUSR1)
    timer = threading.Timer(seconds, interrupt)
    timer.daemon = True
    timer.start()
