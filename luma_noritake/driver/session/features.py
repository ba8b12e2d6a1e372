"""The base of ``GuFeatures`` and ``SignFeatures``. It holds what their macros have in common.

Those classes have the calls that only one family has. They use a session from outside, as
``native/`` does, and the session knows nothing of them.
"""

from abc import ABC, abstractmethod
from dataclasses import replace

from luma_noritake.driver.session.base import Session
from luma_noritake.driver.session.state import State
from luma_noritake.driver.session.target import Recording
from luma_noritake.driver.session.view import HOME


class Features(ABC):
    def __init__(self, session: Session) -> None:
        self._session, self._family, self._targets = session, session.family, session.targets
        self._send, self._timing = session.sender.send, session.timing

    def new_recording(self, on_blank_glass: bool) -> Recording:
        """Make the ``Recording`` that collects a macro's commands.

        Only the macro that runs at power-up can count on a blank glass.
        """
        self._targets.require_live("record another")
        state = self._family.new_state()
        state.unknown = state.see_through = 0 if on_blank_glass else self._session.grid.full
        painter, options = self._family.macro_painter(), self._session.options
        # With the module's pens (AND, OR, XOR), a macro can leave the picture under it intact. If a
        # module's pens do not work, the user turns them off by giving both ``plain`` and
        # ``bitmaps``.
        painter.uses_pens = not (options.plain and options.bitmaps)
        return Recording(state, painter, self._session.dialect)

    def finish_recording(self) -> None:  # noqa: B027
        """Add what a macro of this family must end with, or refuse the macro."""

    @abstractmethod
    def run_macro(self, number: int, seconds: float, result: State | None) -> None:
        """Run a stored macro. ``result`` is the state at the end of its recording, if known."""

    def _prepare_for_macro(self) -> None:
        """End the screen saver, and undo any shift against burn-in, so that the macro lines up."""
        session, state = self._session, self._session.state
        session.brightness.wake()
        if state.view.offset not in (None, HOME) and not state.untracked:
            session.paint(state.bits, replace(state.view, offset=HOME))

    def _note_macro(self, result: State | None) -> None:
        """Take what a macro did into the state, so that a recovery brings it back."""
        state = self._session.state
        was_untracked = state.untracked
        # No module confirms that it has stored a macro, so the next frame paints everything.
        self._targets.current.lose_track()
        if result is None:
            return
        state.untracked = result.untracked or (was_untracked and bool(result.see_through))
        # A macro acts on the glass, which may show the picture's negative.
        negative = self._session.grid.full if state.view.negative else 0
        on_glass = ((state.bits ^ negative) & result.see_through) ^ result.bits
        state.bits = on_glass ^ negative
        state.see_through &= result.see_through
        state.rom_text.extend(result.rom_text)
        state.replay_commands |= result.replay_commands
        if "brightness" in result.ever_set:
            state.brightness = result.brightness
