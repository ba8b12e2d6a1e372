"""The module's busy line, believed only as far as it has earned.

The sources disagree on its polarity, its wire may be loose, and through USB it is read late. So it
may always make a wait longer, but it shortens one only after it has been seen to move. A line that
stays at "busy" and has never moved is taken to be the other way up. A dead line therefore ends up
saying "ready", which leaves the pace to the clock.
"""

from luma_noritake.errors import LinkTimeoutError, log
from luma_noritake.interface.base import Interface
from luma_noritake.models import Model

#: How much longer than expected the module may stay busy, once the polarity is known.
_GRACE = 2.0
#: The same before it is known, on top of the time to boot.
_DOUBT = 0.25
#: Outlasts the age of a level that is read through USB or a network.
_OLDEST_LEVEL = 0.05
_STEADY_READS = 16


class BusyLine:
    def __init__(self, interface: Interface, model: Model) -> None:
        self._interface = interface
        self._clock = interface.clock
        self._doubt = _DOUBT + model.timing.boot
        # These are often ready again before Python can look, and their times are only guesses.
        self._may_be_missed = not model.timing_published
        self._inverted = False
        self._has_moved = self._has_beaten_the_clock = self._has_answered = False
        self._is_noise = self._has_warned = False
        self._seen_busy = False

    def glance(self) -> None:
        """Look without waiting, at a time when the module should be busy."""
        self._seen_busy = self._seen_busy or self._busy()

    def forget_glance(self) -> None:
        self._seen_busy = False

    def note_answer(self, idle_from: float) -> None:
        """A module that has answered is idle, so the level that the line rests at means ready."""
        if not self._has_answered:
            self._clock.sleep_until(idle_from + _OLDEST_LEVEL * self._interface.busy_is_late)
            self.await_ready(idle_from)
            self._has_answered = True

    def await_ready(self, due: float, ready_means_idle: bool = False) -> bool:
        """Wait while the line says busy. ``due`` is when the clock expects the module to be ready.

        Returns whether the line vouches for the module, so that ``due`` need not be waited for.
        """
        seen_busy, self._seen_busy = self._seen_busy, False
        started = self._clock.now()
        patience = _GRACE if self._has_moved or self._has_answered else self._doubt
        while self._busy():
            seen_busy, now = True, self._clock.now()
            if now > max(due, started) + patience:
                self._give_up(now - started)
                return False
            # Long enough to sleep rather than spin, and short next to the wait so far.
            wake = now + min(max((now - started) / 8, 90e-6), 5e-3)
            self._clock.sleep_until(min(wake, due) if now < due else wake)
        self._has_moved = self._has_moved or seen_busy
        if self._interface.busy_is_late or not ready_means_idle:
            return False
        if seen_busy and not self._has_beaten_the_clock and self._clock.now() < due:
            self._has_beaten_the_clock = self._is_steady()
        return self._has_beaten_the_clock and (seen_busy or self._may_be_missed)

    def _busy(self) -> bool:
        return not self._is_noise and self._interface.busy() != self._inverted

    def _is_steady(self) -> bool:
        """An idle module stays ready until the next byte. An open input does not."""
        if any(self._busy() for _ in range(_STEADY_READS)):
            self._is_noise = True
            log.warning("The busy line changes by itself, so it is ignored. Check its wire.")
        return not self._is_noise

    def _give_up(self, waited: float) -> None:
        if self._has_moved or self._has_answered:
            if not (self._has_moved and (self._has_answered or not self._interface.busy_is_late)):
                # The evidence was weak, so the next wait may swap the polarity.
                self._has_moved = self._has_answered = False
            raise LinkTimeoutError(
                f"The module's busy line has been stuck for {waited:.1f} s. Check the module's "
                "power and the line's wire."
            )
        self._inverted = not self._inverted
        if not self._has_warned:
            self._has_warned = True
            log.warning(
                "The busy line rests at the level that was taken for busy, so its polarity has "
                "been swapped. If its wire is sound, set busy_high= to start sooner."
            )
