"""The one interface between a session and a family of modules.

A session decides when to send, check and restart. A ``FamilyDriver`` knows how its family does
each of those. It is handed the module's ``Status`` and ``Targets``, and never calls the session.

A new family must write the four abstract methods. The others have defaults that suit a module which
never answers and does nothing by itself. ``session/__init__.py`` defines restart, repaint and the
like.

docs/architecture.md lists the five files that a new family needs. Also edit these:

- ``cli/bench/baselines.py``: add a case to ``_busy_times``, or ``bench`` fails for the family.
- ``models/k6xx.py``: list each record in ``NAMED``, the only list of short names. For a whole
  series of part numbers, extend ``_SUPPORTED_NUMBER`` and ``_inferred`` in ``models/parts.py``.
- ``models/record.py`` and ``driver/protocol/charsets.py``: add a ``Charset`` and its ``ROM_CODES``,
  if the fonts have new codes.
- ``simulator/wire/quirks.py``: add the family to each quirk that it may have.
- ``pyproject.toml``: add the new files to the import contract that forbids ``gw`` and ``sign``.
- ``tests/support.py``: add a device to ``FAMILIES``, so that the shared tests run on it.
"""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from luma_noritake.driver.link.link import Link
from luma_noritake.driver.painter import Painter, create_painter
from luma_noritake.driver.protocol.command import HEX_PREFIX, Command
from luma_noritake.driver.protocol.dialect import Dialect
from luma_noritake.driver.session.condition import Event, Status
from luma_noritake.driver.session.probes import FormatQuery, Probes
from luma_noritake.driver.session.state import State
from luma_noritake.driver.session.target import Targets
from luma_noritake.driver.session.view import View
from luma_noritake.interface.base import Interface, uart_byte_time
from luma_noritake.models import Model, Parity
from luma_noritake.picture.bitmap import Grid

#: Sends commands for the present call, and recovers the module if that fails: ``Sender.send``.
Send = Callable[[Sequence[Command]], None]


@dataclass(frozen=True)
class Options:
    """A session's settings. All but the last two are keywords that ``Device`` describes."""

    verify: bool = True
    area_write: bool | None = None
    plain: bool = False
    bitmaps: bool = False
    bottom_origin: bool = False
    slowdown: float = 1.0
    trace: str | os.PathLike[str] | None = None
    #: The module's address on a line that several modules share. Zero reaches them all.
    address: int = 0
    #: The level that ``brightness=`` holds the glass at, if it was given.
    fixed_level: int | None = None
    #: Start without a reset, and paint over the last program's picture. The tools set this and
    #: ``write_only`` with ``starting_gently``, in ``device/controls.py``.
    gentle_start: bool = False
    #: Whether the user has said that replies are not wired, so that silence is no fault.
    write_only: bool = False


