"""The one thread that uses a link. Other threads queue calls for it, and wait for the results.

Python runs signal handlers on the main thread, so no handler can run in the middle of a command. A
caller holds no lock, so it may be interrupted at any point, and its handler may make calls too.

In two cases there is no real separate thread. Under gevent the link's thread is a greenlet, in
which a signal handler may raise at any point. And once the main thread has ended, Python 3.12
cannot start a thread, so each caller then does the work itself.
"""

import logging
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Protocol, TypeVar, cast

from luma_noritake.driver.link.link import Link
from luma_noritake.driver.link.logs import diversion, log_from_new_thread
from luma_noritake.driver.link.mailbox import Mailbox, Wakeup
from luma_noritake.driver.link.processes import ProcessLock, at_end_of_worker_process
from luma_noritake.driver.link.switching import prompt_switching, restore_after_fork, wake_on_time
from luma_noritake.errors import DeviceInUseError, LinkTimeoutError, log
from luma_noritake.interface.base import Interface

_Result = TypeVar("_Result")
#: A caller waits in steps of this length, because on Windows Ctrl-C cannot interrupt a wait.
_WAIT_SECONDS = 0.1
#: The link's thread counts as blocked if it makes no progress for this long. Each of its own
#: timeouts is shorter.
_STALL_SECONDS = 20.0


class Client(Protocol):
    """A device on the link. ``Handle``, in ``session/handle.py``, implements this."""

    #: Whether the module can share its line with other modules, as addressed signs can.
    shares_line: bool

    def run_background_work(self) -> float | None:
        """Do the work that no caller waits for. Return the seconds until more is due, if any."""

    def awaited_input(self) -> int | None:
        """A file descriptor, if any, whose input makes background work due at once."""

    def take_over(self) -> None:
        """Note that another process has sent on the link since this one did."""

    def forget_callers(self) -> None:
        """In a child that has just been forked, drop what the parent was in the middle of."""


class _Call:
    def __init__(self, action: Callable[[], Any]) -> None:
        self._action = action
        #: Functions for the caller to run while it waits. A None just wakes the caller.
        self.replies: Mailbox[Callable[[], None] | None] = Mailbox()
        self.has_run = self.is_done = False
        self.value: Any = None
        self.error: BaseException | None = None

    def run_once(self) -> None:
        try:
            if not self.has_run:
                self.has_run = True
                self.value = self._action()
        except BaseException as error:
            self.error = error


