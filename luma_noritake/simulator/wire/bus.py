"""The simulator as the driver sees it: an interface whose bytes go to modules in software."""

import math
import os
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext

from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface.base import Interface, Replies, uart_byte_time
from luma_noritake.models import Bus, Family, Model, Parity
from luma_noritake.simulator.create import create_module
from luma_noritake.simulator.module import Module
from luma_noritake.simulator.wire.quirks import ADAPTER_TICK, checked
from luma_noritake.simulator.wire.wire import Sampler, Wire
from luma_noritake.support.arguments import choice, integer, number
from luma_noritake.support.clock import VirtualClock
from luma_noritake.support.signals import signals_held

_REPLIES = {
    Bus.UART: Replies.STREAM,
    Bus.SPI: Replies.CLOCKED,
    Bus.I2C: Replies.POLLED,
    Bus.PARALLEL: Replies.NONE,
}
#: Clock cycles for each byte. On I2C each byte is sent alone, with a start, the address and a stop.
_CYCLES = {Bus.SPI: 8, Bus.I2C: 20, Bus.PARALLEL: 1}
#: As on a real serial port, a write blocks while more than this many bytes are waiting to be sent.
_QUEUE_LENGTH = 4096
#: In real time, a wait for replies checks this often, since another thread may press a key.
_POLL_TIME = 0.002
#: How long a fork waits for another thread to leave a simulator.
_FORK_WAIT_SECONDS = 1


