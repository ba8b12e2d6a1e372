"""The simulator that a command opens, which the user watches in the terminal or in a recording."""

import os
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from typing import Any

from luma_noritake.errors import Error
from luma_noritake.models import Model
from luma_noritake.simulator.simulated import simulated
from luma_noritake.simulator.terminal import KEYPAD, LiveView
from luma_noritake.simulator.views.keyboard import Keyboard, key_names

_KEYS_CAPTION = "keys: 1234 qwer asdf zxcv"


class WatchedSimulator(simulated):
    """A simulator that is shown live in the terminal, or recorded to a file, until its cleanup."""

    #: Whether any simulator in this process has failed to write its last picture or recording.
    #: ``run`` then exits with status 1.
    lost_output = False

    def __init__(self, model: Model, output: str | None, **settings: Any) -> None:
        super().__init__(record=False, **settings)
        #: The keypad's key code for each key of the computer's keyboard, and the caption that lists
        #: those keys. Both are used only once the program asks for key presses.
        self.keyboard: tuple[Mapping[str, int], str] = KEYPAD, _KEYS_CAPTION
        self._showing = ExitStack()
        self._view: LiveView | None = None
        self._forward: Callable[[int], None] | None = None
        if output:
            self._showing.enter_context(self.recording(output))
        else:
            caption = f"{model.part_number}, simulated"
            self._view = self._showing.enter_context(LiveView(self, caption=caption, keys=None))

    def expect_keys(self) -> None:
        # The keyboard is not taken over sooner, since the program may want it for input().
        if self._view and sys.stdin and sys.stdin.isatty():
            self._view.take_keys(self.keyboard[0])
            self._view.caption += f"; {self.keyboard[1]}"

    def forward_keys(self, names: Sequence[str], take: Callable[[str], None]) -> None:
        """Hand these keys of standard input to ``take``, instead of to the module's keypad."""
        codes = {name: code for code, name in enumerate(names, 1)}
        self._forward = lambda code: take(names[code - 1])
        self.keyboard = codes, "keys: " + " ".join(name.strip() or "space" for name in names)
        if self._view and self._view._live and sys.stdin and sys.stdin.isatty():
            self.expect_keys()
            return
        keyboard = Keyboard(codes)
        is_taken = keyboard.take()
        self._showing.callback(keyboard.release)
        # Do not read a terminal that could not be taken over: the shell stops a background job that
        # tries.
        if sys.stdin and (is_taken or not sys.stdin.isatty()):
            threading.Thread(
                target=_read_keys, args=[names, take], name="keys", daemon=True
            ).start()

    def press(self, code: int, hold: float = 0.1) -> None:
        if self._forward:
            self._forward(code)
        else:
            super().press(code, hold)

    def cleanup(self) -> None:
        try:
            self._showing.close()
        except Error:
            WatchedSimulator.lost_output = True
            raise


def _read_keys(names: Sequence[str], take: Callable[[str], None]) -> None:
    with suppress(OSError, ValueError):
        while typed := os.read(sys.stdin.fileno(), 1024):
            for name in key_names(typed.decode(errors="ignore")):
                if name.lower() in names:
                    take(name.lower())
