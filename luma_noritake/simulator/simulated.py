"""``simulated``: the calls with which a program or a test inspects and disturbs a simulator."""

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

#: The upper limit of the ``after`` arguments, which is far beyond any real use.
_MOST_BYTES_AHEAD = 2**62


class simulated(SimulatedBus):
    """A simulated display, which you pass to a device in place of a real interface.

    The simulator takes its model from the device. Like a real display, it is busy after each byte
    for the time in the datasheet, and drops bytes that come too early. It also lists in
    ``undefined`` whatever it is asked to do that the datasheets leave undefined.

    When you read ``image`` or the like, the simulator first runs its clock until everything that
    you drew has been sent and executed, even in background mode. You can use it from any thread,
    and after ``cleanup``. Until you have passed it to a device, reading or changing its state
    raises ``ArgumentError``. Jupyter shows it as a picture.

    Only ``snapshot``, ``received`` and ``elapsed`` answer without running the clock. The simulator
    does not wait for a macro that loops.

    The simulated module starts booted, and keeps its picture and settings from one device to the
    next. Its receive buffer is off by default, although a real module whose part number ends in A8
    is shipped with it on. A program that works without the buffer also works with it. If the
    module's baud rate or parity differs from the host's, each side receives what a real UART would
    decode.

    Several signs (GU96x8M modules) can share one line, and so one simulator. If they form a grid,
    each is shown in its place, and otherwise they are shown in a row, by address.

    The letters, patterns, self test and sign effects are this package's own shapes. The simulator
    that ``get_device`` opens has ``realtime=True`` and ``record=False``.

    :param bus: ``"uart"``, ``"spi"``, ``"i2c"`` or ``"parallel"``.
    :param baudrate: The UART's baud rate. The default is the model's factory setting.
    :param parity: The UART's parity: ``"none"``, ``"even"`` or ``"odd"``.
    :param bus_speed_hz: The clock rate of SPI, I2C or the parallel bus.
    :param buffered: Whether the module's optional receive buffer is on.
    :param packets: Whether the module is in packet mode.
    :param auto_send: Whether the module sends key codes and input changes without being asked.
    :param firmware: The firmware version. Before version 3, most K6xx parts lack graphic area
        write, the command that sends a picture for a rectangle.
    :param key_scanning: Whether the module's I/O port starts as a key matrix.
    :param answers: Whether the module's replies reach the host. False leaves the reply line
        unconnected, and also the DSR input of a 3900B.
    :param busy: Whether the busy line is wired.
    :param irq: Whether /IRQ is wired.
    :param reset: Whether /RES is wired.
    :param realtime: Take as long as hardware would, instead of running on a virtual clock.
    :param record: Whether to keep the bytes for ``received``. Pass False to save memory in long
        runs.
    :param quirks: Ways in which the module differs from what the driver assumes, such as
        ``"half-speed"``. The manual lists their names under Quirks.
    :raises ArgumentError: An argument is out of its range.
    """

    # Inspecting the display

    def module(self, address: int | None = None) -> Module:
        """Return the simulated ``Module``, for its ``eeprom``, ``settings`` or ``image()``.

        :param address: Which sign to return, if several share the line. The default is the first.
        :raises ArgumentError: No module has that address.
        """
        with self._up_to_date() as wire:
            return wire.module(address)

    def snapshot(self) -> Glass:
        """Return the picture and brightness right now, without waiting for bytes on their way."""
        with self._locked():
            return self._catch_up().glass(self._caught_up_to)

    @property
    def image(self) -> Image.Image:
        """The display's picture, in mode "1". It is dark if the power is off or brightness is 0."""
        with self._up_to_date():
            return self.snapshot().image

    @property
    def brightness(self) -> int:
        """The brightness level: 0 to 7, or 0 to 8 on the GU-7000 and GU-3000."""
        with self._up_to_date():
            return self.snapshot().brightness

    @property
    def received(self) -> bytes:
        """Every byte that the host has sent, unaffected by ``lose_byte`` and ``flip_bit``."""
        with self._locked():
            return bytes(self._received)

    @property
    def elapsed(self) -> float:
        """Simulated seconds so far, including the time that bytes still on the wire will take."""
        last_byte = self._attached.free_at if self._attached else 0
        return max(self.clock.now(), last_byte) - self._epoch

    @property
    def overruns(self) -> int:
        """How many bytes were dropped because they came early or found the buffer full."""
        with self._up_to_date() as wire:
            return sum(module.overruns for module in wire.modules)

    @property
    def undefined(self) -> list[str]:
        """A list of the requests that the datasheets leave undefined. You may clear the list."""
        with self._up_to_date() as wire:
            return wire.undefined

    @property
    def eeprom_writes(self) -> int:
        """How many commands have written EEPROM or flash, or changed a GU-3000's baud rate."""
        with self._up_to_date() as wire:
            return sum(module.eeprom_writes for module in wire.modules)

    @property
    def outputs(self) -> int:
        """The levels of the I/O port's output lines, with PA0 in bit 0."""
        with self._up_to_date() as wire:
            return wire.modules[0].outputs(self.clock.now())

    def render(self, scale: int | None = None) -> Image.Image:
        """Draw the display as a real VFD looks, with glowing dots and a bezel.

        :param scale: Image pixels for each dot of the display, 1 to 32. The default suits a web
            page.
        :returns: An RGB picture.
        :raises ArgumentError: The scale is out of its range.
        """
        from luma_noritake.simulator.views.render import render

        with self._up_to_date() as wire:
            glass = self.snapshot()
        return render(glass, wire.modules[0].model, scale)

    def save(self, path: str | os.PathLike[str], scale: int | None = None) -> None:
        """Save the picture that ``render`` draws as a PNG file.

        :param path: A name that ends in ``.png``.
        :param scale: Image pixels for each dot of the display, 1 to 32. The default suits a web
            page.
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
        """Record the display while a ``with`` block runs, and write the file when the block ends.

        A GIF starts at the first frame with a lit pixel, merges equal frames, and keeps the last
        3,000.

        :param path: A name that ends in ``.gif``, or in ``.png`` for only the last picture.
        :param fps: Frames for each second of the simulator's clock, 0.1 to 50.
        :param scale: Image pixels for each dot of the display, 1 to 32. The default suits a web
            page.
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
        """Like ``_settled``, but first wait for the frames that are queued in background mode."""
        self._await_queued_frames()
        return self._settled()

    # Acting on the display

    def advance(self, seconds: float) -> None:
        """Let time pass on the simulator's clock.

        :param seconds: How long, counted from the end of the last byte on the wire.
        :raises ArgumentError: ``seconds`` is negative.
        """
        self._await_queued_frames()
        self._let_clock_run(self._epoch + self.elapsed + number("seconds", seconds, 0))

    def press(self, code: int, hold: float = 0.1) -> None:
        """Press a key and release it. Several presses are queued, and come 0.1 s apart.

        :param code: The key's raw code, from 1 to 255.
        :param hold: How long the key stays down, in seconds.
        :raises ArgumentError: An argument is out of its range.
        """
        code, hold = integer("code", code, 1, 0xFF), number("hold", hold, 0)
        with self._locked():
            self._catch_up().modules[0].press(code, self._epoch + self.elapsed, hold)

    def set_inputs(self, levels: int) -> None:
        """Drive the input lines of the module's port from outside.

        :param levels: From 0 to 255, with PA0 in bit 0.
        :raises ArgumentError: ``levels`` is out of its range.
        """
        levels = integer("levels", levels, 0, 0xFF)
        with self._settled() as wire:
            wire.modules[0].set_inputs(levels, self.clock.now())

    def lose_byte(self, after: int = 0, *, reply: bool = False) -> None:
        """Lose one byte on the wire.

        :param after: How many bytes pass unharmed first.
        :param reply: Affect a byte of the module's replies, instead of a byte from the host.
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
        :param reply: Affect a byte of the module's replies, instead of a byte from the host.
        :raises ArgumentError: An argument is out of its range.
        """
        bit, after = integer("bit", bit, 0, 7), integer("after", after, 0, _MOST_BYTES_AHEAD)
        with self._locked():
            self._wire.faults(reply, self.clock.now()).flip(bit, after)

    def power_cycle(self, after: int = 0) -> None:
        """Cut the power for an instant. The module loses everything but its EEPROM, and boots.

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
        """Make the module hang, so that it stays busy and drops every byte.

        :param stuck: Pass False to end the hang.
        """
        with self._settled() as wire:
            for module in wire.modules:
                module.stick(stuck)
