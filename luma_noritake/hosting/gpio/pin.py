"""A fake pin, which follows the program's reads so that a press is seen once.

A tap is a brief press of the pin, made when the user presses a key. A key reports no release, and
no fixed length of press suits both a loop that reads once a second and one that acts at every read.
So a tap starts at the moment that the program reads the pin, and lasts until the program shows that
it has moved on:

- the thread that read it has drawn a new picture,
- the same line of the program reads the pin again after a pause, or
- the tap has lasted as long as a real one, which suits a program that reads again to debounce.
"""

import math
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Hashable
from types import FrameType
from typing import Literal, Protocol

from luma_noritake.errors import log
from luma_noritake.hosting.old_pillow import tell_cure

Pull = Literal["up", "down"] | None
#: How long a tap lasts after the program has first read it.
TAP_SECONDS = 0.15
#: The shortest pause between two reads that ends a tap. A quicker loop is taken to be sampling the
#: pin, and finding the edges itself.
_PAUSE_SECONDS = 0.04


class Listener(Protocol):
    """A library's edge detection on one pin."""

    def is_waiting(self) -> bool:
        """Whether an edge would reach the program now."""

    def would_drop_edge(self) -> bool:
        """Whether it is too soon for another edge, as within a bounce time."""

    def on_edge(self, level: bool) -> None:
        """Take a change of level. Return at once, and queue any callback with ``Pin.call``."""


class Board:
    """Holds the fake pins, and their shared clock and callback thread."""

    def __init__(self, now: Callable[[], float] = time.monotonic) -> None:
        self.now = now
        self.pins: dict[int, Pin] = {}
        #: When the program last read any pin.
        self.read_at = -math.inf
        self._drawn = threading.local()
        self._callbacks: deque[Callable[[], object]] = deque()
        self._queued = threading.Semaphore(0)
        self._callback_thread: threading.Thread | None = None

    def pin(self, number: int) -> "Pin":
        return self.pins.setdefault(number, Pin(self))

    @property
    def picture(self) -> bytes | None:
        """The last frame that the calling thread drew."""
        return getattr(self._drawn, "picture", None)

    @picture.setter
    def picture(self, picture: bytes) -> None:
        self._drawn.picture = picture

    @property
    def is_in_callback(self) -> bool:
        return threading.current_thread() is self._callback_thread

    @property
    def has_callbacks(self) -> bool:
        """Whether a callback is running or queued."""
        return bool(self._callbacks)

    def call(self, callback: Callable[[], object]) -> None:
        """Queue a callback. Callbacks run in order on one thread, as those of real pins do."""
        thread = threading.Thread(target=self._run_callbacks, name="GPIO callbacks", daemon=True)
        self._callbacks.append(callback)
        self._queued.release()
        if self._callback_thread is None:
            self._callback_thread = thread
            thread.start()

    def _run_callbacks(self) -> None:
        while self._queued.acquire():
            try:
                self._callbacks[0]()
            except SystemExit:
                pass  # sys.exit() ends the program only on the main thread.
            except Exception as error:
                log.exception("The program's GPIO callback failed.")
                tell_cure(error)
            self._callbacks.popleft()


class Pin:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._lock = threading.RLock()
        self.listener: Listener | None = None
        self.is_input = self.is_pressed = False
        #: Whether the present or last press is a tap, which the program's reads can end.
        self.is_tap = False
        #: Whether a press will start when the program next reads the pin.
        self.is_armed = False
        #: Whether code outside the callbacks has seen a press, and has not yet seen it end.
        self.is_seen_pressed = False
        #: The level of an output, or the level of an input that is not pressed.
        self.resting_level = False
        #: How often the program has read the pin since its level last changed.
        self.reads = 0
        self.was_read = False
        #: When the pin was last read outside a callback.
        self.polled_at = -math.inf
        #: When the program first read the present tap.
        self._seen_at: float | None = None
        #: This pin's callbacks that are running or queued. Only their number matters.
        self._callbacks: list[Callable[[], object]] = []
        self._has_callback_seen_release = False
        #: When each place in the program, known by its call stack, last read the present tap.
        self._readers: dict[Hashable, float] = {}
        #: The frame that each thread had drawn when it first read the present tap.
        self._pictures: dict[int, bytes | None] = {}

    @property
    def level(self) -> bool:
        return self.resting_level != self.is_pressed

    @property
    def is_timed_by_callback(self) -> bool:
        """Whether a callback of the last press may still be waiting to see the release."""
        return bool(self._callbacks) and not self._has_callback_seen_release

    def call(self, callback: Callable[[], object]) -> None:
        """Queue one of the program's callbacks for an edge of this pin."""
        self._callbacks.append(callback)
        self._has_callback_seen_release = False
        self._board.call(callback)
        self._board.call(self._callbacks.pop)

    def set_input(self, pull: Pull) -> None:
        """Make the pin an input. With no pull, assume the usual external pull-up resistor."""
        self.is_input, self.resting_level = True, pull != "down"

    def write(self, level: bool) -> None:
        self.is_input = self.is_pressed = False
        self.resting_level = bool(level)

    def read(self) -> bool:
        with self._lock:
            now = self._board.read_at = self._board.now()
            self.was_read = True
            self.press_if_armed()
            if self.is_pressed and self.is_tap and self._has_moved_on(now):
                self.release()
            if not self._board.is_in_callback:
                self.polled_at, self.is_seen_pressed = now, self.is_pressed
            elif not self.is_pressed:
                self._has_callback_seen_release = True
            self.reads += 1
            return self.level

    def arm(self, is_tap: bool) -> None:
        """Prepare a press, which starts at the program's next read or at `press_if_armed`."""
        with self._lock:
            self.is_armed, self.is_tap, self._seen_at = True, is_tap, None
            self._readers, self._pictures = {}, {}

    def press_if_armed(self) -> None:
        with self._lock:
            if self.is_armed:
                self._change(True)
                self.is_armed = False

    def release(self) -> None:
        with self._lock:
            self.is_armed = False
            self._change(False)

    def _change(self, is_pressed: bool) -> None:
        if is_pressed != self.is_pressed:
            self.is_pressed, self.reads = is_pressed, 0
            if self.listener:
                self.listener.on_edge(self.level)

    def _has_moved_on(self, now: float) -> bool:
        """Record a read, and return whether it ends the tap, by the rules at the top."""
        if self._seen_at is None:
            self._seen_at = now
        reader, picture = _call_stack(), self._board.picture
        pause = now - self._readers.get(reader, now)
        self._readers[reader] = now
        has_drawn = self._pictures.setdefault(threading.get_ident(), picture) != picture
        return has_drawn or pause >= _PAUSE_SECONDS or now - self._seen_at >= TAP_SECONDS


def _call_stack() -> Hashable:
    """A key for the place in the program that is reading a pin.

    It covers the whole stack, since programs read their pins through helper functions.
    """
    calls = []
    frame: FrameType | None = sys._getframe()
    while frame:
        calls.append((frame.f_code, frame.f_lasti))
        frame = frame.f_back
    return tuple(calls)
