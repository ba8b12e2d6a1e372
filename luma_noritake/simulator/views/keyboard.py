"""Reads the terminal's keyboard, so that it can stand in for a module's keypad."""

import os
import re
import select
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from luma_noritake.errors import ArgumentError
from luma_noritake.keymap import MATRIX_CODES
from luma_noritake.support.arguments import integer

#: The default keys: the left-hand end of the keyboard as a 4x4 matrix, with its rows on the port
#: lines PA0-3 and its columns on PA4-7.
KEYPAD: Mapping[str, int] = dict(zip("1234qwerasdfzxcv", MATRIX_CODES, strict=True))

_ARROWS = {"A": "up", "B": "down", "C": "right", "D": "left"}
#: Key names by what a terminal sends. An arrow key starts with either ESC [ or ESC O.
_NAMES = {
    **{f"\x1b{lead}{final}": name for lead in "[O" for final, name in _ARROWS.items()},
    "\r": "enter",
    "\n": "enter",
    "\x1b": "escape",
}
KEY_NAMES = tuple(dict.fromkeys(_NAMES.values()))
#: Matches one key press: an escape sequence of either kind, or a single character.
_ONE_KEY = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]|\x1bO.|.", re.DOTALL)


def key_names(typed: str) -> list[str]:
    return [_NAMES.get(key, key) for key in _ONE_KEY.findall(typed)]


class Keyboard:
    def __init__(self, keys: Mapping[str, int]) -> None:
        for name in keys:
            if not isinstance(name, str) or (len(name) != 1 and name not in KEY_NAMES):
                names = ", ".join(KEY_NAMES)
                raise ArgumentError(f"{name!r} is no key. Give one character or one of: {names}.")
        self._keys = {name: integer("A key code", code, 1, 0xFF) for name, code in keys.items()}
        #: While the keyboard is taken: the terminal's descriptor, and the settings to restore.
        self._taken: tuple[int, list[Any]] | None = None

    def take(self) -> bool:
        """Make keys arrive at once and without echo, and return whether the keyboard was taken."""
        with suppress(ImportError, OSError, ValueError):
            import termios
            import tty

            descriptor = sys.stdin.fileno() if sys.stdin else -1
            # A background job that touched the terminal would be stopped.
            if self._keys and os.tcgetpgrp(descriptor) == os.getpgrp():
                self._taken = descriptor, termios.tcgetattr(descriptor)
                tty.setcbreak(descriptor, termios.TCSANOW)
        return self._taken is not None

    def release(self) -> None:
        taken, self._taken = self._taken, None
        if taken:
            import termios

            with suppress(termios.error):
                termios.tcsetattr(taken[0], termios.TCSANOW, taken[1])

    def codes(self) -> list[int]:
        """The codes of the keys typed since the last call."""
        if not self._taken or not select.select([self._taken[0]], [], [], 0)[0]:
            return []
        names = key_names(os.read(self._taken[0], 1024).decode(errors="ignore"))
        codes = (self._keys.get(name) or self._keys.get(name.lower()) for name in names)
        return [code for code in codes if code]
