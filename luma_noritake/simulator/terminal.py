"""Shows a simulated display live in a terminal.

The picture occupies the bottom rows, and the terminal is told to scroll only the rows above it. So
other output, from ``print``, a log handler or a child process, needs no redirecting.
"""

import atexit
import os
import signal
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from types import FrameType
from typing import TextIO

from luma_noritake.simulator.firmware.ram import Glass
from luma_noritake.simulator.module import Module
from luma_noritake.simulator.simulated import simulated
from luma_noritake.simulator.views.console import escape_codes
from luma_noritake.simulator.views.keyboard import KEYPAD, Keyboard
from luma_noritake.simulator.views.render import Colour, light_of, phosphor
from luma_noritake.simulator.views.text_art import text_art
from luma_noritake.support.files.output import NO_ROOM, no_room_error

__all__ = ["KEYPAD", "LiveView"]

_FRAME_TIME = 1 / 30
#: Rows that are left to the program's own output.
_FREE_ROWS = 3
#: Seconds for which repeats of a key are ignored. A key that is held on the keyboard repeats faster
#: than the module's keys can be pressed.
_REPEAT_TIME = 0.2
#: The longest wait, in seconds, for the drawing thread or its lock.
_DEADLINE = 2
#: Signals that end or suspend the program, before which the terminal must be restored.
_SIGNALS = [
    getattr(signal, name)
    for name in ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGTSTP")
    if hasattr(signal, name)
]

# Escape codes. The first three save the cursor, restore it, and move it down a row.
_SAVE, _RESTORE, _DOWN = "\x1b7", "\x1b8", "\x1bD"
_HIDE_CURSOR, _SHOW_CURSOR = "\x1b[?25l", "\x1b[?25h"
_NO_WRAP, _WRAP = "\x1b[?7l", "\x1b[?7h"
_PLAIN, _FAINT, _ERASE_LINE = "\x1b[0m", "\x1b[2m", "\x1b[2K"
#: Lets the whole terminal scroll again, and erases everything below the cursor.
_GIVE_BACK_ROWS = f"{_SAVE}\x1b[r{_RESTORE}\x1b[J"


def _colours(light: Colour) -> str:
    """Return the escape code that draws in the colour ``light`` on a dark background."""
    if os.environ.get("COLORTERM") in ("truecolor", "24bit"):
        return "\x1b[38;2;{};{};{};48;2;{};{};{}m".format(*light, *phosphor(0.06))
    # Take the nearest colour of the 256-colour palette's 6x6x6 cube. Colour 233 is a dark grey.
    red, green, blue = (max(round((channel - 55) / 40), 0) for channel in light)
    return f"\x1b[38;5;{16 + 36 * red + 6 * green + blue};48;5;233m"


