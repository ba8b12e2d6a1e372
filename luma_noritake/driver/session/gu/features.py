"""The calls that only a gu module has: its cursor, windows, fades, port and macros.

Each changes the state and sends the commands for that. Call them in a transaction.
"""

from typing import cast

from luma_noritake.driver.protocol import gu
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.dialect import Opcode, Style
from luma_noritake.driver.session.condition import Event
from luma_noritake.driver.session.features import Features
from luma_noritake.driver.session.gu.driver import GuDriver
from luma_noritake.driver.session.gu.state import GuState, WindowEffect, window_name
from luma_noritake.driver.session.state import State
from luma_noritake.driver.session.target import Recording
from luma_noritake.support.arguments import Box, Point


class GuFeatures(Features):
    _family: GuDriver

    @property
    def state(self) -> GuState:
        """The state that the present call changes."""
        return self._family.state

    def set_underscore(self, commands: list[Command]) -> None:
        self._family.set_underscore(commands, self._send)

    def start_self_test(self) -> None:
        self._targets.require_live("run the self test")
        self._family.link.send([gu.SELF_TEST(self._timing)])
        self._family.status.note(Event.SELF_TEST)

    def set_hex_mode(self, on: bool) -> None:
        self._targets.require_live("change hex mode")
        self.state.hex_mode = on
        self._send([self._family.mode_command()])
        # While another program's notice covers the glass, the command is not sent. So the link
        # follows the state that is on the glass, which is then the notice's.
        self._family.link.hex_mode = cast(GuState, self._targets.on_glass.state).hex_mode

    def place_cursor(self, position: Point, style: Style) -> None:
        self.state.cursor, self.state.cursor_style = position, style

    def fade(self, level: int, command: Command) -> None:
        self._session.brightness.wake()
        state = self.state
        state.brightness = level
        state.ever_set.add("brightness")
        state.already_sent.discard("brightness")
        self._send([command])

    def write_port(self, levels: int) -> None:
        commands = [gu.PORT_WRITE(self._timing, levels)]
        self.state.port_levels, self.state.replay_commands["port"] = levels, commands
        self._send(commands)

    def note_port_setup(self, inputs: int) -> None:
        """Note that the I/O port has been set up, which leaves inputs high and outputs low."""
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
        """Send ``commands``, which replace a window's effect. A recovery will send ``replay``."""
        state, name = self.state, window_name(number)
        state.replay_commands.pop(name, None)
        self._targets.current.forget_settings()
        self._send(commands)
        self._send(state.underscore)
        self._session.brightness.wake()
        # An empty list is stored too. It shows that a recorded macro closes this window.
        state.replay_commands[name] = replay
        state.forget_effect(number)
        if effect:
            state.effects[number] = effect._replace(since=self._family.link.pacer.ready)
        if scrolls_in:
            state.scroll_mask = self._session.grid.mask(scrolls_in)

    def change_window_speed(self, number: int, opcode: Opcode, step: int) -> None:
        state, name, change = self.state, window_name(number), opcode(self._timing, step)
        self._send([gu.select_window(self._timing, number), change])
        state.replay_commands[name] = [
            change if each.data.startswith(opcode.prefix) else each
            for each in state.replay_commands.get(name, [])
        ]
        if effect := state.effects.get(number):
            state.effects[number] = effect.at_speed(
                effect.speeds[step], self._family.link.clock.now()
            )

    def await_window(self, number: int) -> None:
        """Have the module wait until the window's effect has ended, as only a macro needs to."""
        effect = self.state.effects[number]
        self._send([gu.delay(self._timing, effect.await_code, effect.end - effect.since)])
        self.state.effects[number] = effect._replace(remaining=0)

    def new_recording(self, on_blank_glass: bool) -> Recording:
        recording = super().new_recording(on_blank_glass)
        cast(GuState, recording.state).port_levels = self.state.port_levels
        return recording

    def run_macro(self, number: int, seconds: float, result: State | None) -> None:
        self._targets.require_live("run another")
        state, timing = self.state, self._timing
        self._prepare_for_macro()
        # The macro may have changed the write mode and turned hex mode off.
        after = [gu.plain_mode(timing), *[gu.HEX_MODE(timing)] * state.hex_mode]
        self._send([gu.run_macro(timing, number, seconds), *after, *state.underscore])
        self._note_macro(result)
        if result is None and self._session.options.fixed_level:
            # A macro that another program stored may have set the brightness.
            self._send(self._family.brightness_commands(state.brightness))
        if not isinstance(result, GuState):
            return
        if "powered" in result.ever_set:
            state.powered = result.powered
        if "port" in result.replay_commands:
            state.port_levels = result.port_levels
        for window in (1, 2):
            if window_name(window) in result.replay_commands:
                state.forget_effect(window)
        for window, effect in result.effects.items():
            state.effects[window] = effect._replace(since=self._family.link.pacer.ready)
        state.scroll_mask |= result.scroll_mask
