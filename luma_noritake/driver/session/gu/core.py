"""A session with a gu module: its own features, and how it is restarted."""

from collections.abc import Callable, Sequence
from typing import cast

from luma_noritake.driver.link.gu import GuLink
from luma_noritake.driver.protocol import gu, gu_packets
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.dialect import Opcode, Style
from luma_noritake.driver.session.base import Options, Session
from luma_noritake.driver.session.condition import Condition, Contact, Event
from luma_noritake.driver.session.gu.checks import Checks, format_query
from luma_noritake.driver.session.gu.state import GuState, WindowEffect
from luma_noritake.driver.session.probes import FormatQuery, Probes
from luma_noritake.driver.session.state import State
from luma_noritake.driver.session.target import Recording
from luma_noritake.errors import log
from luma_noritake.interface.base import Interface, Replies
from luma_noritake.models import Model
from luma_noritake.support.arguments import Box, Point

_ESCAPE = b"\x1b"


class GuSession(Session):
    dialect: gu.GuDialect
    link: GuLink
    state: GuState
    _dialect_class, _state_class = gu.GuDialect, GuState

    def __init__(self, interface: Interface, model: Model, options: Options) -> None:
        super().__init__(interface, model, options, GuLink(interface, model, options.trace))
        #: Runs between commands while the keys are polled, so that a long frame hides no press.
        self.between_commands: Callable[[], None] | None = None
        area_write = False if options.plain else options.area_write
        self._probe_wanted = area_write is None and not model.area_write_assured
        self.area_write = model.area_write_assured if area_write is None else area_write
        # The painter takes this up once the module has been pinged, before anything is drawn.
        self.live.longest = gu_packets.LONGEST_PAYLOAD if interface.packets else None
        self._checks = Checks(self)
        self._checksum = self._checks.checksum

    @staticmethod
    def format_query(model: Model, packets: bool) -> FormatQuery:
        return format_query(model, packets)

    def probes(self) -> Probes:
        # Without the command that leaves hex mode, so no 60H may follow.
        return Probes(_ESCAPE, gu.filler(self.model), gu.reset(self.timing)[:1], has_checksum=True)

    def received_everything(self) -> bool | None:
        return self.verifier.passes() if self._checks.gives_checksums else None

    def brightness_commands(self, level: int) -> list[Command]:
        return [gu.brightness(self.timing, level)]

    def power_commands(self, powered: bool) -> list[Command]:
        return [(gu.POWER_ON if powered else gu.POWER_OFF)(self.timing)]

    def start_self_test(self) -> None:
        self.require_live("run the self test")
        self.link.send([gu.SELF_TEST(self.timing)])
        self.note(Event.SELF_TEST)

    def set_hex_mode(self, on: bool) -> None:
        self.require_live("change hex mode")
        self.state.hex_mode = on
        self.send([self.mode_command()])
        # Under a notice the command is dropped, and the module stays as it was.
        self.link.hex_mode = cast(GuState, self.shown.state).hex_mode

    def set_underscore(self, commands: list[Command]) -> None:
        self.state.underscore = commands
        self.target.forget_settings()
        if self.recording is None and commands:
            self.link.pacer.extra = self.timing.cursor
        self.send(commands or [gu.plain_mode(self.timing)])
        if self.recording is None and not commands:
            self.link.pacer.extra = 0

    def restore_mode(self) -> None:
        # A power cut brings hex mode back, in which pictures are misread.
        self.send([self.mode_command()])

    def _end_effects(self) -> None:
        if self.state.underscore:
            self.set_underscore([])
        self.send(gu.kill_windows(self.model))

    def long_filler(self, seconds: float) -> list[Command]:
        interface, each = self.link.interface, self.link.pacer.cost(self.timing.graphic)
        # Where bytes need gaps between them, so many would take too much of a small host's time.
        is_cheap = interface.queued and 0 < each < 1.1 * interface.byte_time
        if self.answers or self.state.underscore or not is_cheap:
            return []
        return gu.fill(int(seconds / each), self.timing.graphic)

    def repaint_would_show(self) -> bool:
        state, now = cast(GuState, self.shown.state), self.link.clock.now()
        has_window = any(state.replay_commands.get(_window_name(number)) for number in (1, 2))
        is_running = any(effect.end > now for effect in state.effects.values())
        return has_window or is_running or super().repaint_would_show()

    def place_cursor(self, position: Point, style: Style) -> None:
        self.state.cursor, self.state.cursor_style = position, style

    def fade(self, level: int, command: Command) -> None:
        self.brightness.wake()
        state = self.state
        state.brightness = level
        state.ever_set.add("brightness")
        state.already_sent.discard("brightness")
        self.send([command])

    def write_port(self, levels: int) -> None:
        commands = [gu.PORT_WRITE(self.timing, levels)]
        self.state.port_levels, self.state.replay_commands["port"] = levels, commands
        self.send(commands)

    def note_port_setup(self, inputs: int) -> None:
        """The inputs are now pulled up, and the outputs are low."""
        self.state.replay_commands.pop("port", None)
        self.state.port_levels = inputs

    def start_window(
        self,
        number: int,
        commands: list[Command],
        replay: list[Command],
        effect: WindowEffect | None,
        scrolls_in: Box | None,
    ) -> None:
        """End the window's effect with another. A recovery will send ``replay``."""
        state, name = self.state, _window_name(number)
        state.replay_commands.pop(name, None)
        self.target.forget_settings()
        self.send(commands)
        self.send(state.underscore)
        self.brightness.wake()
        # Even if empty, so that a macro which closes a window is known to.
        state.replay_commands[name] = replay
        state.forget_effect(number)
        if effect:
            state.effects[number] = effect._replace(since=self.link.pacer.ready)
        if scrolls_in:
            state.scroll_mask = self.grid.mask(scrolls_in)

    def change_window_speed(self, number: int, opcode: Opcode, step: int) -> None:
        state, name, change = self.state, _window_name(number), opcode(self.timing, step)
        self.send([gu.select_window(self.timing, number), change])
        state.replay_commands[name] = [
            change if each.data.startswith(opcode.prefix) else each
            for each in state.replay_commands.get(name, [])
        ]
        if effect := state.effects.get(number):
            state.effects[number] = effect.at_speed(effect.speeds[step], self.link.clock.now())

    def end_finished_effects(self) -> None:
        state = self.state
        if state.scroll_mask and self.link.clock.now() >= state.effects[1].end:
            self.send([gu.select_window(self.timing, 1), gu.WINDOW_KILL(self.timing)])
            state.forget_effect(1)

    def new_recording(self, on_blank_glass: bool) -> Recording:
        recording = super().new_recording(on_blank_glass)
        cast(GuState, recording.state).port_levels = self.state.port_levels
        return recording

    def run_macro(self, number: int, seconds: float, result: State | None) -> None:
        """``result`` is how the macro leaves the module, if that is known."""
        self.require_live("run another")
        state, timing = self.state, self.timing
        self.brightness.wake()
        # The macro may have changed the write mode and turned hex mode off.
        after = [gu.plain_mode(timing), *[gu.HEX_MODE(timing)] * state.hex_mode]
        self.send([gu.run_macro(timing, number, seconds), *after, *state.underscore])
        self._note_macro(result)
        if not isinstance(result, GuState):
            return
        if "powered" in result.ever_set:
            state.powered = result.powered
        if "port" in result.replay_commands:
            state.port_levels = result.port_levels
        for window in (1, 2):
            if _window_name(window) in result.replay_commands:
                state.forget_effect(window)
        for window, effect in result.effects.items():
            state.effects[window] = effect._replace(since=self.link.pacer.ready)
        state.scroll_mask |= result.scroll_mask

    def check_is_due(self, sent: bool, idle: bool = False) -> bool:
        return self._checks.is_due(sent, idle)

    def mode_command(self) -> Command:
        return (gu.HEX_MODE if self.state.hex_mode else gu.BINARY_MODE)(self.timing)

    def completed(self, commands: Sequence[Command]) -> Sequence[Command]:
        if not self.state.underscore:
            return commands
        self.target.forget_settings()
        return [*commands, *self.state.underscore]

    def transmit(self, commands: Sequence[Command]) -> None:
        if self.between_commands is None:
            self.link.send(commands)
            return
        for command in commands:
            self.link.send([command])
            self.between_commands()

    def seems_in_step(self) -> bool:
        return self._checks.passes()

    def await_boot(self, longest: float) -> None:
        interface, clock = self.link.interface, self.link.clock
        if interface.packets or interface.replies is Replies.NONE:
            super().await_boot(longest)
            return
        # A request that comes too early is lost, whole or from its start, and does no harm.
        deadline = clock.now() + longest
        while not self._checksum.ping() and clock.now() < deadline:
            clock.sleep_until(clock.now() + 0.05)

    def resynchronise(self, gently: bool) -> bool:
        link, timing = self.link, self.timing
        link.pacer.extra = timing.cursor if self.state.underscore else 0
        restart = [gu.plain_mode(timing), gu.BINARY_MODE(timing)] if gently else gu.reset(timing)
        # No source says that a reset ends the windows.
        restart += gu.kill_windows(self.model)
        if self.condition is Condition.STARTING_GENTLY:
            restart += gu.default_spacing(self.model)
        # A module that answers is between commands. It is spared the filler, which hides keys.
        trusted = self._checks.gives_checksums and self.condition is Condition.REPAINT_ASKED
        reply, expected = self._checksum.read() if trusted else (None, set())
        if reply in expected:
            link.send(restart)
        else:
            self._find_start_of_command(restart)
            if self.answers and not gently:
                # The checksum covers this second reset, which also wipes the probe's pixels.
                link.send(restart)
        if gently or self.state.hex_mode:
            link.send([self.mode_command()])
        link.hex_mode = self.state.hex_mode
        self._checks.since_last.restart()
        return not gently

    def _find_start_of_command(self, restart: list[Command]) -> None:
        link = self.link
        link.hex_mode = False
        if link.interface.packets:
            link.end_packet()
        if self.condition is Condition.CUT_WHILE_STORING:
            link.send(gu.slow_filler(self.timing))
        link.send([*gu.filler(self.model), *restart])
        if self.contact in (Contact.NEVER_ANSWERED, Contact.UNVERIFIABLE):
            return
        heard = link.interface.replies is not Replies.NONE and self._checksum.ping()
        for deeper in gu.deeper_fillers(self.timing):
            if not heard and self.contact is Contact.ANSWERING:
                link.send([*deeper, *gu.filler(self.model), *restart])
                heard = self._checksum.ping()
        is_first = self.contact is Contact.UNKNOWN
        self._checks.update_contact(heard)
        if is_first:
            self._learn_setup()

    def _learn_setup(self) -> None:
        """Find out from the module's answers whether it has its buffer on, and area write."""
        link, interface, heard = self.link, self.link.interface, self.answers
        if interface.buffered and heard and not link.reader.tagged:
            log.warning(
                "The module's buffer is off, so it is not filled ahead. Switch it on in the "
                "module's menu, or leave out buffered=True."
            )
        link.pacer.use_buffer(link.reader.tagged if heard else interface.buffered)
        # The probe draws, and only a reset takes that away.
        may_probe = self._probe_wanted and self.condition is not Condition.STARTING_GENTLY
        if may_probe and self.contact is Contact.ANSWERING:
            self.area_write = self._probe()
        self.renew_painter()

    def _probe(self) -> bool:
        link = self.link
        link.send([gu.plain_mode(self.timing), gu.area_write_probe(self.timing)])
        reply, expected = self._checksum.read()
        # Old firmware answers early, with the sum of fewer bytes. Only the whole sum will do.
        if reply in expected:
            return True
        link.pacer.hold(0.05 + 4 * link.interface.byte_time)
        link.clock.sleep_until(link.pacer.ready)
        self._checksum.ping()
        return False


def _window_name(number: int) -> str:
    return f"window {number}"