class SimulatedBus(Interface):
    """The part of ``simulated`` that the driver calls. ``simulated`` explains the arguments."""

    bus: Bus

    def __init__(
        self,
        *,
        bus: Bus | str = "uart",
        baudrate: int | None = None,
        parity: Parity | str = "none",
        bus_speed_hz: float = 100_000,
        buffered: bool = False,
        packets: bool = False,
        auto_send: bool = False,
        firmware: int = 3,
        key_scanning: bool = True,
        answers: bool = True,
        busy: bool = False,
        irq: bool = False,
        reset: bool = False,
        realtime: bool = False,
        record: bool = True,
        quirks: Iterable[str] = (),
    ) -> None:
        super().__init__(buffered=buffered, packets=packets, auto_send=auto_send)
        self.bus, self.baudrate, self.parity = choice(Bus, bus), baudrate, choice(Parity, parity)
        self.replies, self.queued = _REPLIES[self.bus], self.bus is Bus.UART
        self.has_busy, self.has_irq, self.has_reset = busy, irq, reset
        self.byte_time = _CYCLES.get(self.bus, 0) / number("bus_speed_hz", bus_speed_hz, 1)
        if not realtime:
            self.clock = VirtualClock()
        self._firmware = integer("firmware", firmware, 1, 255)
        self._key_scanning, self._answers = key_scanning, answers
        self._realtime, self._record = realtime, record
        self._quirks = checked(quirks)
        self._received = bytearray()
        self._epoch = self._caught_up_to = self.clock.now()
        self._lock = threading.RLock()
        self._attached: Wire | None = None
        self._samplers: list[Sampler] = []
        self._finish_background: Callable[[], None] = lambda: None
        _simulators.add(self)

    @property
    def model(self) -> Model | None:
        """The model that is simulated, or None until a device has been made."""
        return None if self._attached is None else self._attached.modules[0].model

    def attach(self, model: Model) -> None:
        def create(address: int) -> Module:
            return create_module(
                model,
                self.bus,
                baudrate=self.baudrate,
                parity=self.parity,
                buffered=self.buffered,
                packets=self.packets,
                auto_send=self.auto_send,
                firmware=self._firmware,
                key_scanning=self._key_scanning,
                address=address,
                quirks=self._quirks,
            )

        with self._lock:
            if self.model is not None and self.model != model:
                raise UnsupportedError(
                    f"This simulator is a {self.model.part_number} already. "
                    f"Make another simulated() for the {model.part_number}."
                )
            super().attach(model)
            if self._attached is not None:
                return
            wire = Wire(create, self.byte_time, self._answers, self._samplers)
            if self.bus is Bus.UART:
                self.baudrate = wire.format.baudrate
                self.byte_time = wire.byte_time = uart_byte_time(*wire.format)
            if not model.answers or (model.replies_need_dsr and not self._answers):
                self.replies = Replies.NONE
            self._attached = wire

    def expect(self, address: int, place: tuple[int, int] | None = None) -> None:
        with self._settled() as wire:
            is_sign = wire.modules[0].model.family is Family.SIGN
            if integer("address", address, 0, 0x3F) and is_sign:
                wire.add_module(address, place)

    def expect_background(self, finish: Callable[[], None]) -> None:
        self._finish_background = finish

    def write(self, data: bytes) -> None:
        if self._wire.modules[0].hardware.stretches_clock:
            for byte in data:
                self._await_room()
                self._write(bytes([byte]))
        else:
            self._write(data)

    def _await_room(self) -> None:
        """Wait while the module holds the I2C clock because its buffer is full."""
        with self._lock:
            module = self._catch_up().modules[0]
            moment = module.next_work if module.holds_clock else 0
        self.clock.sleep_until(moment)

    def _write(self, data: bytes) -> None:
        with self._lock:
            wire = self._send(data)
            returns_at = wire.free_at - (_QUEUE_LENGTH * wire.byte_time if self.queued else 0)
        self.clock.sleep_until(returns_at)

    def read(self, count: int = 0, timeout: float = 0) -> bytes:
        if self.replies is Replies.POLLED:
            return bytes(self._poll() for _ in range(count))
        deadline = self.clock.now() + timeout
        while self.replies is not Replies.NONE:
            with self._lock:
                wire, now = self._catch_up(), self._caught_up_to
                if self.queued:
                    wire.unread.extend(wire.collect(now))
                if not self.queued or len(wire.unread) >= count or now >= deadline:
                    data = bytes(wire.unread)
                    wire.unread.clear()
                    return data
                wake = now + _POLL_TIME if self._realtime else wire.next_change
            self.clock.sleep_until(min(wake, deadline))
        return b""

    def drain(self) -> None:
        self.clock.sleep_until(self._wire.free_at)

    def busy(self) -> bool:
        with self._lock:
            return self.has_busy and self._catch_up().modules[0].busy(self._caught_up_to)

    def irq(self) -> bool:
        with self._lock:
            return self.has_irq and self._catch_up().modules[0].irq(self._caught_up_to)

    def pulse_reset(self) -> None:
        with self._lock:
            for module in self._catch_up().modules if self.has_reset else ():
                module.hardware_reset(self._caught_up_to)

    @property
    def _wire(self) -> Wire:
        if self._attached is None:
            raise ArgumentError(
                "This simulator has no model yet. Give it to a device first: gu128x64d(simulator)."
            )
        return self._attached

    def _catch_up(self) -> Wire:
        """Deliver the bytes that have arrived by now. The caller must hold the lock.

        Afterwards, pass the modules the time ``_caught_up_to``, never a newer reading of the clock.
        A newer time would run them past bytes that have not been delivered yet, and those bytes
        would then seem to arrive all at once.
        """
        wire, self._caught_up_to = self._wire, self.clock.now()
        wire.run_until(self._caught_up_to)
        return wire

    def _send(self, data: bytes) -> Wire:
        wire, start = self._catch_up(), self.clock.now()
        if "late-adapter" in self._quirks and self.queued:
            start = math.ceil(start / ADAPTER_TICK) * ADAPTER_TICK
        wire.send(data, start)
        if self._record:
            self._received += data
        return wire

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """Hold the lock on a program's thread, and postpone the program's signal handlers.

        A signal handler that drew would deadlock: it would wait for the driver's sending thread,
        which needs this lock to write.
        """
        with signals_held(), self._lock:
            yield

    def _let_clock_run(self, moment: float) -> None:
        """Wait until ``moment`` on a program's thread.

        A virtual clock has a lock too, so signal handlers are postponed as in ``_locked``.
        """
        with nullcontext() if self._realtime else signals_held():
            self.clock.sleep_until(moment)

    @contextmanager
    def _settled(self) -> Iterator[Wire]:
        """Let the clock run until all that was written has been executed, and hold the lock."""
        sent = self._wire.outbound.count
        while True:
            with self._locked():
                wire = self._catch_up()
                if (moment := wire.settles_at) is None:
                    yield wire
                    return
                if wire.outbound.count != sent:
                    # Another thread has written meanwhile. Keep the lock while waiting, or that
                    # thread could keep this wait from ever ending.
                    self.clock.sleep_until(moment)
                    continue
            self._let_clock_run(moment)

    def _await_queued_frames(self) -> None:
        """Wait until a device in background mode has written what the program gave it."""
        # Do not wait if this thread holds the lock, as it may inside a ``Module.observer``
        # callback, since the driver's sending thread needs the lock to write. An RLock has no
        # public way to tell who holds it.
        if not self._lock._is_owned():  # type: ignore[attr-defined]
            self._finish_background()

    def _poll(self) -> int:
        """Read one byte on I2C. The result is FFH if the module has nothing to send."""
        self.clock.sleep_until(self.clock.now() + self.byte_time)
        with self._lock:
            return (self._catch_up().collect(self._caught_up_to, 1) or b"\xff")[0]


# A fork copies only the thread that calls it. If another thread were inside a simulator, the child
# would get a lock that nobody releases, and a decoder stopped in the middle of a byte. So every
# simulator is locked while the process forks.
_simulators: weakref.WeakSet[SimulatedBus] = weakref.WeakSet()
#: The simulators that were locked for a fork, by thread, since two threads may fork at once.
_held_for_fork: dict[int, list[SimulatedBus]] = {}


def _before_fork() -> None:
    _held_for_fork[threading.get_ident()] = [
        each for each in list(_simulators) if each._lock.acquire(timeout=_FORK_WAIT_SECONDS)
    ]


def _in_parent() -> None:
    for each in _held_for_fork.pop(threading.get_ident(), []):
        each._lock.release()


def _in_child() -> None:
    _held_for_fork.clear()
    for each in _simulators:
        each._lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_in_parent, after_in_child=_in_child)