class LinkThread:
    """Runs the calls and the background work of a link's clients, until the last is removed."""

    def __init__(self, interface: Interface) -> None:
        self._interface = interface
        self._link: Link | None = None
        self.processes = ProcessLock()
        #: Only the link's thread changes this list.
        self._clients: list[Client] = []
        self._stopped = self._released = False
        self._calls_made = 0
        self._forget_thread()

    @property
    def is_idle(self) -> bool:
        """Whether no call is waiting, and this process was the last to use the link."""
        return not self._calls and self.processes.is_claimed_here and self.processes.sent_last

    def add(self, client: Client, open_link: Callable[[], Link]) -> None:
        """Add a client, or add it again because its link has changed.

        ``open_link`` runs on the thread. Clients that share a line must return the same link.
        """

        def add() -> None:
            others = [other for other in self._clients if other is not client]
            if not all(client.shares_line and other.shares_line for other in others):
                raise DeviceInUseError(
                    "Another device is using this interface. Call its cleanup() first, or give "
                    "each display an interface of its own."
                )
            self._link = open_link()
            self._clients = [*others, client]

        self.call(add)

    def remove(self, client: Client, finish: Callable[[], None]) -> None:
        """If the client is there, run ``finish`` and remove it. Free the bus if none is left."""

        def remove() -> None:
            if client in self._clients:
                try:
                    finish()
                finally:
                    self._clients.remove(client)

        try:
            self.call(remove)
        finally:
            self._release_if_unused()

    def wake(self) -> None:
        """Have the clients' background work run soon."""
        self.is_used_here = True
        if not self._running.locked():
            self._start()
        self._wakeup.set()

    def call(self, action: Callable[[], _Result]) -> _Result:
        """Run the action on the thread. It runs to its end even if the wait is interrupted."""
        call = _Call(action)
        if not self._stopped:
            self._calls.append(call)
            self.wake()
        if self._thread is threading.current_thread() and not self._stopped:
            # Called by a finaliser, such as a ``__del__``, on the link's thread, which cannot wait
            # for itself.
            return cast(_Result, None)
        self._await(call)
        if call.error:
            raise call.error
        return cast(_Result, call.value)

    def finish_background_work(self) -> None:
        """Wait until the frames that this process has queued are sent. No error is raised."""
        if self.is_used_here and self._thread is not threading.current_thread():
            self.call(self._run_background_work)

    def on_callers_thread(self, action: Callable[[], None]) -> None:
        """During a call, have the thread that is waiting for it run the action."""
        self._calls[0].replies.put(action)

    @contextmanager
    def sending(self) -> Iterator[None]:
        """Keep other processes off the link, and keep other threads from slowing this one."""
        try:
            if self.processes.acquire():
                for client in self._clients:
                    client.take_over()
            with prompt_switching():
                yield
        finally:
            self.processes.release()

    def _forget_thread(self) -> None:
        """Start with no thread and no calls, as a new link and a forked child both do."""
        for client in self._clients:
            client.forget_callers()
        self.processes.process = os.getpid()
        self._calls: deque[_Call] = deque()
        self._wakeup = Wakeup()
        #: ``_thread`` holds this lock for as long as it runs.
        self._running = threading.Lock()
        self._thread: threading.Thread | None = None
        #: Whether this process has used the link. A forked child has not, until it makes a call.
        self.is_used_here = False

    def _release_if_unused(self) -> None:
        """Release the bus if no client is left.

        This runs on the caller's thread, because a simulator's live view restores signal handlers
        as it closes, which only the main thread may do.
        """
        if self._clients or self._released:
            return
        self._released, thread = True, self._thread
        # The link's own interface also closes the trace, if there is one.
        interface = self._link.interface if self._link else self._interface
        if self.processes.is_claimed_elsewhere:
            interface.leave_to_other_process()
        else:
            interface.cleanup()
        self.processes.close()
        if thread and thread is not threading.current_thread():
            thread.join(_STALL_SECONDS)

    def _start(self) -> None:
        try:
            threading.Thread(target=self._run, name="luma_noritake", daemon=True).start()
        except RuntimeError:
            self._run(until_idle=True)
        else:
            at_end_of_worker_process(self.finish_background_work)

    def _await(self, call: _Call) -> None:
        """Wait for a call to end, running ``call.replies`` and watching for a stalled thread."""
        progress, since = None, 0.0
        while call.replies or not (call.is_done or self._stopped):
            if reply := call.replies.get(_WAIT_SECONDS):
                reply()
            elif call.has_run and call not in self._calls:
                call.is_done = True
            elif not self._running.locked() and not self._stopped:
                self._start()
            elif (latest := self._progress()) != progress:
                progress, since = latest, time.monotonic()
            elif time.monotonic() - since > _STALL_SECONDS:
                raise LinkTimeoutError(
                    f"The link has been blocked for {_STALL_SECONDS:g} s. Check that the "
                    "interface's data() returns."
                )
        # If the thread stopped first, the device is closed. Running the action here reports that.
        call.run_once()

    def _progress(self) -> object:
        """A value that changes whenever a call ends, a byte is sent or a busy module works on."""
        link = self._link
        sent = link and (link.pacer.written, min(link.clock.now(), link.pacer.ready))
        return self._calls_made, sent

    def _run(self, until_idle: bool = False) -> None:
        """Serve calls until the last client is removed.

        With ``until_idle``, return once no call is waiting. A caller does that if no thread can
        start.
        """
        running = self._running
        # A signal handler may have started a second thread before the first got here.
        if not running.acquire(blocking=False):
            return
        try:
            self._thread = threading.current_thread()
            while self._calls and until_idle and not self._stopped:
                self._serve_call()
            if until_idle:
                self._run_background_work()
            else:
                wake_on_time()
                self._serve_until_stopped()
        finally:
            self._thread = None
            self._wakeup.close()
            running.release()

    def _serve_until_stopped(self) -> None:
        pause: float | None = 0
        # Under gevent a forked child still has its parent's greenlet, which must stop here.
        while not self._stopped and self._thread is threading.current_thread():
            try:
                if not self._calls:
                    inputs = [client.awaited_input() for client in self._clients]
                    self._wakeup.wait(pause, [each for each in inputs if each is not None])
                if self._calls:
                    self._serve_call()
                pause = self._run_background_work()
            except (Exception, KeyboardInterrupt, SystemExit) as error:
                pause = _WAIT_SECONDS
                _report_loop_error(error)

    def _serve_call(self) -> None:
        """Run the oldest call. If this method is interrupted, it is safe to run it again."""
        call = self._calls[0]
        try:
            diversion.take = lambda record: call.replies.put(partial(log.handle, record))
            call.run_once()
        finally:
            diversion.take = None
        self._calls_made += 1
        if not self._clients:
            _threads.pop(self._interface, None)
        self._calls.popleft()
        self._stopped = not self._clients
        call.is_done = True
        call.replies.put(None)

    def _run_background_work(self) -> float | None:
        records: list[logging.LogRecord] = []
        try:
            diversion.take = records.append
            pauses = [client.run_background_work() for client in self._clients]
        finally:
            diversion.take = None
        if records:
            log_from_new_thread(records)
        return min((pause for pause in pauses if pause is not None), default=None)


def _report_loop_error(error: BaseException) -> None:
    """Log the error. Under gevent a signal handler raised it, so give it to the program."""
    monkey = sys.modules.get("gevent.monkey")
    if monkey and monkey.is_module_patched("threading"):
        sys.modules["gevent"].get_hub().handle_system_error(type(error), error)
    else:
        log.error("The link's background work was interrupted.", exc_info=error)


_threads: dict[Interface, LinkThread] = {}


def thread_for(interface: Interface) -> LinkThread:
    return _threads.get(interface) or _threads.setdefault(interface, LinkThread(interface))


def _before_fork() -> None:
    for thread in list(_threads.values()):
        thread.processes.share()


def _after_fork_in_parent() -> None:
    for thread in list(_threads.values()):
        # `share` took the lock. It is released by a call, so that any frame under way ends first.
        if thread._running.locked():
            thread._calls.append(_Call(thread.processes.release))
            thread.wake()


def _after_fork_in_child() -> None:
    restore_after_fork()
    for thread in _threads.values():
        thread._forget_thread()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork,
        after_in_parent=_after_fork_in_parent,
        after_in_child=_after_fork_in_child,
    )
