"""Asks the module whether it has missed a byte, and slows down for one that often has."""

from collections import deque
from typing import TYPE_CHECKING

from luma_noritake.driver.link.pacer import OutOfStepError
from luma_noritake.driver.session.condition import Contact, Event
from luma_noritake.errors import log

if TYPE_CHECKING:
    from luma_noritake.driver.session.base import Session

#: How many times slower than its datasheet a module may be, and still be found and driven.
SLOWEST = 4
#: So many failures among the last so many routine checks are no accident.
_TOO_MANY_FAILURES, _CHECKS_KEPT = 3, 6


class Verifier:
    def __init__(self, session: "Session") -> None:
        self._session = session
        #: Whether routine checks are made.
        self.enabled = session.options.verify
        self._results: deque[bool] = deque(maxlen=_CHECKS_KEPT)

    def is_due(self, sent: bool = False, idle: bool = False) -> bool:
        """As ``Session.check_is_due``, if routine checks are made."""
        return self.enabled and self._session.check_is_due(sent, idle)

    def check_if_due(self, sent: bool = False, idle: bool = False) -> None:
        if self.is_due(sent, idle):
            self.check(routine=True)

    def check(self, routine: bool = False) -> bool:
        """Whether the module is in step, as far as it can say. If not, it is recovered."""
        session = self._session
        session.require_live("verify")
        passed = self.passes()
        if routine:
            self._results.append(passed)
        if passed:
            return True
        # Noise spoils a check now and then. If checks often fail, or the repaint itself does, then
        # the module is slower than its datasheet, or its answers mean something else.
        if routine and self._results.count(False) >= _TOO_MANY_FAILURES:
            self._slow_down_or_give_up(slowest=2)
        session.restart(Event.FAULT)
        while self.enabled and session.contact is Contact.ANSWERING and not self.passes():
            self._slow_down_or_give_up(SLOWEST)
            session.restart(Event.FAULT)
        return False

    def passes(self) -> bool:
        """As ``check``, but nothing is recovered."""
        session = self._session
        try:
            with session.targeting(session.shown):
                return session.attempt(session.seems_in_step) is not False
        except OutOfStepError:
            log.debug("A checksum request went unacknowledged.")
            return False

    def _slow_down_or_give_up(self, slowest: float) -> None:
        """Halve the pace, unless it is ``slowest`` times slower than was asked already."""
        session = self._session
        pacer, name, asked = session.link.pacer, session.model.part_number, session.options.slowdown
        # Over a network a gap after every byte would take 20 s for each frame.
        too_costly = session.link.interface.remote and not pacer.capacity
        if not too_costly and pacer.slowdown < slowest * asked:
            pacer.slowdown *= 2
            log.info("The %s misses bytes, so it now runs with slowdown=%g.", name, pacer.slowdown)
        else:
            self.enabled, pacer.slowdown = False, asked
            log.warning(
                "The %s keeps failing verification, so it is no longer verified. If "
                "the picture is wrong, run `luma-noritake doctor --full`.",
                name,
            )
        session.renew_painter()
