"""Repaints from time to time, against the faults that a module cannot report."""

from luma_noritake.arguments import Box
from luma_noritake.clock import Stopwatch
from luma_noritake.session.base import Session

_BAND = 8


class Repainter:
    """A periodic task. It paints one band of rows each time, so that an animation keeps moving.

    :param only_unseen: Put the repaint off for as long as it would change what the glass shows.
    """

    def __init__(self, session: Session, seconds: float, only_unseen: bool = False) -> None:
        self._session, self._seconds, self._only_unseen = session, seconds, only_unseen
        self._started = Stopwatch(session.link.clock)
        self._bands: list[Box] = []

    def __call__(self) -> None:
        session = self._session
        if not (self._bands or self._started.elapsed >= self._seconds):
            return
        if self._only_unseen and session.repaint_would_show():
            self._bands.clear()
        elif self._bands:
            session.repaint_band(self._bands.pop(0))
        else:
            self._started.restart()
            session.repaint(picture=session.repaint_blanks)
            _, _, right, bottom = session.grid.box
            tops = range(0, bottom + 1, _BAND)
            self._bands = [(0, top, right, min(top + _BAND - 1, bottom)) for top in tops]
