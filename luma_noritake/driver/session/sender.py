"""Routes a call's commands to the module or a recording, and handles failures of the link.

Commands usually go to the module. While a macro is being recorded they go into the recording.
During an *outage* (a failure of the link that is waited out), or while a *notice* (another
program's picture) covers the glass, they are dropped: their result is in the state already, and a
restart catches up afterwards.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

from luma_noritake.driver.link.pacer import OutOfStepError
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.condition import Event, Status
from luma_noritake.driver.session.family import FamilyDriver
from luma_noritake.driver.session.restart import ATTEMPTS, rebuild, restart_module
from luma_noritake.driver.session.target import Targets
from luma_noritake.errors import LinkError, LinkTimeoutError, log

_Result = TypeVar("_Result")


class Sender:
    def __init__(self, family: FamilyDriver, status: Status, targets: Targets) -> None:
        self._family, self._status, self._targets = family, status, targets

    def send_drawing(self, commands: Sequence[Command]) -> None:
        """Send drawing commands. They need no retry, since a recovery repaints their result."""
        try:
            self._submit(self._family.completed(commands))
        except OutOfStepError:
            self.restart(Event.FAULT)

    def send(self, commands: Sequence[Command]) -> None:
        """Send other commands. After a fault, restart the module and send them again."""
        if commands:
            self.send_held_back()
            self._retried(lambda: self._submit(commands))

    def store(self, command: Command, on_progress: Callable[[float], None]) -> None:
        """Send a command that writes EEPROM, and wait until the module has run it."""
        status, pacer = self._status, self._family.link.pacer

        def write() -> None:
            status.require_link()
            status.note(Event.STORE)
            self._family.transmit([command])
            pacer.await_module()
            status.note(Event.STORED)

        self._targets.require_live("write EEPROM")
        first = pacer.written
        pacer.on_write = lambda: on_progress((pacer.written - first) / len(command.data))
        try:
            self._retried(write)
        finally:
            pacer.on_write = None

    def send_held_back(self) -> None:
        """Send the picture, if any, that has waited since a gentle start (see ``restart.py``)."""
        targets = self._targets
        if targets.current.state.held_back and targets.current is targets.on_glass:
            try:
                self.attempt(lambda: rebuild(self._family, targets))
            except OutOfStepError:
                self.restart(Event.FAULT)
            targets.current.forget_settings()

    def flush(self) -> None:
        """Return once the module has run all that was asked for."""
        self.send_held_back()
        self.attempt(self._family.link.pacer.await_module)

    # Restarts and failures

    def restart(self, cause: Event | None = None, picture: bool = True) -> None:
        """Bring the module into step now, unless there is an outage."""
        if cause:
            self._status.note(cause)
        try:
            self.attempt(lambda: restart_module(self._family, self._status, self._targets, picture))
        except OutOfStepError as error:
            if not self._status.outlasts_failures:
                raise
            self.note_failure(error)

    def reconnect(self) -> None:
        """Try to end an outage."""
        try:
            restart_module(self._family, self._status, self._targets)
            self._family.link.pacer.await_module()
        except LinkError as error:
            self.note_failure(error)
        else:
            self._status.outage = None
            log.warning("The display works again.")

    def attempt(self, use_link: Callable[[], _Result]) -> _Result | None:
        """Call ``use_link``. Return None if there is an outage, or one starts during the call."""
        if self._status.outage:
            return None
        try:
            return use_link()
        except LinkError as error:
            if not self._status.outlasts_failures or isinstance(error, OutOfStepError):
                raise
            self.note_failure(error)
            return None

    def note_failure(self, error: BaseException) -> None:
        """Stop trusting the module, and start an outage if failures of the link are waited out."""
        status, timed_out = self._status, isinstance(error, LinkTimeoutError)
        self._family.lose_step(Event.TIMEOUT if timed_out else Event.FAULT)
        if status.outlasts_failures and isinstance(error, LinkError):
            if not status.outage:
                log.warning("Waiting for the display. %s", error)
            status.outage = error

    def _retried(self, action: Callable[[], None]) -> None:
        for _ in range(ATTEMPTS):
            try:
                return action()
            except OutOfStepError:
                self.restart(Event.FAULT)
        return action()

    def _submit(self, commands: Sequence[Command]) -> None:
        targets = self._targets
        if targets.recording is not None:
            targets.recording.extend(commands)
        elif targets.current is targets.on_glass:
            self.attempt(lambda: self._family.transmit(commands))
