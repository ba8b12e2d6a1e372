"""Covers the glass with another program's picture. Calls go on changing the state under it."""

from luma_noritake.driver.session.base import Session
from luma_noritake.driver.session.condition import Event
from luma_noritake.driver.session.target import Target
from luma_noritake.errors import LinkError


def show_notice(session: Session, bits: int | None, brightness: int) -> None:
    """Cover the glass with a picture. None uncovers it."""
    if bits is None and session.notice is None:
        return
    session.notice = None
    if bits is not None:
        live, state = session.live, session.new_state(bits)
        state.brightness = brightness
        session.notice = Target(state, live.painter, session.dialect, live.longest)
    session.note(Event.REPAINT)
    try:
        session.transaction(session.flush)
        if session.notice:
            session.require_link()
    except LinkError:
        session.notice = None
        raise
