"""The module's busy line, trusted only as far as it has been seen to work.

The sources disagree on its polarity, its wire may be loose, and through USB it is read late. So the
line may always make a wait longer, but may shorten a wait only after it has been seen to change. A
line that stays at "busy" and has never changed is taken to be inverted. A line that was never wired
therefore ends up saying "ready", and the datasheet's busy times alone set the pace.
"""

from luma_noritake.errors import LinkTimeoutError, log
from luma_noritake.interface.base import Interface
from luma_noritake.models import Model

#: How much longer than expected the module may stay busy, once the polarity is known.
_TIMEOUT = 2.0
#: The timeout while the polarity is unknown. It is longer, because the module may be booting or
#: running earlier commands.
_POLARITY_TIMEOUT = 5.0
#: A level that is read through USB or a network is at most this many seconds old.
_OLDEST_LEVEL = 0.05
#: A loose wire reads as noise. So before the line first shortens a wait, it must say "ready" 16
#: more times. After that, every fourth shortened wait has one extra read.
_NOISE_READS, _NOISE_TEST_EVERY = 16, 4
#: The wire counts as loose after over 16 misses in a row (see `_Misses`), provided that the run is
#: also over four times the longest that was seen while the wire worked.
_FEWEST_MISSES, _MISS_MARGIN = 16, 4


class BusyLine:
    def __init__(self, interface: Interface, model: Model) -> None:
        self._interface = interface
        self._clock = interface.clock
        self._polarity_timeout = _POLARITY_TIMEOUT + model.timing.boot
        # Misses are counted only if the vendor gives no busy times. Ours are then guesses, and the
        # module may well be ready again before Python can read the line.
        self._misses = None if model.timing_published else _Misses(model.timing.byte)
        #: Set when the line proves to have been wrong, so that bytes may have been lost.
        self.was_wrong = False
        # The polarity counts as known once the line has moved from busy to ready, or the module has
        # answered a request.
        self._inverted = self._has_moved = self._has_answered = False
        self._is_noise = self._has_warned = False
        self._seen_busy = False
        self._waits_shortened = 0

    def sample(self) -> None:
        """Read the line without waiting, at a time when the module should be busy."""
        self._seen_busy = self._seen_busy or self._busy()

    def note_answer(self, idle_from: float) -> None:
        """Learn the polarity from a module that has just answered.

        The module is idle from the time ``idle_from``, so the line's level then means "ready".
        """
        if not self._has_answered:
            self._clock.sleep_until(idle_from + _OLDEST_LEVEL * self._interface.busy_is_late)
            self.await_ready(idle_from)
            self._has_answered = True

    def await_ready(self, due: float, ready_means_idle: bool = False, last_wait: float = 0) -> bool:
        """Wait while the line says busy. Return True if the module is surely ready before ``due``.

        :param due: When the module should be ready, going by its busy times.
        :param ready_means_idle: False if "ready" may only mean that there is room in a buffer.
        :param last_wait: The last byte's busy time, or zero if the line has been read since.
        """
        seen_busy, self._seen_busy = self._seen_busy, False
        started = self._clock.now()
        timeout = _TIMEOUT if self._has_moved or self._has_answered else self._polarity_timeout
        while self._busy():
            seen_busy, now = True, self._clock.now()
            if now > max(due, started) + timeout:
                self._time_out(now - started)
                return False
            # Sleep for an eighth of the wait so far, but long enough not to spin, and 5 ms at most.
            wake = now + min(max((now - started) / 8, 90e-6), 5e-3)
            self._clock.sleep_until(min(wake, due) if now < due else wake)
        self._has_moved = self._has_moved or seen_busy
        if self._interface.busy_is_late or not ready_means_idle or self._is_noise:
            return False
        is_early = self._clock.now() < due
        if seen_busy:
            if self._misses:
                self._misses.end(last_wait)
            return is_early and self._passes_noise_test()
        return is_early and last_wait > 0 and self._trusts_miss(last_wait)

    def _busy(self) -> bool:
        return self._interface.busy() != self._inverted

    def _trusts_miss(self, last_wait: float) -> bool:
        """Count a miss (see ``_Misses``). Return True if it means a quick module."""
        if self._misses is None:
            return False
        self._misses.count += 1
        if self._misses.suggest_loose_wire:
            self._misses, self.was_wrong = None, True
            log.warning(
                "The busy line has stopped moving, so the clock now sets the pace. Check its wire."
            )
            return False
        return self._waits_shortened > 0 and self._misses.are_usual(last_wait)

    def _passes_noise_test(self) -> bool:
        """Whether the line stays at "ready". A floating input changes by itself."""
        waits = self._waits_shortened
        reads = int(waits % _NOISE_TEST_EVERY == 0) if waits else _NOISE_READS
        if any(self._busy() for _ in range(reads)):
            self._is_noise = True
            self.was_wrong |= waits > 0
            log.warning(
                "The busy line changes by itself, so the clock now sets the pace. Check its wire."
            )
        self._waits_shortened += 1
        return not self._is_noise

    def _time_out(self, waited: float) -> None:
        """Handle a line that stays busy: raise if the polarity is known, or else swap it."""
        if self._has_moved or self._has_answered:
            if not (self._has_moved and (self._has_answered or not self._interface.busy_is_late)):
                # The polarity is sure only if the line has moved and, where it is read late, the
                # module has answered too. It is not sure, so the next timeout may swap it.
                self._has_moved = self._has_answered = False
            raise LinkTimeoutError(
                f"The module's busy line has been stuck for {waited:.1f} s. Check the module's "
                "power and the line's wire."
            )
        self._inverted, self.was_wrong = not self._inverted, True
        if not self._has_warned:
            self._has_warned = True
            log.warning(
                "The busy line rests at the level that was taken for busy, so its polarity has "
                "been swapped. If its wire is sound, set busy_high= to start sooner."
            )


class _Misses:
    """Reads that found the line at "ready" after a byte, sooner than the clock expected.

    Both a quick module and a loose wire cause such misses. They are told apart by comparing with
    the number of misses that came while the wire was known to work.
    """

    def __init__(self, short_wait: float) -> None:
        self._short_wait = short_wait
        #: The misses in a row so far, and the longest such run that ended with the line at busy.
        self.count = self._most = 0
        #: Whether the line has been seen busy after a byte with a short busy time. A slow host
        #: never sees that.
        self._shows_short_waits = False

    def end(self, last_wait: float) -> None:
        """End a run of misses, because the line has been seen busy and so its wire is sound."""
        self._most, self.count = max(self._most, self.count), 0
        self._shows_short_waits |= 0 < last_wait <= self._short_wait

    def are_usual(self, last_wait: float) -> bool:
        """Whether this run of misses is of the kind that a quick module causes."""
        few = not self._shows_short_waits or self.count <= _MISS_MARGIN * self._most
        return few and last_wait <= self._short_wait

    @property
    def suggest_loose_wire(self) -> bool:
        most = max(_FEWEST_MISSES, _MISS_MARGIN * self._most)
        return self._shows_short_waits and self.count > most
