"""The driver of a gw module.

The module draws out of sight, and a *latch* command shows the result. With the automatic latch,
drawing shows at once instead. The module has only two replies: E after an error, and R after a
reset.
"""

from collections.abc import Sequence
from dataclasses import replace

from luma_noritake.driver.link.link import REPLY_SECONDS
from luma_noritake.driver.protocol import gw
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.condition import Condition, Contact, Status
from luma_noritake.driver.session.family import FamilyDriver, Options
from luma_noritake.driver.session.probes import Answer, FormatQuery, Probes
from luma_noritake.driver.session.state import State
from luma_noritake.driver.session.target import Targets
from luma_noritake.interface.base import Replies
from luma_noritake.models import Model

_STORE_ICON = b"\x1a"


class GwState(State):
    automatic_latch = False


class GwDriver(FamilyDriver):
    state: GwState
    dialect_class, state_class = gw.GwDialect, GwState
    #: Whether we have switched the automatic latch on, so that the user's raw bytes are shown.
    _open_for_raw_bytes = False

    def __init__(self, model: Model, options: Options, status: Status, targets: Targets) -> None:
        # `bottom_origin` corrects the cursor position of each write. That needs `plain`, with which
        # the painter sets the cursor for every write, and uses only the vertical graphic write.
        options = replace(options, plain=options.plain or options.bottom_origin)
        super().__init__(model, options, status, targets)

    @staticmethod
    def format_query(model: Model, packets: bool) -> FormatQuery:
        def interpret(replies: list[bytes]) -> Answer:
            # The reset command itself ends in R, so an echo of it must not count as the reply.
            last = replies[-1]
            heard = last.endswith(bytes((gw.RESET_REPLY,))) and gw.RESET.prefix not in last
            return Answer.HEARD if heard else Answer.NONE

        return FormatQuery([gw.filler(model.timing), gw.RESET(model.timing)], interpret)

    def probes(self) -> Probes:
        filler, reset = gw.filler(self.timing), gw.RESET(self.timing)
        return Probes(_STORE_ICON, [filler], [reset], origin_is_assumed=True)

    def received_everything(self) -> bool | None:
        # An error reply proves a loss. Silence proves nothing, since a byte can be lost unnoticed.
        return False if gw.ERROR_REPLY in self._replies() else None

    def brightness_commands(self, level: int) -> list[Command]:
        return [gw.LUMINANCE(self.timing, level)]

    def power_commands(self, powered: bool) -> list[Command]:
        return [(gw.POWER_ON if powered else gw.POWER_OFF)(self.timing)]

    def set_automatic_latch(self, on: bool) -> list[Command]:
        """Take the setting into the state, and return the commands for it."""
        self.targets.current.painter.steady = self.state.automatic_latch = on
        self._open_for_raw_bytes = False
        return [self._latch_command()]

    def _latch_command(self) -> Command:
        return (gw.AUTOMATIC_LATCH if self.state.automatic_latch else gw.LATCH)(self.timing)

    def check_is_due(self, sent: bool, idle: bool = False) -> bool:
        # Listening is free, except on SPI, where a byte must go out for one to come in.
        return self._listens and (sent or idle or self.link.interface.replies is Replies.STREAM)

    @property
    def _listens(self) -> bool:
        return self.status.answers or self.status.contact is Contact.NOT_ASKED

    def completed(self, commands: Sequence[Command]) -> Sequence[Command]:
        was_open, self._open_for_raw_bytes = self._open_for_raw_bytes, False
        if self.state.automatic_latch:
            return commands
        # Each manual latch shows what has been drawn, and hides what follows.
        latch = self._latch_command()
        return [latch, *commands, latch] if was_open else [*commands, latch]

    def raw_commands(self, data: bytes) -> list[Command]:
        # No latch can follow bytes that may end in mid-command, so they are shown as they arrive.
        commands = super().raw_commands(data)
        if commands and not self._open_for_raw_bytes:
            self._open_for_raw_bytes = True
            return [gw.AUTOMATIC_LATCH(self.timing), *commands]
        return commands

    def seems_in_step(self) -> bool:
        replies = self._replies()
        return gw.ERROR_REPLY not in replies and gw.RESET_REPLY not in replies

    def _replies(self) -> bytes:
        return (self.link.interface.read() or self._clock_in()) if self._listens else b""

    def _clock_in(self) -> bytes:
        if self.link.interface.replies is not Replies.CLOCKED:
            return b""
        self.link.send([gw.HARMLESS(self.timing)])
        self.targets.current.forget_settings()
        return self.link.interface.read()

    def resynchronise(self, gently: bool) -> bool:
        link, self._open_for_raw_bytes = self.link, False
        # With the manual latch nothing can blink, so the painter may choose the quickest plan.
        self.targets.live.painter.steady = self.state.automatic_latch
        link.send([gw.filler(self.timing)])
        # The filler may have caused an error reply, which must be read before the reset's reply.
        link.pacer.await_module()
        heard = link.interface.read()
        if self.status.condition is Condition.STARTING_GENTLY:
            # Any byte but the two replies and the levels of an idle wire is noise.
            is_quiet = not heard.translate(None, b"\x00\xffER")
            can_listen = is_quiet and link.interface.replies is not Replies.NONE
            self.status.contact = Contact.NOT_ASKED if can_listen else Contact.NEVER_ANSWERED
        elif not gently:
            link.send([gw.RESET(self.timing)])
            if self._hear_reset():
                self.status.contact = Contact.ANSWERING
                link.pacer.note_answer()
            elif self.status.contact is Contact.NOT_ASKED:
                self.status.contact = Contact.NEVER_ANSWERED
        link.send([self._latch_command()])
        return not gently

    def _hear_reset(self) -> bool:
        interface = self.link.interface
        if interface.replies is Replies.NONE:
            return False
        self.link.pacer.await_module()
        heard = interface.read() + self._clock_in()
        deadline = interface.clock.now() + REPLY_SECONDS
        while interface.replies is Replies.STREAM and gw.RESET_REPLY not in heard:
            remaining = deadline - interface.clock.now()
            if remaining <= 1e-6:
                break
            heard += interface.read(1, remaining)
        # Any other byte means an echo or a floating wire. Listening to that would bring false error
        # replies with every picture.
        return heard.translate(None, b"\x00\xffE") == bytes((gw.RESET_REPLY,))
