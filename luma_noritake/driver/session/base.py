"""Keeps one module in step with its ``State``.

``State`` is our record of what the module should show. Every call is a transaction, in which the
state changes first and the commands follow. So whatever cuts a transaction short, the next one can
rebuild the module from the state.

``Session`` runs the transactions and the changes of the picture, and hands the rest to its parts.
Each part uses only the parts listed before it, and no part knows the session.

``status``      How far the module can be trusted, and whether the link works.
``targets``     What should be shown: the program's state, and that of any notice on top of it.
``family``      How this family of modules does things. It holds the link.
``sender``      Sends commands, and restarts the module when it is out of step.
``brightness``  The brightness, the power and the screen saver's limit.
``verifier``    Asks the module whether it has missed a byte.

A *notice* is another program's picture, which covers the glass for a while. An *orbit* shifts the
picture by a pixel now and then, against burn-in. A frame that is too tall may be shown in *pages*,
one at a time. ``session/__init__.py`` defines restart, repaint and the like.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar, final

from luma_noritake.driver.link.link import Link
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.brightness import BrightnessControl
from luma_noritake.driver.session.condition import Condition, Contact, Event, Status
from luma_noritake.driver.session.family import FamilyDriver, Options
from luma_noritake.driver.session.sender import Sender
from luma_noritake.driver.session.state import Counters, State
from luma_noritake.driver.session.target import Target, Targets
from luma_noritake.driver.session.verification import Verifier
from luma_noritake.driver.session.view import View
from luma_noritake.errors import ArgumentError, LinkError
from luma_noritake.interface.base import Interface
from luma_noritake.models import Model

_Result = TypeVar("_Result")


@final
class Session:
    """One module of any family. Only the link's thread changes it."""

    def __init__(
        self, family_class: type[FamilyDriver], interface: Interface, model: Model, options: Options
    ) -> None:
        self.status = status = Status(options.verify)
        self.targets = targets = Targets()
        self.family = family = family_class(model, options, status, targets)
        self.model, self.timing, self.options = model, model.timing, family.options
        self.dialect, self.grid = family.dialect, family.grid
        self.connect(interface, family.new_state())
        self.sender = Sender(family, status, targets)
        self.brightness = BrightnessControl(family, status, targets, self.sender.send)
        self.verifier = Verifier(family, status, targets, self.sender)
        #: The picture of the program's last frame. If the frame has pages, this is its first page.
        self.last_frame = 0
        # The picture that last woke the screen saver, and the page of `last_frame` that is shown.
        self._last_drawn = self._last_page = 0
        #: The link's count of bytes when the last ``repaint`` ended.
        self._written_at_repaint: int | None = None

    @property
    def link(self) -> Link:
        return self.family.link

    @property
    def target(self) -> Target:
        """What the present call draws on."""
        return self.targets.current

    @property
    def state(self) -> State:
        """The state that the present call changes."""
        return self.targets.current.state

    @property
    def counters(self) -> Counters:
        link, recoveries = self.link, self.status.recoveries
        return replace(
            self.counts, bytes=link.pacer.written, resends=link.resends, recoveries=recoveries
        )

    def transaction(self, action: Callable[[], _Result]) -> _Result:
        """Run an action that changes the state and sends commands, and return its result.

        First restart the module if it is out of step. Afterwards verify it if that is due, and wait
        until the last byte has left the host.
        """
        if self.targets.recording is not None:
            return action()
        status, sender, pacer = self.status, self.sender, self.family.link.pacer
        written = pacer.written
        try:
            if status.condition is not Condition.IN_STEP:
                sender.restart()
            result = action()
            if pacer.may_have_lost_bytes():
                sender.restart(Event.FAULT)
            sent = pacer.written != written
            if status.condition is Condition.IN_STEP:
                self.verifier.check_if_due(sent)
            if sent:
                sender.attempt(pacer.await_wire)
        except ArgumentError:
            raise
        except BaseException as error:
            sender.note_failure(error)
            raise
        return result

    # The picture

    def show(self, bits: int, paint: Callable[[], None]) -> None:
        """Show a frame, in a transaction of its own.

        ``paint`` does the sending, inside the transaction. For an ordinary frame it calls
        ``self.paint``. For a ``device.batch()`` it also sends the drawing on top of the frame.
        """
        self.last_frame = self._last_page = bits
        self.expect_frame(bits)

        def paint_whole() -> None:
            paint()
            self.sender.send_held_back()

        self.transaction(paint_whole)
        self.counts.frames += 1

    def expect_frame(self, bits: int) -> None:
        """If a restart is due, let it paint this frame rather than the one before."""
        state = self.state
        restarts = self.status.condition is not Condition.IN_STEP and self.targets.recording is None
        if (restarts or state.held_back) and bits != state.bits:
            self.brightness.wake()
            state.bits = bits

    def paint(self, bits: int, view: View | None = None) -> None:
        """Make the glass show this picture. A ``view`` also changes the negative or the orbit."""
        self.family.end_finished_effects(self.sender.send)
        target = self.targets.current
        if bits != target.state.bits or target.state.unknown or view:
            self.draw(target.paint(bits, view))

    def draw(self, commands: Sequence[Command], overlays: Sequence[object] = ()) -> None:
        """Send drawing commands whose result is in the state already.

        ``overlays`` is the ROM text and icons of a batch: see ``native/batch.py``.
        """
        state = self.state
        state.overlays = overlays
        if not commands or state.held_back:
            return
        self.sender.send_drawing(commands)
        if self.targets.recording is None and state.bits != self._last_drawn:
            self.brightness.wake()
            self._last_drawn = state.bits

    def turn_page(self, frame: int, bits: int) -> None:
        """Show the page ``bits`` of ``frame``, unless the program has drawn since that frame."""
        state = self.state
        if frame == self.last_frame and state.bits == self._last_page and not state.untracked:
            # The program has drawn nothing, so the screen saver is not woken.
            self._last_drawn = self._last_page = bits
            self.paint(bits)

    def set_negative(self, on: bool) -> None:
        """Swap lit and dark, by the module's own command if it has one."""
        commands = self.family.negative_commands(on)
        if commands is not None:
            self.sender.send(commands)
            self.brightness.wake()
            return
        self.targets.require_live("make the glass negative")
        if on != self.state.view.negative:
            self.paint(self.state.bits, replace(self.state.view, negative=on))
            self.brightness.wake()

    def orbit(self) -> None:
        """Move the picture to the next position of its orbit."""
        # Moving means repainting, which would erase anything that we have no copy of.
        if not self.state.untracked:
            self.paint(self.state.bits, self.state.view.orbited(self.state.bits))

    def send_raw(self, data: bytes) -> None:
        """Send the user's own bytes, after which nothing is known of the glass."""
        self.sender.send_held_back()
        self.target.lose_track()
        self.sender.send(self.family.raw_commands(data))

    def show_notice(self, bits: int | None) -> None:
        """Cover the glass with another program's picture, or uncover it if ``bits`` is None.

        This runs its own transaction. Calls go on changing the program's state under the notice.
        """
        targets = self.targets
        if bits is None and targets.notice is None:
            return
        self._set_notice(bits)
        self.status.note(Event.REPAINT)
        try:
            self.transaction(self.sender.flush)
            if targets.notice:
                self.status.require_link()
        except LinkError:
            targets.notice = None
            raise

    def _set_notice(self, bits: int | None) -> None:
        targets = self.targets
        targets.notice = None
        if bits is not None:
            live, state = targets.live, self.family.new_state(bits)
            targets.notice = Target(state, live.painter, self.dialect, live.longest)

    # Starting, starting again and ending

    def connect(self, interface: Interface, state: State) -> None:
        """Use this attached interface from now on. The next transaction sends ``state``."""
        family, options = self.family, self.options
        family.connect(interface)
        # Modules that share a line share its pace, so the slowest sets it.
        family.link.pacer.slowdown = max(family.link.pacer.slowdown, options.slowdown)
        self.targets.start(Target(state, family.link_painter(), self.dialect, family.longest))
        gently = options.gentle_start and not family.repaint_blanks
        self.status.condition = Condition.STARTING_GENTLY if gently else Condition.STARTING
        self.status.contact = Contact.UNKNOWN
        #: The frames shown and dropped on this interface. ``counters`` adds the other counts.
        self.counts = Counters()

    def repaint(self) -> None:
        """Send the settings and the picture again, without blanking the glass."""
        self.targets.require_live("repaint")
        # Noise can start a command so long that it swallows a whole repaint, and filler for that
        # takes seconds. So the filler goes only when the caller tries again without drawing.
        if self.link.pacer.written == self._written_at_repaint:
            self.sender.send(self.family.longest_filler())
        self.sender.restart(Event.REPAINT)
        self._written_at_repaint = self.link.pacer.written

    def reset(self) -> None:
        """Reset the module and start again from a blank state. An orbit keeps its position."""
        self.targets.require_live("reset")
        view = View(self.grid, offset=self.state.view.offset)
        self.targets.live.state = self.family.new_state(view=view)
        self.sender.restart(Event.RESET)

    def take_over(self, notice: int | None) -> None:
        """Note that another process has used the link, so that the next call restarts.

        :param notice: The picture of a notice that is on the glass, which must stay there.
        """
        # A fork may have copied this session in the middle of a call.
        self.targets.start(self.targets.live)
        self._set_notice(notice)
        # A recovery would blank the glass, and so make the notice blink.
        repaints = notice is not None and self.status.condition is Condition.IN_STEP
        self.family.lose_step(Event.REPAINT if repaints else Event.FAULT)

    def finish(self, keep_picture: bool) -> None:
        """At cleanup, blank the display, or with ``keep_picture`` make sure that it is right."""
        if keep_picture:
            # After cleanup nothing can end the screen saver or repair a fault, so do both now.
            self.brightness.set_limit(None)
            if self.status.verifies:
                self.verifier.check()
        else:
            self.brightness.set_power(False)
            self.family.end_effects(self.sender.send)
            self.paint(0, View(self.grid))

    def close(self) -> None:
        self.status.condition = Condition.CLOSED
        self.family.close()
