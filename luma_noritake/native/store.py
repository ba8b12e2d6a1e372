"""Writing to EEPROM."""

import signal
from collections.abc import Callable
from functools import partial

from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.handle import Handle
from luma_noritake.errors import ArgumentError
from luma_noritake.support.signals import signals_held

#: Takes the fraction done, from 0 to 1.
Progress = Callable[[float], object]


class Store:
    """Makes every EEPROM write, and remembers whether the EEPROM is locked."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        #: Whether this program has locked the EEPROM. The module cannot be asked.
        self.locked = False

    def require_unlocked(self) -> None:
        if self.locked:
            raise ArgumentError("The EEPROM is locked. Call device.eeprom.unlock() first.")

    def write(self, command: Command, progress: Progress | None = None) -> None:
        self.require_unlocked()
        self.write_even_if_locked(command, progress)

    def write_even_if_locked(self, command: Command, progress: Progress | None = None) -> None:
        if progress is not None and not callable(progress):
            raise ArgumentError(f"progress must be a function of the part done, not {progress!r}.")
        handle = self._handle
        failures: list[Exception] = []

        def report(done: float) -> None:
            # The write must not be cut short, so an error is raised only after it.
            try:
                if progress and not failures:
                    progress(min(done, 1))
            except Exception as error:
                failures.append(error)

        def on_progress(done: float) -> None:
            handle.thread.on_callers_thread(partial(report, done))

        # If a write were cut short, the module would store whatever bytes came next.
        with signals_held(signal.SIGINT, signal.SIGTERM):
            handle.run(partial(handle.session.sender.store, command, on_progress))
        if failures:
            raise failures[0]
