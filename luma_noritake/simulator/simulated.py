"""The simulator as a program or a test sees it: what there is to look at, and to do to it."""

import io
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from PIL import Image

from luma_noritake.simulator.firmware.ram import Glass
from luma_noritake.simulator.module import Module
from luma_noritake.simulator.wire.bus import SimulatedBus
from luma_noritake.simulator.wire.wire import Wire
from luma_noritake.support.arguments import integer, number

_MOST_BYTES_AHEAD = 2**62


class simulated(SimulatedBus):
    """An interface with a module in software, which takes its model from the device it is given to.

    It keeps the datasheets' busy times, drops bytes that come early and notes what the datasheets
    leave undefined. Looking at it first lets the clock run until all that was drawn has been sent
    and executed, also in background mode. Any thread may use it, also after ``cleanup``. Until a
    device has been made, looking at it or acting on it raises ``ArgumentError``. In Jupyter it
    shows itself as a picture.

    :param bus: ``"uart"``, ``"spi"``, ``"i2c"`` or ``"parallel"``.
    :param baudrate: The UART's rate. None takes the one that the model is shipped with.
    :param parity: The UART's parity: ``"none"``, ``"even"`` or ``"odd"``.
    :param bus_speed_hz: The clock of the buses other than the UART.
    :param buffered: Whether the receive buffer that an owner may switch on is on.
    :param packets: Whether the module is in packet mode.
    :param auto_send: Whether the module sends keys and changes of its inputs unasked.
    :param firmware: Its version. Before 3, most K6xx parts lack graphic area write.
    :param key_scanning: Whether the module's I/O port starts as a key matrix.
    :param answers: False leaves the line from the module to the host unconnected, and a
        3900B's DSR too.
    :param busy: Whether the busy line is wired.
    :param irq: Whether /IRQ is wired.
    :param reset: Whether /RES is wired.
    :param realtime: Take as long as hardware would, instead of running on a virtual clock.
    :param record: Whether to keep ``received``. Turn it off for long runs.
    :param quirks: Names of the driver's assumptions to break, such as ``"half-speed"``. The manual
        lists them under Quirks.
    :raises ArgumentError: An argument is out of its range.
    """

    # What there is to see

    def module(self, address: int | None = None) -> Module:
        """The simulated module, with its ``eeprom``, its ``settings`` and its own ``image()``.

        :param address: Of several signs on a line, the one that is wanted. None gives the first.
        :raises ArgumentError: No module has that address.
        """
        with self._up_to_date() as wire:
            return wire.module(address)

    def snapshot(self) -> Glass:
        """The glass at this moment of the clock, without waiting for bytes still on their way."""
        with self._locked():
            return self._catch_up().glass(self._caught_up_to)

    @property
    def image(self) -> Image.Image:
        """The glass in mode "1". It is dark while the power is off or the brightness is 0."""
        with self._up_to_date():
            return self.snapshot().image

    @property
    def brightness(self) -> int:
        """The module's level: 0 to 7, or 0 to 8 on the GU-7000 and GU-3000."""
        with self._up_to_date():
            return self.snapshot().brightness

    @property
    def received(self) -> bytes:
        """Every byte as the host sent it, before any fault."""
        with self._locked():
            return bytes(self._received)

    @property
    def elapsed(self) -> float:
        """Seconds on the clock, up to the end of the last byte on the wire."""
        last_byte = self._attached.free_at if self._attached else 0
        return max(self.clock.now(), last_byte) - self._epoch

    @property
    def overruns(self) -> int:
        """How many bytes were dropped because they came early or found the buffer full."""
        with self._up_to_date() as wire:
            return sum(module.overruns for module in wire.modules)

    @property
    def undefined(self) -> list[str]:
        """What was asked of the module that the datasheets leave undefined. Clear it at will."""
        with self._up_to_date() as wire:
            return wire.undefined

    @property
    def eeprom_writes(self) -> int:
        """How many commands have written EEPROM or flash, or changed a GU-3000's baud rate."""
        with self._up_to_date() as wire:
            return sum(module.eeprom_writes for module in wire.modules)

    @property
    def outputs(self) -> int:
        """The levels of the port's output lines."""
        with self._up_to_date() as wire:
            return wire.modules[0].outputs(self.clock.now())

    def render(self, scale: int | None = None) -> Image.Image:
        """Draw the glass as a VFD looks.

        :param scale: Pixels from dot to dot, 1 to 32. None suits a web page.
        :returns: An RGB picture.
        :raises ArgumentError: The scale is out of its range.
        """
        from luma_noritake.simulator.views.render import render

        with self._up_to_date() as wire:
            glass = self.snapshot()
        return render(glass, wire.modules[0].model, scale)

    def save(self, path: str | os.PathLike[str], scale: int | None = None) -> None:
        """Write the glass to a file, as a VFD looks.

        :param path: A name that ends in ``.png``.
        :param scale: Pixels from dot to dot, 1 to 32. None suits a web page.
        :raises ArgumentError: The file cannot be written, or the scale is out of its range.
        """
        from luma_noritake.simulator.views.recorder import writing

        picture = self.render(scale)
        with writing(path, (".png",)) as file:
            picture.save(file, "PNG")

    @contextmanager
    def recording(
        self, path: str | os.PathLike[str], *, fps: float = 25, scale: int | None = None
    ) -> Iterator[None]:
        """Film the glass while a ``with`` block runs, and write the file when it ends.

        :param path: A name that ends in ``.gif``, or in ``.png`` for only the last picture.
        :param fps: Frames for each second of the simulator's clock, 0.1 to 50.
        :param scale: Pixels from dot to dot, 1 to 32. None suits a web page.
        :raises ArgumentError: The file cannot be written, or a number is out of its range.
        """
        from luma_noritake.simulator.views.recorder import Recorder

        recorder = Recorder(path, fps, scale)
        with self._locked():
            if self._attached:
                self._catch_up()
            recorder.due = self.clock.now()
            self._samplers.append(recorder)
        try:
            yield
        finally:
            if self._attached:
                with self._up_to_date() as wire:
                    self._samplers.remove(recorder)
                    last = self.snapshot()
                recorder.save(last, wire.modules[0].model)
            else:
                self._samplers.remove(recorder)

    def _repr_png_(self) -> bytes | None:
        """The picture that Jupyter shows for a simulator."""
        if self.model is None:
            return None
        file = io.BytesIO()
        self.render().save(file, "PNG")
        return file.getvalue()

    def _up_to_date(self) -> AbstractContextManager[Wire]:
        """As ``_settled``, once the frames that are queued in background mode have been written."""
        self._await_queued_frames()
        return self._settled()

    # What there is to do

    def advance(self, seconds: float) -> None:
        """Let time pass on the simulator's clock.

        :param seconds: How long, counted from the end of the last byte on the wire.
        :raises ArgumentError: It is negative.
        """
        self._await_queued_frames()
        self._let_clock_run(self._epoch + self.elapsed + number("seconds", seconds, 0))

    def press(self, code: int, hold: float = 0.1) -> None:
        """Press a key and release it. Presses queue, 0.1 s apart.

        :param code: The key's raw code, which may be any from 1 to 255.
        :param hold: Seconds for which it stays down.
        :raises ArgumentError: An argument is out of its range.
        """
        code, hold = integer("code", code, 1, 0xFF), number("hold", hold, 0)
        with self._locked():
            self._catch_up().modules[0].press(code, self._epoch + self.elapsed, hold)

    def set_inputs(self, levels: int) -> None:
        """Drive the input lines of the module's port from outside.

        :param levels: From 0 to 255, with PA0 in bit 0.
        :raises ArgumentError: It is out of its range.
        """
        levels = integer("levels", levels, 0, 0xFF)
        with self._settled() as wire:
            wire.modules[0].set_inputs(levels, self.clock.now())

    def lose_byte(self, after: int = 0, *, reply: bool = False) -> None:
        """Lose one byte on the wire.

        :param after: How many bytes pass unharmed first.
        :param reply: Strike the module's bytes instead of the host's.
        :raises ArgumentError: ``after`` is negative.
        """
        with self._locked():
            self._wire.faults(reply, self.clock.now()).lose(
                integer("after", after, 0, _MOST_BYTES_AHEAD)
            )

    def flip_bit(self, bit: int, after: int = 0, *, reply: bool = False) -> None:
        """Flip one bit of one byte on the wire.

        :param bit: From 0, the lowest, to 7.
        :param after: How many bytes pass unharmed first.
        :param reply: Strike the module's bytes instead of the host's.
        :raises ArgumentError: An argument is out of its range.
        """
        bit, after = integer("bit", bit, 0, 7), integer("after", after, 0, _MOST_BYTES_AHEAD)
        with self._locked():
            self._wire.faults(reply, self.clock.now()).flip(bit, after)

    def power_cycle(self, after: int = 0) -> None:
        """Cut the power for an instant. The module loses all but its EEPROM, and boots.

        :param after: How many more bytes the host sends first.
        :raises ArgumentError: ``after`` is negative.
        """
        if integer("after", after, 0, _MOST_BYTES_AHEAD):
            with self._locked():
                self._wire.cycle_power_after(after)
            return
        with self._settled() as wire:
            for module in wire.modules:
                module.power_cycle(self.clock.now())

    def stick(self, stuck: bool = True) -> None:
        """Hang the module, so that it stays busy and drops every byte.

        :param stuck: False lets it go on.
        """
        with self._settled() as wire:
            for module in wire.modules:
                module.stick(stuck)
