"""Keeps one module in step with its ``State``.

The state changes first and the commands follow. So whatever cuts a turn short, the next turn can
rebuild the module from the state.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum, auto

from luma_noritake.arguments import Box
from luma_noritake.bitmap import Grid
from luma_noritake.clock import Stopwatch
from luma_noritake.errors import ArgumentError, LinkError, LinkTimeoutError, UnsupportedError
from luma_noritake.link.counters import Counters
from luma_noritake.link.link import Link, OutOfStepError, log
from luma_noritake.link.state import BRIGHTEST, State
from luma_noritake.models import Model
from luma_noritake.protocol.command import Command
from luma_noritake.protocol.dialect import Dialect
from luma_noritake.protocol.framing import HEX_PREFIX
from luma_noritake.protocol.painter import Painter, create_painter

_RESTARTS = 4


class Need(Enum):
    """What must happen before the module can be trusted again."""

    START = auto()
    RECOVERY = auto()
    #: The user asked for it, so it counts as no fault.
    RESET = auto()


class Session(ABC):
    dialect: Dialect

    def __init__(self, link: Link, model: Model, verify: bool) -> None:
        self.link = link
        self.model = model
        self.timing = model.timing
        self.grid = Grid(model.width, model.height)
        self.state = State()
        self.verify = verify
        #: Whether the module has been heard.
        self.answers = False
        self.area_write = False
        #: The longest command to send, if there is a limit.
        self.longest: int | None = None
        self.need: Need | None = Need.START
        #: While the module runs its self test, any byte would end it.
        self.left_alone = False
        self.closed = False
        #: The commands of the macro being recorded.
        self.recording: list[Command] | None = None
        #: The screen saver's limit on brightness, where zero is blank.
        self.resting: int | None = None
        self.idle = Stopwatch(link.clock)
        self.tally = Counters()
        self.painter = self.new_painter()
        self._settings: list[Command] = []
        self._in_turn = False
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
            if self._in_turn or self.recording is not None:
                yield
                return
            if self.closed:
                raise LinkError("The device has been cleaned up. Create a new one to draw again.")
            written = self.link.pacer.written
            try:
                self._in_turn = True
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
                self._in_turn = False

    def show(self, bits: int) -> None:
        with self.link.lock:
            state = self.state
            if self.need:
                # The restart paints it, rather than the frame before it.
                self.wake_if(bits != state.bits)
                state.bits = bits
            with self.turn():
                if state.scroll and self.link.clock.now() >= state.scroll.end:
                    self.order(state.scroll.kill)
                    state.unknown |= state.scroll.mask
                    state.scroll = None
                if bits != state.bits or state.unknown:
                    shown, unknown = state.bits, state.unknown
                    state.bits, state.unknown = bits, 0
                    self.draw(self.painted(self.painter.paint(shown, bits, unknown)))
            self.tally.frames += 1

    def stamp(self, bits: int, box: Box) -> list[Command]:
        """Take the picture ``bits``, which differs only inside the box, and give its commands."""
        state = self.state
        shown, state.bits = state.bits, bits
        if not state.unknown:
            return self.painted(self.painter.paint(shown, bits))
        # A free plan might paint stand-ins over the module's own characters.
        mask = self.grid.mask(box)
        if shown == bits and not state.unknown & mask:
            return []
        state.unknown &= ~mask
        return self.painted(self.painter.patch(bits, box))

    def painted(self, commands: list[Command]) -> list[Command]:
        """Pass the painter's commands through: they change the write mode."""
        if commands:
            self._settings = [each for each in self._settings if each.name != "write mode"]
        return commands

    def settings(self, settings: list[Command]) -> list[Command]:
        """Those of the settings that are not in force already."""
        self.painter.forget()
        missing = [each for each in settings if each not in self._settings]
        self._settings = settings
        return missing

    def forget_settings(self) -> None:
        self.painter.forget()
        self._settings = []

    def draw(self, commands: Sequence[Command]) -> None:
        """Send commands whose result is in the state already."""
        if commands:
            self._submit(self._finished(commands), again=False)
            self.wake_if(True)

    def order(self, commands: Sequence[Command]) -> None:
        """Send commands whose result a recovery would not bring about."""
        if commands:
            self._submit(commands, again=True)

    def set_lamp(self, *, brightness: int | None = None, powered: bool | None = None) -> None:
        self.wake_if(True)
        if brightness is not None:
            self.state.brightness = brightness
            self.order(self.brightness_commands(brightness))
        if powered is not None:
            self.state.powered = powered
            self.order(self.power_commands(powered))

    def rest(self, limit: int | None) -> None:
        if limit != self.resting:
            self.resting = limit
            if not self.need:
                self.order(self._lamp_commands())

    def wake_if(self, something_happened: bool) -> None:
        if something_happened and self.recording is None:
            self.idle.restart()
            self.rest(None)

    def check(self) -> bool:
        """Whether the module is in step, as far as it can say. If not, it is recovered."""
        try:
            if not self.answers or self._in_step():
                return True
        except OutOfStepError:
            log.debug("A checksum request went unacknowledged.")
        self._restart(Need.RECOVERY)
        return False

    def repaint(self) -> None:
        """Put everything right without blanking the glass."""
        self._restart(Need.RESET, gently=True)

    def reset(self) -> None:
        self.state, self.resting = State(), None
        self._restart(Need.RESET)

    def macro_painter(self) -> Painter:
        """Counts bytes, and writes no length of 60H, which a macro may take for a prefix."""
        return create_painter(
            self.model, cost=lambda busy: 1, area_write=self.area_write, longest=HEX_PREFIX
        )

    def new_painter(self) -> Painter:
        return create_painter(
            self.model,
            cost=self.link.pacer.cost if self.link.interface.paced else self._nominal_cost,
            area_write=self.area_write,
            longest=self.longest,
            repeatable=self.link.interface.packets,
        )

    def close(self) -> None:
        self.closed = True
        self.link.interface.cleanup()

    def _nominal_cost(self, busy: float) -> float:
        return max(10 / self.model.default_baudrate, busy + self.timing.scan)

    def _finished(self, commands: Sequence[Command]) -> Sequence[Command]:
        """Drawing commands with what the family needs around them."""
        return commands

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

    def _lose_step(self) -> None:
        self.need = self.need or Need.RECOVERY

    def _restart(self, need: Need, gently: bool = False) -> None:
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

    def _rebuild(self, blank: bool) -> None:
        state = self.state
        self.forget_settings()
        state.unknown = 0
        if blank:
            picture = self.painter.paint(0, state.bits)
        else:
            picture = self.painter.patch(state.bits, self.grid.box)
        fresh = blank and (state.brightness, state.powered, self.resting) == (BRIGHTEST, True, None)
        self._transmit([] if fresh else self._lamp_commands())
        self._transmit([command for commands in state.kept.values() for command in commands])
        self._transmit(self._finished(picture))

    def _lamp_commands(self) -> list[Command]:
        level = min(self.state.brightness, self.resting or BRIGHTEST)
        powered = self.state.powered and self.resting != 0
        return self.brightness_commands(level) + self.power_commands(powered)

    @abstractmethod
    def _resynchronise(self, gently: bool) -> bool:
        """Bring the module to the start of a command. Returns whether it is now blank."""

    @abstractmethod
    def brightness_commands(self, level: int) -> list[Command]: ...

    @abstractmethod
    def power_commands(self, powered: bool) -> list[Command]: ...

    def check_is_due(self, sent: bool, idle: bool = False) -> bool:
        return False

    def _in_step(self) -> bool:
        return True
