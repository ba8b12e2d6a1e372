"""How any thread reaches a device's session: by calls, background frames and periodic tasks.

A *notice* is another program's picture, which covers the glass for a while. After a fork, only the
process with the *claim* on the link does background work: see ``link/processes.py``.
"""

import select
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import partial
from typing import Any, TypeVar

from luma_noritake.driver.link.link import Link
from luma_noritake.driver.link.shared_notice import SharedNotice
from luma_noritake.driver.link.thread import thread_for
from luma_noritake.driver.session.base import Session
from luma_noritake.driver.session.condition import Condition
from luma_noritake.driver.session.family import FamilyDriver, Options
from luma_noritake.driver.session.state import State
from luma_noritake.driver.session.target import Recording
from luma_noritake.errors import DisconnectedError, LinkError, log
from luma_noritake.interface.base import Interface
from luma_noritake.interface.workers import Unopened, is_reimporting_program
from luma_noritake.models import Model
from luma_noritake.support.clock import Stopwatch

_Result = TypeVar("_Result")
#: The seconds between the runs of a periodic task: the default, and the longest.
TASK_SECONDS, IDLE_SECONDS = 0.25, 1.0
_RETRY_SECONDS = 1.0


class Caller(threading.local):
    """The ``with`` blocks that are open on one of the program's threads."""

    #: The macro that this thread's calls go into. Other threads go on drawing on the glass.
    recording: Recording | None = None
    #: The ``device.batch()`` that collects this thread's drawing.
    block: Any = None


