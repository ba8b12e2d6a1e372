"""The driver of a gu module, which has a checksum, a hex mode, and on some models windows."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import cast

from luma_noritake.driver.link.gu import GuLink
from luma_noritake.driver.link.pacer import OutOfStepError
from luma_noritake.driver.protocol import gu, gu_packets
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.condition import Condition, Contact
from luma_noritake.driver.session.family import FamilyDriver, Send
from luma_noritake.driver.session.gu.checks import Checks, format_query
from luma_noritake.driver.session.gu.state import GuState, window_name
from luma_noritake.driver.session.probes import FormatQuery, Probes
from luma_noritake.errors import log
from luma_noritake.interface.base import Interface, Replies
from luma_noritake.models import Model

_ESCAPE = b"\x1b"


class GuDriver(FamilyDriver):
    dialect: gu.GuDialect
    link: GuLink
    state: GuState
    dialect_class, state_class = gu.GuDialect, GuState
    #: Runs between commands while the keys are polled, so that a long frame hides no press.
    between_commands: Callable[[], None] | None = None

    def connect(self, interface: Interface) -> None:
        model, options = self.model, self.options
        self.link = GuLink(interface, model, options.trace)
        area_write = False if options.plain else options.area_write
        self._probe_wanted = area_write is None and not model.area_write_assured
        self.area_write = model.area_write_assured if area_write is None else area_write
        self.longest = gu_packets.LONGEST_PAYLOAD if interface.packets else None
        self._checks = Checks(self.link, model, self.status)
        self._checksum = self._checks.checksum

    @staticmethod
    def format_query(model: Model, packets: bool) -> FormatQuery:
        return format_query(model, packets)

    def probes(self) -> Probes:
        filler = gu.filler(self.model, self.link.pacer.cost)
        # `[:1]` keeps the reset, and drops the command after it that leaves hex mode. The doctor
        # must therefore send no 60H, the hex prefix, after this reset.
        return Probes(_ESCAPE, filler, gu.reset(self.timing)[:1], has_checksum=True)

    def received_everything(self) -> bool | None:
        return self.seems_in_step() if self._checks.gives_checksums else None

    def brightness_commands(self, level: int) -> list[Command]:
        return [gu.brightness(self.timing, level)]

    def power_commands(self, powered: bool) -> list[Command]:
        return [(gu.POWER_ON if powered else gu.POWER_OFF)(self.timing)]

    def set_underscore(self, commands: list[Command], send: Send) -> None:
        """Show the underscore cursor by these commands, or hide it if there are none."""
        self.state.underscore = commands
        self.targets.current.forget_settings()
        if self.targets.recording is None and commands:
            self.link.pacer.extra = self.timing.cursor
        send(commands or [gu.plain_mode(self.timing)])
        if self.targets.recording is None and not commands:
            self.link.pacer.extra = 0

    def mode_commands(self) -> list[Command]:
        # A power cut brings hex mode back, in which pictures are misread.
        return [self.mode_command()]

    def end_effects(self, send: Send) -> None:
        if self.state.underscore:
            self.set_underscore([], send)
        send(gu.kill_windows(self.model))

    def long_filler(self, seconds: float) -> list[Command]:
        interface, each = self.link.interface, self.link.pacer.cost(self.timing.graphic)
        # If the bytes need gaps between them, timing this much filler would take too much CPU.
        is_cheap = interface.queued and 0 < each < 1.1 * interface.byte_time
        if self.status.answers or self.state.underscore or not is_cheap:
            return []
        return gu.fill(int(seconds / each), self.timing.graphic)

    def longest_filler(self) -> list[Command]:
        # A module that answers gets these fillers in a restart, for as long as it stays silent.
        if self.status.answers or self.link.interface.packets:
            return []
        return [*chain.from_iterable(gu.deeper_fillers(self.timing, self.link.pacer.cost))]

    def repaint_would_show(self) -> bool:
        state, now = cast(GuState, self.targets.on_glass.state), self.link.clock.now()
        has_window = any(state.replay_commands.get(window_name(number)) for number in (1, 2))
        is_running = any(effect.end > now for effect in state.effects.values())
        return has_window or is_running or super().repaint_would_show()

    def end_finished_effects(self, send: Send) -> None:
        state, link = self.state, self.link
        # Judge by when the frame will really be painted. That is later than now if the module is
        # still busy, as with a macro.
        if state.scroll_mask and max(link.clock.now(), link.pacer.ready) >= state.effects[1].end:
            send([gu.select_window(self.timing, 1), gu.WINDOW_KILL(self.timing)])
            state.forget_effect(1)

    def check_is_due(self, sent: bool, idle: bool = False) -> bool:
        return self._checks.is_due(sent, idle)

    def mode_command(self) -> Command:
        return (gu.HEX_MODE if self.state.hex_mode else gu.BINARY_MODE)(self.timing)

    def completed(self, commands: Sequence[Command]) -> Sequence[Command]:
        if not self.state.underscore:
            return commands
        self.targets.current.forget_settings()
        return [*commands, *self.state.underscore]

    def transmit(self, commands: Sequence[Command]) -> None:
        if self.between_commands is None:
            self.link.send(commands)
            return
        for command in commands:
            self.link.send([command])
            self.between_commands()

    def seems_in_step(self) -> bool:
        try:
            return self._checks.passes(self.mode_command())
        except OutOfStepError:
            log.debug("A checksum request went unacknowledged.")
            return False

    def await_boot(self, longest: float) -> None:
        interface, clock = self.link.interface, self.link.clock
        if interface.packets or interface.replies is Replies.NONE:
            super().await_boot(longest)
            return
        # A request during the boot loses its first byte or both bytes, and neither does any harm.
        deadline = clock.now() + longest
        while not self._checksum.ping() and clock.now() < deadline:
            clock.sleep_until(clock.now() + 0.05)

    def resynchronise(self, gently: bool) -> bool:
        link, timing = self.link, self.timing
        link.pacer.extra = timing.cursor if self.state.underscore else 0
        restart = [gu.plain_mode(timing), gu.BINARY_MODE(timing)] if gently else gu.reset(timing)
        # No source says that a reset ends the windows.
        restart += gu.kill_windows(self.model)
        if self.status.condition is Condition.STARTING_GENTLY:
            restart += gu.default_spacing(self.model)
        # A module that gives the right checksum is not in the middle of a command. The filler is
        # then skipped, since no keys are read while it is sent.
        trusted = self._checks.gives_checksums and self.status.condition is Condition.REPAINT_ASKED
        reply, expected = self._checksum.read() if trusted else (None, set())
        if reply in expected:
            link.send(restart)
        else:
            self._find_start_of_command(restart)
            if self.status.answers and not gently:
                # Reset once more. The pings have zeroed the checksum, so no check could show that
                # the first reset was lost, but the next check covers this one. At start-up it also
                # wipes the pixels that `_probe` has drawn.
                link.send(restart)
        if gently or self.state.hex_mode:
            link.send([self.mode_command()])
        link.hex_mode = self.state.hex_mode
        self._checks.since_last.restart()
        return not gently

    def _find_start_of_command(self, restart: list[Command]) -> None:
        """Complete any unfinished command with harmless filler, then send ``restart``.

        If a module that used to answer stays silent, try again with ever longer filler.
        """
        link = self.link
        link.hex_mode = False
        if link.interface.packets:
            link.end_packet()
        if self.status.condition is Condition.CUT_WHILE_STORING:
            link.send(gu.slow_filler(self.timing))
        filler = gu.filler(self.model, link.pacer.cost)
        link.send([*filler, *restart])
        if self.status.contact in (Contact.NEVER_ANSWERED, Contact.UNVERIFIABLE):
            return
        heard = link.interface.replies is not Replies.NONE and self._checksum.ping()
        for deeper in gu.deeper_fillers(self.timing, link.pacer.cost):
            if not heard and self.status.contact is Contact.ANSWERING:
                link.send([*deeper, *filler, *restart])
                heard = self._checksum.ping()
        is_first = self.status.contact is Contact.UNKNOWN
        self._checks.update_contact(heard)
        if is_first:
            self._learn_setup()

    def _learn_setup(self) -> None:
        """Learn from the module's answers whether its buffer is on, and if it has area write."""
        link, interface, heard = self.link, self.link.interface, self.status.answers
        if interface.buffered and heard and not link.reader.tagged:
            log.warning(
                "The module's buffer is off, so it is not filled ahead. Switch it on in the "
                "module's menu, or leave out buffered=True."
            )
        link.pacer.use_buffer(link.reader.tagged if heard else interface.buffered)
        # `_probe` draws pixels that only a reset removes, and STARTING_GENTLY has no reset.
        may_probe = self._probe_wanted and self.status.condition is not Condition.STARTING_GENTLY
        if may_probe and self.status.contact is Contact.ANSWERING:
            self.area_write = self._probe()
        self.renew_painter()

    def _probe(self) -> bool:
        """Return whether the firmware has graphic area write, by trying a harmless one."""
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
