"""How far a module can be trusted, and what changes that.

The host cannot read the glass, so it trusts the module only from one fault to the next. While the
module is IN_STEP, a call sends just what changes. In any other condition the next call first
restarts it: it brings the module to the start of a command, and sends all that it should show. The
conditions differ in how that restart goes.
"""

from enum import Enum, auto

from luma_noritake.errors import LinkError


class Condition(Enum):
    #: Nothing is known about the module. The restart pulses /RES, if that is wired.
    STARTING = auto()
    #: As STARTING, but with no reset: the last program's picture stays until it is painted over.
    STARTING_GENTLY = auto()
    IN_STEP = auto()
    #: In step, and in the middle of a command that writes its EEPROM.
    STORING = auto()
    #: It may have missed bytes, or be waiting for the rest of a command.
    OUT_OF_STEP = auto()
    #: It may be waiting for the rest of an EEPROM write, which it takes very slowly.
    CUT_WHILE_STORING = auto()
    #: It stayed busy or silent. The restart pulses /RES, if that is wired.
    HUNG = auto()
    #: The program has called ``reset``.
    RESET_ASKED = auto()
    #: A repaint was asked for. The restart must not blank the glass.
    REPAINT_ASKED = auto()
    #: It is running its self test. Any byte would end that, so only the program's next call
    #: restarts it, and background work does not.
    SELF_TESTING = auto()
    CLOSED = auto()


class Event(Enum):
    """Something that happens to a module, and may change its ``Condition``."""

    RESTARTED = auto()
    FAULT = auto()
    TIMEOUT = auto()
    RESET = auto()
    REPAINT = auto()
    SELF_TEST = auto()
    STORE = auto()
    STORED = auto()


class Contact(Enum):
    """What has been heard from the module. It decides whether the module is asked again."""

    #: It has not been tried yet.
    UNKNOWN = auto()
    #: A GW128x32C answers only a reset, and this one was started without one. No noise has been
    #: heard on its reply line, so we still listen for its error reports.
    NOT_ASKED = auto()
    #: The link is write-only, or the module was still booting.
    NEVER_ANSWERED = auto()
    ANSWERING = auto()
    #: It answers, but its checksum is not the sum that we expect.
    UNVERIFIABLE = auto()
    FELL_SILENT = auto()


#: A restart from one of these counts as a recovery.
FAULTY = (Condition.OUT_OF_STEP, Condition.CUT_WHILE_STORING, Condition.HUNG)

_FAULTS = {Event.FAULT: Condition.OUT_OF_STEP, Event.TIMEOUT: Condition.HUNG}
_RESTART = {Event.RESTARTED: Condition.IN_STEP}
#: An event that a condition does not list leaves it as it is. Any condition can be closed.
_TRANSITIONS: dict[Condition, dict[Event, Condition]] = {
    Condition.STARTING: _RESTART,
    Condition.STARTING_GENTLY: _RESTART | dict.fromkeys(_FAULTS, Condition.STARTING),
    Condition.IN_STEP: {
        **_FAULTS,
        Event.RESET: Condition.RESET_ASKED,
        Event.REPAINT: Condition.REPAINT_ASKED,
        Event.SELF_TEST: Condition.SELF_TESTING,
        Event.STORE: Condition.STORING,
    },
    Condition.STORING: {
        **dict.fromkeys(_FAULTS, Condition.CUT_WHILE_STORING),
        Event.STORED: Condition.IN_STEP,
    },
    Condition.OUT_OF_STEP: _RESTART | _FAULTS,
    Condition.CUT_WHILE_STORING: _RESTART,
    Condition.HUNG: _RESTART,
    Condition.RESET_ASKED: _RESTART | _FAULTS,
    Condition.REPAINT_ASKED: _RESTART | _FAULTS,
    Condition.SELF_TESTING: _RESTART | _FAULTS,
    Condition.CLOSED: {},
}


class Status:
    """What is known of one module and its link. A session's parts all share one of these."""

    def __init__(self, verifies: bool) -> None:
        self.condition = Condition.STARTING
        self.contact = Contact.UNKNOWN
        #: Whether routine checks are made.
        self.verifies = verifies
        #: Whether a failure of the link is waited out, instead of being raised. During such an
        #: *outage*, calls only change the state, and the link is tried again in the background.
        self.outlasts_failures = False
        #: The failure that started the present outage, or None if the link works.
        self.outage: LinkError | None = None
        #: How many restarts have followed a fault.
        self.recoveries = 0

    @property
    def answers(self) -> bool:
        """Whether the module has ever been heard."""
        return self.contact not in (Contact.UNKNOWN, Contact.NOT_ASKED, Contact.NEVER_ANSWERED)

    def note(self, event: Event) -> None:
        """Move to the condition that follows the event."""
        self.condition = _TRANSITIONS[self.condition].get(event, self.condition)

    def require_open(self) -> None:
        if self.condition is Condition.CLOSED:
            raise LinkError("The device has been cleaned up. Create a new one to draw again.")

    def require_link(self) -> None:
        if self.outage:
            raise LinkError(*self.outage.args)
