"""The brightness and the power of the glass, and the screen saver's limit on them."""

from typing import TYPE_CHECKING

from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.condition import Condition
from luma_noritake.support.clock import Stopwatch

if TYPE_CHECKING:
    from luma_noritake.driver.session.base import Session


class BrightnessControl:
    def __init__(self, session: "Session") -> None:
        self._session = session
        #: The screen saver's highest level, where zero is blank.
        self.limit: int | None = None
        #: The time since the last change of the picture, or the last key.
        self.idle = Stopwatch(session.link.clock)

    @property
    def is_default(self) -> bool:
        """Whether all is as a reset leaves it."""
        state = self._session.state
        return state.brightness == self._session.brightest and state.powered and self.limit is None

    def set_level(self, level: int) -> None:
        session = self._session
        if self._take("brightness", level):
            session.send(session.brightness_commands(level))
            session.state.already_sent.add("brightness")

    def set_power(self, powered: bool) -> None:
        session = self._session
        if self._take("powered", powered):
            session.send(session.power_commands(powered))
            session.state.already_sent.add("powered")

    def set_limit(self, limit: int | None) -> None:
        if limit != self.limit:
            session, self.limit = self._session, limit
            if session.condition is Condition.IN_STEP and not session.state.held_back:
                session.send(self.commands())

    def wake(self) -> None:
        """End the screen saver, and start its wait again."""
        if self._session.recording is None:
            self.idle.restart()
            self.set_limit(None)

    def commands(self) -> list[Command]:
        """What sets both. A notice is not dimmed by the screen saver."""
        session = self._session
        limit = self.limit if session.target is not session.notice else None
        level = min(session.state.brightness, limit or session.brightest)
        powered = session.state.powered and limit != 0
        return session.brightness_commands(level) + session.power_commands(powered)

    def _take(self, name: str, value: int) -> bool:
        """Put the brightness or the power into the state. Returns whether to send it.

        Programs repeat these before every frame, so only a change wakes the glass.
        """
        state = self._session.state
        state.ever_set.add(name)
        if value != getattr(state, name):
            self.wake()
            setattr(state, name, value)
        elif self._session.recording is None and self.limit is not None:
            return False
        return not state.held_back
