"""Writing to EEPROM, and the settings that a gu module keeps there."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from luma_noritake import arguments
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface.base import check_serial_format
from luma_noritake.models import Parity
from luma_noritake.protocol import gu
from luma_noritake.protocol.command import Command
from luma_noritake.session.handle import Handle

#: Takes the fraction done, from 0 to 1.
Progress = Callable[[float], object]


@contextmanager
def _signals_held() -> Iterator[None]:
    """Holds Ctrl-C and SIGTERM back: after a write cut short, any later bytes would be stored."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    usual = {
        number: signal.signal(number, lambda number, frame: held.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
        if signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
        for caught in held[:1]:
            signal.raise_signal(caught)


class Store:
    """Every EEPROM write goes through here."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        #: Known only from this program's own calls: the module cannot be asked.
        self.locked = False

    def require_unlocked(self) -> None:
        if self.locked:
            raise ArgumentError("The EEPROM is locked. Call device.eeprom.unlock() first.")

    def __call__(self, command: Command, progress: Progress | None = None) -> None:
        self.require_unlocked()
        self.write(command, progress)

    def write(self, command: Command, progress: Progress | None = None) -> None:
        if progress is not None and not callable(progress):
            raise ArgumentError(f"progress must be a function of the part done, not {progress!r}.")
        session = self._handle.session
        pacer = session.link.pacer
        failures: list[Exception] = []

        def report(done: float) -> None:
            # A failure here must wait too.
            try:
                if progress and not failures:
                    progress(min(done, 1))
            except Exception as error:
                failures.append(error)

        def store() -> None:
            first = pacer.written
            pacer.on_write = lambda: self._handle.thread.on_callers_thread(
                partial(report, (pacer.written - first) / len(command.data))
            )
            try:
                session.store(command)
            finally:
                pacer.on_write = None

        with _signals_held():
            self._handle.run(store)
        if failures:
            raise failures[0]


class Eeprom:
    """``device.eeprom``. The module does not confirm a write, and ignores it while locked."""

    def __init__(self, handle: Handle, store: Store) -> None:
        self._session = handle.session
        self._store = store
        #: What ``configure`` last stored. The link has it only after the module's next power-up.
        self._stored: dict[str, Any] = {}

    def lock(self) -> None:
        """Make the module ignore every EEPROM write, line noise included, until ``unlock``."""
        self._store.write(gu.LOCK(self._session.timing))
        self._store.locked = True

    def unlock(self) -> None:
        """Let the module write its EEPROM again."""
        self._store.write(gu.UNLOCK(self._session.timing))
        self._store.locked = False

    def configure(
        self,
        *,
        baudrate: int | None = None,
        parity: Parity | str | None = None,
        auto_send: bool | None = None,
        buffered: bool | None = None,
        packets: bool | None = None,
    ) -> str:
        """Store the serial settings. The module stores them all together.

        Those left out are stored as this device last stored them, or else as its link has them.

        :param baudrate: One of the model's rates.
        :param parity: ``"none"`` or ``"even"``.
        :param auto_send: Whether the module sends each key press by itself.
        :param buffered: Whether its receive buffer is on.
        :param packets: Whether it takes commands only in packets.
        :returns: A sentence that says when the settings take effect, and how to connect then.
        :raises ArgumentError: The model lacks a setting, or this program has locked the EEPROM.
        """
        model, defaults = self._session.model, self._defaults()
        baudrate = defaults["baudrate"] if baudrate is None else baudrate
        parity = arguments.choice(Parity, defaults["parity"] if parity is None else parity)
        check_serial_format(model, baudrate, parity)
        if (buffered or packets) and not model.optional_buffer:
            raise UnsupportedError(
                f"The {model.part_number} has no buffer and no packet mode. Leave both out."
            )
        given = {"auto_send": auto_send, "packets": packets, "buffered": buffered}
        flags = {name: bool(defaults[name] if on is None else on) for name, on in given.items()}
        self._store(gu.serial_setup(model.timing, baudrate, parity, **flags))
        self._stored = {"baudrate": baudrate, "parity": parity.name.lower(), **flags}
        options = "".join(f", {name}=True" for name, on in flags.items() if on)
        return (
            "The settings take effect at the module's next power-up or hardware reset. From then "
            f'on use uart(port, {baudrate}, parity="{parity.name.lower()}"{options}).'
        )

    def _defaults(self) -> dict[str, Any]:
        """What ``configure`` stores for each argument that is left out."""
        link = self._session.link
        interface = link.interface
        return {
            "baudrate": interface.baudrate or self._session.model.default_baudrate,
            "parity": interface.parity.name.lower(),
            "buffered": interface.buffered or link.inbox.tagged,
            "packets": interface.packets,
            "auto_send": interface.auto_send,
            **self._stored,
        }
