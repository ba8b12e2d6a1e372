"""Presses buttons and turns encoders, one key after another, at the pace of the program."""

import time
from collections.abc import Callable, Sequence

from luma_noritake.hosting.gpio.pin import HOLD_SECONDS, Board, Pin

#: How long a key waits for a program that reads no pin, as during its start or a long sleep.
_WAIT_SECONDS = 10.0
#: A program that reads only other pins for this long has no use for the key just now.
_IGNORED_SECONDS = 1.0
#: Less than gpiozero's ``hold_time``, so that a press is never taken for a long one.
_CALLBACK_SECONDS = 0.8
#: The least time between two presses, and between the edges of an encoder's step.
_GAP_SECONDS, _EDGE_SECONDS = 0.1, 0.01
#: How often a press that is under way is looked at. Nothing runs between presses.
_LOOK_SECONDS = 0.005


class Presser:
    def __init__(self, board: Board, sleep: Callable[[float], None] = time.sleep) -> None:
        self._board, self._sleep = board, sleep

    def press(self, numbers: Sequence[int]) -> bool:
        """Press one pin, or turn an encoder on two. False if the program does not watch them."""
        pins = [self._board.pin(number) for number in numbers]
        if not self._wait_for_program(lambda: any(map(_is_watched, pins))):
            return False
        self._wait(lambda: not any(map(_would_drop_edge, pins)), _WAIT_SECONDS)
        if len(pins) == 1:
            self._push(pins[0])
        else:
            self._turn(*pins)
        return True

    def _push(self, pin: Pin) -> None:
        # A loop that looks for edges has to see the release before the next press.
        self._wait_for_reads([pin], 1)
        pin.press()
        has_listener = _has_listener(pin)
        self._wait_for_reads([pin], 1)
        if has_listener:
            # A callback that reads the pin must find it pressed.
            self._wait(lambda: pin.reads > 0 or not self._board.has_callbacks, HOLD_SECONDS)
        self._wait(lambda: not pin.is_pressed, HOLD_SECONDS)
        pin.release()
        self._sleep(_GAP_SECONDS)

    def _turn(self, first: Pin, second: Pin) -> None:
        """One whole cycle of the two contacts, which is a detent of most encoders."""
        for pin, is_closed in ((first, True), (second, True), (first, False), (second, False)):
            if is_closed:
                pin.press(momentary=False)
            else:
                pin.release()
            first.reads = second.reads = 0
            self._sleep(_EDGE_SECONDS)
            if _has_listener(first) or _has_listener(second):
                self._wait(lambda: not self._board.has_callbacks, _CALLBACK_SECONDS)
            # By its second read of one pin, a loop has had the chance to read the other.
            self._wait_for_reads([first, second], 2)

    def _wait_for_reads(self, pins: list[Pin], count: int) -> None:
        def is_read() -> bool:
            return any(pin.reads >= count for pin in pins)

        if not any(map(_has_listener, pins)):
            self._wait_for_program(lambda: is_read() or any(map(_has_listener, pins)))
        elif any(self._board.now() - pin.polled_at < _CALLBACK_SECONDS for pin in pins):
            self._wait(is_read, _CALLBACK_SECONDS - 2 * HOLD_SECONDS)

    def _wait_for_program(self, is_done: Callable[[], bool]) -> bool:
        board, before = self._board, self._board.read_at
        if self._wait(lambda: is_done() or board.read_at != before, _WAIT_SECONDS):
            awake = board.read_at
            self._wait(
                lambda: is_done() or board.read_at - awake >= _IGNORED_SECONDS,
                _WAIT_SECONDS,
            )
        return is_done()

    def _wait(self, is_done: Callable[[], bool], seconds: float) -> bool:
        deadline = self._board.now() + seconds
        while not is_done():
            if self._board.now() >= deadline:
                return False
            self._sleep(_LOOK_SECONDS)
        return True


def _has_listener(pin: Pin) -> bool:
    return (listener := pin.listener) is not None and listener.is_waiting()


def _would_drop_edge(pin: Pin) -> bool:
    return (listener := pin.listener) is not None and listener.would_drop_edge()


def _is_watched(pin: Pin) -> bool:
    return pin.is_input and (_has_listener(pin) or pin.was_read)
