"""The clocks that a link is paced by: the real one, and a virtual one for the simulator."""

import sys
import threading
import time
from typing import Protocol

_LONGEST_SPIN = 150e-6
#: Before Python 3.11, a sleep on Windows ends only at a tick of the system's timer.
_WINDOWS_TICK = 15.7e-3


class Clock(Protocol):
    def now(self) -> float: ...

    def sleep_until(self, moment: float) -> None: ...


class RealClock:
    """Sleeps for most of a wait and spins only through the part that ``sleep`` would overshoot."""

    def __init__(self) -> None:
        self._overshoot, self._longest_spin = 60e-6, _LONGEST_SPIN
        if sys.platform == "win32" and sys.version_info < (3, 11):
            import ctypes

            # Asks for a tick of 1 ms until the program ends. Windows may ignore that, as for a
            # hidden window, so up to a whole tick may have to be spun through.
            ctypes.windll.winmm.timeBeginPeriod(1)
            self._overshoot, self._longest_spin = 2e-3, _WINDOWS_TICK

    def now(self) -> float:
        return time.perf_counter()

    def sleep_until(self, moment: float) -> None:
        wake = moment - self._overshoot
        seconds = wake - time.perf_counter()
        if seconds > 0:
            time.sleep(seconds)
            # Capped, so that a loaded machine does not turn every wait into a spin.
            late = min(max(time.perf_counter() - wake, 0), self._longest_spin)
            # Quick to rise and slow to fall, so that few sleeps end later than it.
            self._overshoot += (late - self._overshoot) / (2 if late > self._overshoot else 32)
        while time.perf_counter() < moment:
            pass


class VirtualClock:
    """Jumps instead of waiting."""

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
    """Measures idle time. A virtual clock stops while nobody sends, so real time counts too."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.restart()

    def restart(self) -> None:
        self._started = self._clock.now()
        self._really_started = time.perf_counter()

    @property
    def on_link(self) -> float:
        return self._clock.now() - self._started

    @property
    def elapsed(self) -> float:
        return max(self.on_link, time.perf_counter() - self._really_started)
