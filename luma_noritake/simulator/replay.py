"""Plays a trace file (recorded bytes: see ``interface/trace.py``) into a simulated module."""

import os
import re
from collections.abc import Callable

from luma_noritake.errors import ArgumentError
from luma_noritake.interface.trace import Kind, read_trace
from luma_noritake.models import Bus, Family, Model
from luma_noritake.simulator.create import create_module
from luma_noritake.simulator.simulated import simulated
from luma_noritake.simulator.views.listing import Listing

#: Longer pauses are cut to this many seconds, since a trace may span weeks.
_LONGEST_PAUSE = 5
#: The sequence that selects one sign (a GU96x8M) on a shared line: three 1EH, then its address.
_SIGN_ADDRESS = re.compile(b"\x1e\x1e\x1e([\x01-\x3f])")


class Replay(simulated):
    """A simulator with the settings that a trace file records, which can play that file.

    The whole file is read and checked when the object is made, before anything is played.
    """

    def __init__(
        self,
        path: str,
        find_model: Callable[[str], Model],
        *,
        firmware: int = 3,
        realtime: bool = False,
    ) -> None:
        self._path = name = os.path.expanduser(path)
        if os.path.exists(name) and not (os.path.isfile(name) or os.path.isdir(name)):
            raise ArgumentError(f"{name} is a pipe or a device. Save the trace to a file first.")
        header, events = read_trace(name)
        model, bus = find_model(header.part_number), header.bus or Bus.UART
        #: The addresses of the signs that the trace selects.
        self.addresses: set[int] = set()
        buffered, recent = header.buffered, b""
        for event in events:
            buffered |= event.kind is Kind.BUFFERED
            if event.kind is Kind.SENT and model.family is Family.SIGN:
                # Keep the last three bytes, since a sequence may span two events.
                recent = recent[-3:] + event.data
                self.addresses.update(map(ord, _SIGN_ADDRESS.findall(recent)))
        super().__init__(
            bus=bus,
            baudrate=header.baudrate,
            parity=header.parity,
            buffered=buffered and bool(model.optional_buffer),
            packets=header.packets,
            auto_send=header.auto_send,
            firmware=firmware,
            reset=model.has_reset_pin,
            realtime=realtime,
            record=False,
        )
        self.attach(model)
        self._wire.byte_time = min(header.byte_time, _LONGEST_PAUSE)
        # The simulated module is busy for as long as its datasheet says. The real one may have been
        # ready sooner, and a host that watched its busy line then sent sooner too. So queue the
        # bytes that come early, instead of dropping them.
        self._wire.modules[0].lenient = True
        self._decoder = create_module(model, bus, packets=header.packets, firmware=firmware)

    def play(self, write: Callable[[str], None]) -> None:
        """Send the trace's bytes at their times. ``write`` gets lines that name the commands."""
        listing, moment, last = Listing(self._decoder, write), self.clock.now(), 0.0
        for at, kind, data in read_trace(self._path).events:
            moment, last = moment + min(max(at - last, 0), _LONGEST_PAUSE), at
            self.clock.sleep_until(moment)
            if kind is Kind.SENT:
                self.write(data)
                listing.sent(at, data)
            elif kind is Kind.RESET:
                self.pulse_reset()
                listing.reset(at)
            elif kind is Kind.BUFFERED:
                listing.note(at, "(the buffer is on)")
            # On SPI a byte comes in for each that goes out, and most are an idle line's zeros.
            elif any(data) or self.bus is not Bus.SPI:
                listing.note(at, "(reply)", data)
        listing.finish()
