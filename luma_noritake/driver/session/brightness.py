"""The brightness and the power of the glass, and the screen saver's limit on them."""

from luma_noritake.driver.session.condition import Condition, Status
from luma_noritake.driver.session.family import FamilyDriver, Send
from luma_noritake.driver.session.target import Targets
from luma_noritake.support.clock import Stopwatch


class BrightnessControl:
    def __init__(self, family: FamilyDriver, status: Status, targets: Targets, send: Send) -> None:
        self._family, self._status, self._targets, self._send = family, status, targets, send
        #: The time since the last change of the picture, or the last key.
        self.idle = Stopwatch(family.link.clock)

    def set_level(self, level: int) -> None:
        if self._update_state("brightness", level):
            self._send(self._family.brightness_commands(level))
            self._targets.current.state.already_sent.add("brightness")

    def set_power(self, powered: bool) -> None:
        if self._update_state("powered", powered):
            self._send(self._family.power_commands(powered))
            self._targets.current.state.already_sent.add("powered")

    def set_limit(self, limit: int | None) -> None:
        """Set the screen saver's limit on the brightness. Zero blanks, and None lifts the limit."""
        state = self._targets.live.state
        if limit != state.saver_limit:
            state.saver_limit = limit
            if self._status.condition is Condition.IN_STEP and not state.held_back:
                self._send(self._family.brightness_and_power())

    def wake(self) -> None:
        """End the screen saver, and start its wait again."""
        if self._targets.recording is None:
            self.idle.restart()
            self.set_limit(None)

    def _update_state(self, name: str, value: int) -> bool:
        """Put the brightness or the power into the state, and return whether to send it.

        Programs repeat these before every frame, so only a change wakes the glass.
        """
        state = self._targets.current.state
        state.ever_set.add(name)
        if value != getattr(state, name):
            self.wake()
            setattr(state, name, value)
        elif state.saver_limit is not None:
            return False
        return not state.held_back
