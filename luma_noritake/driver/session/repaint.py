"""Repaints the display at intervals, to repair the faults that a module cannot report."""

from collections import deque
from collections.abc import Callable
from functools import partial

from luma_noritake.driver.session.condition import Event
from luma_noritake.driver.session.family import FamilyDriver
from luma_noritake.driver.session.sender import Sender
from luma_noritake.driver.session.target import Targets
from luma_noritake.support.arguments import Box
from luma_noritake.support.clock import Stopwatch

#: The rows that one step repaints.
_BAND = 8
#: Filler is harmless bytes that complete an unfinished command. This is how many steps send it, and
#: for how long each. At 19200 baud that is 8 KB in all, enough to complete the longest command that
#: noise can start on a K6xx module.
_FILLER_STEPS, _FILLER_SECONDS = 30, 0.15


class Repainter:
    """A periodic task. It takes one short step each time, so that an animation keeps moving.

    :param seconds: The time from the start of one repaint to the start of the next.
    :param only_unseen: Put the repaint off while the user would notice it, as a blink for example.
    """

    def __init__(
        self,
        family: FamilyDriver,
        targets: Targets,
        sender: Sender,
        seconds: float,
        only_unseen: bool = False,
    ) -> None:
        self._family, self._targets, self._sender = family, targets, sender
        self._seconds, self._only_unseen = seconds, only_unseen
        self._started = Stopwatch(family.link.clock)
        self._steps: deque[Callable[[], None]] = deque()
        #: The link's count of bytes after the last step.
        self._written = 0

    def __call__(self) -> bool:
        """Take the next step if a repaint is due, and return whether steps are left."""
        if not (self._steps or self._started.elapsed >= self._seconds):
            return False
        if self._only_unseen and self._family.repaint_would_show():
            self._steps.clear()
            return False
        if not self._steps:
            self._started.restart()
            self._plan()
        self._steps.popleft()()
        self._written = self._family.link.pacer.written
        return bool(self._steps)

    def _plan(self) -> None:
        family, (_, _, right, bottom) = self._family, self._family.grid.box
        if self._only_unseen and family.long_filler(_FILLER_SECONDS):
            self._steps += [self._fill_if_idle] * _FILLER_STEPS
        restart = partial(self._sender.restart, Event.REPAINT, picture=family.repaint_blanks)
        self._steps.append(restart)
        for top in range(0, bottom + 1, _BAND):
            band = 0, top, right, min(top + _BAND - 1, bottom)
            self._steps.append(partial(self._repaint_band, band))

    def _repaint_band(self, band: Box) -> None:
        target = self._targets.on_glass
        with self._targets.drawing_on(target):
            self._sender.send(self._family.mode_commands())
            # While another program's notice covers the glass, the program's frames are planned but
            # not sent. The notice uses the same painter, which may therefore be wrong about the
            # module's write mode.
            target.forget_settings()
            self._sender.send_drawing(target.repaint(band, self._family.options.plain))

    def _fill_if_idle(self) -> None:
        """Send filler, unless frames were sent since the last step. Their bytes serve as well."""
        if self._family.link.pacer.written == self._written:
            self._targets.current.forget_settings()
            self._sender.send(self._family.long_filler(_FILLER_SECONDS))
