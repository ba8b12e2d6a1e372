"""Asks the module whether it has missed a byte, and slows down for one that often has.

A routine check runs at the end of a call, if the family's ``check_is_due`` says so. Background mode
also checks between calls. ``Device.check`` checks at once, and so does a cleanup that keeps the
picture. So in the foreground, a gu module's loss of a byte in the last frame stays unnoticed until
one of those, or until a later call sends something.
"""

from collections import deque

from luma_noritake.driver.session.condition import Contact, Event, Status
from luma_noritake.driver.session.family import FamilyDriver
from luma_noritake.driver.session.sender import Sender
from luma_noritake.driver.session.target import Targets
from luma_noritake.errors import log

#: A module is still found and driven if it is up to this many times slower than its datasheet.
SLOWEST = 4
#: If this many of the last _CHECKS_KEPT routine checks have failed, the cause is not just noise.
_TOO_MANY_FAILURES, _CHECKS_KEPT = 3, 6


class Verifier:
    def __init__(
        self, family: FamilyDriver, status: Status, targets: Targets, sender: Sender
    ) -> None:
        self._family, self._status, self._targets, self._sender = family, status, targets, sender
        self._results: deque[bool] = deque(maxlen=_CHECKS_KEPT)

    def is_due(self, sent: bool = False, idle: bool = False) -> bool:
        """As ``FamilyDriver.check_is_due``, but always False if no routine checks are made."""
        return self._status.verifies and self._family.check_is_due(sent, idle)

    def check_if_due(self, sent: bool = False, idle: bool = False) -> None:
        if self.is_due(sent, idle):
            self.check(routine=True)

    def check(self, routine: bool = False) -> bool:
        """Return whether the module is in step, as far as it can say. If not, recover it."""
        status = self._status
        self._targets.require_live("verify")
        passed = self._passes()
        if routine:
            self._results.append(passed)
        if passed:
            return True
        # Noise spoils a check now and then. If checks often fail, or the repaint itself does, then
        # the module is slower than its datasheet, or its answers mean something else.
        if routine and self._results.count(False) >= _TOO_MANY_FAILURES:
            self._slow_down_or_give_up(slowest=2)
        self._sender.restart(Event.FAULT)
        while status.verifies and status.contact is Contact.ANSWERING and not self._passes():
            self._slow_down_or_give_up(SLOWEST)
            self._sender.restart(Event.FAULT)
        return False

    def _passes(self) -> bool:
        """Ask the module once. While the link is down (an outage), the check passes unasked."""
        with self._targets.drawing_on(self._targets.on_glass):
            # `attempt` returns None during an outage, so only False is a failure.
            return self._sender.attempt(self._family.seems_in_step) is not False

    def _slow_down_or_give_up(self, slowest: float) -> None:
        """Halve the pace, or stop verifying if it is already slower by the factor ``slowest``.

        That factor is on top of the user's own ``slowdown``.
        """
        family = self._family
        pacer, name, asked = family.link.pacer, family.model.part_number, family.options.slowdown
        # Over a network a gap after every byte would take 20 s for each frame.
        too_costly = family.link.interface.remote and not pacer.capacity
        if not too_costly and pacer.slowdown < slowest * asked:
            pacer.slowdown *= 2
            log.info("The %s misses bytes, so it now runs with slowdown=%g.", name, pacer.slowdown)
        else:
            self._status.verifies, pacer.slowdown = False, asked
            log.warning(
                "The %s keeps failing verification, so it is no longer verified. If "
                "the picture is wrong, run `luma-noritake doctor --full`.",
                name,
            )
        family.renew_painter()
