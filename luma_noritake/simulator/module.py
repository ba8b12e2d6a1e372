"""A simulated module's timing: when a byte is run, buffered or lost, and when replies leave."""

import heapq
import itertools
import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from PIL import Image

from luma_noritake.interface.base import uart_byte_time
from luma_noritake.models import Bus, Model
from luma_noritake.simulator.firmware.base import Board, Firmware
from luma_noritake.simulator.firmware.eeprom import Eeprom, SerialSettings
from luma_noritake.simulator.firmware.hardware import REVERSED_BITS, hardware
from luma_noritake.simulator.firmware.port import Port
from luma_noritake.simulator.firmware.ram import Glass
from luma_noritake.simulator.wire.buffers import Outbox, PacketReader
from luma_noritake.simulator.wire.quirks import timing_with
from luma_noritake.simulator.wire.uart import LineFormat

#: Seconds by which two times may differ and still be the same, since floats are rounded.
TOLERANCE = 1e-9
#: Seconds from the release of a key to the next queued press.
_KEY_GAP = 0.1
#: On SPI a byte's first clock must come this long after the busy time has ended.
_SPI_REST = 10e-6
#: The latest that the datasheet allows the pulse on /IRQ to come.
_IRQ_DELAY = 15e-3
#: The most entries that ``Module.undefined`` keeps.
_MOST_REPORTS = 1000
#: How many reply bytes a GU-3000 can store while it waits for DSR. No source gives the number.
_SEND_BUFFER = 128


