"""Ends a program the way that Ctrl-C does, so that its cleanup runs.

`Deadline` is the one timer behind ``--stop-after``. When the time is up, it waits for any device
that is closing, and then raises `TimeIsUp` in the main thread. Only a signal can do that to a
thread that is asleep or waiting for input.
"""

import _thread
import atexit
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

from luma_noritake.support.closing import cleaning_up, wait_for_cleanups

#: How many seconds a program gets to end by itself once it has been told to.
GRACE = 3.0
#: The signal that a deadline sends. SIGURG is ignored by default, so handling it changes nothing
#: for the program. SIGINT would not do, since a shell's background job ignores it, but it is the
#: only signal that wakes a thread on Windows.
_SIGNAL = getattr(signal, "SIGURG", signal.SIGINT)
#: The deadlines whose signal has been sent but not yet handled. If the list is empty when the
#: signal arrives, the signal was not sent by a deadline.
_senders: list["Deadline"] = []


class Terminated(KeyboardInterrupt):
    """The process received SIGTERM."""


class TimeIsUp(KeyboardInterrupt):
    """The time given by ``--stop-after`` has run out. This is a normal end, not a failure."""


def raising(kind: type[KeyboardInterrupt]) -> Callable[[int, object], NoReturn]:
    """Return a signal handler that raises this exception."""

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


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Raise `TimeIsUp` in the block after ``seconds``. Code after the block is never interrupted.

    A command puts this around its long-running work, and inside any block that cleans up, so that
    the cleanup is not interrupted.
    """
    deadline = Deadline()
    try:
        if seconds is not None:
            deadline.start(seconds)
        yield
    finally:
        deadline.program_ended = True


def stop_after(seconds: float | None) -> None:
    """Interrupt the program after ``seconds``. This is for callers with no block to wrap."""
    if seconds is not None:
        Deadline().start(seconds)


def has_threads() -> bool:
    """Whether a thread is running that Python will wait for before it exits."""
    main = threading.main_thread()
    return any(not each.daemon and each is not main for each in threading.enumerate())


class Deadline:
    """The timer behind ``--stop-after``.

    :param on_time_up: Called when the time is up, before the program is interrupted.
    :param end_now: Ends the process with an exit status, from any thread. It is called if a program
        under ``run`` swallows the interrupt or leaves threads running.
    """

    def __init__(
        self,
        on_time_up: Callable[[], None] = lambda: None,
        end_now: Callable[[int], None] | None = None,
    ) -> None:
        self._on_time_up, self._end_now = on_time_up, end_now
        #: Whether the program has ended, so that only cleanup is left, which must not be cut short.
        self.program_ended = False
        #: Whether the time ran out before the program ended.
        self.has_run_out = False
        #: Whether this is a child process. A child gets SystemExit, since it would print a
        #: traceback for KeyboardInterrupt.
        self.is_child = False
        #: When the time is up, by `time.time`, which all of a program's processes agree on.
        self.due: float | None = None
        if end_now:
            # Otherwise Python could exit while ``end_now`` is writing ``--output`` on its thread.
            atexit.register(wait_for_cleanups)

    def start(self, seconds: float) -> None:
        """Start the timer, or start it again."""
        is_unused = signal.getsignal(_SIGNAL) in (signal.SIG_DFL, signal.default_int_handler)
        if is_unused and threading.current_thread() is threading.main_thread():
            signal.signal(_SIGNAL, _handle_signal)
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
        wait_for_cleanups()
        if due != self.due or self.program_ended or _is_exiting():
            return
        self.has_run_out = True
        self._on_time_up()
        _exit_quietly_on_interrupt()
        if signal.getsignal(_SIGNAL) is _handle_signal:
            _senders.append(self)
            _send_to_main_thread(_SIGNAL)
        elif callable(signal.getsignal(signal.SIGINT)):
            # The program has its own use for our signal, so it gets a plain Ctrl-C.
            _send_to_main_thread(signal.SIGINT)
        self._force_exit(0)

    def _force_exit(self, status: int) -> None:
        """End the process if the program is still running after the grace period."""
        time.sleep(GRACE)
        wait_for_cleanups()
        if self._end_now and not self.program_ended:
            with cleaning_up():
                self._end_now(status)

    def _terminate(self, number: int, frame: object) -> None:
        # Unlike `threading`, this takes no lock that the interrupted code might hold.
        with suppress(RuntimeError):
            _thread.start_new_thread(self._force_exit, (128 + number,))
        may_interrupt = number == signal.SIGTERM and not self.is_child
        raise Terminated if may_interrupt else SystemExit(128 + number)


def _is_exiting() -> bool:
    """Whether all of the program's threads have ended, which leaves only its exit handlers."""
    return not (threading.main_thread().is_alive() or has_threads())


def _send_to_main_thread(number: int) -> None:
    if os.name == "posix":
        # The kernel prefers the main thread. pthread_kill needs its real id, which gevent hides.
        os.kill(os.getpid(), number)
    else:
        # On Windows, os.kill would end the process at once.
        signal.raise_signal(number)


def _handle_signal(number: int, frame: object) -> None:
    if _senders:
        deadline = _senders.pop()
        if not deadline.program_ended:
            raise SystemExit(0) if deadline.is_child else TimeIsUp
    elif number == signal.SIGINT:
        raise KeyboardInterrupt


def _exit_quietly_on_interrupt() -> None:
    """If nothing catches the interrupt, exit with status 0 and without a traceback."""
    usual = sys.excepthook

    def hook(kind: type[BaseException], *details: Any) -> None:
        if issubclass(kind, KeyboardInterrupt):
            sys.exit(0)
        usual(kind, *details)

    sys.excepthook = hook
