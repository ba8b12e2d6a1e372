"""The driver of a sign module, which never answers and may share its line with others.

A sign has no commands to set its modes, such as dark or negative, but only *toggles* that flip
them. So the driver has to remember which toggles are on in each sign.
"""

from collections.abc import Sequence

from luma_noritake.driver.link.link import Link
from luma_noritake.driver.protocol import sign
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.sign import Toggle
from luma_noritake.driver.session.condition import Condition, Event, Status
from luma_noritake.driver.session.family import FamilyDriver, Options
from luma_noritake.driver.session.features import Features
from luma_noritake.driver.session.probes import Probes
from luma_noritake.driver.session.state import State
from luma_noritake.driver.session.target import Targets
from luma_noritake.driver.session.view import View
from luma_noritake.errors import DeviceAddressError, UnsupportedError
from luma_noritake.interface.base import Interface
from luma_noritake.models import Model

#: The address that selects every sign on the line.
EVERYONE = 0
#: The opcode that stores a macro, and the last byte of the command that erases them.
_RISKY_BYTES = b"\x1c\xfe"


class _Line:
    """What the drivers of all the signs on one interface share."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self.drivers: list[SignDriver] = []
        self.selected: int | None = None
        #: The toggles that are on, by address. The entry for address 0 covers every sign not
        #: listed.
        self.toggles: dict[int, set[Toggle]] = {EVERYONE: set()}
        #: Whether some module may be in mid-command, and would swallow the next one's bytes.
        self.cut = False
        #: Whether that command stores a macro, whose bytes the module takes very slowly.
        self.cut_while_storing = False


_lines: dict[Interface, _Line] = {}


class SignState(State):
    def __init__(self, brightness: int, view: View) -> None:
        super().__init__(brightness, view)
        self.negative = False
        #: Where the last ``write`` left the cursor, until anything else moves it.
        self.column: int | None = None
        #: While a macro is recorded, the toggles that are on so far.
        self.toggles: set[Toggle] = set()
        #: While a macro is recorded, how many commands it had once it first ran another macro.
        self.length_at_jump: int | None = None


class SignDriver(FamilyDriver):
    state: SignState
    dialect_class, state_class = sign.SignDialect, SignState
    shares_line = repaint_blanks = True

    def __init__(self, model: Model, options: Options, status: Status, targets: Targets) -> None:
        address = options.address
        if not isinstance(address, int) or not EVERYONE <= address <= sign.LAST_ADDRESS:
            raise DeviceAddressError(
                f"The address must be from 1 to {sign.LAST_ADDRESS}, or 0 for every module on the "
                f"line, not {address!r}. It is set with the switches on the module's back."
            )
        super().__init__(model, options, status, targets)
        self.address = address
        #: Whether a macro may still be looping.
        self.macro_started = False

    def connect(self, interface: Interface) -> None:
        interface.expect(self.address)
        line = _lines.get(interface) or _Line(Link(interface, self.model, self.options.trace))
        line.drivers.append(self)
        self._interface, self._line, _lines[interface] = interface, line, line
        self.link = line.link
        self.link.hex_mode = True

    def probes(self) -> Probes:
        timing = self.timing
        reset = [sign.RESET(timing), sign.SELECT(timing, self.address), sign.STOP_MACRO(timing)]
        return Probes(_RISKY_BYTES, [sign.filler(timing)], reset)

    def longest_filler(self) -> list[Command]:
        return [sign.slow_filler(self.timing)]

    def brightness_commands(self, level: int) -> list[Command]:
        return []

    def power_commands(self, powered: bool) -> list[Command]:
        return self.switch(Toggle.DARK, not powered)

    @property
    def toggles(self) -> set[Toggle]:
        """The toggles that are on, since the last reset or the start of a recording."""
        if self.targets.recording is not None:
            return self.state.toggles
        known = self._line.toggles
        return known.setdefault(self.address, set(known[EVERYONE]))

    def switch(self, toggle: Toggle, on: bool) -> list[Command]:
        """Note that a toggle is to be on or off, and return the commands that make it so."""
        flip = sign.toggle(self.timing, toggle)
        commands: list[Command] = []
        was_on, affected = toggle in self.toggles, [self.toggles]
        if self.address == EVERYONE and self.targets.recording is None:
            affected = list(self._line.toggles.values())
            # A toggle sent to every sign flips them all, so first flip any sign that differs.
            for address, toggles in self._line.toggles.items():
                if (toggle in toggles) != was_on:
                    commands += sign.SELECT(self.timing, address), flip
            commands += [sign.SELECT(self.timing, EVERYONE)] * bool(commands)
        for toggles in affected:
            (toggles.add if on else toggles.discard)(toggle)
        return commands + [flip] * (on != was_on)

    def write_modes(self, scroll: bool = False, backwards: bool = False) -> list[Command]:
        return self.switch(Toggle.SCROLL, scroll) + self.switch(Toggle.BACKWARDS, backwards)

    def negative_commands(self, on: bool) -> list[Command]:
        self.state.negative = on
        return self.switch(Toggle.NEGATIVE, on)

    def close(self) -> None:
        self._line.drivers.remove(self)
        if not self._line.drivers:
            del _lines[self._interface]

    def completed(self, commands: Sequence[Command]) -> Sequence[Command]:
        self.state.column = None
        return [*self.write_modes(), *commands]

    def transmit(self, commands: Sequence[Command]) -> None:
        if not commands:
            return
        line, before = self._line, []
        if line.cut:
            self.link.interface.reopen()
            before.append(
                (sign.slow_filler if line.cut_while_storing else sign.filler)(self.timing)
            )
        if line.cut or line.selected != self.address:
            before.append(sign.SELECT(self.timing, self.address))
        if self.macro_started:
            before.append(sign.STOP_MACRO(self.timing))
        after = [sign.separator(self.timing)] if commands[-1].data[-1] == sign.ESCAPE else []
        line.selected, line.cut, self.macro_started = self.address, False, False
        self._tell_overlapping_drivers()
        self.link.send([*before, *commands, *after])
        line.cut_while_storing = False

    def _tell_overlapping_drivers(self) -> None:
        """Update the other devices that drive a sign which this one is about to send to."""
        for other in self._line.drivers:
            if other is self:
                continue
            if self.address in (EVERYONE, other.address) or other.address == EVERYONE:
                other.targets.current.lose_track()
                other.state.column = None
            if self.address in (EVERYONE, other.address):
                other.state.powered = (
                    Toggle.DARK not in other.toggles or other.state.saver_limit == 0
                )
                other.state.negative = Toggle.NEGATIVE in other.toggles

    def lose_step(self, event: Event) -> None:
        self._line.cut = True
        self._line.cut_while_storing |= self.status.condition is Condition.STORING
        # Every sign on an unplugged line may have lost power, so all need a restart. Another device
        # with address 0 is left out, since its restart would wipe all the signs.
        for driver in self._line.drivers:
            if driver is self or driver.address != EVERYONE:
                driver.status.note(event)

    def resynchronise(self, gently: bool) -> bool:
        """Reset the sign, even if asked to be gentle. Only a reset makes its toggles known."""
        line = self._line
        for toggles in line.toggles.values() if self.address == EVERYONE else [self.toggles]:
            toggles.clear()
        line.cut = self.macro_started = True
        self.transmit([sign.RESET(self.timing)])
        # Whether a reset keeps the selection, or runs the boot macro, is unknown.
        line.selected, self.macro_started = None, True
        self.transmit(self.switch(Toggle.NEGATIVE, self.state.negative))
        return False


class SignFeatures(Features):
    """The calls that only a sign has. Call them in a transaction."""

    _family: SignDriver

    def send_untracked(self, commands: list[Command]) -> None:
        """Send commands whose effect on the picture we cannot predict."""
        self._targets.current.lose_track()
        self._family.state.column = None
        self._send(commands)
        self._session.brightness.wake()

    def write(self, commands: list[Command], scroll: bool, backwards: bool, end: int) -> None:
        """Send commands in these write modes. They leave the cursor at the column ``end``."""
        self.send_untracked(self._family.write_modes(scroll, backwards) + commands)
        self._family.state.column = end

    def run_macro(self, number: int, seconds: float, result: State | None) -> None:
        self._prepare_for_macro()
        self._session.draw([sign.run_macro(number, seconds)])
        self._note_macro(result)
        if self._targets.recording is None:
            self._family.macro_started = True
        else:
            state = self._family.state
            # Inside a macro, running a macro is a jump that never returns. It may make a loop, and
            # the next call may stop that loop at any of its pictures.
            state.untracked = True
            state.length_at_jump = state.length_at_jump or len(self._targets.recording)

    def finish_recording(self) -> None:
        self._send(self._family.write_modes())
        if self._family.state.length_at_jump not in (None, len(self._targets.recording or [])):
            raise UnsupportedError("A macro cannot come back from another. Run it last.")
        if self._family.toggles:
            raise UnsupportedError(
                "A macro must end shown and not negative, because the module only toggles "
                "these. End the block with show() or negative(False)."
            )

    def stop_macro(self) -> None:
        self._targets.require_live("stop another")
        self._family.macro_started = False
        self._send([sign.STOP_MACRO(self._timing)])
