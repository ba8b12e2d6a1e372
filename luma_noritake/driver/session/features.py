"""The base of the calls that only some families have, which all include macros.

These calls use a session as ``native/`` does. The session knows nothing of them.
"""

from abc import ABC, abstractmethod

from luma_noritake.driver.session.base import Session
from luma_noritake.driver.session.state import State
from luma_noritake.driver.session.target import Recording


class Features(ABC):
    def __init__(self, session: Session) -> None:
        self._session, self._family, self._targets = session, session.family, session.targets
        self._send, self._timing = session.sender.send, session.timing

    def new_recording(self, on_blank_glass: bool) -> Recording:
        """A target for the calls of a macro. Only the boot macro starts on a blank glass."""
        self._targets.require_live("record another")
        state = self._family.new_state()
        state.unknown = 0 if on_blank_glass else self._session.grid.full
        return Recording(state, self._family.macro_painter(), self._session.dialect)

    def finish_recording(self) -> None:  # noqa: B027
        """Add what a macro of this family must end with, or refuse the macro."""

    @abstractmethod
    def run_macro(self, number: int, seconds: float, result: State | None) -> None:
        """Run a stored macro. ``result`` is the state that it was recorded to, if that is known."""

    def _note_macro(self, result: State | None) -> None:
        """Take what a macro did into the state, so that a recovery brings it back."""
        self._targets.current.lose_track()
        if result:
            state = self._session.state
            state.bits = state.bits & result.unknown | result.bits
            state.replay_commands |= result.replay_commands
            if "brightness" in result.ever_set:
                state.brightness = result.brightness
