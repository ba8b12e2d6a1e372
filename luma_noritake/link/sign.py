"""A session with a sign module, which never answers and may share its line with others."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field

from luma_noritake.errors import DeviceAddressError
from luma_noritake.interface.base import Interface
from luma_noritake.link.link import Link
from luma_noritake.link.session import Need, Session
from luma_noritake.models import Model
from luma_noritake.protocol import sign
from luma_noritake.protocol.command import Command
from luma_noritake.protocol.sign import Toggle

EVERYONE = 0


@dataclass
class _Line:
    link: Link
    sessions: list["SignSession"] = field(default_factory=list)
    selected: int | None = None


_lines: dict[Interface, _Line] = {}
_lines_lock = threading.Lock()


def is_shared(interface: Interface) -> bool:
    return interface in _lines


class SignSession(Session):
    def __init__(self, interface: Interface, model: Model, address: int) -> None:
        if not isinstance(address, int) or not EVERYONE <= address <= sign.LAST_ADDRESS:
            raise DeviceAddressError(
                f"The address must be from 1 to {sign.LAST_ADDRESS}, or 0 for every module on the "
                f"line, not {address!r}. It is set with the switches on the module's back."
            )
        self.address = address
        self.dialect = sign.SignDialect(model)
        #: The toggles that are on, counted from the last reset.
        self.toggles: set[Toggle] = set()
        #: Whether a macro may still be looping.
        self.macro_started = False
        interface.expect(address)
        with _lines_lock:
            self._line = _lines.setdefault(interface, _Line(Link(interface, model)))
            super().__init__(self._line.link, model, verify=False)
            self._line.sessions.append(self)
        self.link.hex_mode = True

    def brightness_commands(self, level: int) -> list[Command]:
        return []

    def power_commands(self, powered: bool) -> list[Command]:
        return self.switch(Toggle.DARK, not powered)

    def switch(self, toggle: Toggle, on: bool) -> list[Command]:
        if on == (toggle in self.toggles):
            return []
        self.toggles ^= {toggle}
        return [sign.toggle(self.timing, toggle)]

    def write_modes(self, scroll: bool = False, backwards: bool = False) -> list[Command]:
        return self.switch(Toggle.SCROLL, scroll) + self.switch(Toggle.BACKWARDS, backwards)

    def close(self) -> None:
        self.closed = True
        with _lines_lock:
            self._line.sessions.remove(self)
            if self._line.sessions:
                return
            del _lines[self.link.interface]
        super().close()

    def _finished(self, commands: Sequence[Command]) -> Sequence[Command]:
        return [*self.write_modes(), *commands] if commands else commands

    def _transmit(self, commands: Sequence[Command]) -> None:
        if not commands:
            return
        before = []
        if self._line.selected != self.address:
            before.append(sign.SELECT(self.timing, self.address))
        if self.macro_started:
            before.append(sign.STOP_MACRO(self.timing))
        after = [sign.separator(self.timing)] if commands[-1].data[-1] == sign.ESCAPE else []
        self._line.selected, self.macro_started = self.address, False
        self._tell_overlapping_sessions()
        self.link.send([*before, *commands, *after])

    def _tell_overlapping_sessions(self) -> None:
        for other in self._line.sessions:
            if other is not self and (
                self.address == other.address or EVERYONE in (self.address, other.address)
            ):
                other.state.unknown = other.grid.full
                if self.toggles or other.toggles:
                    other.need = other.need or Need.RESET

    def _lose_step(self) -> None:
        # The module that was cut short would swallow the bytes meant for the next.
        for session in self._line.sessions:
            session.need = session.need or Need.RECOVERY

    def _resynchronise(self, gently: bool) -> bool:
        """Never gentle: only a reset tells how the toggles stand."""
        self.link.send([sign.filler(self.timing)])
        self._line.selected, self.macro_started = None, True
        self._transmit([sign.RESET(self.timing)])
        # Whether a reset keeps the selection, or runs the boot macro, is unknown.
        self._line.selected, self.macro_started = None, True
        self.toggles = set()
        self._transmit(self.switch(Toggle.NEGATIVE, self.state.negative))
        return False