class LiveView:
    """Shows a simulated display in the terminal while the ``with`` block runs.

    The last picture stays on the screen afterwards. If the output is not a terminal, only the last
    picture is printed.

    The picture fills the terminal's bottom rows. It is drawn in half blocks, braille or ASCII, and
    without colour if ``NO_COLOR`` is set. A picture that is too large is folded, or has its most
    similar rows and columns merged.

    The view has not been run on Windows. There it has no keypad, and a console without escape codes
    gets only the last picture.

    :param source: A ``simulated``, a ``PtyServer`` or a bare ``Module``.
    :param caption: A line of text under the picture. You can set ``caption`` at any time.
    :param keys: Maps keyboard keys to the raw key codes that they press on the display. A key is a
        character or ``"up"``, ``"down"``, ``"left"``, ``"right"``, ``"enter"`` or ``"escape"``. By
        default 1234, qwer, asdf and zxcv are the rows of a 4x4 keypad. Pass None to leave standard
        input to your program.
    :param stream: Where to draw. The default is standard output.
    :raises ArgumentError: A key has an unknown name, or a code outside 1 to 255.
    """

    def __init__(
        self,
        source: simulated | Module,
        *,
        caption: str = "",
        keys: Mapping[str, int] | None = KEYPAD,
        stream: TextIO | None = None,
    ) -> None:
        self.caption = caption
        self._source, self._keyboard = source, Keyboard(keys or {})
        self._stream = stream or sys.stdout
        self._encoding = getattr(self._stream, "encoding", None) or "utf-8"
        self._live = self._stream.isatty() and os.environ.get("TERM") != "dumb"
        self._lock, self._stop = threading.RLock(), threading.Event()
        self._thread: threading.Thread | None = None
        self._signals: list[int] = []
        self._drawn_lines: list[str] = []
        self._size = os.terminal_size((0, 0))
        #: The code and the time of the last key press.
        self._last_press = 0, 0.0
        self._console, self._process = ExitStack(), os.getpid()

    def __enter__(self) -> "LiveView":
        self._live = self._live and self._console.enter_context(escape_codes(self._stream))
        if self._live:
            self._process = os.getpid()
            self._stop.clear()
            atexit.register(self._leave_terminal)
            if threading.current_thread() is threading.main_thread():
                self._signals = [n for n in _SIGNALS if signal.getsignal(n) == signal.SIG_DFL]
            for number in self._signals:
                signal.signal(number, self._on_signal)
            self._keyboard.take()
            self._thread = threading.Thread(target=self._run, name="live view", daemon=True)
            self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._thread:
            self._leave_terminal()
            atexit.unregister(self._leave_terminal)
            for number in self._signals:
                if signal.getsignal(number) == self._on_signal:
                    signal.signal(number, signal.SIG_DFL)
            self._thread.join(_DEADLINE)
        # A device may be left to close at exit, after pytest has closed the stream it captures.
        if self._source.model is not None and not getattr(self._stream, "closed", False):
            if isinstance(self._source, simulated):
                # Called only to wait for the bytes that are still on their way.
                self._source.module()
            try:
                lines = self._lines(self._glass(), self._terminal_size() if self._live else None)
                self._stream.write("\r" * self._live + "".join(f"{line}\n" for line in lines))
                self._stream.flush()
            except OSError as error:
                # A full disk is reported. Other errors mean that the reader has gone, as in a pipe
                # to `head`.
                if error.errno in NO_ROOM:
                    raise no_room_error(error) from error
        self._console.close()

    def take_keys(self, keys: Mapping[str, int]) -> None:
        """Start using the keyboard as the display's keypad, or change which keys are used.

        :param keys: Maps keyboard keys to raw key codes, like the ``keys`` argument of the class.
        :raises ArgumentError: A key has an unknown name, or a code outside 1 to 255.
        """
        keyboard = Keyboard(keys)
        with self._lock:
            self._keyboard.release()
            self._keyboard = keyboard
            if self._thread and not self._stop.is_set():
                keyboard.take()

    def _glass(self) -> Glass:
        source = self._source
        return source.snapshot() if isinstance(source, simulated) else source.glass()

    def _terminal_size(self) -> os.terminal_size:
        columns, rows = os.get_terminal_size(self._stream.fileno())
        return os.terminal_size((columns or 80, rows or 24))

    def _lines(self, glass: Glass, size: os.terminal_size | None) -> list[str]:
        """Return the picture and its caption as text. Without a ``size`` it has no colour."""
        caption = "".join(char if char.isprintable() else " " for char in self.caption)
        caption = caption.encode(self._encoding, "replace").decode(self._encoding)
        room = size and (size.columns, size.lines - _FREE_ROWS - bool(caption))
        lines = text_art(glass.image, room, unicode=self._encoding.lower().startswith("utf"))
        caption = caption[: size.columns] if size else caption
        if size and not os.environ.get("NO_COLOR"):
            colours = _colours(phosphor(0.9 * light_of(glass)))
            lines = [colours + line + _PLAIN for line in lines]
            caption = caption and _FAINT + caption + _PLAIN
        return [*lines, caption] if caption else lines

    def _run(self) -> None:
        # An OSError means that the terminal is gone, and the program may well go on without it.
        with suppress(OSError):
            while not self._stop.wait(_FRAME_TIME):
                if self._source.model is not None:
                    glass = self._glass()
                    with self._lock:
                        if self._stop.is_set():
                            return
                        self._draw(glass)
                        codes = self._keyboard.codes()
                    self._press(codes)

    def _press(self, codes: list[int]) -> None:
        now, source = time.monotonic(), self._source
        last, last_time = self._last_press
        if set(codes) == {last} and now - last_time < _REPEAT_TIME:
            return
        for code in codes:
            self._last_press = code, now
            if isinstance(source, simulated):
                source.press(code)
            else:
                source.press(code, source.now)

    def _draw(self, glass: Glass) -> None:
        """Redraw the lines that changed, after reserving rows for the picture if need be."""
        size = self._terminal_size()
        lines = self._lines(glass, size)[: max(size.lines - 2, 0)]
        free, text = size.lines - len(lines), ""
        if (size, len(lines)) != (self._size, len(self._drawn_lines)):
            # Reserve the rows afresh. Erase the old picture, which lies below the cursor even after
            # a resize, scroll up to make room, then limit scrolling to the free rows.
            text = _HIDE_CURSOR + _GIVE_BACK_ROWS + f"{_DOWN * len(lines)}\x1b[{len(lines)}A"
            text += f"{_SAVE}\x1b[1;{free}r{_RESTORE}"
            self._size, self._drawn_lines = size, [""] * len(lines)
        changes = "".join(
            f"\x1b[{row};1H{_ERASE_LINE * (len(line) != len(old))}{line}"
            for row, (line, old) in enumerate(zip(lines, self._drawn_lines, strict=True), free + 1)
            if line != old
        )
        self._drawn_lines = lines
        if text or changes:
            self._write(text + _SAVE + _NO_WRAP + changes + _WRAP + _RESTORE)

    def _write(self, text: str) -> None:
        if sys.platform == "win32":
            # A console takes Unicode only through the stream. It would read raw bytes in its own
            # code page.
            self._stream.write(text.encode(self._encoding, "replace").decode(self._encoding))
            self._stream.flush()
            return
        # One system call, so that other output cannot land while the cursor is in the picture.
        data = text.encode(self._encoding, "replace")
        while data:
            data = data[os.write(self._stream.fileno(), data) :]

    def _restore(self) -> None:
        self._keyboard.release()
        if self._size.lines:
            self._size, self._drawn_lines = os.terminal_size((0, 0)), []
            with suppress(OSError, ValueError):
                self._write(_GIVE_BACK_ROWS + _SHOW_CURSOR)

    def _leave_terminal(self) -> None:
        if os.getpid() != self._process:
            # A forked child has no thread that draws, and the terminal is still its parent's.
            return
        self._stop.set()
        # The wait for the lock times out only if the terminal's output is paused. Writing would
        # then block too, so only the keyboard is restored.
        if self._lock.acquire(timeout=_DEADLINE):
            self._restore()
            self._lock.release()
        else:
            self._keyboard.release()

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        """Restore the terminal, then let the signal do what it would have done."""
        locked = self._lock.acquire(timeout=_DEADLINE)
        try:
            self._keyboard.release()
            if locked:
                self._restore()
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
            # This is reached only after SIGTSTP, when the suspended job is continued.
            signal.signal(number, self._on_signal)
            self._keyboard.take()
        finally:
            if locked:
                self._lock.release()
