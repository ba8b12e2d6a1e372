"""A device's way to its session, from any thread: calls, background frames and periodic chores."""

import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

from luma_noritake.clock import Stopwatch
from luma_noritake.errors import DeviceInUseError, DisconnectedError, LinkError, log
from luma_noritake.interface.base import Interface
from luma_noritake.models import Model
from luma_noritake.session.base import Recording, Session
from luma_noritake.session.condition import Condition
from luma_noritake.session.options import Options
from luma_noritake.session.owner import owner_of
from luma_noritake.session.state import State

_Result = TypeVar("_Result")
_CHORE_SECONDS = 0.25
_RETRY_SECONDS = 1.0
_SWITCH_SECONDS = 50e-6


class Caller(threading.local):
    """What one thread is in the middle of."""

    #: The macro that this thread's calls go into. Other threads go on drawing on the glass.
    recording: Recording | None = None
    #: The ``device.batch()`` that collects this thread's drawing.
    block: Any = None


class Handle:
    """Keeps at most one frame waiting. A call paints that first, which keeps their order."""

    session: Session

    def __init__(
        self, kind: type[Session], interface: Interface, model: Model, options: Options
    ) -> None:
        """Start the module. If that fails, the interface is released unless others use it."""
        self.owner = owner = owner_of(interface)
        self.caller = Caller()
        self._frames: deque[Callable[[], None]] = deque(maxlen=1)
        self._error: Exception | None = None
        self._disconnection_reported = False
        self._chores: list[Callable[[], None]] = []
        self._chore_seconds, self._chores_due = _CHORE_SECONDS, 0.0
        self._failed = Stopwatch(interface.clock)

        def join_link() -> None:
            if not all(kind.shares_line and each.session.shares_line for each in owner.clients):
                raise DeviceInUseError(
                    "Another device is using this interface. Call its cleanup() first, or give "
                    "each display an interface of its own."
                )
            interface.attach(model)
            self.session = kind(interface, model, options)
            owner.release = self.session.link.interface.cleanup
            owner.clients.append(self)

        try:
            owner.call(join_link)
            self.run(self.session.link.pacer.await_module)
        except BaseException:
            self._leave_link(lambda: None)
            raise

    def run(self, action: Callable[[], _Result], overtakes: bool = False) -> _Result:
        """Run the action on the link's thread, with the module in step, and wait for its bytes.

        With ``overtakes`` it goes ahead of what a batch has collected, and so does not split it.
        """
        return self.call(partial(self.session.in_turn, action), overtakes)

    def call(self, action: Callable[[], _Result], overtakes: bool = False) -> _Result:
        """As ``run``, for an action that takes its own turn."""
        if self.caller.block and not overtakes:
            self.caller.block.send_collected()
        self.owner.claim.take()
        return self.owner.call(partial(self._serve, action, self.caller.recording))

    def post(self, paint_frame: Callable[[], None]) -> None:
        """Leave a frame for the thread, in place of one that it has not started on."""
        self.owner.claim.take()
        self.session.tally.drops += len(self._frames)
        self._frames.append(paint_frame)
        self.keep_tending()

    def keep_tending(self) -> None:
        """See that frames and chores go on in this process, and raise what failed among them."""
        self.owner.claim.take()
        self.owner.wake()
        self._raise_deferred()

    @property
    def state(self) -> State:
        """The state that this thread's calls change, to be read only."""
        return (self.caller.recording or self.session.live).state

    @property
    def is_settled(self) -> bool:
        """Whether a call that asks for what ``state`` holds already may return at once."""
        session = self.session
        return (
            self.owner.is_idle
            and session.condition is Condition.IN_STEP
            and not (self._error or self.caller.recording)
        )

    def add_chore(self, chore: Callable[[], None], every: float = _CHORE_SECONDS) -> None:
        """Run the chore in a turn, about this often."""
        self._chores.append(chore)
        self._chore_seconds = min(self._chore_seconds, every)
        self.owner.wake()

    def close(self, last_turn: Callable[[], None], keep_picture: bool) -> None:
        """Paint the last frame, take a last turn, and release the interface, whatever fails."""
        if self.caller.block:
            with suppress(LinkError):
                self.caller.block.send_collected()
        if self.owner.is_used_here:
            self._leave_link(partial(self._finish, last_turn, keep_picture))
            self._raise_deferred()
        else:
            self._leave_link(lambda: None)

    def _leave_link(self, finish: Callable[[], None]) -> None:
        owner = self.owner

        def leave() -> None:
            if self in owner.clients:
                try:
                    finish()
                finally:
                    self.session.close()
                    owner.clients.remove(self)

        try:
            owner.call(leave)
        finally:
            owner.release_if_unused()

    def _raise_deferred(self) -> None:
        error, self._error = self._error, None
        if error:
            self._disconnection_reported = isinstance(error, DisconnectedError)
            raise error

    # The rest runs on the link's thread.

    def tend(self) -> float | None:
        chores_are_due = bool(self._chores) and time.monotonic() >= self._chores_due
        if chores_are_due:
            self._chores_due = time.monotonic() + self._chore_seconds
        if not self.owner.claim.is_mine:
            self._frames.clear()
        elif self._frames or chores_are_due:
            self._work_unasked(chores_are_due)
        return max(self._chores_due - time.monotonic(), 0) if self._chores else None

    def _work_unasked(self, chores_are_due: bool) -> None:
        condition = self.session.condition
        retrying = condition is not Condition.IN_STEP and not self._frames
        if retrying and (
            condition is Condition.SELF_TESTING or self._failed.elapsed < _RETRY_SECONDS
        ):
            return
        try:
            with _prompt_switching(), self._sending():
                if chores_are_due:
                    self.session.in_turn(lambda: [chore() for chore in self._chores])
        except Exception as error:
            self._failed.restart()
            if retrying:
                log.debug("Still failing: %s", error)
            else:
                self._error = error

    def _serve(self, action: Callable[[], _Result], recording: Recording | None) -> _Result:
        self.session.require_open()
        self._raise_deferred()
        try:
            with self._sending():
                result = self.session.record(recording, action) if recording else action()
        except DisconnectedError:
            self._disconnection_reported = True
            raise
        self._disconnection_reported = False
        return result

    def _finish(self, last_turn: Callable[[], None], keep_picture: bool) -> None:
        session, claim = self.session, self.owner.claim
        if not claim.is_mine and (keep_picture or claim.is_in_use_elsewhere):
            return  # The picture is another process's now.
        if not keep_picture and not self._frames:
            session.expect_frame(0)
        try:
            with self._sending():
                if not (session.condition is Condition.SELF_TESTING and keep_picture):
                    session.in_turn(last_turn)
                session.link.pacer.await_module()
        except DisconnectedError:
            if not self._disconnection_reported:
                raise

    @contextmanager
    def _sending(self) -> Iterator[None]:
        """Keeps other processes off the link, and paints the waiting frame first."""
        try:
            if self.owner.claim.start_sending():
                for client in self.owner.clients:
                    client.session.take_over()
            if self._frames:
                self._frames.pop()()
            yield
        finally:
            self.owner.claim.stop_sending()


@contextmanager
def _prompt_switching() -> Iterator[None]:
    """Python lets a busy thread run for 5 ms after each of our sleeps, which would slow a frame."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(min(usual, _SWITCH_SECONDS))
    try:
        yield
    finally:
        # Otherwise another link's thread had shortened it, and will restore it.
        if usual > 1.1 * _SWITCH_SECONDS:
            sys.setswitchinterval(usual)
