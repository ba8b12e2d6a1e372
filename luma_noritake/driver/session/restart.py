"""Brings a module into step: completes any command that was cut short, then repaints it.

A *gentle start* has no reset, and leaves the last program's picture on the glass. Drawing is then
*held back*: it changes the state but is not sent. Once a frame or a flush completes the new
picture, ``rebuild`` paints it over the old one. ``session/__init__.py`` defines restart, rebuild
and the like.
"""

from luma_noritake.driver.link.pacer import OutOfStepError
from luma_noritake.driver.session.condition import FAULTY, Condition, Contact, Event, Status
from luma_noritake.driver.session.family import FamilyDriver
from luma_noritake.driver.session.target import Targets
from luma_noritake.errors import LinkTimeoutError, log
from luma_noritake.interface.base import Replies

#: How often a noisy line may cut a restart short before that is an error.
ATTEMPTS = 4


def restart_module(
    family: FamilyDriver, status: Status, targets: Targets, picture: bool = True
) -> None:
    """Restart the module as its condition asks. ``picture=False`` sends all but the picture."""
    interface, faulty = family.link.interface, status.condition in FAULTY
    interface.reopen()
    if status.condition is Condition.STARTING_GENTLY:
        if _start_gently(family, status):
            targets.current.state.held_back = True
            status.note(Event.RESTARTED)
            return
        status.contact = Contact.UNKNOWN
        status.note(Event.FAULT)
    if interface.has_reset and status.condition in (Condition.STARTING, Condition.HUNG):
        _reboot(family)
    # In packet mode the module rejects damaged bytes, so a fault leaves nothing for a reset to
    # undo.
    gently = status.condition is Condition.REPAINT_ASKED or (faulty and interface.packets)
    for attempts_left in reversed(range(ATTEMPTS)):
        try:
            with targets.drawing_on(targets.on_glass):
                # Both steps are here. `resynchronise` runs first, and returns whether it has
                # blanked the glass, so that `rebuild` need paint only the lit pixels.
                rebuild(family, targets, family.resynchronise(gently), picture)
            break
        except OutOfStepError:
            if not attempts_left:
                raise
    status.note(Event.RESTARTED)
    if faulty:
        status.recoveries += 1
        log.info("The %s was out of step, and has been repainted.", family.model.part_number)


def rebuild(
    family: FamilyDriver, targets: Targets, blank: bool = False, picture: bool = True
) -> None:
    """Send all that the module should show. ``blank`` is whether it has just been reset."""
    target, state = targets.current, targets.current.state
    target.forget_settings()
    # The brightness and power usually go first. But for a notice or a gentle start they go last, so
    # that a glass which is off does not light up with the old picture.
    brightness_last = targets.notice or state.held_back
    as_after_reset = (
        state.brightness == family.brightest and state.powered and state.saver_limit is None
    )
    if not (brightness_last or (blank and as_after_reset)):
        family.transmit(family.brightness_and_power())
    family.transmit([each for commands in state.replay_commands.values() for each in commands])
    commands = []
    if picture or state.held_back:
        commands = target.repaint(family.grid.box, family.options.plain, blank)
    state.held_back = False
    family.transmit(family.completed(commands))
    if brightness_last:
        family.transmit(family.brightness_and_power())


def _start_gently(family: FamilyDriver, status: Status) -> bool:
    """Start the module without changing its picture. Return False if it needs a reset after all."""
    interface = family.link.interface
    if interface.has_reset and interface.may_have_slipped:
        return False
    try:
        family.resynchronise(gently=True)
        family.link.pacer.await_module()
    except OutOfStepError:
        return False
    except LinkTimeoutError:
        if interface.has_reset:
            return False
        raise
    should_answer = interface.replies is not Replies.NONE and not family.options.write_only
    is_silent = status.contact is Contact.NEVER_ANSWERED
    return not (family.model.answers and should_answer and is_silent and interface.has_reset)


def _reboot(family: FamilyDriver) -> None:
    """Pulse /RES, and wait until the module has booted."""
    interface, pacer, timing = family.link.interface, family.link.pacer, family.timing
    interface.pulse_reset()
    pacer.hold(timing.boot if interface.reset_time is None else interface.reset_time)
    family.link.clock.sleep_until(pacer.ready)
    if interface.reset_time is None:
        family.await_boot((family.model.macro_bytes or 0) * timing.boot_per_macro_byte)
