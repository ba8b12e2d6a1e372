"""The driver of a GU-7000 or GU-3000 module. Neither can say whether it has missed a byte."""

from luma_noritake.driver.link.link import REPLY_SECONDS
from luma_noritake.driver.protocol import series
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.condition import Condition, Contact
from luma_noritake.driver.session.family import FamilyDriver, Send
from luma_noritake.driver.session.probes import Answer, FormatQuery, Probes
from luma_noritake.errors import UnsupportedError
from luma_noritake.interface.base import Interface, Replies
from luma_noritake.models import Model

_STATUS_BYTES = 3
#: The widths and heights that a module could have. Any other value means that the reply is in an
#: encoding that we do not know, and is ignored.
_POSSIBLE_SIZES = range(16, 513)
#: Every command that writes flash, or changes the baud rate, the firmware or a macro, has one of
#: these bytes.
_RISKY_BYTES = b"\x65\x69\x7c\x5e\x3a"


class SeriesDriver(FamilyDriver):
    brightest = 8
    dialect_class = series.SeriesDialect

    def connect(self, interface: Interface) -> None:
        super().connect(interface)
        #: Whether the module may be in the middle of a command that we did not build: one from
        #: another program, or the user's raw bytes.
        self._after_foreign_bytes = self.options.gentle_start or not interface.has_reset

    @staticmethod
    def format_query(model: Model, packets: bool) -> FormatQuery | None:
        def interpret(replies: list[bytes]) -> Answer:
            last = replies[-1][-len(series.STATUS_REPLY) - _STATUS_BYTES :]
            # An echo of the request ends as a reply would, but has one more byte before that.
            heard = last.startswith(series.STATUS_REPLY) and series.STATUS.prefix not in replies[-1]
            return Answer.HEARD if heard else Answer.NONE

        filler = series.filler(model.timing, series.LONGEST_IMAGE)
        request = series.STATUS(model.timing, series.STATUS_WIDTH, 0, 0)
        return FormatQuery([filler, request], interpret) if model.answers else None

    def probes(self) -> Probes:
        reset = [series.INITIALISE(self.timing), *series.defaults(self.model)]
        return Probes(_RISKY_BYTES, [series.filler(self.timing, series.LONGEST_IMAGE)], reset)

    def brightness_commands(self, level: int) -> list[Command]:
        return [series.brightness(self.model, level)]

    def power_commands(self, powered: bool) -> list[Command]:
        return [series.power(self.timing, powered)]

    def set_blink(self, blink: Command | None) -> list[Command]:
        """Store the blink command, or None to stop. Return the commands to send, if it is new."""
        replay = self.state.replay_commands
        if blink is None:
            return [series.blink(self.timing)] if replay.pop("blink", None) else []
        is_new, replay["blink"] = replay.get("blink") != [blink], [blink]
        return [blink] if is_new else []

    def end_effects(self, send: Send) -> None:
        send(self.set_blink(None))

    def raw_commands(self, data: bytes) -> list[Command]:
        self._after_foreign_bytes = True
        return super().raw_commands(data)

    def _send_filler(self) -> None:
        """Send enough filler to complete an image command that was cut short.

        Our own images are short. One that we did not build may be as large as the display memory.
        At 38400 baud the short filler takes at most 0.14 s. The long filler takes 0.27 s at 140x32,
        1.1 s at 256x64 and 2.1 s at 256x128.
        """
        model = self.model
        if self._after_foreign_bytes:
            longest = (model.memory_width or model.width) * model.height // series.BAND
        else:
            longest = min(model.width * model.height // series.BAND, series.LONGEST_IMAGE)
        self.link.send([series.filler(self.timing, longest)])
        self._after_foreign_bytes = False

    def resynchronise(self, gently: bool) -> bool:
        model, timing = self.model, self.timing
        self._send_filler()
        if gently:
            starting = self.status.condition is Condition.STARTING_GENTLY
            leave = series.leave_rewrite_mode(model) if starting else []
            steady = [] if "blink" in self.state.replay_commands else [series.blink(timing)]
            # The display memory is wider than the glass. If the cursor were left in its hidden
            # part, drawing would go there.
            home = series.cursor(timing, (0, 0))
            self.link.send([*leave, *series.defaults(model), home, *steady])
            if starting:
                self._confirm_size()
            return False
        self.link.send([*series.initialise(model), *series.defaults(model)])
        self._confirm_size()
        # No specification promises that initialising clears a GU-7000 or turns its power on.
        self.link.send([series.CLEAR(timing), *self.brightness_and_power()])
        return True

    def seems_in_step(self) -> bool:
        # Only a module that is between two commands answers.
        return self.status.contact is not Contact.ANSWERING or bool(self._ask(series.STATUS_WIDTH))

    def _confirm_size(self) -> None:
        """Ask the module its size, and raise if that does not match the part number.

        A module that never answered is not asked again. Replies that it cannot deliver would pile
        up in it, and stop it.
        """
        if self.status.contact is Contact.NEVER_ANSWERED:
            return
        silent = Contact.FELL_SILENT if self.status.answers else Contact.NEVER_ANSWERED
        widths: set[int] = set()
        if self.status.verifies and self.link.interface.replies is Replies.STREAM:
            self.link.pacer.await_module()
            widths = self._ask(series.STATUS_WIDTH)
        self.status.contact = Contact.ANSWERING if widths else silent
        if widths:
            self._confirm(widths, self.model.width, "wide")
            self._confirm(self._ask(series.STATUS_HEIGHT), self.model.height, "high")

    def _confirm(self, readings: set[int], expected: int, way: str) -> None:
        possible = [size for size in readings if size in _POSSIBLE_SIZES]
        if possible and expected not in possible:
            raise UnsupportedError(
                f"The module says that it is {possible[0]} pixels {way}, and a "
                f"{self.model.part_number} is {expected}. Give the part number on its label."
            )

    def _ask(self, item: int) -> set[int]:
        """The sizes that the module's reply may mean. There are none if it is silent."""
        link, length = self.link, len(series.STATUS_REPLY) + _STATUS_BYTES
        link.interface.read()
        link.send([series.STATUS(self.timing, item, 0, 0)])
        link.pacer.await_module()
        reply = link.interface.read(length, REPLY_SECONDS)
        if len(reply) != length or not reply.startswith(series.STATUS_REPLY):
            return set()
        return series.sizes_in(reply[-_STATUS_BYTES:])
