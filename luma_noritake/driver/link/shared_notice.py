"""Tells all the forked processes that share a device which notice is on the display.

A notice is a message from another program that covers the picture for a while. One process receives
and paints the notice, while another may be doing the drawing. The drawing process must leave the
notice up, and paint its own picture again once the notice has ended.
"""

import mmap
import os
import time

from luma_noritake.driver.link.processes import is_running

#: The memory starts with two 32-bit numbers, and the picture follows them. They are the id of the
#: process that shows the notice, or 0 if there is none, and the time by which the notice must be
#: off the glass, or 0 until it has ended.
_PROCESS, _DEADLINE = range(2)
_PICTURE_START = 8
_SECONDS_TO_REMOVE = 5


class SharedNotice:
    """Call ``start`` and ``clear``, and read ``bits``, only while holding the ``ProcessLock``."""

    def __init__(self, width: int, height: int) -> None:
        # Children that are forked later share this memory.
        memory = memoryview(mmap.mmap(-1, _PICTURE_START + (width + 7) // 8 * height))
        self._numbers, self._picture = memory[:_PICTURE_START].cast("I"), memory[_PICTURE_START:]

    def start(self, bits: int) -> None:
        """Note that this process has put this picture on the glass."""
        self._picture[:] = bits.to_bytes(len(self._picture), "big")
        self._numbers[_DEADLINE], self._numbers[_PROCESS] = 0, os.getpid()

    def end(self) -> None:
        """Ask for the notice to be taken off the glass."""
        self._numbers[_DEADLINE] = int(time.monotonic()) + _SECONDS_TO_REMOVE

    def clear(self) -> None:
        """Note that the notice is being taken off the glass."""
        self._numbers[_PROCESS] = 0

    @property
    def bits(self) -> int | None:
        """The picture of the notice that is on the glass, or None if there is none."""
        return int.from_bytes(self._picture, "big") if self._numbers[_PROCESS] else None

    @property
    def needs_removing(self) -> bool:
        """Whether the glass still shows a notice that has ended, or whose process has died."""
        process = self._numbers[_PROCESS]
        return process != 0 and (self._numbers[_DEADLINE] != 0 or not is_running(process))

    @property
    def is_past_deadline(self) -> bool:
        """Whether the process that draws has had time enough to take an ended notice off."""
        return 0 < self._numbers[_DEADLINE] < time.monotonic()
