"""What a gu module holds besides its picture: a cursor, two windows and its port's outputs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.dialect import Style
from luma_noritake.driver.session.state import State
from luma_noritake.driver.session.view import View
from luma_noritake.support.arguments import Point

#: An effect is allowed 10% more time, since the datasheets give every speed as approximate.
_MARGIN = 1.1


class WindowEffect(NamedTuple):
    """A flash, a wipe or a scroll, which the module runs by itself."""

    #: The code that makes the delay command wait until this effect ends.
    await_code: int
    #: How far the effect had left to go at the time ``since``: in pixels, or seconds for a flash.
    remaining: float
    speed: float
    #: The speeds that the effect can have, indexed by the module's speed codes.
    speeds: Sequence[int] = ()
    since: float = 0

    @property
    def end(self) -> float:
        return self.since + _MARGIN * self.remaining / self.speed if self.speed else math.inf

    def at_speed(self, speed: float, now: float) -> "WindowEffect":
        remaining = max(self.remaining - (now - self.since) * self.speed / _MARGIN, 0)
        return self._replace(remaining=remaining, speed=speed, since=now)


class GuState(State):
    def __init__(self, brightness: int, view: View) -> None:
        super().__init__(brightness, view)
        self.hex_mode = False
        #: The text cursor's cell, and its font unless that is the default.
        self.cursor: Point = (0, 0)
        self.cursor_style: Style | None = None
        #: The commands that put the underscore cursor back after drawing. Empty while it is off.
        self.underscore: list[Command] = []
        #: The effect that each window was last given.
        self.effects: dict[int, WindowEffect] = {}
        #: The pixels of window 1, while its effect is a scroll.
        self.scroll_mask = 0
        self.port_levels: int | None = None

    def shows(self, bits: int) -> bool:
        return super().shows(bits) and not self.scroll_mask

    def forget_effect(self, window: int) -> None:
        """Note that a window's effect has ended.

        No source says what a scroll leaves in its window, so those pixels become unknown.
        """
        self.effects.pop(window, None)
        if window == 1 and self.scroll_mask:
            self.unknown |= self.scroll_mask
            self.scroll_mask, self.overlays = 0, ()


def window_name(number: int) -> str:
    """The key of a window's entry in ``State.replay_commands``."""
    return f"window {number}"
