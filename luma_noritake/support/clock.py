"""The clocks that time the bytes sent to a display: a real one, and the simulator's virtual one."""

import sys
import threading
import time
from typing import Protocol

#: The most seconds to busy-wait at the end of a sleep.
_LONGEST_SPIN = 150e-6
#: Before Python 3.11, a sleep on Windows ends only at a tick of the system's timer.
_WINDOWS_TICK = 15.7e-3


class Clock(Protocol):
    def now(self) -> float: ...

    def sleep_until(self, moment: float) -> None: ...


class RealClock:
    """Waits precisely, by sleeping for most of the time and busy-waiting for the rest.

    ``time.sleep`` wakes late. The clock learns by how much, and asks to be woken that much earlier.
    """

    def __init__(self) -> None:
        self._overshoot, self._longest_spin = 60e-6, _LONGEST_SPIN
        if sys.platform == "win32" and sys.version_info < (3, 11):
            import ctypes

            # Ask for a timer tick of 1 ms until the program ends. Windows may ignore the request,
            # for example if the window is hidden, so a busy-wait may have to last a whole tick.
            ctypes.windll.winmm.timeBeginPeriod(1)
            self._overshoot, self._longest_spin = 2e-3, _WINDOWS_TICK

    def now(self) -> float:
        return time.perf_counter()

    def sleep_until(self, moment: float) -> None:
        wake = moment - self._overshoot
        seconds = wake - time.perf_counter()
        if seconds > 0:
            time.sleep(seconds)
            # The cap keeps a loaded machine from spending every wait in the busy loop.
            late = min(max(time.perf_counter() - wake, 0), self._longest_spin)
            # The estimate rises quickly and falls slowly, so that few sleeps exceed it.
            self._overshoot += (late - self._overshoot) / (2 if late > self._overshoot else 32)
        while time.perf_counter() < moment:
            pass


class VirtualClock:
    """A clock that jumps forward instead of waiting."""

    def __init__(self) -> None:
        self._now = 0.0
        self._lock = threading.Lock()

    def now(self) -> float:
        return self._now

    def sleep_until(self, moment: float) -> None:
        if moment > self._now:
            with self._lock:
                self._now = max(self._now, moment)


class Stopwatch:
    """Measures the time since ``restart``, in real time and by the clock of a display's link."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.restart()

    def restart(self) -> None:
        self._started = self._clock.now()
        self._really_started = time.perf_counter()

    @property
    def on_link(self) -> float:
        """The seconds that have passed on the link's clock, which may be virtual."""
        return self._clock.now() - self._started

    @property
    def elapsed(self) -> float:
        """The greater of ``on_link`` and real time, since a virtual clock stops while idle."""
        return max(self.on_link, time.perf_counter() - self._really_started)
