"""The wire between a host and its modules.

No thread runs the modules. Bytes wait here with their arrival times, and are delivered with those
times when the simulator is next read or written, so every observer sees true timing. The caller
must hold the simulator's lock.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from PIL import Image

from luma_noritake.errors import ArgumentError
from luma_noritake.interface.base import uart_byte_time
from luma_noritake.models import Bus
from luma_noritake.simulator.firmware.hardware import REVERSED_BITS
from luma_noritake.simulator.firmware.ram import Glass
from luma_noritake.simulator.module import TOLERANCE, Module
from luma_noritake.simulator.wire.uart import LineFormat, resample
from luma_noritake.support.arguments import Point

# An item on the wire is a plain byte (below 100H), a byte with the flag _MALFORMED, a power cycle,
# or the place of a lost byte.
_MALFORMED, _POWER_CYCLE, _LOST = 0x100, 0x200, 0x300
_MOST_UNREAD = 4096


class Sampler(Protocol):
    """Something that is shown the display at regular times, such as a recorder."""

    #: When the next sample is due.
    due: float

    def sample(self, glass: Glass, still_until: float) -> None:
        """Record ``glass``, which is unchanged from ``due`` to ``still_until``.

        The sampler must then move ``due`` past ``still_until``.
        """


class Faults:
    """The bytes that are to be lost or flipped in one direction of the wire."""

    def __init__(self) -> None:
        #: How many bytes have passed.
        self.count = 0
        self._lost: set[int] = set()
        self._flipped: dict[int, int] = {}

    def lose(self, after: int) -> None:
        self._lost.add(self.count + after)

    def flip(self, bit: int, after: int) -> None:
        place = self.count + after
        self._flipped[place] = self._flipped.get(place, 0) ^ 1 << bit

    def apply(self, data: bytes) -> list[int | None]:
        """Return the bytes as they arrive, with None in place of each lost byte."""
        first = self.count
        self.count += len(data)
        result: list[int | None] = list(data)
        if self._lost or self._flipped:
            for place, byte in enumerate(data, first):
                flipped = byte ^ self._flipped.pop(place, 0)
                result[place - first] = None if place in self._lost else flipped
                self._lost.discard(place)
        return result


class Wire:
    def __init__(
        self,
        create: Callable[[int], Module],
        byte_time: float,
        answers: bool,
        samplers: list[Sampler],
    ) -> None:
        """``create(address)`` makes a module. Replies reach the host only if ``answers``."""
        self._create, self._answers = create, answers
        first = create(0)
        first.dsr = answers
        self.modules = [first]
        self._is_spi, self._is_uart = first.bus is Bus.SPI, first.bus is Bus.UART
        #: The (column, row) of each sign in a grid, by address.
        self._places: dict[int, Point] = {}
        self.undefined = first.undefined
        #: The host's baud rate and parity, which do not follow a change of the module's settings.
        self.format = LineFormat(first.settings.baudrate, first.settings.parity)
        self.byte_time = byte_time
        #: When the last byte that was sent will have arrived.
        self.free_at = 0.0
        self.outbound, self.inbound = Faults(), Faults()
        self.samplers = samplers
        #: The power is cut when ``outbound.count`` reaches each of these numbers.
        self._power_cycles: set[int] = set()
        #: The items on their way to the modules, as (arrival time, item).
        self._travelling: deque[tuple[float, int]] = deque()
        #: Replies that have reached the host.
        self.unread: deque[int] = deque(maxlen=_MOST_UNREAD)

    def set_format(self, line: LineFormat) -> None:
        self.format, self.byte_time = line, uart_byte_time(*line)

    def add_module(self, address: int, place: Point | None) -> None:
        """Put a sign (a GU96x8M) with this address on the shared line.

        The first call gives the address to the module that already exists. Later calls add modules.
        """
        if not self.modules[0].address:
            self.modules[0].address = address
        elif all(module.address != address for module in self.modules):
            module = self._create(address)
            first, module.undefined = self.modules[0], self.undefined
            module.lenient, module.most_early_bytes = first.lenient, first.most_early_bytes
            self.modules = sorted([*self.modules, module], key=lambda each: each.address)
        if place is not None:
            self._places[address] = place

    def module(self, address: int | None) -> Module:
        for module in self.modules:
            if address in (None, module.address):
                return module
        known = ", ".join(str(module.address) for module in self.modules)
        raise ArgumentError(f"No simulated module has the address {address!r}. There are: {known}.")

    def send(self, data: bytes, now: float) -> None:
        """Put bytes on the wire, back to back behind those that are still on it."""
        start, step, first = max(now, self.free_at), self.byte_time, self.outbound.count
        self.free_at = start + len(data) * step
        module = self.modules[0]
        # The host uses the bit order in the ``Model``, and the simulated hardware has an order of
        # its own. If the two disagree, the module reads each byte reversed.
        if self._is_spi and module.model.spi_lsb_first != module.hardware.lsb_first:
            data = data.translate(REVERSED_BITS)
        noisy = self.outbound.apply(data)
        items = [(start + n * step, _LOST if b is None else b) for n, b in enumerate(noisy, 1)]
        if self.format != (theirs := self._module_format()):
            decoded = resample(
                bytes(byte for byte in noisy if byte is not None), self.format, theirs
            )
            items = [
                (min(start + each.at, self.free_at), each.byte | _MALFORMED * each.malformed)
                for each in decoded
            ]
        if self._power_cycles:
            due = {count for count in self._power_cycles if count <= self.outbound.count}
            self._power_cycles -= due
            items += [(start + (count - first) * step, _POWER_CYCLE) for count in due]
            items.sort(key=lambda item: item[0])
        self._travelling.extend(items)

    def cycle_power_after(self, count: int) -> None:
        self._power_cycles.add(self.outbound.count + count)

    def run_until(self, at: float) -> None:
        """Deliver the bytes that arrive by ``at``, pausing for each sample that falls due."""
        while self.samplers:
            sampler = min(self.samplers, key=lambda each: each.due)
            if sampler.due > at:
                break
            self._deliver(sampler.due)
            glass = self.glass(sampler.due)
            moves = any(module.moves for module in self.modules)
            next_byte = self._travelling[0][0] if self._travelling else at
            sampler.sample(glass, sampler.due if moves else min(next_byte - 2 * TOLERANCE, at))
        self._deliver(at)

    def faults(self, reply: bool, at: float) -> Faults:
        """Return the faults of the replies or of the host's bytes, with the count as of ``at``."""
        self.run_until(at)
        if reply and self._is_uart:
            self.unread.extend(self.collect(at))
        return self.inbound if reply else self.outbound

    def collect(self, at: float, limit: float = math.inf) -> bytes:
        """The replies that the module has sent by ``at``, as the host decodes them."""
        data = self.modules[0].take_output(at, limit)
        if not data or not self._answers:
            return b""
        data = bytes(byte for byte in self.inbound.apply(data) if byte is not None)
        if self.format != (theirs := self._module_format()):
            return bytes(each.byte for each in resample(data, theirs, self.format))
        return data

    @property
    def settles_at(self) -> float | None:
        """The next time to check whether all bytes have been run, or None if they have been."""
        if self._travelling:
            return self._travelling[-1][0]
        return min((each.next_work for each in self.modules if not each.settled), default=None)

    @property
    def next_change(self) -> float:
        """The earliest time at which a reply, or an event that may cause one, can happen."""
        module = self.modules[0]
        next_byte = self._travelling[0][0] if self._travelling else math.inf
        return min(next_byte, module.next_work, module.next_reply)

    def glass(self, at: float) -> Glass:
        """Join all modules into one picture. Those with no place in the grid go to its right."""
        views = [module.glass(at) for module in self.modules]
        if len(views) == 1 and not self._places:
            return views[0]
        spare = max((column for column, _ in self._places.values()), default=-1) + 1
        places = []
        for module in self.modules:
            places.append(self._places.get(module.address, (spare, 0)))
            spare += module.address not in self._places
        width, height = views[0].image.size
        columns, rows = (max(place[axis] for place in places) + 1 for axis in (0, 1))
        image = Image.new("1", (columns * width, rows * height))
        for view, (column, row) in zip(views, places, strict=True):
            image.paste(view.image, (column * width, row * height))
        return replace(views[0], image=image)

    def _module_format(self) -> LineFormat:
        settings = self.modules[0].settings
        return LineFormat(settings.baudrate, settings.parity) if self._is_uart else self.format

    def _deliver(self, until: float) -> None:
        travelling, modules, latest = self._travelling, self.modules, until + TOLERANCE
        clocked = self._is_spi
        while travelling and travelling[0][0] <= latest:
            at, item = travelling.popleft()
            if item == _LOST:
                # On SPI the host clocks a byte in even when the byte that it sent is lost.
                self.unread.extend(b"\x00" if clocked else b"")
                continue
            if clocked and item < _MALFORMED:
                self.unread.extend(self.collect(at, 1) or b"\x00")
            for module in modules:
                if item < _MALFORMED:
                    module.receive(item, at, at - self.byte_time if clocked else None)
                elif item == _POWER_CYCLE:
                    module.power_cycle(at)
                else:
                    module.receive_malformed(item & 0xFF, at)
        for module in modules:
            module.run_until(until)
