"""Keeps one module in step with its ``State``.

The state changes first and the commands follow. So whatever cuts a transaction short, the next one
can rebuild the module from the state.

That also lets calls go on while the glass is not theirs: during an outage, or while a notice covers
it. They change the state as usual, their commands are dropped, and a restart catches up afterwards.

A gentle start works in the same way. It leaves the last program's picture on the glass, and holds
drawing back until a frame or a flush completes the new one. A repaint then puts that over the old.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar, TypeVar

from luma_noritake.arguments import Box
from luma_noritake.clock import Stopwatch
from luma_noritake.errors import ArgumentError, LinkError, LinkTimeoutError, UnsupportedError, log
from luma_noritake.interface.base import Interface, Replies, uart_byte_time
from luma_noritake.link.format_query import FormatQuery
from luma_noritake.link.link import Link
from luma_noritake.link.pacer import OutOfStepError
from luma_noritake.models import Model, Parity
from luma_noritake.painter import Painter, create_painter
from luma_noritake.picture.bitmap import AreaEffect, Grid
from luma_noritake.protocol.command import Command
from luma_noritake.protocol.dialect import Dialect
from luma_noritake.protocol.framing import HEX_PREFIX
from luma_noritake.records import replace
from luma_noritake.session.condition import FAULTY, Condition, Contact, Event, after
from luma_noritake.session.options import Options
from luma_noritake.session.probes import Probes
from luma_noritake.session.rom_text import Character, boxes_around
from luma_noritake.session.state import Counters, State
from luma_noritake.session.view import View

_Result = TypeVar("_Result")
_RESTARTS = 4
#: A command of characters starts with a cursor move.
_CURSOR_BYTES = 3
#: So many failures among the last so many routine checks are no accident.
_TOO_MANY_FAILURES, _CHECKS_KEPT = 3, 6


class Target:
    """What calls draw on: the module itself, or a macro that is being recorded."""

    def __init__(self, state: State, painter: Painter, longest: int | None = None) -> None:
        self.state = state
        self.painter = painter
        #: The longest command to send, if there is a limit.
        self.longest = longest
        #: The write mode and the font that are known to be in force.
        self.settings: list[Command] = []


class Recording(Target):
    def __init__(self, state: State, painter: Painter, longest: int | None = None) -> None:
        super().__init__(state, painter, longest)
        self.commands: list[Command] = []


class Session(ABC):
    """What every family shares. Only the link's thread changes it."""

    dialect: Dialect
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
        """``link`` is given where the modules on a line share one."""
        self.link = link = link or Link(interface, model, options.trace)
        self.model = model
        self.timing = model.timing
        self.options = options
        self.verify = options.verify
        # Modules that share a line share its pace, so the slowest sets it.
        link.pacer.slowdown = max(link.pacer.slowdown, options.slowdown)
        gently = options.gentle_start and not self.repaint_blanks
        self.condition = Condition.STARTING_GENTLY if gently else Condition.STARTING
        self.contact = Contact.NOT_GREETED
        self.counts = Counters()
        self._passed: deque[bool] = deque(maxlen=_CHECKS_KEPT)
        self.grid = Grid(model.width, model.height)
        self.area_write = False
        #: The screen saver's limit on brightness, where zero is blank.
        self.brightness_limit: int | None = None
        self.idle = Stopwatch(self.link.clock)
        self.live = self.target = Target(self.new_state(View(self.grid)), self._new_painter(None))
        self._last_drawn = self._last_frame = 0
        #: Whether a failure of the link starts an outage, instead of being raised.
        self.outlasts_failures = False
        #: The failure that has not been got over yet.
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
        return self.contact not in (Contact.NOT_GREETED, Contact.NOT_ASKED, Contact.NEVER_ANSWERED)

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

    def transaction(self, action: Callable[[], _Result]) -> _Result:
        """Restart the module if need be, act, verify if due, and wait for the wire."""
        if self.recording is not None:
            return action()
        written = self.link.pacer.written
        try:
            if self.condition is not Condition.IN_STEP:
                self._restart()
            result = action()
            if self.link.pacer.may_have_lost_bytes():
                self._restart(Event.FAULT)
            sent = self.link.pacer.written != written
            if self.verify and self.condition is Condition.IN_STEP and self.check_is_due(sent):
                self.check(routine=True)
            if sent:
                self._attempt(self.link.pacer.await_wire)
        except ArgumentError:
            raise
        except BaseException as error:
            self._fail(error)
            raise
        return result

    def flush(self) -> None:
        self._paint_over()
        self._attempt(self.link.pacer.await_module)

    def reconnect(self) -> None:
        """Try to end an outage."""
        try:
            self._restart_now()
            self.link.pacer.await_module()
        except LinkError as error:
            self._fail(error)
        else:
            self.outage = None
            log.warning("The display works again.")

    def show_notice(self, bits: int | None) -> None:
        """Cover the glass with a picture at full brightness. None uncovers it."""
        if bits is None and self.notice is None:
            return
        self.notice = None
        if bits is not None:
            self.notice = Target(
                self.new_state(View(self.grid)), self.live.painter, self.live.longest
            )
            self.notice.state.bits = bits
        self.note(Event.REPAINT)
        try:
            self.transaction(self.flush)
            if self.notice:
                self._require_link()
        except LinkError:
            self.notice = None
            raise

    def send(self, commands: Sequence[Command]) -> None:
        """Send commands whose result a recovery would not bring about, so they are sent again."""
        if commands:
            self._paint_over()
            self._retried(lambda: self._submit(commands))

    def store(self, command: Command) -> None:
        """Send a command that writes EEPROM, and wait until the module has run it."""

        def attempt() -> None:
            self._require_link()
            self.note(Event.STORE)
            self._transmit([command])
            self.link.pacer.await_module()
            self.note(Event.STORED)

        self.require_live("write EEPROM")
        self._retried(attempt)

    def record(self, recording: Recording, action: Callable[[], _Result]) -> _Result:
        with self._targeting(recording):
            return action()

    def new_state(self, view: View) -> State:
        return self._state_class(self.brightest, view)

    def rehearse(self, bits: int, draw: Callable[[], object]) -> State:
        """The state that a drawing would leave on top of this picture. Nothing is sent."""
        state = self.new_state(self.state.view)
        state.bits = bits
        self.record(Recording(state, self.target.painter), draw)
        return state

    def new_recording(self, on_blank_glass: bool) -> Recording:
        self.require_live("record another")
        state = self.new_state(View(self.grid))
        state.unknown = 0 if on_blank_glass else self.grid.full
        return Recording(state, self.macro_painter())

    def finish_recording(self) -> None:  # noqa: B027
        """Add what a macro of this family must end with, or refuse it."""

    def take_over(self) -> None:
        """Another process has used the link. A fork may also have copied a call half done."""
        self.target, self.notice = self.live, None
        self._lose_step(Event.FAULT)

    def show(self, bits: int, paint: Callable[[], None]) -> None:
        """Paint a frame, in a transaction of its own."""
        self._last_frame = bits
        self.expect_frame(bits)

        def paint_whole() -> None:
            paint()
            self._paint_over()

        self.transaction(paint_whole)
        self.counts.frames += 1

    def turn_page(self, bits: int) -> None:
        """Show another page of the last frame, unless something has been drawn over that."""
        state = self.state
        if state.bits == self._last_frame and not state.unknown:
            # The program has drawn nothing, so the screen saver is not woken.
            self._last_drawn = self._last_frame = bits
            self.paint(bits)

    def expect_frame(self, bits: int) -> None:
        """If a restart is due, let it paint this frame rather than the one before."""
        restarting = self.condition is not Condition.IN_STEP and self.recording is None
        if (restarting or self.state.held_back) and bits != self.state.bits:
            self.wake()
            self.state.bits = bits

    def paint(self, bits: int, view: View | None = None) -> None:
        """Make the glass show this picture, perhaps in another view."""
        self.end_finished_effects()
        state = self.state
        if bits != state.bits or state.unknown or view:
            shown, unknown = state.view.glass(state.bits), self._unknown_on_glass
            state.bits, state.unknown, state.view = bits, 0, view or state.view
            state.untracked = False
            commands = self.target.painter.paint(shown, state.view.glass(bits), unknown)
            self.draw(self._painted(commands))

    def paint_around(self, bits: int, spared: int) -> tuple[list[Command], int]:
        """As ``Painter.paint_around``, from the state, which ``note_picture`` must then update."""
        state, painter = self.state, self.target.painter
        commands, touched = painter.paint_around(state.bits, bits, state.unknown, spared)
        return self._painted(commands), touched

    def note_picture(self, bits: int, *, known: int = 0, unknown: int = 0) -> None:
        """Learn the picture that a drawing leaves, and the pixels that it settles or unsettles."""
        state = self.state
        state.bits, state.unknown = bits, state.unknown & ~known | unknown

    def note_character(self, character: Character) -> None:
        """Learn of a ROM character, so that a repaint can send it as one."""
        self.state.rom_text.add(character)

    def paint_box(self, bits: int, box: Box) -> list[Command]:
        """Take the picture ``bits``, which differs only inside the box, and give its commands."""
        state, painter, view = self.state, self.target.painter, self.state.view
        shown, state.bits = state.bits, bits
        if not state.unknown:
            return self._painted(painter.paint(view.glass(shown), view.glass(bits)))
        # A free plan might paint stand-ins over the module's own characters.
        mask, on_glass = self.grid.mask(box), view.shifted_box(box)
        if on_glass is None or (shown == bits and not state.unknown & mask):
            return []
        state.unknown &= ~mask
        return self._painted(painter.patch(view.glass(bits), on_glass))

    def end_finished_effects(self) -> None:  # noqa: B027
        """Before a frame: tidy up after what the module has been doing by itself."""

    def set_negative(self, on: bool) -> None:
        self.require_live("make the glass negative")
        if on != self.state.view.negative:
            self.paint(self.state.bits, replace(self.state.view, negative=on))
            self.wake()

    def orbit(self) -> None:
        # What only the module knows cannot be moved, and would be erased.
        if not self.state.unknown:
            self.paint(self.state.bits, self.state.view.orbited(self.state.bits))

    def blank(self) -> None:
        self.paint(0, View(self.grid))

    def settings(self, settings: list[Command]) -> list[Command]:
        """Those of the settings that are not in force already."""
        self.target.painter.forget()
        missing = [each for each in settings if each not in self.target.settings]
        self.target.settings = settings
        return missing

    def forget_settings(self) -> None:
        self.settings([])

    def draw(self, commands: Sequence[Command], overlays: Sequence[object] = ()) -> None:
        """Send commands whose result is in the state already."""
        self.state.overlays = overlays
        if not commands or self.state.held_back:
            return
        try:
            self._submit(self._finished(commands))
        except OutOfStepError:
            self._restart(Event.FAULT)
        if self.recording is None and self.state.bits != self._last_drawn:
            self.wake()
            self._last_drawn = self.state.bits

    def set_brightness(self, level: int) -> None:
        if self._take_lamp_setting("brightness", level):
            self.send(self.brightness_commands(level))
            self.state.already_sent.add("brightness")

    def set_power(self, powered: bool) -> None:
        if self._take_lamp_setting("powered", powered):
            self.send(self.power_commands(powered))
            self.state.already_sent.add("powered")

    def lose_track(self) -> None:
        """The module is about to do something whose result only it knows."""
        self.state.unknown, self.state.overlays = self.grid.full, ()
        self.state.untracked = True
        self.state.already_sent.clear()
        self.forget_settings()

    def limit_brightness(self, limit: int | None) -> None:
        if limit != self.brightness_limit:
            self.brightness_limit = limit
            if self.condition is Condition.IN_STEP and not self.state.held_back:
                self.send(self._lamp_commands())

    def wake(self) -> None:
        if self.recording is None:
            self.idle.restart()
            self.limit_brightness(None)

    def reset(self) -> None:
        self.require_live("reset")
        view = View(self.grid, offset=self.state.view.offset)
        self.live.state, self.brightness_limit = self.new_state(view), None
        self._restart(Event.RESET)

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

    def repaint(self, picture: bool = True) -> None:
        """Put everything right without blanking the glass, or all but the picture."""
        self.require_live("repaint")
        self._restart(Event.REPAINT, picture)

    def repaint_band(self, band: Box) -> None:
        with self._targeting(self.shown):
            # The painter is shared, and may have planned commands that a notice held back.
            self.forget_settings()
            try:
                self._submit(self._finished(self._picture_commands(band)))
            except OutOfStepError:
                self._restart(Event.FAULT)

    def long_filler(self, seconds: float) -> list[Command]:
        """So long a filler, if noise may have started a command that a repaint would not end."""
        return []

    def repaint_would_show(self) -> bool:
        """Whether a repaint would blink, restart an effect, or erase what only the module knows."""
        return self.repaint_blanks or self.shown.state.untracked

    def close(self) -> None:
        self.condition = Condition.CLOSED

    def check_is_due(self, sent: bool, idle: bool = False) -> bool:
        """``sent``: this transaction sent something. ``idle``: no caller is waiting for it."""
        return False

    @staticmethod
    def format_query(model: Model, packets: bool) -> FormatQuery | None:
        """How to ask at a serial format that may be wrong. None if the model never answers."""
        return None

    def received_everything(self) -> bool | None:
        """The module's own word on the bytes so far, if it has one. Nothing is repainted."""
        return None

    @property
    def _unknown_on_glass(self) -> int:
        # Raw bytes, macros and windows are not shifted with the picture.
        return self.state.unknown | self.state.view.shifted(self.state.unknown)

    def _note_macro(self, result: State | None) -> None:
        """Take what a macro did into the state, so that a recovery brings it back."""
        self.lose_track()
        if result:
            state = self.state
            state.bits = state.bits & result.unknown | result.bits
            state.replay_commands |= result.replay_commands
            if "brightness" in result.ever_set:
                state.brightness = result.brightness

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

    def _painted(self, commands: list[Command]) -> list[Command]:
        """Pass the painter's commands through, and forget any setting that they change."""
        return commands

    def _finished(self, commands: Sequence[Command]) -> Sequence[Command]:
        """Drawing commands with what the family needs around them."""
        return commands

    def _in_step(self) -> bool:
        return True

    def _passes(self) -> bool:
        try:
            with self._targeting(self.shown):
                return self._attempt(self._in_step) is not False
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
        if self.recording is not None:
            self.recording.extend(commands)
        elif self.target is self.shown:
            self._attempt(lambda: self._transmit(commands))

    def _require_link(self) -> None:
        if self.outage:
            raise LinkError(*self.outage.args)

    def _attempt(self, use_link: Callable[[], _Result]) -> _Result | None:
        """Gives None during an outage, and if one starts."""
        if self.outage:
            return None
        try:
            return use_link()
        except LinkError as error:
            if not self.outlasts_failures or isinstance(error, OutOfStepError):
                raise
            self._fail(error)
            return None

    def _fail(self, error: BaseException) -> None:
        self._lose_step(Event.TIMEOUT if isinstance(error, LinkTimeoutError) else Event.FAULT)
        if self.outlasts_failures and isinstance(error, LinkError):
            if not self.outage:
                log.warning("Waiting for the display. %s", error)
            self.outage = error

    @contextmanager
    def _targeting(self, target: Target) -> Iterator[None]:
        before, self.target = self.target, target
        try:
            yield
        finally:
            self.target = before

    def _transmit(self, commands: Sequence[Command]) -> None:
        self.link.send(commands)

    def _lose_step(self, event: Event) -> None:
        self.note(event)

    def _restart(self, cause: Event | None = None, picture: bool = True) -> None:
        if cause:
            self.note(cause)
        try:
            self._attempt(lambda: self._restart_now(picture))
        except OutOfStepError as error:
            if not self.outlasts_failures:
                raise
            self._fail(error)

    def _restart_now(self, picture: bool = True) -> None:
        interface, faulty = self.link.interface, self.condition in FAULTY
        interface.reopen()
        if self.condition is Condition.STARTING_GENTLY:
            if self._start_gently():
                self.state.held_back = True
                self.note(Event.RESTARTED)
                return
            self.contact = Contact.NOT_GREETED
            self.note(Event.FAULT)
        if interface.has_reset and self.condition in (Condition.STARTING, Condition.HUNG):
            self._reboot()
        # Noise cannot reach a module in packet mode, so nothing needs a reset to undo it.
        gently = self.condition is Condition.REPAINT_ASKED or (faulty and interface.packets)
        for attempts_left in reversed(range(_RESTARTS)):
            try:
                with self._targeting(self.shown):
                    self._rebuild(self._resynchronise(gently), picture)
                break
            except OutOfStepError:
                if not attempts_left:
                    raise
        self.note(Event.RESTARTED)
        if faulty:
            self.counts.recoveries += 1
            log.info("The %s was out of step, and has been repainted.", self.model.part_number)

    def _start_gently(self) -> bool:
        """Send nothing that shows. False if the module needs the usual start after all."""
        interface = self.link.interface
        if interface.has_reset and interface.may_have_slipped:
            return False
        try:
            self._resynchronise(gently=True)
            self.link.pacer.await_module()
        except OutOfStepError:
            return False
        except LinkTimeoutError:
            if interface.has_reset:
                return False
            raise
        should_answer = interface.replies is not Replies.NONE and not self.options.write_only
        is_silent = self.model.answers and should_answer and self.contact is Contact.NEVER_ANSWERED
        return not (is_silent and interface.has_reset)

    def _paint_over(self) -> None:
        """Send what has been held back since a gentle start."""
        if self.state.held_back and self.target is self.shown:
            try:
                self._attempt(lambda: self._rebuild(blank=False, picture=True))
            except OutOfStepError:
                self._restart(Event.FAULT)
            self.forget_settings()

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

    def _rebuild(self, blank: bool, picture: bool) -> None:
        """Send all that the module should show, or all but the picture."""
        state = self.state
        self.forget_settings()
        lamp = state.brightness, state.powered, self.brightness_limit
        fresh = blank and lamp == (self.brightest, True, None)
        # Or a dark glass would light up with the picture that was hidden.
        lamp_last = self.notice or state.held_back
        if not (fresh or lamp_last):
            self._transmit(self._lamp_commands())
        self._transmit(
            [command for commands in state.replay_commands.values() for command in commands]
        )
        picture = picture or state.held_back
        commands = self._picture_commands(self.grid.box, blank) if picture else []
        state.held_back = False
        self._transmit(self._finished(commands))
        if lamp_last:
            self._transmit(self._lamp_commands())

    def _picture_commands(self, area: Box, blank: bool = False) -> list[Command]:
        """Paint whole rows again. ROM characters go as such, since our stand-ins differ."""
        state, target, grid = self.state, self.target, self.grid
        longest = (target.longest or 255) - _CURSOR_BYTES
        runs = state.rom_text.runs(grid, state.bits, state.unknown, longest, area)
        bits, text = state.view.glass(state.bits), sum(grid.mask(run.box) for run in runs)
        state.unknown &= ~grid.mask(area) | text
        state.overlays, state.untracked = (), False
        if blank:
            commands = target.painter.paint(0, bits & ~text)
        else:
            # A command waits for its first picture. Thin plain strips would spill onto its text.
            quick = state.held_back and (runs or not self.options.plain)
            patch = self._patch_lit_part if quick else target.painter.patch
            boxes = boxes_around(area, [run.box for run in runs])
            commands = [each for box in boxes for each in patch(bits, box)]
        commands = self._painted(commands)
        for box, style, codes in runs:
            commands += self.settings(self.dialect.text_settings(style) or [])
            commands.append(self.dialect.characters(box[:2], style, codes))
        return commands

    def _patch_lit_part(self, bits: int, box: Box) -> list[Command]:
        """As ``Painter.patch``, but the dark margins are cleared, if the module can do that."""
        painter, grid = self.target.painter, self.grid
        found = grid.unpack(bits & grid.mask(box)).getbbox()
        lit = [(found[0], found[1], found[2] - 1, found[3] - 1)] if found else []
        margins = [self.dialect.shape(AreaEffect.CLEAR, each) for each in boxes_around(box, lit)]
        if None in margins:
            return painter.patch(bits, box)
        commands = painter.patch(bits, lit[0]) if lit else []
        painter.forget()
        return [*commands, *self.dialect.drawing_settings(), *filter(None, margins)]

    def _take_lamp_setting(self, name: str, value: int) -> bool:
        """Put the brightness or the power into the state. Returns whether to send it.

        Programs repeat these before every frame, so only a change wakes the glass.
        """
        state = self.state
        state.ever_set.add(name)
        if value != getattr(state, name):
            self.wake()
            setattr(state, name, value)
        elif self.recording is None and self.brightness_limit is not None:
            return False
        return not state.held_back

    def _lamp_commands(self) -> list[Command]:
        limit = self.brightness_limit if self.target is not self.notice else None
        level = min(self.state.brightness, limit or self.brightest)
        powered = self.state.powered and limit != 0
        return self.brightness_commands(level) + self.power_commands(powered)

    @abstractmethod
    def probes(self) -> Probes: ...

    @abstractmethod
    def brightness_commands(self, level: int) -> list[Command]: ...

    @abstractmethod
    def power_commands(self, powered: bool) -> list[Command]: ...

    @abstractmethod
    def _resynchronise(self, gently: bool) -> bool:
        """Bring the module to the start of a command. Returns whether it is now blank.

        ``gently`` asks that the glass is not blanked on the way.
        """
