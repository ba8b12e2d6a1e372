"""After a fork two processes share one link. It belongs to the one that used it last."""

import mmap
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import cast

_HOLDER, _SENDING, _LAST_SENDER = range(3)
#: Longer than a frame takes. A process that has died unnoticed is not waited for any longer.
_PATIENCE = 5.0
_WAITER = "luma_noritake exit"


class Claim:
    """Three process ids, in memory that a fork shares instead of copying."""

    def __init__(self) -> None:
        self._ids = memoryview(mmap.mmap(-1, 12)).cast("I")
        self.process = self._ids[_HOLDER] = self._ids[_LAST_SENDER] = os.getpid()

    def take(self) -> None:
        self._ids[_HOLDER] = self.process

    @property
    def is_mine(self) -> bool:
        return self._ids[_HOLDER] == self.process

    @property
    def is_undisturbed(self) -> bool:
        """Whether the module is as this process left it."""
        return self._ids[_LAST_SENDER] == self.process

    @property
    def is_in_use_elsewhere(self) -> bool:
        return self._is_another_living(self._ids[_HOLDER])

    def start_sending(self) -> bool:
        """Let another process finish its commands. Returns whether one has sent since we did."""
        deadline = time.monotonic() + _PATIENCE
        while self._is_another_living(self._ids[_SENDING]) and time.monotonic() < deadline:
            time.sleep(0.005)
        last = self._ids[_LAST_SENDER]
        self._ids[_SENDING] = self._ids[_LAST_SENDER] = self.process
        return last != self.process

    def stop_sending(self) -> None:
        self._ids[_SENDING] = 0

    def _is_another_living(self, process: int) -> bool:
        if process in (0, self.process):
            return False
        try:
            os.kill(process, 0)
        except OSError as error:
            return isinstance(error, PermissionError)
        # A process that has ended takes signals until its parent collects it. Linux can tell.
        with suppress(OSError):
            return ") Z " not in Path(f"/proc/{process}/stat").read_text("latin-1")
        return True


def at_end_of_worker_process(action: Callable[[], object]) -> Callable[[], object]:
    """``multiprocessing`` ends its processes without ``atexit``. Returns what cancels this."""
    util = sys.modules.get("multiprocessing.util")
    if util is None or sys.modules["multiprocessing"].parent_process() is None:
        return lambda: None
    finaliser = util.Finalize(None, _after_other_threads, [action], exitpriority=0)
    return cast(Callable[[], object], finaliser.cancel)


def _after_other_threads(action: Callable[[], object]) -> None:
    """The process's own threads may still be drawing. Some end only once the main one has."""

    def others() -> list[threading.Thread]:
        ours = threading.main_thread().name, _WAITER
        return [each for each in threading.enumerate() if not each.daemon and each.name not in ours]

    def wait_and_act() -> None:
        while threads := others():
            threads[0].join()
        action()

    if others():
        threading.Thread(target=wait_and_act, name=_WAITER).start()
    else:
        action()
