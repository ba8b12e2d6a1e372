"""Keeps one module in step with its ``State``.

The state changes first and the commands follow. So whatever cuts a transaction short, the next one
can rebuild the module from the state.

That also lets calls go on while the glass is not theirs: during an outage, or while a notice covers
it. They change the state as usual, their commands are dropped, and a restart catches up afterwards.

A session sends, and runs transactions. ``target`` works out the commands for a change of the
picture, and ``brightness``, ``verification`` and ``restart`` have the jobs that they are named for.
"""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, ClassVar, TypeVar

from luma_noritake.driver.link.link import Link
from luma_noritake.driver.link.pacer import OutOfStepError
from luma_noritake.driver.painter import Painter, create_painter
from luma_noritake.driver.protocol.command import HEX_PREFIX, Command
from luma_noritake.driver.protocol.dialect import Dialect
from luma_noritake.driver.session.brightness import BrightnessControl
from luma_noritake.driver.session.condition import Condition, Contact, Event, after
from luma_noritake.driver.session.probes import FormatQuery, Probes
from luma_noritake.driver.session.restart import ATTEMPTS, rebuild, restart_module
from luma_noritake.driver.session.state import Counters, State
from luma_noritake.driver.session.target import Recording, Target
from luma_noritake.driver.session.verification import Verifier
from luma_noritake.driver.session.view import View
from luma_noritake.errors import ArgumentError, LinkError, LinkTimeoutError, UnsupportedError, log
from luma_noritake.interface.base import Interface, uart_byte_time
from luma_noritake.models import Model, Parity
from luma_noritake.picture.bitmap import Grid

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Options:
    """The device keywords that a session follows. ``Device`` describes them."""

    verify: bool = True
    area_write: bool | None = None
    plain: bool = False
    bitmaps: bool = False
    bottom_origin: bool = False
    slowdown: float = 1.0
    trace: str | os.PathLike[str] | None = None
    #: On a line that several modules share. Zero reaches them all.
    address: int = 0
    #: Start without a reset, and paint over the last program's picture. No device keyword.
    gentle_start: bool = False
    #: Whether the user has said that replies are not wired, so that silence is no fault.
    write_only: bool = False


