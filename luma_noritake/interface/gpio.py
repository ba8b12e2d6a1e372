"""GPIO lines, through gpiod or through an RPi.GPIO-style object."""

import glob
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, Protocol

from luma_noritake.errors import ArgumentError, DeviceNotFoundError, UnsupportedError
from luma_noritake.interface.opening import advice_to_install, explained, require

#: The labels of the chips behind a Pi's header. The chips' numbers differ between kernels.
_HEADER_LABELS = ("pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835")


class Lines(Protocol):
    """A set of GPIO lines that this process has claimed."""

    #: Whether the watched line's edges are reported.
    sees_edges: bool
    #: A file descriptor that is readable after an edge, if there is one.
    descriptor: int | None

    def get(self, pin: int) -> bool: ...

    def set(self, levels: Mapping[int, bool]) -> None: ...

    def has_fallen(self) -> bool:
        """Whether the watched line has had a falling edge since the last call."""

    def release(self) -> None: ...


def claim(
    inputs: Sequence[int],
    outputs: Mapping[int, bool],
    watched: int | None,
    gpio: Any,
    chip: str | int | None,
) -> Lines:
    """Claim GPIO lines through the RPi.GPIO-style object ``gpio``, or through gpiod if it is None.

    ``outputs`` gives each output's starting level. ``watched`` is an input whose falling edges are
    to be detected.
    """
    if gpio is None:
        return _Gpiod(inputs, outputs, watched, chip)
    return _RpiStyle(inputs, outputs, watched, gpio)


class _RpiStyle:
    descriptor: int | None = None

    def __init__(
        self, inputs: Sequence[int], outputs: Mapping[int, bool], watched: int | None, gpio: Any
    ) -> None:
        self._gpio, self._watched = gpio, watched
        inputs = inputs if watched is None else [*inputs, watched]
        self._pins = [*inputs, *outputs]
        if hasattr(gpio, "getmode") and gpio.getmode() is None:
            gpio.setmode(gpio.BCM)
        for pin in inputs:
            gpio.setup(pin, gpio.IN)
        for pin, level in outputs.items():
            gpio.setup(pin, gpio.OUT, initial=gpio.HIGH if level else gpio.LOW)
        self.sees_edges = False
        if watched is not None:
            # RPi.GPIO raises RuntimeError on newer kernels, where its edge detection no longer
            # works.
            with suppress(AttributeError, NotImplementedError, RuntimeError):
                gpio.add_event_detect(watched, gpio.FALLING)
                self.sees_edges = True

    def get(self, pin: int) -> bool:
        return bool(self._gpio.input(pin))

    def set(self, levels: Mapping[int, bool]) -> None:
        for pin, level in levels.items():
            self._gpio.output(pin, self._gpio.HIGH if level else self._gpio.LOW)

    def has_fallen(self) -> bool:
        return bool(self._gpio.event_detected(self._watched))

    def release(self) -> None:
        if self.sees_edges:
            self._gpio.remove_event_detect(self._watched)
        self._gpio.cleanup(self._pins)


class _Gpiod:
    sees_edges = True

    def __init__(
        self,
        inputs: Sequence[int],
        outputs: Mapping[int, bool],
        watched: int | None,
        chip: str | int | None,
    ) -> None:
        gpiod = require("gpiod", "A GPIO line without gpio=")
        if not hasattr(gpiod, "request_lines"):
            raise UnsupportedError(
                "GPIO lines need gpiod 2, and this is an older one, such as Debian 12's "
                f"python3-libgpiod. {advice_to_install('gpiod>=2')}"
            )
        line = gpiod.line
        self._values = {False: line.Value.INACTIVE, True: line.Value.ACTIVE}
        config = {pin: gpiod.LineSettings(direction=line.Direction.INPUT) for pin in inputs}
        if watched is not None:
            config[watched] = gpiod.LineSettings(
                direction=line.Direction.INPUT, edge_detection=line.Edge.FALLING
            )
        for pin, level in outputs.items():
            config[pin] = gpiod.LineSettings(
                direction=line.Direction.OUTPUT, output_value=self._values[level]
            )
        path = _find_chip(gpiod, chip)
        name = f"GPIO {', '.join(map(str, config))} of {path}"
        try:
            self._request = gpiod.request_lines(path, consumer="luma_noritake", config=config)
        except OSError as error:
            advice = "Check the numbers and gpio_chip=."
            if watched is not None:
                advice += " If the chip has no interrupts, leave out irq=."
            raise explained(error, name, "gpio", advice) from error
        except ValueError as error:
            raise ArgumentError(f"{name} is refused ({error}). Use BCM numbers.") from error
        self.descriptor: int | None = None if watched is None else self._request.fd

    def get(self, pin: int) -> bool:
        return bool(self._request.get_value(pin) == self._values[True])

    def set(self, levels: Mapping[int, bool]) -> None:
        self._request.set_values({pin: self._values[level] for pin, level in levels.items()})

    def has_fallen(self) -> bool:
        return bool(self._request.wait_edge_events(0) and self._request.read_edge_events())

    def release(self) -> None:
        self._request.release()


def _find_chip(gpiod: Any, chip: str | int | None) -> str:
    if chip is not None and str(chip).isdigit():
        return f"/dev/gpiochip{chip}"
    if isinstance(chip, str) and os.sep in chip:
        return chip
    labels = {}
    for path in sorted(glob.glob("/dev/gpiochip*")):
        try:
            with gpiod.Chip(path) as candidate:
                labels[path] = candidate.get_info().label
        except OSError as error:
            raise explained(error, path, "gpio", "Name another chip with gpio_chip=.") from error
        if labels[path] in (_HEADER_LABELS if chip is None else (chip,)):
            return path
    found = ", ".join(f"{path} ({label})" for path, label in labels.items()) or "none"
    raise DeviceNotFoundError(
        f"No GPIO chip is labelled {chip or 'as a Raspberry Pi header'}. "
        f"Name one with gpio_chip=. Chips found: {found}."
    )
