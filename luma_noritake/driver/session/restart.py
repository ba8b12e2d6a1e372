"""Brings a module from any condition into step: it finds the start of a command, then repaints.

A gentle start leaves the last program's picture on the glass. Drawing is then held back until a
frame or a flush completes the new picture, which ``rebuild`` puts over the old.
"""

from typing import TYPE_CHECKING

from luma_noritake.driver.link.pacer import OutOfStepError
from luma_noritake.driver.session.condition import FAULTY, Condition, Contact, Event
from luma_noritake.errors import LinkTimeoutError, log
from luma_noritake.interface.base import Replies

if TYPE_CHECKING:
    from luma_noritake.driver.session.base import Session

#: How often a noisy line may cut a restart short before that is an error.
ATTEMPTS = 4


def restart_module(session: "Session", picture: bool = True) -> None:
    """Restart it as its condition asks. With ``picture=False``, send all but the picture."""
    interface, faulty = session.link.interface, session.condition in FAULTY
    interface.reopen()
    if session.condition is Condition.STARTING_GENTLY:
        if _start_gently(session):
            session.state.held_back = True
            session.note(Event.RESTARTED)
            return
        session.contact = Contact.UNKNOWN
        session.note(Event.FAULT)
    if interface.has_reset and session.condition in (Condition.STARTING, Condition.HUNG):
        _reboot(session)
    # Noise cannot reach a module in packet mode, so nothing needs a reset to undo it.
    gently = session.condition is Condition.REPAINT_ASKED or (faulty and interface.packets)
    for attempts_left in reversed(range(ATTEMPTS)):
        try:
            with session.targeting(session.shown):
                rebuild(session, session.resynchronise(gently), picture)
            break
        except OutOfStepError:
            if not attempts_left:
                raise
    session.note(Event.RESTARTED)
    if faulty:
        session.counts.recoveries += 1
        log.info("The %s was out of step, and has been repainted.", session.model.part_number)


def rebuild(session: "Session", blank: bool = False, picture: bool = True) -> None:
    """Send all that the module should show. ``blank`` is whether it has just been reset."""
    target, state, brightness = session.target, session.state, session.brightness
    target.forget_settings()
    # Otherwise a dark glass would light up with the picture that was hidden.
    brightness_last = session.notice or state.held_back
    if not (brightness_last or (blank and brightness.is_default)):
        session.transmit(brightness.commands())
    session.transmit([each for commands in state.replay_commands.values() for each in commands])
    commands = []
    if picture or state.held_back:
        commands = target.repaint(session.grid.box, session.options.plain, blank)
    state.held_back = False
    session.transmit(session.completed(commands))
    if brightness_last:
        session.transmit(brightness.commands())


def _start_gently(session: "Session") -> bool:
    """Send nothing that shows. False if the module needs the usual start after all."""
    interface = session.link.interface
    if interface.has_reset and interface.may_have_slipped:
        return False
    try:
        session.resynchronise(gently=True)
        session.link.pacer.await_module()
    except OutOfStepError:
        return False
    except LinkTimeoutError:
        if interface.has_reset:
            return False
        raise
    should_answer = interface.replies is not Replies.NONE and not session.options.write_only
    is_silent = session.contact is Contact.NEVER_ANSWERED
    return not (session.model.answers and should_answer and is_silent and interface.has_reset)


def _reboot(session: "Session") -> None:
    interface, pacer, timing = session.link.interface, session.link.pacer, session.timing
    interface.pulse_reset()
    pacer.hold(timing.boot if interface.reset_time is None else interface.reset_time)
    session.link.clock.sleep_until(pacer.ready)
    if interface.reset_time is None:
        session.await_boot((session.model.macro_bytes or 0) * timing.boot_per_macro_byte)
