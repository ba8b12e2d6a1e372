"""Presses buttons and steps encoders, one key after another, at the pace of the program.

A program notices a press either by polling (reading the pin) or by edge detection (a callback or a
wait). Each step of a press waits until the program has had the chance to notice it. A tap is a
press with no set length, and pin.py says when it ends.
"""

import time
from collections.abc import Callable, Sequence

from luma_noritake.hosting.gpio.pin import TAP_SECONDS, Board, Pin

#: How long a key waits for a program that reads no pin, as during its start or a long sleep.
_WAIT_SECONDS = 10.0
#: A key is dropped if the program reads only other pins for this long.
_IGNORED_SECONDS = 1.0
#: How long an encoder's edge waits for the callbacks of the edge before it.
_CALLBACK_SECONDS = 0.8
#: A pin with edge detection also counts as polled if the program has read it within this time.
_POLLING_SECONDS = 0.6
#: How long a program that has read a press gets to read its release, before the next press.
_TIMING_SECONDS = 2.5
#: The least time between two presses, and between the edges of an encoder's step.
_GAP_SECONDS, _EDGE_SECONDS = 0.1, 0.01
#: How often a wait checks its condition. Nothing runs between presses.
_LOOK_SECONDS = 0.005


class Presser:
    def __init__(self, board: Board, sleep: Callable[[float], None] = time.sleep) -> None:
        self._board, self._sleep = board, sleep

    def press(self, numbers: Sequence[int], hold_seconds: float | None = None) -> bool:
        """Press one pin, or step an encoder on two. Return False if the program ignores the pins.

        :param hold_seconds: How long to hold the pin down. None is a tap.
        """
        pins = [self._board.pin(number) for number in numbers]
        if not self._wait_for_program(lambda: any(map(_is_watched, pins))):
            return False
        self._wait(lambda: not any(map(_would_drop_edge, pins)), _WAIT_SECONDS)
        if len(pins) == 1:
            return self._push(pins[0], hold_seconds)
        self._step_encoder(*pins)
        return True

    def _push(self, pin: Pin, hold_seconds: float | None) -> bool:
        if not self._wait_until_release_is_seen(pin):
            return False
        pin.arm(is_tap=hold_seconds is None)
        self._wait_for_polling([pin], lambda: not pin.is_armed)
        if _has_listener(pin):
            pin.press_if_armed()
        if pin.is_armed:
            # The program has stopped reading this pin, and has no edge detection on it.
            pin.release()
            return False
        if hold_seconds:
            self._sleep(hold_seconds)
        else:
            # A callback that reads the pin must find it pressed.
            self._wait(lambda: pin.reads > 0 or not self._board.has_callbacks, TAP_SECONDS)
            self._wait(lambda: not pin.is_pressed, TAP_SECONDS)
        pin.release()
        self._sleep(_GAP_SECONDS)
        return True

    def _wait_until_release_is_seen(self, pin: Pin) -> bool:
        """Wait until the program has seen the last press end. Return False if it is stuck.

        A program that missed the release between two taps would see one long press.
        """
        if not self._wait(lambda: not pin.is_timed_by_callback, _WAIT_SECONDS):
            return False
        # Now wait for code outside the callbacks to read the release. This wait is shorter, since a
        # program that reads the pin only once for each press never does.
        self._wait(lambda: not pin.is_seen_pressed, _TIMING_SECONDS)
        if not _has_listener(pin):
            self._wait_for_polling([pin], lambda: pin.reads > 0)
        return True

    def _step_encoder(self, first: Pin, second: Pin) -> None:
        """Close and open the two contacts in quadrature, which is one click of most encoders."""
        for pin, is_closed in ((first, True), (second, True), (first, False), (second, False)):
            if is_closed:
                pin.arm(is_tap=False)
                pin.press_if_armed()
            else:
                pin.release()
            first.reads = second.reads = 0
            self._sleep(_EDGE_SECONDS)
            if _has_listener(first) or _has_listener(second):
                self._wait(lambda: not self._board.has_callbacks, _CALLBACK_SECONDS)
            # Wait for two reads of either pin. By then a loop has had the chance to read both.
            self._wait_for_polling([first, second], lambda: max(first.reads, second.reads) >= 2)

    def _wait_for_polling(self, pins: list[Pin], is_read: Callable[[], bool]) -> None:
        """Wait until ``is_read``. With edge detection, wait briefly and only if a pin is polled."""
        if not any(map(_has_listener, pins)):
            self._wait_for_program(lambda: is_read() or any(map(_has_listener, pins)))
        elif any(self._board.now() - pin.polled_at < _POLLING_SECONDS for pin in pins):
            self._wait(is_read, _POLLING_SECONDS)

    def _wait_for_program(self, is_done: Callable[[], bool]) -> bool:
        """Wait until ``is_done``, but give up early if the program is reading only other pins."""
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
