"""One wire to one module, or to several on a multi-drop line."""

import logging
import os
from collections.abc import Sequence
from typing import cast

from luma_noritake.errors import LinkTimeoutError, UnsupportedError, log
from luma_noritake.interface.base import Interface, uart_byte_time
from luma_noritake.link.pacer import OutOfStepError, Pacer
from luma_noritake.link.reply_reader import ReplyReader
from luma_noritake.models import Model
from luma_noritake.protocol import framing
from luma_noritake.protocol.command import Command

_TRIES, _SILENT_TRIES = 16, 4
#: Lets the rejections of a damaged packet's remains arrive before it is sent again.
_QUIET_SECONDS = 0.02


class Link:
    def __init__(
        self, interface: Interface, model: Model, trace: str | os.PathLike[str] | None = None
    ) -> None:
        """``interface`` is attached. Only what goes through ``self.interface`` is traced."""
        if trace is not None:
            from luma_noritake.link.tracing import TracingInterface

            interface = cast(Interface, TracingInterface(interface, model, trace))
        self.interface = interface
        self.clock = interface.clock
        self.pacer = Pacer(interface, model)
        self.reader = ReplyReader(interface, self.pacer, self._clock_out)
        self.hex_mode = False
        self.resends = 0
        #: What the module's checksum may be. There are several after a lost acknowledgement.
        self.sums = {0}
        self._byte_busy = model.timing.byte
        # Over a network, the start-up alone would take seconds without the buffer.
        if interface.packets or (interface.remote and interface.buffered):
            self.pacer.use_buffer()
        if interface.remote and not self.pacer.capacity:
            self._require_no_gaps_in_pictures(model)

    def send(self, commands: Sequence[Command]) -> None:
        if log.isEnabledFor(logging.DEBUG):
            for command in commands:
                more = "" if len(command.data) <= 12 else f" ... ({len(command.data)} bytes)"
                log.debug("%s: %s%s", command.name, command.data[:12].hex(" "), more)
        if self.hex_mode:
            commands = [framing.escaped(command, self._byte_busy) for command in commands]
        if self.interface.packets:
            for packet in framing.packets(commands):
                self._deliver(packet)
            return
        data = b"".join([command.data for command in commands])
        if self.interface.paced:
            self.pacer.send(data, [run for command in commands for run in command.busy])
            self.sums = self._sums_after(data)
        else:
            self.interface.write(data)
            self.pacer.written += len(data)

    def ask(self, request: Command, tag: int) -> int | None:
        return self.reader.ask(tag, lambda: self.send([request]))

    def end_packet(self) -> None:
        """Finish a packet that was cut short, and forget the module's complaint about it."""
        self._send_unframed(framing.PACKET_FILLER)
        self._await_quiet()

    def _require_no_gaps_in_pictures(self, model: Model) -> None:
        """A network spoils short gaps, and a long one after each byte takes 20 s a frame."""
        wait = model.timing.graphic + model.timing.scan
        if wait <= self.interface.byte_time:
            return
        self.interface.cleanup()
        parity = self.interface.parity
        rate = max(rate for rate in model.baudrates if wait <= uart_byte_time(rate, parity))
        buffer = "if its buffer is on, pass buffered=True; or " * bool(model.optional_buffer)
        raise UnsupportedError(
            f"At {self.interface.baudrate} baud the {model.part_number} needs a short gap after "
            f"each byte, which a network cannot keep. Set the module to {rate} baud; or {buffer}"
            "give the network's jitter in seconds as latency=."
        )

    def _sums_after(self, data: bytes) -> set[int]:
        added = sum(data)
        return {total + added & 0xFF for total in self.sums}

    def _clock_out(self) -> None:
        self._send_unframed(b"\x00")

    def _send_unframed(self, data: bytes) -> None:
        self.pacer.send(data, [(len(data), self._byte_busy)])

    def _await_quiet(self) -> None:
        self.pacer.await_wire()
        there_and_back = 2 * (self.interface.byte_time + self.interface.latency)
        self.clock.sleep_until(self.clock.now() + _QUIET_SECONDS + there_and_back)
        self.reader.empty()

    def _deliver(self, packet: framing.Packet) -> None:
        silences = 0
        for attempt in range(_TRIES):
            self.resends += attempt > 0
            answer = self._attempt(packet)
            if answer == framing.ACCEPTED:
                self.sums = self._sums_after(packet.payload)
                return
            silences = silences + 1 if answer is None else 0
            if silences == _SILENT_TRIES:
                break
            if answer is None:
                if not packet.repeatable:
                    raise OutOfStepError("The line is too noisy. Shorten or shield the cable.")
                self.sums |= self._sums_after(packet.payload)
        raise LinkTimeoutError(
            "The module accepts no packets. Check that packet mode is on in its menu, that its "
            "replies are wired to the host, and the baud rate."
        )

    def _attempt(self, packet: framing.Packet) -> int | None:
        self.reader.collect()
        self.pacer.send_packet(packet.frame, packet.busy)
        self.reader.discard_clocked()
        answer = self.reader.acknowledgement()
        if answer != framing.ACCEPTED:
            # The module may still be waiting for the rest of the packet.
            self._send_unframed(framing.PACKET_FILLER)
            answer = answer or self.reader.acknowledgement()
            self._await_quiet()
        return answer