class Module:
    """One simulated module, made by ``create_module``. It starts booted and ready.

    A module has no clock of its own. You pass the time of each call in seconds, from any clock that
    does not run backwards. Only one thread at a time may use a module.
    """

    def __init__(
        self,
        model: Model,
        bus: Bus,
        eeprom: Eeprom,
        *,
        firmware: int,
        address: int,
        quirks: frozenset[str] = frozenset(),
    ) -> None:
        self.model, self.bus, self.eeprom = model, bus, eeprom
        self.address, self._quirks = address, quirks
        #: How many bytes were dropped because they came too early or found the buffer full.
        self.overruns = 0
        #: A note for each request whose result the datasheets do not define. Only the first 1000
        #: are kept.
        self.undefined: list[str] = []
        #: If true, bytes that come too early are queued instead of dropped. This is for links whose
        #: true timing is not known, such as a pseudo-terminal.
        self.lenient = False
        #: How many early bytes ``lenient`` may queue on top of a full buffer.
        self.most_early_bytes = math.inf
        #: Whether the host drives the DSR input. Without DSR a GU-3000 stores its replies, and
        #: hangs when it has no more room for them.
        self.dsr = True
        #: Multiplies every busy time, for a module that is slower or quicker than its datasheet.
        self.slowness = 1.0
        #: Called with each byte that the module runs, and with the command's name if the byte ends
        #: a command, or else None.
        self.observer: Callable[[int, str | None], None] | None = None
        #: The latest time that any call has passed to the module.
        self.now = 0.0
        self._port = Port(eeprom, quirks)
        self._board = Board(
            replace(model, timing=timing_with(model, quirks)),
            eeprom,
            self._port,
            self._reply,
            self._report,
            firmware,
            address=lambda: self.address,
            set_format=self._set_format,
            restart=lambda: self._schedule(self.now, self._restart),
            quirks=quirks,
        )
        self._stuck = False
        self._buffer: deque[int] = deque()
        self._outbox = Outbox()
        #: A heap of (time, serial number, action). The number keeps simultaneous events in order.
        self._events: list[tuple[float, int, Callable[[], None]]] = []
        self._event_numbers = itertools.count()
        self._next_press_at = -math.inf
        self._pulses = self._pulses_seen = 0
        self._power_up(-math.inf)
        self._booting = False

    # The bus

    def receive(self, byte: int, at: float, started: float | None = None) -> None:
        """Receive one byte from the host. It is run, buffered or dropped, depending on its time.

        :param byte: From 0 to 255.
        :param at: When the byte finishes arriving, in seconds.
        :param started: When the byte's first clock pulse came. On SPI, a module without a buffer
            drops the byte unless it was ready by then. None skips that check.
        """
        if self._buffer or self._events or self._firmware.playing or self._booting:
            self.run_until(at)
        elif at > self.now:
            self.now = at
        if self._hung or (self._booting and not self.lenient):
            self.overruns += 1
        elif started is not None and self._clocked_too_soon(started):
            self._overrun()
        elif self._packets is None:
            self._accept(byte)
        elif (data := self._packets.take(byte)) is not None:
            # The module answers a good packet with P and a bad packet with E.
            self._reply(b"P" if data else b"E", self.now)
            for each in data:
                self._accept(each)

    def receive_malformed(self, byte: int, at: float) -> None:
        """Receive a byte that has a framing or parity error.

        :param byte: From 0 to 255.
        :param at: When the byte finishes arriving, in seconds.
        """
        self.run_until(at)
        self._firmware.note_bad_byte(self.now)
        self.receive(byte, at)

    def take_output(self, at: float, limit: float = math.inf) -> bytes:
        """Remove and return the reply bytes that the module has sent by the time ``at``.

        On a UART, a byte counts as sent once it has crossed the wire.

        :param at: The time, in seconds.
        :param limit: The most bytes to take.
        """
        self.run_until(at)
        return self._outbox.take(at + TOLERANCE, limit)

    def exchange(self, byte: int, at: float, started: float | None = None) -> int:
        """Clock one byte each way on SPI.

        :param byte: The host's byte, with the first bit on the wire in bit 7.
        :param at: When the byte's last clock pulse comes, in seconds.
        :param started: When the byte's first clock pulse came, as for ``receive``.
        :returns: The module's byte, or 0 if it has none to send.
        """
        reply = self.take_output(at, 1) or b"\x00"
        self.receive(REVERSED_BITS[byte] if self.hardware.lsb_first else byte, at, started)
        return reply[0]

    def read_byte(self, at: float) -> int:
        """Read one byte on I2C. The result is FFH if the module has nothing to send.

        :param at: The time, in seconds.
        """
        return (self.take_output(at, 1) or b"\xff")[0]

    # The other pins

    def busy(self, at: float) -> bool:
        """Whether the busy line shows busy. The line reacts as late as the datasheet allows.

        The line stays busy until the buffer is empty and the last command or macro has run.

        :param at: The time, in seconds.
        """
        self.run_until(at)
        busy = self._hung or self._busy_from - TOLERANCE <= at < self.ready_at - TOLERANCE
        return busy != ("inverted-busy" in self._quirks)

    def irq(self, at: float) -> bool:
        """Whether a pulse has come on /IRQ since the last call.

        :param at: The time, in seconds.
        """
        pulses = self.irq_pulses(at)
        seen, self._pulses_seen = self._pulses_seen, pulses
        return pulses > seen

    def irq_pulses(self, at: float) -> int:
        """How many pulses have come on /IRQ: one for each key or change of an input.

        :param at: The time, in seconds.
        """
        self.run_until(at)
        return self._pulses

    def power_cycle(self, at: float) -> None:
        """Switch the module off and on. It loses everything but its EEPROM, and boots.

        :param at: The time, in seconds.
        """
        self.run_until(at)
        self._restart()

    #: Pulse /RES at the time ``at``, in seconds. The effect is the same as a power cycle's.
    hardware_reset = power_cycle

    def stick(self, stuck: bool = True) -> None:
        """Make the module hang, so that the busy line stays busy and every byte is dropped.

        :param stuck: Pass False to end the hang.
        """
        self._stuck = stuck
        self._hung = stuck or self._replies_held > _SEND_BUFFER

    def press(self, code: int, at: float, hold: float = 0.1) -> None:
        """Press a key and release it. If earlier presses have not finished, this one follows them.

        :param code: The key's raw code, from 1 to 255.
        :param at: The time, in seconds.
        :param hold: How long the key stays down, in seconds.
        """
        at = max(at, self._next_press_at)
        self._schedule(at, lambda: self._announce(self._port.hold(code)))
        self._schedule(at + hold, lambda: self._announce(self._port.hold(0)))
        self._next_press_at = at + hold + _KEY_GAP

    def set_inputs(self, levels: int, at: float) -> None:
        """Drive the port's input lines from outside.

        :param levels: From 0 to 255, with PA0 in bit 0.
        :param at: The time, in seconds.
        """
        self._schedule(at, lambda: self._announce(self._port.drive(levels)))

    def outputs(self, at: float) -> int:
        """The levels of the port's output lines, with PA0 in bit 0.

        :param at: The time, in seconds.
        """
        self.run_until(at)
        return self._port.outputs

    # The glass

    def glass(self, at: float | None = None) -> Glass:
        """Return the picture and the brightness of the display.

        :param at: The time, in seconds. The default is ``now``.
        """
        self.run_until(self.now if at is None else at)
        brightness = self._firmware.brightness(self.now)
        lit = brightness and self._firmware.powered
        image = self._firmware.picture(self.now) if lit else Image.new("1", self.model.size)
        return Glass(image, brightness, self._firmware.brightest)

    def image(self, at: float | None = None) -> Image.Image:
        """Return the picture on the display, as an image in mode "1".

        :param at: The time, in seconds. The default is ``now``.
        """
        return self.glass(at).image

    @property
    def eeprom_writes(self) -> int:
        """How many commands have written EEPROM or flash, or changed a GU-3000's baud rate."""
        return self.eeprom.writes

    # Time

    @property
    def backlog(self) -> int:
        """How many received bytes are waiting to be run."""
        return len(self._buffer)

    @property
    def holds_clock(self) -> bool:
        """Whether the module holds the I2C clock low, to make the host wait for buffer space."""
        hardware = self.hardware
        return hardware.stretches_clock and len(self._buffer) >= hardware.buffer

    @property
    def settled(self) -> bool:
        """Whether the module has run every byte it received. A looping macro counts as finished."""
        firmware = self._firmware
        return firmware.looping or not (self._buffer or firmware.playing or self._booting)

    @property
    def next_work(self) -> float:
        """When the module next runs a byte or handles an event such as a key, or else infinity."""
        working = self._buffer or self._firmware.playing or self._booting
        next_byte = self.ready_at if working else math.inf
        return min(next_byte, self._events[0][0]) if self._events else next_byte

    @property
    def next_reply(self) -> float:
        """When the next reply byte will have been sent, or infinity if there is none."""
        return self._outbox.next_at

    @property
    def moves(self) -> bool:
        """Whether the picture or the brightness may change even if no more bytes arrive."""
        return self.next_work < math.inf or self._firmware.moves(self.now)

    def run_until(self, at: float) -> None:
        """Let time pass, and run the buffered bytes, macros and key presses that fall due.

        :param at: The time, in seconds.
        """
        while (moment := self.next_work) <= at + TOLERANCE:
            if moment > self.now:
                self.now = moment
            firmware = self._firmware
            if self._events and self._events[0][0] == moment:
                heapq.heappop(self._events)[2]()
            elif self._booting:
                self._booting, firmware.now = False, moment
                firmware.boot()
            elif firmware.playing:
                self.ready_at = moment + firmware.play(moment) * self.slowness
            else:
                self._run(self._buffer.popleft(), moment)
        if at > self.now:
            self.now = at

    def _restart(self) -> None:
        timing = self._board.model.timing
        boot_time = timing.boot + timing.boot_per_macro_byte * self.eeprom.macro_bytes
        self._power_up(self.now + boot_time * self.slowness)

    def _power_up(self, ready: float) -> None:
        """Reset everything to its power-on state. Booting ends at the time ``ready``."""
        #: The serial settings in effect.
        self.settings: SerialSettings = self.eeprom.serial
        self.hardware = hardware(self.model, self.bus, self.eeprom)
        if "small-buffer" in self._quirks:
            self.hardware = self.hardware._replace(buffer=self.hardware.buffer // 2)
        self._port.power_up()
        self._firmware: Firmware = self.hardware.firmware(self._board)
        self._packets = PacketReader() if self.hardware.reads_packets else None
        self._buffer.clear()
        self._replies_held, self._hung = 0, self._stuck
        # Unsent replies are lost. On a UART, those that were sent have already reached the host.
        self._outbox.drop_after(self.now + TOLERANCE if self.bus is Bus.UART else -math.inf)
        #: When the module will be ready for its next byte.
        self.ready_at = ready
        self._booting = True
        self._busy_from = -math.inf

    def _set_format(self, line: LineFormat) -> None:
        self.settings = replace(self.settings, baudrate=line.baudrate, parity=line.parity)

    def _accept(self, byte: int) -> None:
        """Pass a byte to the firmware if that can take it now, or else buffer or drop the byte."""
        firmware, now = self._firmware, self.now
        may_wait = self.lenient and not firmware.looping
        if firmware.playing and not may_wait and firmware.feed_during_macro(byte, now):
            if self.observer:
                self.observer(byte, "heard during a macro")
            if not firmware.playing:
                self.ready_at = now
        elif now + TOLERANCE >= self.ready_at and not (self._buffer or firmware.playing):
            self._busy_from = now + self.hardware.busy_lag
            self._run(byte, now)
        elif len(self._buffer) < self.hardware.buffer + (self.most_early_bytes if may_wait else 0):
            self._buffer.append(byte)
        else:
            self._overrun()

    def _clocked_too_soon(self, started: float) -> bool:
        early = started + TOLERANCE < self.ready_at + _SPI_REST
        return early and self.bus is Bus.SPI and not self.hardware.buffer and not self.lenient

    def _overrun(self) -> None:
        self.overruns += 1
        self._firmware.note_bad_byte(self.now)

    def _run(self, byte: int, at: float) -> None:
        firmware = self._firmware
        busy = firmware.feed(byte, at) * self.slowness
        if self.observer:
            self.observer(byte, None if firmware.in_mid_command else firmware.command_name)
        # A byte that starts a macro has no busy time of its own: only the macro's bytes count.
        self.ready_at = at if firmware.playing else at + busy

    def _schedule(self, at: float, action: Callable[[], None]) -> None:
        heapq.heappush(self._events, (at, next(self._event_numbers), action))

    def _announce(self, port_has_changed: bool) -> None:
        """Tell the host of a key or an input change: by /IRQ, and by a reply if auto-send is on."""
        if not port_has_changed or self._booting:
            return
        self._schedule(self.now + _IRQ_DELAY, self._pulse_irq)
        if self.settings.auto_send and self.bus is Bus.UART:
            tag = b"I" if self.settings.buffered else b""
            self._reply(tag + bytes([self._port.state]), self.now)

    def _pulse_irq(self) -> None:
        self._pulses += "no-irq" not in self._quirks

    def _reply(self, data: bytes, at: float) -> None:
        settings, on_uart = self.settings, self.bus is Bus.UART
        byte_time = uart_byte_time(settings.baudrate, settings.parity) if on_uart else 0
        if self.model.replies_need_dsr and not self.dsr:
            self._replies_held += len(data)
            self._hung |= self._replies_held > _SEND_BUFFER
        elif "mute" not in self._quirks:
            self._outbox.add(data, at, byte_time)

    def _report(self, what: str) -> None:
        if len(self.undefined) < _MOST_REPORTS:
            self.undefined.append(what)