class Handle:
    """Runs a device's calls, background frames and periodic tasks on the link's thread.

    At most one background frame is queued. A call first sends whatever is queued, so that
    everything reaches the module in the order in which the program asked for it.
    """

    session: Session

    def __init__(
        self, family: type[FamilyDriver], interface: Interface, model: Model, options: Options
    ) -> None:
        """Start the module. If that fails, the interface is released unless others use it."""
        self.thread = thread_for(interface)
        self.shares_line = family.shares_line
        self.caller = Caller()
        #: A `multiprocessing` worker that imports the program again gets its own copy of the
        #: device. This is that copy's stand-in for the bus, until the worker uses the device.
        self.unopened = interface if isinstance(interface, Unopened) else None
        #: The work that ``post`` has queued, by kind, the oldest first.
        self._waiting: OrderedDict[str, Callable[[], None]] = OrderedDict()
        self._notice = SharedNotice(*model.size)
        #: What background work has raised. The program's next call raises it.
        self._error: Exception | None = None
        self._disconnection_reported = False
        self._tasks: list[Callable[[], bool | None]] = []
        self._has_unfinished_task = False
        self._task_seconds, self._tasks_ran = IDLE_SECONDS, 0.0
        #: Keys are awaited on the file descriptor, or polled this often if there is none.
        self._poll_seconds = IDLE_SECONDS
        self._descriptor: Callable[[], int | None] = lambda: None
        #: The time since background work last failed, or last tried to reconnect.
        self._failed = Stopwatch(interface.clock)

        def open_session() -> Link:
            interface.attach(model)
            self.session = Session(family, interface, model, options)
            return self.session.link

        try:
            self.thread.add(self, open_session)
            self.run(self.session.link.pacer.await_module)
        except BaseException:
            self.thread.remove(self, lambda: self.session.close())
            raise

    def run(self, action: Callable[[], _Result], overtakes: bool = False) -> _Result:
        """Run the action in a transaction on the link's thread, and wait for its result.

        If the caller has a batch open, what it has collected is sent first, unless ``overtakes``.
        """
        return self.call(partial(self.session.transaction, action), overtakes)

    def call(self, action: Callable[[], _Result], overtakes: bool = False) -> _Result:
        """As ``run``, for an action that starts its own transaction."""
        if self.caller.block and not overtakes:
            self.caller.block.send_collected()
        self._claim_link()
        return self.thread.call(partial(self._serve, action, self.caller.recording))

    def show_notice(self, bits: int | None) -> None:
        """Cover the glass with a notice, or end the notice if ``bits`` is None.

        Unlike ``call``, this does not raise an error from the program's background work, and does
        not take the claim from a forked process that is drawing.
        """

        def serve() -> None:
            self.session.status.require_open()
            if bits is not None:
                with self.thread.sending():
                    self.session.show_notice(bits)
                    self._notice.start(bits)
                return
            self._notice.end()
            if self._claim_to_remove_notice():
                with self.thread.sending():
                    self._remove_notice()

        self.open_bus()
        self.thread.call(serve)

    def post(self, kind: str, work: Callable[[], None]) -> None:
        """Queue work for the link's thread. It replaces any queued work of the same kind."""
        self._claim_link()
        if kind == "frame":
            self.session.counts.drops += "frame" in self._waiting
            # Drop any queued drawing, since this frame would paint over it. Later drawing then
            # queues behind the frame.
            self._waiting.pop("drawing", None)
        self._waiting[kind] = work
        self.resume_background_work()

    def resume_background_work(self) -> None:
        """Claim the link for this process, and raise any error from its background work."""
        self._claim_link()
        self.thread.wake()
        self._raise_deferred()

    @property
    def state(self) -> State:
        """The state that this thread's calls change. Only the link's thread may write to it."""
        return (self.caller.recording or self.session.targets.live).state

    @property
    def is_settled(self) -> bool:
        """Whether nothing is queued or wrong, so that the module is known to match ``state``.

        A call that would change nothing may then return without waiting for the link's thread.
        """
        session = self.session
        return (
            self.thread.is_idle
            and session.status.condition is Condition.IN_STEP
            and not (self._error or self.caller.recording or self.unopened)
        )

    def add_periodic_task(
        self, task: Callable[[], bool | None], every: float = TASK_SECONDS
    ) -> None:
        """Run the task in a transaction, about this often, and soon again if it returns True."""
        self._tasks.append(task)
        self._task_seconds = min(self._task_seconds, every)
        self.thread.wake()

    def add_timer(self, task: Callable[[], None], seconds: float) -> None:
        """As ``add_periodic_task``, but always leave at least ``seconds`` between two runs."""
        stopwatch = Stopwatch(self.session.link.interface.clock)

        def run_if_due() -> None:
            if stopwatch.elapsed >= seconds:
                task()
                stopwatch.restart()

        self.add_periodic_task(run_if_due, min(seconds, TASK_SECONDS))

    def watch_input(
        self, task: Callable[[], None], every: float, descriptor: Callable[[], int | None]
    ) -> None:
        """Run the task when the file descriptor has input, or this often without a descriptor."""
        self._poll_seconds, self._descriptor = every, descriptor
        self.add_periodic_task(task, IDLE_SECONDS)

    def close(self, keep_picture: bool) -> None:
        """Paint the last frame, finish the session, and release the interface, whatever fails."""
        if self.caller.block:
            with suppress(LinkError):
                self.caller.block.send_collected()
        if self.thread.is_used_here:
            self.thread.remove(self, partial(self._finish, keep_picture))
            self._raise_deferred()
        else:
            self.thread.remove(self, self.session.close)

    def open_bus(self) -> None:
        """Replace ``unopened`` by the real bus, once the worker process has loaded the program."""

        def open_session() -> Link:
            self.session.status.require_open()
            if self.unopened:
                interface = self.unopened.open()
                interface.attach(self.session.model)
                self.session.connect(interface, self.session.targets.live.state)
            self.unopened = None
            return self.session.link

        if self.unopened and not is_reimporting_program():
            self.thread.add(self, open_session)
            self.run(self.session.link.pacer.await_module)

    def _claim_link(self) -> None:
        self.open_bus()
        self.thread.processes.claim()

    def _raise_deferred(self) -> None:
        error, self._error = self._error, None
        if error:
            self._disconnection_reported = isinstance(error, DisconnectedError)
            raise error

    # The rest runs on the link's thread.

    def take_over(self) -> None:
        self.session.take_over(self._notice.bits)

    def forget_callers(self) -> None:
        # The parent will end its own batch() and record() blocks. A worker would never end them.
        self.caller.recording = self.caller.block = None

    def run_background_work(self) -> float | None:
        processes = self.thread.processes
        if self._claim_to_remove_notice():
            self._waiting["notice"] = self._remove_notice
        tasks_are_due = bool(self._tasks) and (not self._until_tasks() or self._has_input())
        if not processes.is_claimed_here:
            self._waiting.clear()
        elif self._waiting or tasks_are_due:
            self._paint_and_run_tasks(tasks_are_due)
        if tasks_are_due:
            self._tasks_ran = time.monotonic()
        if processes.is_shared:
            # Nothing wakes this thread when another process ends a notice, so it looks regularly.
            return min(self._until_tasks(), TASK_SECONDS) if self._tasks else TASK_SECONDS
        return self._until_tasks() if self._tasks else None

    def _claim_to_remove_notice(self) -> bool:
        """Claim the link if this process should take an ended notice off the glass.

        If another process is drawing, it should do that, since the picture to restore is its own.
        But it may have cleaned up its device or been stopped, so it is given only a few seconds.
        """
        notice, processes = self._notice, self.thread.processes
        is_ours = notice.needs_removing and (
            notice.is_past_deadline or not processes.is_claimed_elsewhere
        )
        if is_ours:
            processes.claim()
        return is_ours

    def _remove_notice(self) -> None:
        # Another process may have started a new notice while this one waited for the link.
        if self._notice.needs_removing:
            self._notice.clear()
            self.session.show_notice(None)

    def awaited_input(self) -> int | None:
        # While tasks cannot run, input would stay unread and wake the thread again and again.
        status = self.session.status
        is_working = status.condition is Condition.IN_STEP and not status.outage
        if is_working and self.thread.processes.is_claimed_here and not self._error:
            return self._descriptor()
        return None

    def _has_input(self) -> bool:
        descriptor = self.awaited_input()
        return descriptor is not None and bool(select.select([descriptor], [], [], 0)[0])

    def _until_tasks(self) -> float:
        period = self._task_seconds
        if self._has_unfinished_task:
            period = min(period, TASK_SECONDS)
        if self.awaited_input() is None:
            period = min(period, self._poll_seconds)
        return max(self._tasks_ran + period - time.monotonic(), 0)

    def _paint_and_run_tasks(self, tasks_are_due: bool) -> None:
        session, condition = self.session, self.session.status.condition
        retrying = condition is not Condition.IN_STEP and not self._waiting
        if retrying and (
            condition is Condition.SELF_TESTING or self._failed.elapsed < _RETRY_SECONDS
        ):
            return
        try:
            with self.thread.sending():
                self._send_waiting()
                if tasks_are_due and not session.status.outage:
                    unfinished = session.transaction(lambda: [task() for task in self._tasks])
                    self._has_unfinished_task = any(unfinished)
                elif session.status.outage and self._failed.elapsed >= _RETRY_SECONDS:
                    session.sender.reconnect()
                    self._failed.restart()
        except Exception as error:
            self._failed.restart()
            if retrying or error is session.status.outage:
                log.debug("Still failing: %s", error)
            else:
                self._error = error

    def _serve(self, action: Callable[[], _Result], recording: Recording | None) -> _Result:
        self.session.status.require_open()
        self._raise_deferred()
        try:
            with self.thread.sending():
                self._send_waiting()
                with self.session.targets.drawing_on(recording) if recording else nullcontext():
                    result = action()
        except DisconnectedError:
            self._disconnection_reported = True
            raise
        self._disconnection_reported = False
        return result

    def _finish(self, keep_picture: bool) -> None:
        session, processes = self.session, self.thread.processes
        try:
            if processes.is_claimed_elsewhere or (keep_picture and not processes.is_claimed_here):
                return  # The picture is another process's now.
            if not keep_picture and "frame" not in self._waiting:
                session.expect_frame(0)
            with self.thread.sending():
                self._send_waiting()
                if session.status.outage:
                    session.sender.reconnect()
                # No later call is left to report a failure from here on.
                session.status.outlasts_failures = False
                if not (session.status.condition is Condition.SELF_TESTING and keep_picture):
                    session.transaction(partial(session.finish, keep_picture))
                session.sender.flush()
        except DisconnectedError:
            if not self._disconnection_reported:
                raise
        finally:
            session.close()

    def _send_waiting(self) -> None:
        for _ in range(len(self._waiting)):
            try:
                work = self._waiting.popitem(last=False)[1]
            except KeyError:
                break  # A frame has just replaced the rest.
            work()
