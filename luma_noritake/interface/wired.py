"""What the real buses share: the optional MB, /RES and /IRQ lines, and opening and closing."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, TypedDict

from luma_noritake import arguments
from luma_noritake.errors import ArgumentError
from luma_noritake.interface import gpio as gpio_lines
from luma_noritake.interface.base import Interface
from luma_noritake.models import Model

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
    """
    :param busy: The GPIO number that MB is wired to.
    :param busy_high: Whether MB is high while busy. By default, as the model has it.
    :param reset: The GPIO number that /RES is wired to.
    :param reset_time: Seconds to wait after /RES. By default, as long as the module may need.
    :param irq: The GPIO number that /IRQ is wired to.
    :param gpio: An RPi.GPIO-style object to use in place of gpiod.
    :param gpio_chip: gpiod's chip as a number, path or label. By default, a Pi's header.
    :param buffered: The module's 256-byte buffer is switched on.
    :param packets: The module's packet mode is switched on.
    """

    #: Names that ``busy`` may have in place of a GPIO number.
    _modem_lines: tuple[str, ...] = ()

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
        self._inputs = [pin for pin in (busy, irq) if pin is not None and not isinstance(pin, str)]
        self._outputs = dict(outputs or {})
        pins = [*self._inputs, *self._outputs, *([] if reset is None else [reset])]
        for pin in pins:
            if pins.count(arguments.integer("A GPIO number", pin, 0, 1023)) > 1:
                raise ArgumentError(f"GPIO {pin} is given twice. Each line needs a pin of its own.")
        if reset is not None:
            self._outputs[reset] = True
        self._claimed: gpio_lines.Lines | None = None
        self._is_open = False

    def attach(self, model: Model) -> None:
        super().attach(model)
        if self._busy_high is None and isinstance(self._busy, int):
            self._busy_high = model.busy_high
        self.reopen()

    def reopen(self) -> None:
        if not self._is_open:
            self._open()
            self._is_open = True
        if self._claimed is None and (self._inputs or self._outputs):
            try:
                self._claimed = gpio_lines.claim(
                    self._inputs, self._outputs, self._gpio, self._gpio_chip
                )
            except BaseException:
                self.cleanup()
                raise

    def busy(self) -> bool:
        return isinstance(self._busy, int) and self._lines.get(self._busy) == self._busy_high

    def irq(self) -> bool:
        return self._irq is not None and not self._lines.get(self._irq)

    def pulse_reset(self) -> None:
        if self._reset is not None:
            self._lines.set({self._reset: False})
            try:
                self.clock.sleep_until(self.clock.now() + _RESET_PULSE)
            finally:
                self._lines.set({self._reset: True})

    def cleanup(self) -> None:
        lines, self._claimed = self._claimed, None
        try:
            self._drop()
        finally:
            if lines:
                lines.release()

    @property
    def _lines(self) -> gpio_lines.Lines:
        assert self._claimed is not None, "lines are claimed whenever the bus is open"
        return self._claimed

    def _drop(self) -> None:
        if self._is_open:
            self._is_open = False
            self._close()

    @abstractmethod
    def _open(self) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...
