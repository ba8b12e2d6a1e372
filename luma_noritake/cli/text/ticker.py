"""Scrolls the newest message across the display.

If possible, the display scrolls the text by itself in a window, which is an area set aside for
that. feed.py says which lines make a message. Otherwise the text is scrolled "by frames": the host
sends a frame for each step. A "pass" is one trip of the message across the display.
"""

import math
from collections import deque
from contextlib import suppress
from typing import TYPE_CHECKING, cast

from PIL import Image

from luma_noritake.cli.text.feed import Feed
from luma_noritake.cli.text.transcript import shortened
from luma_noritake.device.managed import Managed
from luma_noritake.errors import ArgumentError
from luma_noritake.native.fonts import RomFont, TextFont
from luma_noritake.support.clock import Clock

if TYPE_CHECKING:
    from luma_noritake.device.gu import WindowedGuDevice
    from luma_noritake.native.window import Window

#: Pixels per second. Scrolling by frames is slower, since the eye sees each frame being drawn.
_WINDOW_SPEED, _FRAME_SPEED = 70, 30
#: The most pixels per frame. A jump wider than a small character no longer looks like movement.
_LONGEST_STEP = 6
_SEPARATOR = "   "
#: How long the first frame stands still, so that the start of the text can be read.
_READING_SECONDS = 1.0
#: The least time between repaints of a display that cannot answer. Each waits for a pass to end.
_REPAINT_SECONDS = 10


class FrameRate:
    """Chooses one step and one period for all frames, so that the text moves at an even speed.

    Otherwise frames with few dots, which are sent sooner, would race ahead. The period rises at
    once to what the link needs, and falls only between passes.
    """

    def __init__(self) -> None:
        self.period = self._needed = 1 / _FRAME_SPEED
        self._recent = deque([0.0] * 3, maxlen=3)

    @property
    def step(self) -> int:
        return min(round(self.period * _FRAME_SPEED), _LONGEST_STEP)

    def note(self, frame_seconds: float) -> None:
        self._recent.append(frame_seconds)
        # The median ignores a single frame that was delayed by a check of the link or a busy host.
        usual = sorted(self._recent)[1]
        self._needed = max(self._needed, 1.1 * usual)
        if usual > self.period:
            self.period = self._needed

    def start_pass(self) -> None:
        if self._needed < self.period / 2 and any(self._recent):
            self.period = self._needed
        self._needed = 1 / _FRAME_SPEED


class Ticker:
    def __init__(
        self, device: Managed, font: TextFont, feed: Feed, clock: Clock, by_frames: bool = False
    ) -> None:
        has_window = hasattr(device, "window") and not by_frames
        #: The same device if it may scroll by itself in a window, and otherwise None.
        self._module = cast("WindowedGuDevice", device) if has_window else None
        self._device, self._font, self._feed, self._clock = device, font, feed, clock
        self._top = _top(device.height, font.line_height)
        self._rate = FrameRate()
        self._deadline = math.inf
        #: When scrolling by frames: the strip of text that is on the display, followed by what is
        #: still to come in from the right.
        self._tape: Image.Image | None = None
        self._due = 0.0
        self._window: Window | None = None
        self._repainted = clock.now()

    def run(self, limit: float | None = None) -> None:
        """Scroll each message, and return once the display scrolls the last one by itself.

        Scrolling by frames needs the host, so it goes on until it is interrupted.

        :param limit: If given, return this many seconds after the last message has started.
        """
        while self._clock.now() < self._deadline:
            is_last, message = self._feed.ended, self._message()
            if not message:
                if is_last:
                    return
                self._feed.wait_for_message()
                continue
            # A display that cannot answer cannot report a fault, so its picture is resent now and
            # then. Such a repaint would cut a pass short. So it scrolls one pass at a time, and is
            # repainted in between.
            once = self._module is not None and not (is_last or self._module.answers)
            by_window = self._start_window(message, once)
            if by_window:
                is_last = self._leave_to_the_module(message, once)
            if is_last and limit is not None:
                self._deadline = min(self._deadline, self._clock.now() + limit)
            if not by_window:
                self._play(message)
            elif is_last:
                while limit is not None and self._clock.now() < self._deadline:
                    self._feed.wait_for_message()
                return

    def _message(self) -> str:
        lines = (self._font.printable(line).strip() for line in self._feed.newest_message())
        return shortened(_SEPARATOR.join(filter(None, lines)))

    def _start_window(self, message: str, once: bool) -> bool:
        """Have the display scroll the message by itself. Return False if it cannot."""
        device, font = self._module, self._font
        if not (device and isinstance(font, RomFont)):
            return False
        box = 0, self._top, device.width - 1, self._top + font.line_height - 1
        window = None
        if name := font.scrolling_font(message):
            # This fails if the display is rotated, or the text too long for the module's buffer.
            with suppress(ArgumentError):
                window = device.window(1, box).scroll(
                    message, speed=_WINDOW_SPEED, font=name, repeat=1 if once else None
                )
        if self._window and not window:
            self._window.close()
        self._window = window
        if not window:
            return False
        if self._tape:
            device.clear()
        self._tape = None
        return True

    def _leave_to_the_module(self, message: str, once: bool) -> bool:
        """Wait while the display scrolls the message, until the next pass has to be started.

        Return True if this is the last message, and the display will go on repeating it by itself.
        """
        distance = self._font.width(message) + self._device.width
        passed = self._clock.now() + distance / _WINDOW_SPEED
        while True:
            is_last, is_same = self._feed.ended, self._message() == message
            if is_last and is_same:
                return not once
            if (once or not is_same) and self._clock.now() >= passed:
                break
            self._feed.wait_for_message()
        if once:
            assert self._module is not None
            assert self._window is not None
            self._window.wait()
            if self._clock.now() > self._repainted + _REPAINT_SECONDS:
                self._module.repaint()
                self._repainted = self._clock.now()
        return False

    def _play(self, message: str) -> None:
        """Scroll by frames: add the message to the tape, and move it until its end is in view."""
        clock, rate, width = self._clock, self._rate, self._device.width
        words, rest = self._font.image(message), self._tape
        start = rest.width if rest else 0
        # Leave a gap, so that two copies are never side by side and the display is not empty for
        # long.
        tape = Image.new("1", (start + max(words.width + width // 3, width), words.height))
        if rest:
            tape.paste(rest)
        tape.paste(words, (start, 0))
        rate.start_pass()
        left = 0
        while left + width <= tape.width and clock.now() < self._deadline:
            frame = Image.new("1", self._device.size)
            frame.paste(tape, (-left, self._top))
            clock.sleep_until(self._due)
            # A late frame delays the next ones: catching up would show as a jerk.
            began = max(self._due, clock.now() - rate.period / 10)
            self._device.display(frame)
            self._device.flush()
            rate.note(clock.now() - began)
            self._due = began + (rate.period if rest or left else _READING_SECONDS)
            left += rate.step
        self._tape = tape.crop((left, 0, tape.width, tape.height))


def _top(height: int, line_height: int) -> int:
    """The ticker's top row: near the middle, but crossing as few bands of eight rows as possible.

    Each band that the text touches costs one byte per column.
    """
    middle = max((height - line_height) // 2, 0)
    return middle - max(middle % 8 - -line_height % 8, 0)
