"""The thread that paints background frames and does a device's periodic chores."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from luma_noritake.clock import Stopwatch
from luma_noritake.errors import DisconnectedError, log
from luma_noritake.session.base import Session

_TICK_SECONDS = 0.25
_RETRY_SECONDS = 1.0
_JOIN_SECONDS = 5.0


class _PromptSwitching:
    """Python lets a busy thread run for 5 ms after each of our sleeps: 5 ms a byte on SPI."""

    _INTERVAL = 50e-6

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._usual = sys.getswitchinterval()

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._usual = sys.getswitchinterval()
                sys.setswitchinterval(min(self._usual, self._INTERVAL))
            self._users += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                sys.setswitchinterval(self._usual)


_prompt_switching = _PromptSwitching()


class Worker:
    """Holds at most one frame. A call from the user paints it first, which keeps the order."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._mailbox = threading.RLock()
        self._frame: int | None = None
        self._error: Exception | None = None
        self._disconnection_reported = False
        self._chores: list[Callable[[], None]] = []
        self._tick = _TICK_SECONDS
        self._wake = threading.Event()
        self._stopping = False
        self._thread: threading.Thread | None = None
        self._failed = Stopwatch(session.link.clock)

    def post(self, frame: int) -> None:
        with self._mailbox:
            self.session.tally.drops += self._frame is not None
            self._frame = frame
        self._wake.set()
        self.raise_deferred()

    def show(self, frame: int) -> None:
        with self.session.link.lock, self._reporting():
            self.session.show(frame)

    @contextmanager
    def turn(self) -> Iterator[None]:
        """A turn for a call from the user."""
        with self.session.link.lock, self._reporting():
            self._paint_waiting_frame()
            with self.session.turn():
                yield

    def add_chore(self, chore: Callable[[], None], every: float = _TICK_SECONDS) -> None:
        """Run the chore in a turn, about this often."""
        with self._mailbox:
            self._chores = [*self._chores, chore]
            self._tick = min(self._tick, every)
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="luma_noritake", daemon=True)
                self._thread.start()
        self._wake.set()

    def finish(self, farewell: Callable[[], None], keep_picture: bool) -> None:
        """Paint the last frame, take a last turn, and close, whatever fails."""
        session = self.session
        try:
            with session.link.lock:
                if not session.closed:
                    with self._admission():
                        self._close(farewell, keep_picture)
            self.raise_deferred()
        finally:
            # From a signal handler the lock is still held, and the thread cannot end yet.
            if self._thread and not session.link.lock.is_mine:
                self._thread.join(_JOIN_SECONDS)

    def raise_deferred(self) -> None:
        error, self._error = self._error, None
        if error:
            self._disconnection_reported = isinstance(error, DisconnectedError)
            raise error

    def _close(self, farewell: Callable[[], None], keep_picture: bool) -> None:
        session = self.session
        self._stopping = True
        self._wake.set()
        session.recording = None
        try:
            if session.need and not keep_picture and self._frame is None:
                session.state.bits = 0
            self._paint_waiting_frame()
            if not (session.left_alone and keep_picture):
                with session.turn():
                    farewell()
            session.link.pacer.await_module()
        except DisconnectedError:
            if not self._disconnection_reported:
                raise
        finally:
            session.close()

    def _admission(self) -> AbstractContextManager[None]:
        """With the lock held, a turn that is under way can only be this thread's own."""
        return self.session.interruption() if self.session.link.holder else nullcontext()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        self.raise_deferred()
        try:
            with self._admission():
                yield
        except DisconnectedError:
            self._disconnection_reported = True
            raise
        self._disconnection_reported = False

    def _paint_waiting_frame(self) -> None:
        if self.session.recording is None:
            with self._mailbox:
                frame, self._frame = self._frame, None
            if frame is not None:
                self.session.show(frame)

    def _run(self) -> None:
        while not self._stopping:
            self._wake.wait(self._tick)
            self._wake.clear()
            with self.session.link.lock, _prompt_switching:
                if not self._stopping:
                    self._serve()

    def _serve(self) -> None:
        session = self.session
        retrying = session.need is not None and self._frame is None
        if retrying and (session.left_alone or self._failed.elapsed < _RETRY_SECONDS):
            return
        try:
            self._paint_waiting_frame()
            with session.turn():
                for chore in self._chores:
                    chore()
        except Exception as error:
            self._failed.restart()
            if retrying:
                log.debug("Still failing: %s", error)
            else:
                self._error = error
