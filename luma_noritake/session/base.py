"""Keeps one module in step with its ``State``.

The state changes first and the commands follow. So whatever cuts a turn short, the next turn can
rebuild the module from the state.
"""

from abc import abstractmethod
from collections.abc import Sequence

from luma_noritake.arguments import Box
from luma_noritake.clock import Stopwatch
from luma_noritake.interface.base import uart_byte_time
from luma_noritake.link.link import Link
from luma_noritake.models import Model, Parity
from luma_noritake.painter import Painter, create_painter
from luma_noritake.picture.bitmap import Grid
from luma_noritake.protocol.command import Command
from luma_noritake.protocol.dialect import Dialect
from luma_noritake.protocol.framing import HEX_PREFIX
from luma_noritake.session.state import BRIGHTEST, State
from luma_noritake.session.turns import Need, Turns


class Session(Turns):
    dialect: Dialect

    def __init__(self, link: Link, model: Model, verify: bool) -> None:
        super().__init__(link, model, verify)
        self.grid = Grid(model.width, model.height)
        self.state = State()
        self.area_write = False
        #: The longest command to send, if there is a limit.
        self.longest: int | None = None
        #: The screen saver's limit on brightness, where zero is blank.
        self.resting: int | None = None
        self.idle = Stopwatch(link.clock)
        self.painter = self.new_painter()
        self._settings: list[Command] = []
        self._last_drawn = 0

    def show(self, bits: int) -> None:
        with self.link.lock:
            state = self.state
            if self.need and not self.closed:
                # The restart paints it, rather than the frame before it.
                if bits != state.bits:
                    self.wake()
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
            if self.recording is None and self.state.bits != self._last_drawn:
                self.wake()
                self._last_drawn = self.state.bits

    def set_lamp(self, *, brightness: int | None = None, powered: bool | None = None) -> None:
        self.wake()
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

    def wake(self) -> None:
        if self.recording is None:
            self.idle.restart()
            self.rest(None)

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

    def _nominal_cost(self, busy: float) -> float:
        wire = uart_byte_time(self.model.default_baudrate, Parity.NONE)
        return max(wire, busy + self.timing.scan)

    def _finished(self, commands: Sequence[Command]) -> Sequence[Command]:
        """Drawing commands with what the family needs around them."""
        return commands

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
    def brightness_commands(self, level: int) -> list[Command]: ...

    @abstractmethod
    def power_commands(self, powered: bool) -> list[Command]: ...
