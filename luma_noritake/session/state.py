"""What the module should be showing. A recovery rebuilds the module from this alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from luma_noritake.arguments import Point
from luma_noritake.protocol.command import Command
from luma_noritake.protocol.dialect import Style
from luma_noritake.protocol.sign import Toggle
from luma_noritake.session.rom_text import RomText
from luma_noritake.session.view import View

#: The datasheets give every speed as approximate.
_MARGIN = 1.1


@dataclass
class Counters:
    """What a device has done so far."""

    #: Frames that reached the glass, unchanged ones included.
    frames: int = 0
    #: Frames that a newer one replaced in background mode.
    drops: int = 0
    #: Bytes written to the bus. Modules that share a line share this count.
    bytes: int = 0
    #: Packets sent again.
    resends: int = 0
    #: Times the module was resynchronised and repainted after a fault.
    recoveries: int = 0


@dataclass
class Effect:
    """A flash, a wipe or a scroll, which the module runs by itself."""

    #: The command delay's code for waiting until it ends.
    await_code: int
    #: In pixels, or for a flash in seconds.
    remaining: float
    speed: float
    #: The speeds that it may be given, by their codes.
    speeds: Sequence[int] = ()
    since: float = 0

    @property
    def end(self) -> float:
        return self.since + _MARGIN * self.remaining / self.speed if self.speed else math.inf

    def change_speed(self, speed: float, now: float) -> None:
        self.remaining = max(self.remaining - (now - self.since) * self.speed / _MARGIN, 0)
        self.speed, self.since = speed, now


class Scroll(NamedTuple):
    """No source says what a scroll leaves behind, so the first frame after it tidies up."""

    mask: int
    end: float
    kill: list[Command]


@dataclass
class State:
    brightness: int
    view: View
    #: The picture, with stand-ins where the module drew shapes of its own.
    bits: int = 0
    #: The pixels that may differ from ``bits``.
    unknown: int = 0
    #: The ROM characters among them.
    rom_text: RomText = field(default_factory=RomText)
    #: Whether raw bytes or a macro have drawn since the last frame.
    untracked: bool = False
    powered: bool = True
    #: What the last batch drew in the module's own shapes, until anything else is drawn.
    overlays: Sequence[object] = ()
    #: Which of "brightness" and "powered" were sent as they stand, so need not be sent again.
    already_sent: set[str] = field(default_factory=set)
    #: Lasting settings and effects, by name, as the commands that bring them back.
    replay_commands: dict[str, list[Command]] = field(default_factory=dict)
    #: Puts the underscore cursor back after drawing. Empty while it is off.
    underscore: list[Command] = field(default_factory=list)
    scroll: Scroll | None = None
    #: The effect that each window was last given.
    effects: dict[int, Effect] = field(default_factory=dict)
    #: The text cursor's cell, and its font unless that is the default.
    cursor: Point = (0, 0)
    cursor_style: Style | None = None
    port_levels: int | None = None
    #: The gu's hex mode, the gw's automatic latch and the sign's negative picture.
    hex_mode: bool = False
    automatic_latch: bool = False
    negative: bool = False
    #: Whether the sign's cursor stands where the last text left it.
    typing: bool = False
    #: The sign's toggles that a macro has switched on so far.
    toggles: set[Toggle] = field(default_factory=set)

    def forget_scroll(self) -> None:
        """The scroll has been ended, and only the module knows what it left in its window."""
        if self.scroll:
            self.unknown |= self.scroll.mask
            self.scroll, self.overlays = None, ()
