"""What the functions of RPi.GPIO do for one fake pin."""

import functools
import math
from collections.abc import Callable
from typing import Any

from luma.core.interface.serial import noop

from luma_noritake.driver.link.mailbox import Mailbox
from luma_noritake.hosting.gpio.pin import Board, Pin, Pull


class FakeChannel:
    """One fake pin. Its methods have the arguments of the library's functions."""

    def __init__(self, gpio: Any, pin: Pin, board: Board) -> None:
        self._gpio, self._pin, self._board = gpio, pin, board
        self._direction: int | None = None
        self._pull: Pull = None
        self._edges: _Edges | None = None

    def setup(
        self, channel: int, direction: int, pull_up_down: int | None = None, initial: int = -1
    ) -> None:
        gpio = self._gpio
        if direction not in (gpio.IN, gpio.OUT):
            raise ValueError("The direction must be GPIO.IN or GPIO.OUT.")
        self._direction = direction
        if direction == gpio.OUT:
            self._pin.write(initial not in (-1, None, gpio.LOW))
        else:
            pulls: dict[Any, Pull] = {gpio.PUD_UP: "up", gpio.PUD_DOWN: "down"}
            self._pull = pulls.get(pull_up_down)
            self._pin.set_input(self._pull)

    def cleanup(self, channel: int) -> None:
        self.remove_event_detect(channel)
        self._direction = None
        self._pin.write(False)

    def gpio_function(self, channel: int) -> Any:
        return self._gpio.IN if self._direction is None else self._direction

    def input(self, channel: int) -> int:
        self._require(channel, self._gpio.IN, self._gpio.OUT)
        return int(self._pin.read())

    def output(self, channel: int, value: Any) -> None:
        self._require(channel, self._gpio.OUT)
        self._pin.write(bool(value))

    def PWM(self, channel: int, frequency: float) -> noop:
        self._require(channel, self._gpio.OUT)
        return noop()  # It takes every call, and drives nothing.

    def add_event_detect(
        self, channel: int, edge: int, callback: Any = None, bouncetime: int | None = None
    ) -> None:
        edges = self._edges_for(channel, edge, bouncetime)
        if callback:
            edges.callbacks.append(functools.partial(callback, channel))
        self._edges = self._pin.listener = edges

    def remove_event_detect(self, channel: int) -> None:
        self._edges = self._pin.listener = None

    def add_event_callback(self, channel: int, callback: Any) -> None:
        if not self._edges:
            raise RuntimeError(f"Call add_event_detect for channel {channel} first.")
        self._edges.callbacks.append(functools.partial(callback, channel))

    def event_detected(self, channel: int) -> bool:
        return bool(self._edges and self._edges.take(0))

    def wait_for_edge(
        self, channel: int, edge: int, bouncetime: int | None = None, timeout: int | None = None
    ) -> int | None:
        edges = self._edges_for(channel, edge, bouncetime)
        edges.take(0)  # An edge from before the call does not count.
        self._pin.listener = edges
        try:
            seconds = None if timeout is None or timeout < 0 else timeout / 1000
            return channel if edges.take(seconds) else None
        finally:
            self._pin.listener = self._edges

    def _edges_for(self, channel: int, edge: int, bouncetime: int | None) -> "_Edges":
        """Return the pin's edge detection, or a new one. Raise if it is for another edge."""
        self._require(channel, self._gpio.IN)
        levels = {self._gpio.RISING: [True], self._gpio.FALLING: [False]}.get(edge, [True, False])
        if self._edges and self._edges.levels != levels:
            raise RuntimeError(f"Channel {channel} has detection for another edge already.")
        if self._pull is None and edge == self._gpio.RISING and not self._pin.was_read:
            # The pull resistor is external. The program most likely waits for a press, so a rising
            # edge means that the resistor pulls down.
            self._pin.set_input("down")
        return self._edges or _Edges(self._pin, self._board, levels, max(bouncetime or 0, 0) / 1000)

    def _require(self, channel: int, *directions: int) -> None:
        if self._direction not in directions:
            raise RuntimeError(f"Call setup() for channel {channel} first, in the right direction.")


class _Edges:
    """One pin's edge detection. An edge counts if the new level is in ``levels``."""

    def __init__(self, pin: Pin, board: Board, levels: list[bool], bounce_seconds: float) -> None:
        self._pin, self._board = pin, board
        self.levels, self._bounce_seconds = levels, bounce_seconds
        self._last_edge = -math.inf
        self.callbacks: list[Callable[[], object]] = []
        self._detected: Mailbox[bool] = Mailbox(1)
        #: True from an edge until the program has taken it and has come back for another.
        self._is_being_handled = False

    def take(self, seconds: float | None) -> bool:
        """Whether an edge has come since the last call, or comes within so many seconds."""
        if not self._detected:
            self._is_being_handled = self._pin.is_seen_pressed = False
        return bool(self._detected.get(seconds))

    def is_waiting(self) -> bool:
        return True

    def would_drop_edge(self) -> bool:
        # ``event_detected`` would merge a new edge with one that the program is still handling.
        return self._is_bouncing() or (self._is_being_handled and not self.callbacks)

    def on_edge(self, level: bool) -> None:
        if level in self.levels and not self._is_bouncing():
            self._last_edge = self._board.now()
            self._is_being_handled = True
            self._detected.put(True)
            for callback in self.callbacks:
                self._pin.call(callback)

    def _is_bouncing(self) -> bool:
        return self._board.now() - self._last_edge < self._bounce_seconds