class Session(ABC):
    """What every family shares. Only the link's thread changes it."""

    _dialect_class: ClassVar[type[Dialect]]
    #: Whether several modules of the family can be on one interface.
    shares_line: ClassVar[bool] = False
    #: How many lit levels of brightness there are.
    brightest: ClassVar[int] = 7
    _state_class: ClassVar[type[State]] = State
    #: Whether even a repaint has to reset the module.
    repaint_blanks: ClassVar[bool] = False

    def __init__(
        self, interface: Interface, model: Model, options: Options, link: Link | None = None
    ) -> None:
        """``link`` is given where the family has its own kind, or several modules share one."""
        self.link = link = link or Link(interface, model, options.trace)
        self.model = model
        self.timing = model.timing
        self.options = options
        self.dialect = self._dialect_class(model)
        # Modules that share a line share its pace, so the slowest sets it.
        link.pacer.slowdown = max(link.pacer.slowdown, options.slowdown)
        gently = options.gentle_start and not self.repaint_blanks
        self.condition = Condition.STARTING_GENTLY if gently else Condition.STARTING
        self.contact = Contact.UNKNOWN
        self.counts = Counters()
        self.grid = Grid(model.width, model.height)
        self.area_write = False
        self.brightness, self.verifier = BrightnessControl(self), Verifier(self)
        #: The program's picture, and what the present call draws on.
        self.live = self.target = Target(self.new_state(), self._new_painter(None), self.dialect)
        #: The picture of the program's last frame. Another of its pages may have replaced it.
        self.last_frame = 0
        self._last_drawn = self._last_page = 0
        #: Whether a failure of the link starts an outage, instead of being raised.
        self.outlasts_failures = False
        #: The failure that started the present outage.
        self.outage: LinkError | None = None
        #: What the glass shows for the moment, in place of ``live``.
        self.notice: Target | None = None

    @property
    def state(self) -> State:
        return self.target.state

    @property
    def recording(self) -> list[Command] | None:
        """The commands so far, while a call goes into a macro instead of to the module."""
        return self.target.commands if isinstance(self.target, Recording) else None

    @property
    def counters(self) -> Counters:
        return replace(self.counts, bytes=self.link.pacer.written, resends=self.link.resends)

    @property
    def answers(self) -> bool:
        return self.contact not in (Contact.UNKNOWN, Contact.NOT_ASKED, Contact.NEVER_ANSWERED)

    @property
    def shown(self) -> Target:
        return self.notice or self.live

    def note(self, event: Event) -> None:
        self.condition = after(self.condition, event)

    def require_open(self) -> None:
        if self.condition is Condition.CLOSED:
            raise LinkError("The device has been cleaned up. Create a new one to draw again.")

    def require_live(self, action: str) -> None:
        if self.recording is not None:
            raise UnsupportedError(f"A macro cannot {action}. Do that outside its with block.")

    def finish(self, keep_picture: bool) -> None:
        """Leave the glass as it is to stay once the device has been cleaned up."""
        if keep_picture:
            # Nothing will be left to wake the glass, or to put it right.
            self.brightness.set_limit(None)
            if self.verifier.enabled:
                self.verifier.check()
        else:
            self.brightness.set_power(False)
            self._end_effects()
            self.paint(0, View(self.grid))

    def close(self) -> None:
        self.condition = Condition.CLOSED

    # Transactions, sending and failures

    def transaction(self, action: Callable[[], _Result]) -> _Result:
        """Restart the module if need be, act, verify if due, and wait for the wire."""
        if self.recording is not None:
            return action()
        written = self.link.pacer.written
        try:
            if self.condition is not Condition.IN_STEP:
                self.restart()
            result = action()
            if self.link.pacer.may_have_lost_bytes():
                self.restart(Event.FAULT)
            sent = self.link.pacer.written != written
            if self.condition is Condition.IN_STEP:
                self.verifier.check_if_due(sent)
            if sent:
                self.attempt(self.link.pacer.await_wire)
        except ArgumentError:
            raise
        except BaseException as error:
            self._fail(error)
            raise
        return result

    def flush(self) -> None:
        self._paint_over()
        self.attempt(self.link.pacer.await_module)

    def draw(self, commands: Sequence[Command], overlays: Sequence[object] = ()) -> None:
        """Send commands whose result is in the state already."""
        self.state.overlays = overlays
        if not commands or self.state.held_back:
            return
        self.redraw(commands)
        if self.recording is None and self.state.bits != self._last_drawn:
            self.brightness.wake()
            self._last_drawn = self.state.bits

    def redraw(self, commands: Sequence[Command]) -> None:
        """As ``draw``, for what the glass should be showing already."""
        try:
            self._submit(self.completed(commands))
        except OutOfStepError:
            self.restart(Event.FAULT)

    def send(self, commands: Sequence[Command]) -> None:
        """Send commands that a recovery would not make up for, and so again after one."""
        if commands:
            self._paint_over()
            self._retried(lambda: self._submit(commands))

    def store(self, command: Command, on_progress: Callable[[float], None]) -> None:
        """Send a command that writes EEPROM, and wait until the module has run it."""

        def write() -> None:
            self.require_link()
            self.note(Event.STORE)
            self.transmit([command])
            self.link.pacer.await_module()
            self.note(Event.STORED)

        self.require_live("write EEPROM")
        pacer, first = self.link.pacer, self.link.pacer.written
        pacer.on_write = lambda: on_progress((pacer.written - first) / len(command.data))
        try:
            self._retried(write)
        finally:
            pacer.on_write = None

    def restart(self, cause: Event | None = None, picture: bool = True) -> None:
        """Bring the module into step now, unless there is an outage."""
        if cause:
            self.note(cause)
        try:
            self.attempt(lambda: restart_module(self, picture))
        except OutOfStepError as error:
            if not self.outlasts_failures:
                raise
            self._fail(error)

    def repaint(self, picture: bool = True) -> None:
        """Send the settings and perhaps the picture again, without blanking the glass."""
        self.require_live("repaint")
        self.restart(Event.REPAINT, picture)

    def reset(self) -> None:
        self.require_live("reset")
        view = View(self.grid, offset=self.state.view.offset)
        self.live.state, self.brightness.limit = self.new_state(view=view), None
        self.restart(Event.RESET)

    def reconnect(self) -> None:
        """Try to end an outage."""
        try:
            restart_module(self)
            self.link.pacer.await_module()
        except LinkError as error:
            self._fail(error)
        else:
            self.outage = None
            log.warning("The display works again.")

    def move_to(self, interface: Interface) -> None:
        """Start again on another interface, with the state so far."""
        kept = self.live.state, self.brightness, self.verifier
        interface.attach(self.model)
        type(self).__init__(self, interface, self.model, self.options)
        self.live.state, self.brightness, self.verifier = kept

    def take_over(self) -> None:
        """Another process has used the link. A fork may also have copied a call half done."""
        self.target, self.notice = self.live, None
        self._lose_step(Event.FAULT)

    def attempt(self, use_link: Callable[[], _Result]) -> _Result | None:
        """Use the link, unless there is an outage. Gives None then, and if one starts."""
        if self.outage:
            return None
        try:
            return use_link()
        except LinkError as error:
            if not self.outlasts_failures or isinstance(error, OutOfStepError):
                raise
            self._fail(error)
            return None

    def require_link(self) -> None:
        if self.outage:
            raise LinkError(*self.outage.args)

    def _fail(self, error: BaseException) -> None:
        self._lose_step(Event.TIMEOUT if isinstance(error, LinkTimeoutError) else Event.FAULT)
        if self.outlasts_failures and isinstance(error, LinkError):
            if not self.outage:
                log.warning("Waiting for the display. %s", error)
            self.outage = error

    def _retried(self, action: Callable[[], None]) -> None:
        for _ in range(ATTEMPTS):
            try:
                return action()
            except OutOfStepError:
                self.restart(Event.FAULT)
        return action()

    def _submit(self, commands: Sequence[Command]) -> None:
        if self.recording is not None:
            self.recording.extend(commands)
        elif self.target is self.shown:
            self.attempt(lambda: self.transmit(commands))

    def _paint_over(self) -> None:
        """Send what has been held back since a gentle start."""
        if self.state.held_back and self.target is self.shown:
            try:
                self.attempt(lambda: rebuild(self))
            except OutOfStepError:
                self.restart(Event.FAULT)
            self.target.forget_settings()

    # The picture

    def show(self, bits: int, paint: Callable[[], None]) -> None:
        """Paint a frame, in a transaction of its own."""
        self.last_frame = self._last_page = bits
        self.expect_frame(bits)

        def paint_whole() -> None:
            paint()
            self._paint_over()

        self.transaction(paint_whole)
        self.counts.frames += 1

    def turn_page(self, frame: int, bits: int) -> None:
        """Show another page of a frame, if that was the last and nothing has been drawn over it."""
        state = self.state
        if frame == self.last_frame and state.bits == self._last_page and not state.unknown:
            # The program has drawn nothing, so the screen saver is not woken.
            self._last_drawn = self._last_page = bits
            self.paint(bits)

    def expect_frame(self, bits: int) -> None:
        """If a restart is due, let it paint this frame rather than the one before."""
        restarting = self.condition is not Condition.IN_STEP and self.recording is None
        if (restarting or self.state.held_back) and bits != self.state.bits:
            self.brightness.wake()
            self.state.bits = bits

    def paint(self, bits: int, view: View | None = None) -> None:
        """Make the glass show this picture, perhaps in another view."""
        self.end_finished_effects()
        if bits != self.state.bits or self.state.unknown or view:
            self.draw(self.target.paint(bits, view))

    def set_negative(self, on: bool) -> None:
        self.require_live("make the glass negative")
        if on != self.state.view.negative:
            self.paint(self.state.bits, replace(self.state.view, negative=on))
            self.brightness.wake()

    def orbit(self) -> None:
        # What only the module knows cannot be moved, and would be erased.
        if not self.state.unknown:
            self.paint(self.state.bits, self.state.view.orbited(self.state.bits))

    def lose_track(self) -> None:
        """The module is about to do something whose result only it knows."""
        self.state.unknown, self.state.overlays = self.grid.full, ()
        self.state.untracked = True
        self.state.already_sent.clear()
        self.target.forget_settings()

    # Targets and macros

    @contextmanager
    def targeting(self, target: Target) -> Iterator[None]:
        before, self.target = self.target, target
        try:
            yield
        finally:
            self.target = before

    def new_state(self, bits: int = 0, view: View | None = None) -> State:
        state = self._state_class(self.brightest, view or View(self.grid))
        state.bits = bits
        return state

    def new_recording(self, on_blank_glass: bool) -> Recording:
        self.require_live("record another")
        state = self.new_state()
        state.unknown = 0 if on_blank_glass else self.grid.full
        return Recording(state, self.macro_painter(), self.dialect)

    def _note_macro(self, result: State | None) -> None:
        """Take what a macro did into the state, so that a recovery brings it back."""
        self.lose_track()
        if result:
            state = self.state
            state.bits = state.bits & result.unknown | result.bits
            state.replay_commands |= result.replay_commands
            if "brightness" in result.ever_set:
                state.brightness = result.brightness

    # Painters

    def create_painter(self, **keywords: Any) -> Painter:
        """A painter for this module, from the keywords of ``painter.create_painter``."""
        return create_painter(self.model, **keywords)

    def macro_painter(self) -> Painter:
        """Counts bytes, and writes no length of 60H, which a macro may take for a prefix."""
        painter = self.create_painter(
            cost=lambda busy: 1,
            area_write=self.area_write,
            longest=HEX_PREFIX,
            plain=self.options.plain,
        )
        painter.steady = False
        return painter

    def renew_painter(self, longest: int | None = None) -> None:
        """Follow a change in the link's costs or in ``area_write``, or a new limit on commands."""
        self.live.longest = longest or self.live.longest
        self.shown.painter = self.live.painter = self._new_painter(self.live.longest)

    def _new_painter(self, longest: int | None) -> Painter:
        return self.create_painter(
            cost=self.link.pacer.cost if self.link.interface.paced else self._nominal_cost,
            area_write=self.area_write,
            longest=longest,
            repeatable=self.link.interface.packets,
            plain=self.options.plain,
        )

    def _nominal_cost(self, busy: float) -> float:
        wire = uart_byte_time(self.model.default_baudrate, Parity.NONE)
        return max(wire, busy + self.timing.scan)

    # What each family must or may supply

    @abstractmethod
    def probes(self) -> Probes: ...

    @abstractmethod
    def brightness_commands(self, level: int) -> list[Command]: ...

    @abstractmethod
    def power_commands(self, powered: bool) -> list[Command]: ...

    @abstractmethod
    def resynchronise(self, gently: bool) -> bool:
        """Bring the module to the start of a command. Returns whether it is now blank.

        ``gently`` asks that the glass is not blanked on the way.
        """

    def await_boot(self, longest: float) -> None:
        """Wait while the module checks its stored macros."""
        self.link.pacer.hold(longest)

    def transmit(self, commands: Sequence[Command]) -> None:
        """Put commands on the link at once, whatever the target and the condition."""
        self.link.send(commands)

    def completed(self, commands: Sequence[Command]) -> Sequence[Command]:
        """Drawing commands with what the family needs before and after them."""
        return commands

    def _lose_step(self, event: Event) -> None:
        self.note(event)

    def check_is_due(self, sent: bool, idle: bool = False) -> bool:
        """``sent``: this transaction sent something. ``idle``: no caller is waiting for it."""
        return False

    def seems_in_step(self) -> bool:
        """False if the module's replies show that it has missed a byte."""
        return True

    def received_everything(self) -> bool | None:
        """Whether all bytes so far have arrived, or None if the module cannot say."""
        return None

    @staticmethod
    def format_query(model: Model, packets: bool) -> FormatQuery | None:
        """How to ask at a serial format that may be wrong. None if the model never answers."""
        return None

    def long_filler(self, seconds: float) -> list[Command]:
        """Filler for so many seconds, if noise may have started a command too long to end."""
        return []

    def repaint_would_show(self) -> bool:
        """Whether a repaint would blink, restart an effect, or erase what only the module knows."""
        return self.repaint_blanks or self.shown.state.untracked

    def finish_recording(self) -> None:  # noqa: B027
        """Add what a macro of this family must end with, or refuse it."""

    def end_finished_effects(self) -> None:  # noqa: B027
        """Before a frame: tidy up after what the module has been doing by itself."""

    def _end_effects(self) -> None:  # noqa: B027
        """Stop what the module is doing by itself."""

    def restore_mode(self) -> None:  # noqa: B027
        """Before each band of a slow repaint: undo what a power cut since the last would do."""
