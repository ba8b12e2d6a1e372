"""Gives one thread at a time the module, and restarts it whenever a turn has gone wrong."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum, auto

from luma_noritake.errors import ArgumentError, LinkError, LinkTimeoutError, UnsupportedError, log
from luma_noritake.link.link import Link
from luma_noritake.link.pacer import OutOfStepError
from luma_noritake.models import Model
from luma_noritake.protocol.command import Command
from luma_noritake.session.counters import Counters

_RESTARTS = 4


class Need(Enum):
    """What must happen before the module can be trusted again."""

    START = auto()
    RECOVERY = auto()
    #: The user asked for it, so it counts as no fault.
    RESET = auto()


class Turns(ABC):
    def __init__(self, link: Link, model: Model, verify: bool) -> None:
        self.link = link
        self.model = model
        self.timing = model.timing
        self.verify = verify
        #: Whether the module has been heard.
        self.answers = False
        self.need: Need | None = Need.START
        #: While the module runs its self test, any byte would end it.
        self.left_alone = False
        self.storing = False
        self.closed = False
        #: The commands of the macro being recorded.
        self.recording: list[Command] | None = None
        self.tally = Counters()
        self._hung = False

    @property
    def counters(self) -> Counters:
        return replace(self.tally, bytes=self.link.pacer.written, resends=self.link.resends)

    @property
    def is_recording_here(self) -> bool:
        """Whether this thread is inside a macro's block, which holds the lock throughout."""
        return self.recording is not None and self.link.lock.is_mine

    def require_live(self, action: str) -> None:
        if self.recording is not None:
            raise UnsupportedError(f"A macro cannot {action}. Do that outside its with block.")

    @contextmanager
    def turn(self) -> Iterator[None]:
        """The module, in step, for one thread. On leaving, the last byte has been sent."""
        with self.link.lock:
            if self.link.holder is self or self.recording is not None:
                yield
                return
            self._require_open()
            written = self.link.pacer.written
            try:
                self.link.holder = self
                if self.need:
                    self._restart(self.need)
                yield
                sent = self.link.pacer.written != written
                if self.verify and not self.left_alone and self.check_is_due(sent):
                    self.check()
                if sent:
                    self.link.pacer.await_wire()
            except ArgumentError:
                raise
            except BaseException as error:
                self._hung = isinstance(error, LinkTimeoutError)
                self._lose_step()
                raise
            finally:
                self.link.holder, self.link.pacer.superseded = None, False

    @contextmanager
    def interruption(self) -> Iterator[None]:
        """Lets a signal handler in, although its own thread is in mid-turn. Needs the lock.

        The handler finds the module out of step, and so does the interrupted call afterwards.
        """
        holder = self.link.holder
        if holder.storing:
            raise UnsupportedError("The module is writing its EEPROM. Draw once that has ended.")
        holder._lose_step()
        self.link.holder = None
        try:
            yield
        finally:
            self.link.holder, self.link.pacer.superseded = holder, True

    def order(self, commands: Sequence[Command]) -> None:
        """Send commands whose result a recovery would not bring about."""
        if commands:
            self._submit(commands, again=True)

    def check(self) -> bool:
        """Whether the module is in step, as far as it can say. If not, it is recovered."""
        try:
            if self._in_step():
                return True
        except OutOfStepError:
            log.debug("A checksum request went unacknowledged.")
        self._restart(Need.RECOVERY)
        return False

    def repaint(self) -> None:
        """Put everything right without blanking the glass."""
        self._restart(Need.RESET, gently=True)

    def close(self) -> None:
        self.closed = True
        self.link.interface.cleanup()

    def _submit(self, commands: Sequence[Command], again: bool) -> None:
        if self.recording is not None:
            self.recording += commands
            return None
        for _ in range(_RESTARTS):
            try:
                return self._transmit(commands)
            except OutOfStepError:
                self._restart(Need.RECOVERY)
                if not again:
                    return None
        return self._transmit(commands)

    def _transmit(self, commands: Sequence[Command]) -> None:
        self.link.send(commands)

    def _require_open(self) -> None:
        if self.closed:
            raise LinkError("The device has been cleaned up. Create a new one to draw again.")

    def _lose_step(self) -> None:
        self.need = self.need or Need.RECOVERY

    def _restart(self, need: Need, gently: bool = False) -> None:
        self._require_open()
        self.need = need
        self.link.interface.reopen()
        if self.link.interface.has_reset and (need is Need.START or self._hung):
            self._reboot()
        # Noise cannot reach a module in packet mode, so nothing needs a reset to undo it.
        gently = gently or (need is Need.RECOVERY and self.link.interface.packets)
        for attempts_left in reversed(range(_RESTARTS)):
            try:
                self._rebuild(self._resynchronise(gently))
                break
            except OutOfStepError:
                if not attempts_left:
                    raise
        self.need, self._hung, self.left_alone = None, False, False
        if need is Need.RECOVERY:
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

    @abstractmethod
    def _resynchronise(self, gently: bool) -> bool:
        """Bring the module to the start of a command. Returns whether it is now blank."""

    @abstractmethod
    def _rebuild(self, blank: bool) -> None:
        """Send all that the module should show."""

    def check_is_due(self, sent: bool, idle: bool = False) -> bool:
        return False

    def _in_step(self) -> bool:
        return True