class FamilyDriver(ABC):
    """Speaks one family's commands to one module."""

    dialect_class: ClassVar[type[Dialect]]
    state_class: ClassVar[type[State]] = State
    #: Whether several modules of the family can be on one interface.
    shares_line: ClassVar[bool] = False
    #: How many lit levels of brightness there are.
    brightest: ClassVar[int] = 7
    #: Whether even a repaint has to reset the module.
    repaint_blanks: ClassVar[bool] = False

    #: Set by ``connect``.
    link: Link
    #: Whether frames may use graphic area write, a gu command that older firmware lacks.
    area_write = False
    #: The most bytes that a command may have, if there is a limit.
    longest: int | None = None

    def __init__(self, model: Model, options: Options, status: Status, targets: Targets) -> None:
        self.model, self.timing, self.options = model, model.timing, options
        self.status, self.targets = status, targets
        self.dialect = self.dialect_class(model)
        self.grid = Grid(model.width, model.height)

    @property
    def state(self) -> State:
        """The state that the present call changes."""
        return self.targets.current.state

    def new_state(self, bits: int = 0, view: View | None = None) -> State:
        """The state that a device starts in, but with this picture."""
        state = self.state_class(
            self.options.fixed_level or self.brightest, view or View(self.grid)
        )
        state.bits = bits
        return state

    # The link

    def connect(self, interface: Interface) -> None:
        """Make the link over an attached interface, in place of any earlier one. Send nothing."""
        self.link = Link(interface, self.model, self.options.trace)

    def transmit(self, commands: Sequence[Command]) -> None:
        """Send commands to the module now, and raise if the link fails.

        Most callers should use ``Sender``. It keeps commands from the module while a macro is being
        recorded or another program's notice covers the glass, and recovers from faults.
        """
        self.link.send(commands)

    def close(self) -> None:  # noqa: B027
        """Give up this module's place on a shared line."""

    # Commands. The caller sends what these return.

    @abstractmethod
    def brightness_commands(self, level: int) -> list[Command]:
        """Commands that set a level from 0, which is dark, to ``brightest``."""

    @abstractmethod
    def power_commands(self, powered: bool) -> list[Command]:
        """Commands that turn the glass on or off, and keep the picture."""

    def brightness_and_power(self) -> list[Command]:
        """Commands that set both as the state has them, within the screen saver's limit."""
        state = self.state
        level = min(state.brightness, state.saver_limit or self.brightest)
        powered = state.powered and state.saver_limit != 0
        return self.brightness_commands(level) + self.power_commands(powered)

    def negative_commands(self, on: bool) -> list[Command] | None:
        """Commands that swap lit and dark on the glass, or None if the host has to do that."""
        return None

    def raw_commands(self, data: bytes) -> list[Command]:
        """Commands that carry the user's own bytes, which may end in the middle of a command."""
        return [self.dialect.raw(data)] if data else []

    def completed(self, commands: Sequence[Command]) -> Sequence[Command]:
        """Return the drawing commands, with whatever the family needs before and after them."""
        return commands

    # What the module does by itself, such as a scroll or a blink

    def end_finished_effects(self, send: Send) -> None:  # noqa: B027
        """Before a frame, tidy up after the effects that have run to their end."""

    def end_effects(self, send: Send) -> None:  # noqa: B027
        """At cleanup, stop every effect."""

    # Checks and restarts

    def check_is_due(self, sent: bool, idle: bool = False) -> bool:
        """Whether it is time for a routine check.

        :param sent: The present transaction has sent something.
        :param idle: No caller is waiting for the transaction.
        """
        return False

    def seems_in_step(self) -> bool:
        """Check the module. Return False if its replies show that it has missed a byte."""
        return True

    def lose_step(self, event: Event) -> None:
        """Note a fault, a timeout or a repaint in the status of every module that it affects."""
        self.status.note(event)

    def await_boot(self, longest: float) -> None:
        """Wait up to ``longest`` seconds more for the module to boot, after a pulse on /RES.

        A module checks its stored macros as it boots, so the time depends on how many it holds.
        """
        self.link.pacer.hold(longest)

    @abstractmethod
    def resynchronise(self, gently: bool) -> bool:
        """Bring the module to the start of a command, and return whether its glass is now blank.

        The module may be waiting for the rest of a command that was cut short. *Filler*, a run of
        harmless bytes, completes any such command.

        :param gently: Do not blank the glass on the way.
        """

    # For the repaints that repaint.py makes at intervals, eight rows at a time

    def repaint_would_show(self) -> bool:
        """Whether a repaint would blink, restart an effect, or erase what only the module knows."""
        return self.repaint_blanks or self.targets.on_glass.state.untracked

    def long_filler(self, seconds: float) -> list[Command]:
        """Extra filler that takes ``seconds`` to send, or none if this module needs none.

        Noise can start a command so long that a restart's own filler does not complete it.
        """
        return []

    def longest_filler(self) -> list[Command]:
        """Filler for the longest command that noise can start, if a restart would not send it."""
        return []

    def mode_commands(self) -> list[Command]:
        """Commands to send before each eight rows, so that the module reads them correctly.

        For example, a power cut puts a gu module back into hex mode, where it misreads pictures.
        """
        return []

    # For the `doctor` command

    @staticmethod
    def format_query(model: Model, packets: bool) -> FormatQuery | None:
        """How to test whether a serial format is right. None if the model never answers."""
        return None

    @abstractmethod
    def probes(self) -> Probes:
        """Return this family's filler, its reset, and the bytes that could write its EEPROM.

        The doctor draws test patterns to see whether a real module behaves as we assume. It refuses
        any pattern that has one of those bytes, and it tests the filler and the reset too.
        """

    def received_everything(self) -> bool | None:
        """Whether all bytes so far have arrived, or None if the module cannot say."""
        return None

    # Painters

    def create_painter(self, **keywords: Any) -> Painter:
        """A painter for this module, from the keywords of ``painter.create_painter``."""
        return create_painter(self.model, bottom_origin=self.options.bottom_origin, **keywords)

    def link_painter(self) -> Painter:
        """A painter that plans for the shortest time on the link, at its present pace."""
        return self.create_painter(
            cost=self.link.pacer.cost if self.link.interface.paced else self._nominal_cost,
            area_write=self.area_write,
            longest=self.longest,
            repeatable=self.link.interface.packets,
            plain=self.options.plain,
        )

    def macro_painter(self) -> Painter:
        """A painter that plans for the fewest bytes, since a macro has little room.

        In hex mode the byte 60H announces two hexadecimal digits. Commands are limited to 60H
        bytes, header included, so that a command's length byte never has that value.
        """
        painter = self.create_painter(
            cost=lambda busy: 1,
            area_write=self.area_write,
            longest=HEX_PREFIX,
            plain=self.options.plain,
        )
        painter.steady = False
        return painter

    def renew_painter(self, longest: int | None = None) -> None:
        """Replace the painter after a change in the pace, ``area_write`` or the longest command."""
        targets = self.targets
        self.longest = targets.live.longest = longest or self.longest
        targets.on_glass.painter = targets.live.painter = self.link_painter()

    def _nominal_cost(self, busy: float) -> float:
        wire = uart_byte_time(self.model.default_baudrate, Parity.NONE)
        return max(wire, busy + self.timing.scan)
