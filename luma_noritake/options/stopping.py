"""Ends a program the way that Ctrl-C does, so that its cleanup runs."""

import _thread
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

#: How many seconds a program gets to end by itself once it has been told to.
GRACE = 3.0


class Terminated(KeyboardInterrupt):
    """SIGTERM came."""


class TimeIsUp(KeyboardInterrupt):
    """``--stop-after`` ran out, which is no failure."""


def raising(kind: type[KeyboardInterrupt]) -> Callable[[int, object], NoReturn]:
    def handler(number: int, frame: object) -> NoReturn:
        raise kind

    return handler


@contextmanager
def exiting_on_hangup() -> Iterator[None]:
    """Make SIGHUP end the block by way of its cleanup, unless it is ignored, as under nohup."""
    if not hasattr(signal, "SIGHUP") or signal.getsignal(signal.SIGHUP) is not signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGHUP, lambda number, frame: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGHUP, signal.SIG_DFL)


def stop_after(seconds: float | None) -> None:
    if seconds is not None:
        Deadline().start(seconds)


class Deadline:
    """The timer behind ``--stop-after``.

    :param on_time_up: Called when the time is up, before the program is interrupted.
    :param end_now: Ends the process with a status, from any thread. It is for a hosted program
        that swallows the interrupt or leaves threads running.
    """

    def __init__(
        self,
        on_time_up: Callable[[], None] = lambda: None,
        end_now: Callable[[int], None] = lambda status: None,
    ) -> None:
        self._on_time_up, self._end_now = on_time_up, end_now
        #: Whether the program has ended, so that only cleanup is left, which must not be cut short.
        self.program_ended = False
        #: A forked child would print a traceback for an interrupt, so it is told to exit instead.
        self.is_child = False
        #: When the time is up, by `time.time`, which all of a program's processes agree on.
        self.due: float | None = None
        self._has_handler = False

    def start(self, seconds: float) -> None:
        """This replaces the deadline that was set before."""
        if os.name == "posix" and threading.current_thread() is threading.main_thread():
            # Not SIGINT, which a shell's background job ignores.
            signal.signal(signal.SIGUSR1, self._time_is_up)
            self._has_handler = True
        self.due = time.time() + seconds
        _thread.start_new_thread(self._interrupt_when_due, (self.due, max(seconds, 0)))

    def inherit(self, due: float | None) -> None:
        """In a child process, keep the parent's deadline."""
        self.is_child = True
        if due is not None:
            self.start(due - time.time())

    def pass_on_to_forks(self) -> None:
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=lambda: self.inherit(self.due))

    def catch_termination(self) -> None:
        """Make SIGTERM and SIGHUP end the program by way of its cleanup."""
        signal.signal(signal.SIGTERM, self._terminate)
        if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is signal.SIG_DFL:
            signal.signal(signal.SIGHUP, self._terminate)

    def _interrupt_when_due(self, due: float, seconds: float) -> None:
        time.sleep(seconds)
        if due != self.due or self.program_ended:
            return
        self._on_time_up()
        if self._has_handler:
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGUSR1)
        else:
            _thread.interrupt_main()
        self._force_exit(0)

    def _force_exit(self, status: int) -> None:
        time.sleep(GRACE)
        if not self.program_ended:
            self._end_now(status)

    def _time_is_up(self, number: int, frame: object) -> None:
        if not self.program_ended:
            raise SystemExit(0) if self.is_child else TimeIsUp

    def _terminate(self, number: int, frame: object) -> None:
        # Unlike `threading`, this takes no lock that the interrupted code might hold.
        with suppress(RuntimeError):
            _thread.start_new_thread(self._force_exit, (128 + number,))
        is_plain = number == signal.SIGTERM and not self.is_child
        raise Terminated if is_plain else SystemExit(128 + number)
