"""What the module should be showing. A recovery rebuilds the module from this alone."""

from dataclasses import dataclass, field
from typing import NamedTuple

from luma_noritake.protocol.command import Command

BRIGHTEST = 7


class Scroll(NamedTuple):
    """No source says what a scroll leaves behind, so the first frame after it tidies up."""

    mask: int
    end: float
    kill: list[Command]


@dataclass
class State:
    #: The picture, with stand-ins where the module drew shapes of its own.
    bits: int = 0
    #: The pixels that may differ from ``bits``.
    unknown: int = 0
    brightness: int = BRIGHTEST
    powered: bool = True
    #: Lasting settings and effects, by name, as the commands that bring them back.
    kept: dict[str, list[Command]] = field(default_factory=dict)
    #: Puts the underscore cursor back after drawing. Empty while it is off.
    underscore: list[Command] = field(default_factory=list)
    scroll: Scroll | None = None
    #: The gu's hex mode, the gw's automatic latch and the sign's negative picture.
    hex_mode: bool = False
    automatic_latch: bool = False
    negative: bool = False
