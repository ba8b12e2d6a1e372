"""The simulator as a command shows it."""

import sys
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from luma_noritake.models import Model
from luma_noritake.simulator.simulated import simulated
from luma_noritake.simulator.terminal import KEYPAD, LiveView

_KEYS_CAPTION = "keys: 1234 qwer asdf zxcv"


class Shown(simulated):
    """The simulator, live in the terminal or recorded, until it is cleaned up."""

    def __init__(self, model: Model, output: str | None, **settings: Any) -> None:
        super().__init__(record=False, **settings)
        #: The keyboard's keys and what the caption says of them, once keys are wanted.
        self.keyboard: tuple[Mapping[str, int], str] = KEYPAD, _KEYS_CAPTION
        self._showing = ExitStack()
        self._view: LiveView | None = None
        if output:
            self._showing.enter_context(self.recording(output))
        else:
            caption = f"{model.part_number}, simulated"
            self._view = self._showing.enter_context(LiveView(self, caption=caption, keys=None))

    def expect_keys(self) -> None:
        # Until now the keyboard was the program's, which may have wanted input().
        if self._view and sys.stdin and sys.stdin.isatty():
            self._view.take_keys(self.keyboard[0])
            self._view.caption += f"; {self.keyboard[1]}"

    def cleanup(self) -> None:
        self._showing.close()
