"""Repaints from time to time, against the faults that a module cannot report."""

from collections import deque
from collections.abc import Callable
from functools import partial

from luma_noritake.driver.session.base import Session
from luma_noritake.support.arguments import Box
from luma_noritake.support.clock import Stopwatch

_BAND = 8
#: At 19200 baud, these add up to the 8 KB that the longest command of a K6xx module can swallow.
_FILLER_STEPS, _FILLER_SECONDS = 30, 0.15


class Repainter:
    """A periodic task. It takes one short step each time, so that an animation keeps moving.

    :param only_unseen: Put the repaint off for as long as it would change what the glass shows.
    """

    def __init__(self, session: Session, seconds: float, only_unseen: bool = False) -> None:
        self._session, self._seconds, self._only_unseen = session, seconds, only_unseen
        self._started = Stopwatch(session.link.clock)
        self._steps: deque[Callable[[], None]] = deque()
        #: The link's count of bytes after the last step.
        self._written = 0

    def __call__(self) -> bool:
        """Whether steps are left."""
        if not (self._steps or self._started.elapsed >= self._seconds):
            return False
        if self._only_unseen and self._session.repaint_would_show():
            self._steps.clear()
            return False
        if not self._steps:
            self._started.restart()
            self._plan()
        self._steps.popleft()()
        self._written = self._session.link.pacer.written
        return bool(self._steps)

    def _plan(self) -> None:
        session, (_, _, right, bottom) = self._session, self._session.grid.box
        if self._only_unseen and session.long_filler(_FILLER_SECONDS):
            self._steps += [self._fill_if_idle] * _FILLER_STEPS
        self._steps.append(partial(session.repaint, picture=session.repaint_blanks))
        for top in range(0, bottom + 1, _BAND):
            band = 0, top, right, min(top + _BAND - 1, bottom)
            self._steps.append(partial(self._repaint_band, band))

    def _repaint_band(self, band: Box) -> None:
        session = self._session
        with session.targeting(session.shown):
            session.restore_mode()
            # The painter is shared, and may have planned commands that a notice held back.
            session.target.forget_settings()
            session.redraw(session.target.repaint(band, session.options.plain))

    def _fill_if_idle(self) -> None:
        """Send filler, unless frames have come since the last step, whose bytes serve as well."""
        session = self._session
        if session.link.pacer.written == self._written:
            session.target.forget_settings()
            session.send(session.long_filler(_FILLER_SECONDS))
