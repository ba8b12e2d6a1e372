"""An interface with a simulated module behind it."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image

from luma_noritake.arguments import choice, integer, number
from luma_noritake.clock import VirtualClock
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface.base import Interface, Replies, uart_byte_time
from luma_noritake.models import Bus, Family, Model, Parity
from luma_noritake.simulator.create import create_module
from luma_noritake.simulator.module import Module
from luma_noritake.simulator.ram import Glass
from luma_noritake.simulator.wire import Sampler, Wire

_REPLIES = {
    Bus.UART: Replies.STREAM,
    Bus.SPI: Replies.CLOCKED,
    Bus.I2C: Replies.POLLED,
    Bus.PARALLEL: Replies.NONE,
}
#: Clock cycles for a byte. On I2C each travels alone, with a start, the address and a stop.
_CYCLES = {Bus.SPI: 8, Bus.I2C: 20, Bus.PARALLEL: 1}
#: Like a serial port's, a write blocks while more bytes than this wait to leave.
_QUEUE_LENGTH = 4096
#: On the real clock, a wait for replies looks up this often, since another thread may press a key.
_POLL_TIME = 0.002
_FAR = 2**62


class simulated(Interface):
    """A module in software, which takes its model from the device that it is given to.

    It keeps the datasheets' busy times, drops bytes that come early and notes what the datasheets
    leave undefined. Looking at it first lets the clock run until all that was written has been
    executed. Any thread may use it, also after ``cleanup``.

    :param bus: ``"uart"``, ``"spi"``, ``"i2c"`` or ``"parallel"``.
    :param baudrate: The model's default if None.
    :param bus_speed_hz: The clock of the buses other than the UART.
    :param buffered: Whether the module's receive buffer is on. Likewise ``packets``,
        ``auto_send`` and ``key_scanning``.
    :param firmware: Its version. Before 3, most gu modules lack graphic area write.
    :param answers: False leaves the line from the module to the host unconnected.
    :param busy: Whether MB is wired. Likewise ``irq`` and ``reset``.
    :param realtime: Take as long as hardware would, instead of running on a virtual clock.
    :param record: Whether to keep ``received``. Turn it off for long runs.
    """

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
        self._received = bytearray()
        self._epoch = self.clock.now()
        self._lock = threading.RLock()
        self._attached: Wire | None = None
        self._samplers: list[Sampler] = []

    # What the link uses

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
            )

        with self._lock:
            if self.model not in (None, model):
                raise UnsupportedError(
                    f"This simulator is a {self.module().model.part_number} already. "
                    f"Make another simulated() for the {model.part_number}."
                )
            super().attach(model)
            if self._attached is not None:
                return
            wire = Wire(create, self.byte_time, self._answers, self._samplers)
            if self.bus is Bus.UART:
                self.baudrate = wire.format.baudrate
                self.byte_time = wire.byte_time = uart_byte_time(*wire.format)
            if not model.answers:
                self.replies = Replies.NONE
            self._attached = wire

    def expect(self, address: int, place: tuple[int, int] | None = None) -> None:
        with self._settled() as wire:
            if integer("address", address, 0, 0x3F) and self.module().model.family is Family.SIGN:
                wire.add_module(address, place)

    def write(self, data: bytes) -> None:
        if self._wire.modules[0].hardware.stretches_clock:
            for byte in data:
                self._await_room()
                self._write(bytes([byte]))
        else:
            self._write(data)

    def _await_room(self) -> None:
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
                wire, now = self._catch_up(), self.clock.now()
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
            return self.has_busy and self._catch_up().modules[0].busy(self.clock.now())

    def irq(self) -> bool:
        with self._lock:
            return self.has_irq and self._catch_up().modules[0].irq(self.clock.now())

    def pulse_reset(self) -> None:
        with self._lock:
            for module in self._catch_up().modules if self.has_reset else ():
                module.hardware_reset(self.clock.now())

    # What there is to see

    @property
    def model(self) -> Model | None:
        """None until a device has been made."""
        return None if self._attached is None else self._attached.modules[0].model

    def module(self, address: int | None = None) -> Module:
        """The module itself or, of several on a line, the one with this address."""
        with self._settled() as wire:
            return wire.module(address)

    def snapshot(self) -> Glass:
        """The glass at this moment of the clock, without waiting for bytes still on their way."""
        with self._lock:
            now = self.clock.now()
            self._wire.run_until(now)
            return self._wire.glass(now)

    @property
    def image(self) -> Image.Image:
        """The glass in mode "1". It is dark while the power is off or the brightness is 0."""
        with self._settled():
            return self.snapshot().image

    @property
    def brightness(self) -> int:
        """From 0 to 7."""
        with self._settled():
            return self.snapshot().brightness

    @property
    def received(self) -> bytes:
        """Every byte as the host sent it, before any fault."""
        with self._lock:
            return bytes(self._received)

    @property
    def elapsed(self) -> float:
        """Seconds on the clock, up to the end of the last byte on the wire."""
        last_byte = self._attached.free_at if self._attached else 0
        return max(self.clock.now(), last_byte) - self._epoch

    @property
    def overruns(self) -> int:
        """How many bytes were dropped because they came early or found the buffer full."""
        with self._settled() as wire:
            return sum(module.overruns for module in wire.modules)

    @property
    def undefined(self) -> list[str]:
        """What was asked of the module that the datasheets leave undefined. Clear it at will."""
        with self._settled() as wire:
            return wire.undefined

    @property
    def eeprom_writes(self) -> int:
        """How many commands have written to the EEPROM."""
        with self._settled() as wire:
            return sum(module.eeprom_writes for module in wire.modules)

    @property
    def outputs(self) -> int:
        """The levels of the port's output lines."""
        with self._settled() as wire:
            return wire.modules[0].outputs(self.clock.now())

    def render(self, scale: int | None = None) -> Image.Image:
        """The glass as a VFD looks, with ``scale`` pixels from dot to dot."""
        from luma_noritake.simulator.render import render

        with self._settled() as wire:
            glass = self.snapshot()
        return render(glass, wire.modules[0].model, scale)

    def save(self, path: str | os.PathLike[str], scale: int | None = None) -> None:
        """Write ``render`` to a PNG file."""
        from luma_noritake.simulator.recorder import writing

        picture = self.render(scale)
        with writing(path, (".png",)) as file:
            picture.save(file, "PNG")

    @contextmanager
    def recording(
        self, path: str | os.PathLike[str], *, fps: float = 25, scale: int | None = None
    ) -> Iterator[None]:
        """Film the glass into a GIF while the block runs, or keep its last picture as a PNG."""
        from luma_noritake.simulator.recorder import Recorder

        recorder = Recorder(path, fps, scale)
        with self._lock:
            if self._attached:
                self._catch_up()
            recorder.due = self.clock.now()
            self._samplers.append(recorder)
        try:
            yield
        finally:
            if self._attached:
                with self._settled() as wire:
                    self._samplers.remove(recorder)
                    last = self.snapshot()
                recorder.save(last, wire.modules[0].model)
            else:
                self._samplers.remove(recorder)

    # What there is to do

    def advance(self, seconds: float) -> None:
        """Let time pass, counted from the end of the last byte on the wire."""
        self.clock.sleep_until(self._epoch + self.elapsed + number("seconds", seconds, 0))

    def press(self, code: int, hold: float = 0.1) -> None:
        """Press the key with this raw code. Presses queue, 0.1 s apart."""
        code, hold = integer("code", code, 1, 0xFF), number("hold", hold, 0)
        with self._lock:
            self._catch_up().modules[0].press(code, self._epoch + self.elapsed, hold)

    def set_inputs(self, levels: int) -> None:
        """Drive the port's input lines, PA0 in bit 0."""
        levels = integer("levels", levels, 0, 0xFF)
        with self._settled() as wire:
            wire.modules[0].set_inputs(levels, self.clock.now())

    def lose_byte(self, after: int = 0, *, reply: bool = False) -> None:
        """Lose one byte on its way to the module, or from it, once ``after`` more have passed."""
        with self._lock:
            self._wire.faults(reply, self.clock.now()).lose(integer("after", after, 0, _FAR))

    def flip_bit(self, bit: int, after: int = 0, *, reply: bool = False) -> None:
        """Flip a bit, 0 to 7, of one byte, which is chosen as for ``lose_byte``."""
        bit, after = integer("bit", bit, 0, 7), integer("after", after, 0, _FAR)
        with self._lock:
            self._wire.faults(reply, self.clock.now()).flip(bit, after)

    def power_cycle(self, after: int = 0) -> None:
        """Cut the power for an instant, once ``after`` more bytes have been sent."""
        if integer("after", after, 0, _FAR):
            with self._lock:
                self._wire.cycle_power_after(after)
            return
        with self._settled() as wire:
            for module in wire.modules:
                module.power_cycle(self.clock.now())

    def stick(self, stuck: bool = True) -> None:
        """Hang the module, so that it stays busy and drops every byte, or release it."""
        with self._settled() as wire:
            for module in wire.modules:
                module.stick(stuck)

    @property
    def _wire(self) -> Wire:
        if self._attached is None:
            raise ArgumentError(
                "This simulator has no model yet. Give it to a device first: gu128x64d(simulator)."
            )
        return self._attached

    def _catch_up(self) -> Wire:
        wire = self._wire
        wire.run_until(self.clock.now())
        return wire

    def _send(self, data: bytes) -> Wire:
        wire = self._catch_up()
        wire.send(data, self.clock.now())
        if self._record:
            self._received += data
        return wire

    @contextmanager
    def _settled(self) -> Iterator[Wire]:
        sent = self._wire.outbound.count
        while True:
            with self._lock:
                wire = self._catch_up()
                if (moment := wire.settles_at) is None:
                    yield wire
                    return
                if wire.outbound.count != sent:
                    # Keep a busy writer out, or the wait might never end.
                    self.clock.sleep_until(moment)
                    continue
            self.clock.sleep_until(moment)

    def _poll(self) -> int:
        self.clock.sleep_until(self.clock.now() + self.byte_time)
        with self._lock:
            return (self._catch_up().collect(self.clock.now(), 1) or b"\xff")[0]
