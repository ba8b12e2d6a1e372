"""The lock that keeps calls from different threads apart."""

import threading


class FairLock:
    """A re-entrant lock that a busy thread cannot take twice while another is waiting."""

    def __init__(self) -> None:
        # Re-entrant too, for a signal handler whose thread is waiting.
        self._turnstile = threading.RLock()
        self._lock = threading.RLock()

    def __enter__(self) -> None:
        # The owner must not queue behind a thread that waits for the owner.
        if self.is_mine:
            self._lock.acquire()
        else:
            with self._turnstile:
                self._lock.acquire()

    def __exit__(self, *exception: object) -> None:
        self._lock.release()

    @property
    def is_mine(self) -> bool:
        return bool(self._lock._is_owned())  # type: ignore[attr-defined]
