"""What the real buses share: the optional busy, /RES and /IRQ lines, and opening and closing."""

from abc import abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypedDict

from luma_noritake.errors import ArgumentError, DisconnectedError, Error, UnsupportedError, log
from luma_noritake.interface import gpio as gpio_lines
from luma_noritake.interface.base import Interface
from luma_noritake.interface.workers import Unopened, is_reimporting_program
from luma_noritake.models import Bus, Model
from luma_noritake.support import arguments

_RESET_PULSE = 100e-6


class Wiring(TypedDict, total=False):
    """The keywords that every bus takes. ``WiredInterface`` describes them."""

    busy: int | str | None
    busy_high: bool | None
    reset: int | None
    reset_time: float | None
    irq: int | None
    gpio: Any
    gpio_chip: str | int | None
    buffered: bool
    packets: bool


class WiredInterface(Interface):
    """The keywords that ``uart``, ``spi``, ``i2c`` and ``parallel`` all take. Each is optional.

    The driver times its pauses between bytes, and also waits while the busy line shows busy. The
    line ends a pause early only if it is on a GPIO or a built-in UART, and only after the driver
    has seen it change. If the line changes by itself, or stops changing on a GU-7000 or GU-3000,
    the driver warns once, repaints, and goes back to timed pauses. A line that reads busy for its
    first 5 seconds is taken to be inverted, and the right ``busy_high`` avoids that delay.

    A serial port's modem line, such as CTS, counts as busy while it is not asserted. A GU-7000's
    busy line, SBUSY, is low while busy on the RS-232 parts (suffix 7xx0) and high on the others.
    Either way it can go straight to the CTS of an adapter with the module's voltage level. A
    GU-3000's busy line, RDY, is high when ready.

    A GU-7000 shows busy until its receive buffer is empty. If that buffer has only 12 bytes, using
    the line through a USB adapter can make sending take 50% longer.

    The driver pulses the reset line, /RES, at start-up and when the module hangs. It then waits
    until the module answers, or until the busy line shows ready. If neither is possible, it waits
    for ``reset_time``. For a K6xx module the default is 4.3 seconds, since stored macros can make
    it slow to start. The ``text`` and ``show`` commands pulse /RES only if they can tell that the
    module has hung.

    Through USB, the busy line prevents lost bytes but cannot make the display faster. After a fault
    or a reset, the driver sends some bytes without waiting. Losing those bytes does no harm.

    If a ``gpio`` object cannot detect edges, the keys are polled in spite of ``irq``, with a
    warning.

    :param busy: The GPIO number that the busy line (MB, SBUSY, PBUSY or RDY) is wired to.
    :param busy_high: Whether the busy line is high while the display is busy. The default comes
        from the model. If the line's behaviour shows this to be wrong, it is swapped with a
        warning.
    :param reset: The GPIO number that /RES is wired to.
    :param reset_time: Seconds to wait after a pulse on /RES. By default, the longest that the
        display may need to start.
    :param irq: The GPIO number that /IRQ is wired to. The keys are polled until the first pulse on
        that line, and from then on are read only after a pulse.
    :param gpio: An RPi.GPIO-style object to use in place of gpiod.
    :param gpio_chip: The GPIO chip for gpiod to use, as a number, path or label. By default, the
        chip of a Raspberry Pi's header.
    :param buffered: Set this if the display's 256-byte receive buffer is switched on. It is needed
        only if the display cannot answer, since otherwise the driver finds out by itself.
    :param packets: Set this if the display's packet mode is switched on.
    :raises ArgumentError: A GPIO number is out of range, or is given twice.
    :raises DeviceInUseError: Another program holds one of the lines.
    """

    #: Names that ``busy`` may have in place of a GPIO number.
    _modem_lines: tuple[str, ...] = ()

    if not TYPE_CHECKING:

        def __new__(cls, *args, **kwargs):
            # A multiprocessing worker must not open the main process's bus. See workers.py.
            if is_reimporting_program():
                return Unopened(lambda: cls(*args, **kwargs))
            return super().__new__(cls)

    def __init__(
        self,
        outputs: Mapping[int, bool] | None = None,
        /,
        *,
        busy: int | str | None = None,
        busy_high: bool | None = None,
        reset: int | None = None,
        reset_time: float | None = None,
        irq: int | None = None,
        gpio: Any = None,
        gpio_chip: str | int | None = None,
        buffered: bool = False,
        packets: bool = False,
    ) -> None:
        super().__init__(buffered=buffered, packets=packets)
        if isinstance(busy, str):
            busy = busy.lower()
            if busy not in self._modem_lines:
                choices = " or ".join(["a GPIO number", *map(repr, self._modem_lines)])
                raise ArgumentError(f"busy must be {choices}, not {busy!r}.")
        self.has_busy, self.has_reset, self.has_irq = (
            pin is not None for pin in (busy, reset, irq)
        )
        if reset_time is not None:
            self.reset_time = arguments.number("reset_time", reset_time, 0)
        self._busy, self._busy_high, self._reset, self._irq = busy, busy_high, reset, irq
        self._gpio, self._gpio_chip = gpio, gpio_chip
        self._inputs = [] if busy is None or isinstance(busy, str) else [busy]
        #: The starting level of each output, by GPIO number.
        self._outputs = dict(outputs or {})
        pins = [*self._inputs, *self._outputs, *(pin for pin in (reset, irq) if pin is not None)]
        for pin in pins:
            if pins.count(arguments.integer("A GPIO number", pin, 0, 1023)) > 1:
                raise ArgumentError(f"GPIO {pin} is given twice. Each line needs a pin of its own.")
        if reset is not None:
            self._outputs[reset] = True
        self._claimed: gpio_lines.Lines | None = None
        self._is_open = self._was_lost = False
        self._reset_pulse = _RESET_PULSE

    def attach(self, model: Model) -> None:
        super().attach(model)
        if self._irq is not None and not model.has_irq_pin:
            raise UnsupportedError(f"The {model.part_number} has no /IRQ line. Leave out irq=.")
        if self._busy_high is None and isinstance(self._busy, int):
            own_pin = self.bus is Bus.UART and model.uart_busy_high is not None
            self._busy_high = model.uart_busy_high if own_pin else model.busy_high
        self._reset_pulse = max(_RESET_PULSE, model.timing.reset_pulse)
        self.reopen()

    def reopen(self) -> None:
        try:
            if not self._is_open:
                self._open()
                self._is_open = True
            if self._claimed is None and (self._inputs or self._outputs or self.has_irq):
                self._claim()
        except Error as error:
            if self._was_lost:
                raise self._disconnected() from error
            raise
        self._was_lost = False

    def busy(self) -> bool:
        try:
            return isinstance(self._busy, int) and self._lines.get(self._busy) == self._busy_high
        except OSError as error:
            raise self._release_failed_lines(error) from error

    def irq(self) -> bool:
        try:
            return self.has_irq and self._lines.has_fallen()
        except OSError as error:
            raise self._release_failed_lines(error) from error

    def irq_descriptor(self) -> int | None:
        return self._claimed.descriptor if self._claimed and self.has_irq else None

    def pulse_reset(self) -> None:
        if self._reset is not None:
            self._set({self._reset: False})
            try:
                self.clock.sleep_until(self.clock.now() + self._reset_pulse)
            finally:
                self._set({self._reset: True})

    def cleanup(self) -> None:
        """Release the bus and its GPIO lines. The device calls this. It is safe to call again."""
        try:
            self._close_if_open()
        finally:
            self._release()

    def _claim(self) -> None:
        watched = self._irq if self.has_irq else None
        try:
            self._claimed = gpio_lines.claim(
                self._inputs, self._outputs, watched, self._gpio, self._gpio_chip
            )
        except BaseException:
            self.cleanup()
            raise
        if self.has_irq and not self._claimed.sees_edges:
            self.has_irq = False
            log.warning(
                "GPIO %s cannot report edges, so /IRQ is not used and the keys are polled. "
                "Leave out gpio= to use gpiod, or leave out irq=.",
                self._irq,
            )

    def _release(self) -> None:
        lines, self._claimed = self._claimed, None
        if lines:
            lines.release()

    @property
    def _lines(self) -> gpio_lines.Lines:
        if self._claimed is None:
            raise OSError("they are not claimed")
        return self._claimed

    def _set(self, levels: Mapping[int, bool]) -> None:
        try:
            self._lines.set(levels)
        except OSError as error:
            raise self._release_failed_lines(error) from error

    def _release_failed_lines(self, error: OSError) -> DisconnectedError:
        self._was_lost = True
        with suppress(OSError):
            self._release()
        return DisconnectedError(f"The GPIO lines have failed ({error}). Check their adapter.")

    def _close_failed_bus(self) -> DisconnectedError:
        """Close the bus and return the error to raise.

        Closing at once frees the device's name, so that a replugged adapter gets the same one.
        """
        self._was_lost = True
        with suppress(OSError):
            self._close_if_open()
        return self._disconnected()

    def _disconnected(self) -> DisconnectedError:
        return DisconnectedError("The adapter has gone. Plug it in, and the next frame repaints.")

    def _close_if_open(self) -> None:
        if self._is_open:
            self._is_open = False
            self._close()

    @abstractmethod
    def _open(self) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...
