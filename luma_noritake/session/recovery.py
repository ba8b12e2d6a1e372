"""Sends in turns, and restarts the module whenever a turn has gone wrong."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from luma_noritake.errors import ArgumentError, LinkError, LinkTimeoutError, UnsupportedError, log
from luma_noritake.link.link import Link
from luma_noritake.link.pacer import OutOfStepError
from luma_noritake.models import Model
from luma_noritake.protocol.command import Command
from luma_noritake.session.condition import FAULTY, Condition, Contact, Event, after
from luma_noritake.session.options import Options
from luma_noritake.session.state import Counters

_Result = TypeVar("_Result")
_RESTARTS = 4
#: So many failures among the last so many routine checks are no accident.
_TOO_MANY_FAILURES, _CHECKS_KEPT = 3, 6


class Recovery(ABC):
    """The half of a session that does not know what the module shows. Only one thread uses it."""

    def __init__(self, link: Link, model: Model, options: Options) -> None:
        self.link = link
        self.model = model
        self.timing = model.timing
        self.options = options
        self.verify = options.verify
        # Modules that share a line share its pace, so the slowest sets it.
        link.pacer.slowdown = max(link.pacer.slowdown, options.slowdown)
        self.condition = Condition.STARTING
        self.contact = Contact.NOT_GREETED
        self.tally = Counters()
        self._passed: deque[bool] = deque(maxlen=_CHECKS_KEPT)

    @property
    def counters(self) -> Counters:
        return replace(self.tally, bytes=self.link.pacer.written, resends=self.link.resends)

    @property
    def answers(self) -> bool:
        return self.contact not in (Contact.NOT_GREETED, Contact.NEVER_ANSWERED)

    def note(self, event: Event) -> None:
        self.condition = after(self.condition, event)

    def require_open(self) -> None:
        if self.condition is Condition.CLOSED:
            raise LinkError("The device has been cleaned up. Create a new one to draw again.")

    def require_live(self, action: str) -> None:
        if self.recording is not None:
            raise UnsupportedError(f"A macro cannot {action}. Do that outside its with block.")

    def in_turn(self, action: Callable[[], _Result]) -> _Result:
        """One turn: restart the module if need be, act, verify if due, and wait for the wire."""
        if self.recording is not None:
            return action()
        written = self.link.pacer.written
        try:
            if self.condition is not Condition.IN_STEP:
                self._restart()
            result = action()
            sent = self.link.pacer.written != written
            if self.verify and self.condition is Condition.IN_STEP and self.check_is_due(sent):
                self.check(routine=True)
            if sent:
                self.link.pacer.await_wire()
        except ArgumentError:
            raise
        except BaseException as error:
            self._lose_step(Event.TIMEOUT if isinstance(error, LinkTimeoutError) else Event.FAULT)
            raise
        return result

    def send(self, commands: Sequence[Command]) -> None:
        """Send commands whose result a recovery would not bring about, so they are sent again."""
        if commands:
            self._retried(lambda: self._submit(commands))

    def store(self, command: Command) -> None:
        """Send a command that writes EEPROM, and wait until the module has run it."""

        def attempt() -> None:
            self.note(Event.STORE)
            self._transmit([command])
            self.link.pacer.await_module()
            self.note(Event.STORED)

        self.require_live("write EEPROM")
        self._retried(attempt)

    def check(self, routine: bool = False) -> bool:
        """Whether the module is in step, as far as it can say. If not, it is recovered."""
        self.require_live("verify")
        passed = self._passes()
        if routine:
            self._passed.append(passed)
        if passed:
            return True
        # Noise spoils a check now and then. If checks often fail, or the repaint itself does, then
        # the module is slower than its datasheet, or its answers mean something else.
        if routine and self._passed.count(False) >= _TOO_MANY_FAILURES:
            self._slow_down_or_give_up(slowest=2)
        self._restart(Event.FAULT)
        while self.verify and self.contact is Contact.ANSWERING and not self._passes():
            self._slow_down_or_give_up(slowest=4)
            self._restart(Event.FAULT)
        return False

    def repaint(self) -> None:
        """Put everything right without blanking the glass."""
        self.require_live("repaint")
        self._restart(Event.REPAINT)

    def close(self) -> None:
        self.condition = Condition.CLOSED

    def _passes(self) -> bool:
        try:
            return self._in_step()
        except OutOfStepError:
            log.debug("A checksum request went unacknowledged.")
            return False

    def _slow_down_or_give_up(self, slowest: float) -> None:
        """Halve the pace, unless it is ``slowest`` times slower than was asked already."""
        pacer, name = self.link.pacer, self.model.part_number
        # Over a network a gap after every byte would take 20 s for each frame.
        too_dear = self.link.interface.remote and not pacer.capacity
        if not too_dear and pacer.slowdown < slowest * self.options.slowdown:
            pacer.slowdown *= 2
            log.info("The %s misses bytes, so it now runs with slowdown=%g.", name, pacer.slowdown)
        else:
            self.verify, pacer.slowdown = False, self.options.slowdown
            log.warning(
                "The %s keeps failing verification, so it is no longer verified. If "
                "the picture is wrong, run `luma-noritake doctor --full`.",
                name,
            )
        self.renew_painter()

    def _retried(self, attempt: Callable[[], None]) -> None:
        for _ in range(_RESTARTS):
            try:
                return attempt()
            except OutOfStepError:
                self._restart(Event.FAULT)
        return attempt()

    def _submit(self, commands: Sequence[Command]) -> None:
        if self.recording is None:
            self._transmit(commands)
        else:
            self.recording.extend(commands)

    def _transmit(self, commands: Sequence[Command]) -> None:
        self.link.send(commands)

    def _lose_step(self, event: Event) -> None:
        self.note(event)

    def _restart(self, cause: Event | None = None) -> None:
        if cause:
            self.note(cause)
        interface, faulty = self.link.interface, self.condition in FAULTY
        interface.reopen()
        if interface.has_reset and self.condition in (Condition.STARTING, Condition.HUNG):
            self._reboot()
        # Noise cannot reach a module in packet mode, so nothing needs a reset to undo it.
        gently = self.condition is Condition.REPAINT_ASKED or (faulty and interface.packets)
        for attempts_left in reversed(range(_RESTARTS)):
            try:
                self._rebuild(self._resynchronise(gently))
                break
            except OutOfStepError:
                if not attempts_left:
                    raise
        self.note(Event.RESTARTED)
        if faulty:
            self.tally.recoveries += 1
            log.info("The %s was out of step, and has been repainted.", self.model.part_number)

    def _reboot(self) -> None:
        interface, pacer = self.link.interface, self.link.pacer
        interface.pulse_reset()
        pacer.hold(self.timing.boot if interface.reset_time is None else interface.reset_time)
        self.link.clock.sleep_until(pacer.ready)
        if interface.reset_time is None:
            self._await_boot((self.model.macro_bytes or 0) * self.timing.boot_per_macro_byte)

    def _await_boot(self, longest: float) -> None:
        """Wait while the module checks its stored macros."""
        self.link.pacer.hold(longest)

    @property
    @abstractmethod
    def recording(self) -> list[Command] | None:
        """The commands so far, while a call goes into a macro instead of to the module."""

    @abstractmethod
    def renew_painter(self) -> None:
        """Follow a change in the link's costs."""

    @abstractmethod
    def _resynchronise(self, gently: bool) -> bool:
        """Bring the module to the start of a command. Returns whether it is now blank.

        ``gently`` asks that the glass is not blanked on the way.
        """

    @abstractmethod
    def _rebuild(self, blank: bool) -> None:
        """Send all that the module should show."""

    def check_is_due(self, sent: bool, idle: bool = False) -> bool:
        """``sent``: this turn sent something. ``idle``: no caller is waiting for it."""
        return False

    def _in_step(self) -> bool:
        return True
