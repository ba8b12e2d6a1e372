"""The one thread that uses a link. Other threads hand it work, and wait if they must.

Python runs signal handlers on the main thread, so none can land in the middle of a command. A
caller holds no lock, so it may be interrupted at any point, and its handler may call again.
"""

import logging
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeVar, cast

from luma_noritake.errors import LinkTimeoutError, log
from luma_noritake.interface.base import Interface
from luma_noritake.session.base import Session
from luma_noritake.session.logs import diversion, log_from_new_thread
from luma_noritake.session.mailbox import Mailbox
from luma_noritake.session.processes import Claim, at_end_of_worker_process

_Result = TypeVar("_Result")
#: A wait is cut into these, because on Windows Ctrl-C does not end one.
_WAIT_SECONDS = 0.1
#: Every wait on the link has a shorter deadline, so only a blocked thread sends nothing this long.
_STALL_SECONDS = 20.0


class Client(Protocol):
    """A device on the link."""

    session: Session

    def tend(self) -> float | None:
        """Do the work that nobody waits for. Returns the seconds until there is more."""


class _Outcome(NamedTuple):
    value: Any = None
    error: BaseException | None = None


class _Call(NamedTuple):
    action: Callable[[], Any]
    #: Functions for the caller to run while it waits, and last the outcome.
    replies: Mailbox[Callable[[], None] | _Outcome]


class Owner:
    def __init__(self, interface: Interface) -> None:
        self._interface = interface
        #: Closes the bus, and the trace of it if there is one.
        self.release = interface.cleanup
        self.claim = Claim()
        #: Changed only on the thread, which ends when none is left.
        self.clients: list[Client] = []
        self.stopped = self._released = False
        self._calls_made = 0
        self.forget_thread()

    def forget_thread(self) -> None:
        """A forked child has none of its parent's threads, nor the callers that waited for it."""
        self.claim.process = os.getpid()
        self._calls: deque[_Call] = deque()
        self._doorbell: Mailbox[None] = Mailbox(1)
        self._has_thread = threading.Lock()
        self._thread: threading.Thread | None = None
        #: False in a forked child until it makes a call.
        self.is_used_here = False

    @property
    def is_idle(self) -> bool:
        return not self._calls and self.claim.is_mine and self.claim.is_undisturbed

    def wake(self) -> None:
        self.is_used_here = True
        if not self._has_thread.locked():
            self._start_thread()
        self._doorbell.put(None)

    def call(self, action: Callable[[], _Result]) -> _Result:
        """Run the action on the thread. It runs to its end even if the wait is interrupted."""
        call = _Call(action, Mailbox())
        if not self.stopped:
            self._calls.append(call)
            self.wake()
        if self._thread is threading.current_thread() and not self.stopped:
            # A finaliser, in mid-command. The thread cannot wait for itself.
            return cast(_Result, None)
        outcome = self._await(call)
        if outcome.error:
            raise outcome.error
        return cast(_Result, outcome.value)

    def on_callers_thread(self, action: Callable[[], None]) -> None:
        """From within a call: have its caller run the action."""
        self._calls[0].replies.put(action)

    def release_if_unused(self) -> None:
        """Not left to the thread, because a live view restores signal handlers as it closes."""
        if self.clients or self._released:
            return
        self._released = True
        if not self.claim.is_in_use_elsewhere:
            self.release()
        if self._thread:
            self._thread.join(_STALL_SECONDS)

    def _start_thread(self) -> None:
        try:
            threading.Thread(target=self._run, name="luma_noritake", daemon=True).start()
        except RuntimeError:
            # An exit handler may draw, and by then Python 3.12 starts no thread.
            while self._calls:
                self._serve_call()
            self._tend()
        else:
            at_end_of_worker_process(lambda: self.call(self._tend))

    def _await(self, call: _Call) -> _Outcome:
        progress, since = None, 0.0
        while call.replies or not self.stopped:
            reply = call.replies.get(_WAIT_SECONDS)
            if isinstance(reply, _Outcome):
                return reply
            if reply:
                reply()
            elif (latest := self._progress()) != progress:
                progress, since = latest, time.monotonic()
            elif time.monotonic() - since > _STALL_SECONDS:
                raise LinkTimeoutError(
                    f"The link has been blocked for {_STALL_SECONDS:g} s. Check that the "
                    "interface's data() returns."
                )
        # Nothing is left to send to, so the action can only report that.
        return _outcome_of(call.action)

    def _progress(self) -> object:
        """Stays the same only while nothing is sent and no module is known to be busy."""
        links = [client.session.link for client in self.clients]
        sent = [(link.pacer.written, min(link.clock.now(), link.pacer.ready)) for link in links]
        return self._calls_made, sent

    def _run(self) -> None:
        # A signal handler may have started a second thread before the first got here.
        if not self._has_thread.acquire(blocking=False):
            return
        self._thread, pause = threading.current_thread(), None
        while not self.stopped:
            if not self._calls:
                self._doorbell.get(pause)
            if self._calls:
                self._serve_call()
            pause = self._tend()

    def _serve_call(self) -> None:
        replies = self._calls[0].replies
        diversion.take = lambda record: replies.put(partial(log.handle, record))
        outcome = _outcome_of(self._calls[0].action)
        diversion.take = None
        self._calls_made += 1
        if not self.clients:
            del _owners[self._interface]
        self._calls.popleft().replies.put(outcome)
        self.stopped = not self.clients

    def _tend(self) -> float | None:
        records: list[logging.LogRecord] = []
        diversion.take = records.append
        pauses = [client.tend() for client in self.clients]
        diversion.take = None
        if records:
            log_from_new_thread(records)
        return min((pause for pause in pauses if pause is not None), default=None)


def _outcome_of(action: Callable[[], Any]) -> _Outcome:
    try:
        return _Outcome(action())
    except BaseException as error:
        return _Outcome(error=error)


_owners: dict[Interface, Owner] = {}


def owner_of(interface: Interface) -> Owner:
    return _owners.get(interface) or _owners.setdefault(interface, Owner(interface))


def _after_fork() -> None:
    for owner in _owners.values():
        owner.forget_thread()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
