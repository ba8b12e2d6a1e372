"""Sends commands over one bus to one module, or to several that share a line."""

import logging
import os
from collections.abc import Sequence
from typing import cast

from luma_noritake.driver.link.pacer import Pacer
from luma_noritake.driver.protocol.command import Command, escaped
from luma_noritake.errors import UnsupportedError, log
from luma_noritake.interface.base import Interface, uart_byte_time
from luma_noritake.models import Model

#: How long to wait for a reply. A USB adapter takes 16 ms, and a loaded host may take far more.
REPLY_SECONDS = 0.25


class Link:
    def __init__(
        self, interface: Interface, model: Model, trace: str | os.PathLike[str] | None = None
    ) -> None:
        """Make a link over an interface whose ``attach`` has been called.

        From then on use ``self.interface``, which also writes the trace file if there is one.
        """
        if trace is not None:
            from luma_noritake.driver.link.tracing import TracingInterface

            interface = cast(Interface, TracingInterface(interface, model, trace))
        self.interface = interface
        self.clock = interface.clock
        self.pacer = Pacer(interface, model)
        #: Whether the module takes 60H for a hex prefix, so that each 60H must be sent twice.
        self.hex_mode = False
        #: How many packets have been sent again.
        self.resends = 0
        self._byte_busy = model.timing.byte
        # Usually the module's answers show whether its buffer is on. Over a network, trust the
        # user's ``buffered=True`` from the start, or start-up alone would take seconds.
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
            commands = [escaped(command, self._byte_busy) for command in commands]
        self._write(commands)

    def _write(self, commands: Sequence[Command]) -> None:
        data = b"".join([command.data for command in commands])
        if self.interface.paced:
            self.pacer.send(data, [run for command in commands for run in command.busy])
        else:
            self.interface.write(data)
            self.pacer.written += len(data)

    def _require_no_gaps_in_pictures(self, model: Model) -> None:
        """Refuse a baud rate at which each byte of a picture needs a gap after it.

        A network cannot keep short gaps, and with long ones a frame would take 20 s.
        """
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
