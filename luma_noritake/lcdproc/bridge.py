"""Joins LCDd to a device.

One thread reads LCDd's output and another draws. LCDd freezes for all its clients if its output is
not read, so the reading thread must never wait for the display.
"""

import os
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing, suppress
from typing import TYPE_CHECKING

from luma.core.device import device as LumaDevice

from luma_noritake.device import Device
from luma_noritake.errors import ArgumentError, Error, UnsupportedError, log
from luma_noritake.lcdproc.address import free_address, parse_address
from luma_noritake.lcdproc.config import config_text
from luma_noritake.lcdproc.decoder import Decoder, Frame
from luma_noritake.lcdproc.keys import DEFAULT_KEYMAP, letters_for
from luma_noritake.lcdproc.line import Line, require_ptys
from luma_noritake.lcdproc.painters import create_painter, layout_for
from luma_noritake.lcdproc.server import Server, find_lcdd
from luma_noritake.native import Key
from luma_noritake.support import arguments

if TYPE_CHECKING:
    from typing_extensions import Self

#: Seconds of silence that end a frame. LCDd's frames are 125 ms apart.
_FRAME_GAP = 0.015
#: How often to check that LCDd is still alive, while it sends nothing.
_TICK_SECONDS = 0.25
#: Seconds between retries of a display that has failed, and between checks that a working display
#: still works.
_RETRY_SECONDS, _CHECK_SECONDS = 0.5, 5.0
#: The title of LCDd's idle screen, which it shows while no client has a screen to show.
_IDLE_TITLE = b"LCDproc Server"
#: After this many seconds of silence, LCDd counts as gone. Keys are then dropped, so that they do
#: not reach the next LCDd.
_ABSENT_SECONDS = 3.0
#: How long to wait for a thread to end: longer than a page takes at the slowest baud rate.
_JOIN_SECONDS = 30.0


class Bridge:
    """Shows LCDproc's clients on a luma device, for as long as its ``with`` block runs.

    Entering the block starts LCDproc's server, LCDd, unless ``attach`` is given.

    :param device: Any luma device with room for a character of 6x8 pixels. It is left open.
    :param grid: The columns and rows that clients see, as ``(20, 4)`` or ``"20x4"``. They are
        spread over the whole display, in the largest font that fits. By default the grid is as
        many cells of 6x8 pixels as fit.
    :param listen: ``HOST:PORT`` for the clients, by default ``127.0.0.1:13666``. Port 0 takes a
        free one.
    :param attach: A path for use with an LCDd that you run yourself. The bridge then starts none,
        and makes this path a link to the pseudo-terminal that your LCDd should open.
    :param keymap: The name that LCDd's clients see for each of the keypad's key codes.
    :raises ArgumentError: If the grid does not fit, an argument is malformed, or both ``listen``
        and ``attach`` are given. On entering, if the address or the path cannot be used.
    :raises UnsupportedError: On Windows. On entering, if LCDd is needed and is not installed.
    :raises DeviceInUseError: On entering, if the port or the path is taken.
    :raises Error: On entering, if LCDd does not start.
    """

    def __init__(
        self,
        device: LumaDevice,
        *,
        grid: tuple[int, int] | str | None = None,
        listen: str | None = None,
        attach: str | os.PathLike[str] | None = None,
        keymap: Mapping[int, str] = DEFAULT_KEYMAP,
    ) -> None:
        require_ptys()
        if attach is not None and listen is not None:
            raise ArgumentError(
                "With attach, your own LCDd says where it listens. Leave out listen or attach."
            )
        self._device, self._layout = device, layout_for(device, grid)
        self._letters, self._keymap = letters_for(keymap), dict(keymap)
        self._link = None if attach is None else os.path.abspath(os.path.expanduser(attach))
        self._listen = self._address = parse_address(listen)
        if not self._listen.is_loopback:
            log.warning(
                "LCDd will listen on %s, beyond loopback, and its protocol has no login: anyone "
                "who reaches that port can draw and read keys. Keep it behind a firewall.",
                self._listen,
            )
        self._config = "" if self._link is None else self._config_for_attaching(self._link)
        self._line: Line | None = None
        self._line_lock = threading.Lock()
        self._frame: Frame | None = None
        self._wake_painter, self._ended = threading.Event(), threading.Event()
        self._ended.set()
        self._failure: Exception | None = None
        self._running = ExitStack()

    @property
    def size(self) -> tuple[int, int]:
        """The columns and rows of characters that clients see."""
        return self._layout.columns, self._layout.rows

    @property
    def address(self) -> tuple[str, int] | None:
        """The host and the port for clients, or None with ``attach``."""
        return None if self._link else (self._address.host, self._address.port)

    @property
    def config(self) -> str:
        """The text of LCDd's configuration.

        With ``attach``, this is what your own LCDd needs in ``LCDd.conf``. Otherwise it is what
        the bridge's LCDd was given, and is empty until the ``with`` block starts.
        """
        return self._config

    def __enter__(self) -> "Self":
        if self._line is not None:
            raise ArgumentError("This bridge is running already. Leave its with block first.")
        self._frame = self._failure = None
        self._ended.clear()
        with ExitStack() as running:
            running.callback(self._ended.set)
            line = running.enter_context(closing(Line()))
            decoder, server = Decoder(self.size, self._take_frame), None
            if self._link:
                running.enter_context(line.linked(self._link))
            else:
                server = self._create_server(line)
                running.callback(server.stop)
                decoder.feed(server.start())
            self._set_line(line)
            running.callback(self._set_line, None)
            # These threads stop before LCDd does, so its goodbye screen is never left on the
            # display.
            self._spawn(running, "lcdproc reader", lambda: self._read(line, decoder, server))
            self._spawn(running, "lcdproc painter", self._paint)
            device = self._device
            if isinstance(device, Device) and hasattr(device, "keypad") and device.answers:
                running.callback(device.keypad.subscribe(self._on_key))
            self._running = running.pop_all()
        return self

    def __exit__(self, kind: type[BaseException] | None, *exception: object) -> None:
        self._running.close()
        if kind is None:
            self._raise_failure()

    def wait(self, timeout: float | None = None) -> None:
        """Block until another thread leaves the ``with`` block, or until the time is up.

        :param timeout: The most seconds to wait. By default there is no limit.
        :raises ArgumentError: If the timeout is negative, or is no number.
        :raises Exception: Whatever has stopped one of the bridge's threads. A display that fails
            or an LCDd that dies is only logged, since the bridge recovers from those.
        """
        if timeout is not None:
            arguments.number("timeout", timeout, 0, threading.TIMEOUT_MAX)
        self._ended.wait(timeout)
        self._raise_failure()

    def press(self, name: str) -> None:
        """Send LCDd a key press, from a button of your own, say. Without an LCDd it is dropped.

        :param name: A name in the keymap, such as ``"Enter"``.
        :raises ArgumentError: If the keymap has no such name.
        """
        if name not in self._letters:
            names = ", ".join(self._letters)
            raise ArgumentError(f"The keymap has no key {name!r}. Choose from: {names}.")
        with self._line_lock:
            if self._line and time.monotonic() - self._line.last_heard < _ABSENT_SECONDS:
                self._line.write(self._letters[name].encode())

    def _config_for_attaching(self, link: str) -> str:
        server = {}
        with suppress(UnsupportedError):
            server["DriverPath"] = find_lcdd().drivers
        return config_text(link, self.size, self._letters, server)

    def _create_server(self, line: Line) -> Server:
        lcdd = find_lcdd()
        self._address = free_address(self._listen)
        settings = {
            "DriverPath": lcdd.drivers,
            "Bind": self._address.host,
            "Port": self._address.port,
            "ReportToSyslog": "no",
            # Show LCDd's idle screen only while no client has a screen to show.
            "ServerScreen": "no",
        }
        self._config = config_text(line.port, self.size, self._letters, settings)
        return Server(lcdd.program, self._config, self._address, line)

    def _set_line(self, line: Line | None) -> None:
        with self._line_lock:
            self._line = line

    def _spawn(self, running: ExitStack, name: str, work: Callable[[], None]) -> None:
        """Run ``work`` on a thread that stops when ``running`` closes. An error ends the bridge."""

        def guarded() -> None:
            try:
                work()
            except Exception as error:
                self._failure = error
                self._end()

        thread = threading.Thread(target=guarded, name=name, daemon=True)
        thread.start()
        running.callback(thread.join, _JOIN_SECONDS)
        running.callback(self._end)

    def _end(self) -> None:
        self._ended.set()
        self._wake_painter.set()

    def _raise_failure(self) -> None:
        failure, self._failure = self._failure, None
        if failure:
            raise failure

    def _on_key(self, key: Key) -> None:
        if key.code in self._keymap:
            self.press(self._keymap[key.code])
        else:
            log.debug("The key 0x%02X is not in the keymap.", key.code)

    def _read(self, line: Line, decoder: Decoder, server: Server | None) -> None:
        while not self._ended.is_set():
            has_change = decoder.has_unreported_data and self._is_worth_painting(decoder.frame)
            if data := line.read(_FRAME_GAP if has_change else _TICK_SECONDS):
                decoder.feed(data)
            else:
                decoder.end_frame()
            if server:
                server.supervise()

    def _is_worth_painting(self, frame: Frame) -> bool:
        """Whether a frame differs from the last one. LCDd sends frames even if nothing changes.

        LCDd animates a heart in the top right corner. On its idle screen that does not count as a
        change, which saves power.
        """
        last = self._frame
        if last and _IDLE_TITLE in frame.codes[: self._layout.columns]:
            frame = frame._replace(heartbeat=last.heartbeat or frame.heartbeat)
        return frame != last

    def _take_frame(self, frame: Frame) -> None:
        if self._is_worth_painting(frame):
            # Only the newest frame is kept, so a slow link skips frames and does not fall behind.
            self._frame = frame
            self._wake_painter.set()

    def _paint(self) -> None:
        painter, failing = create_painter(self._device, self._layout), False
        while not self._ended.is_set():
            self._wake_painter.wait(0 if failing else _CHECK_SECONDS)
            self._wake_painter.clear()
            if self._frame is None or self._ended.is_set():
                continue
            try:
                painter.paint(self._frame)
            except (Error, OSError) as error:
                if not failing:
                    log.warning("The display has failed, and LCDd goes on without it. %s", error)
                failing = True
                self._ended.wait(_RETRY_SECONDS)
            else:
                if failing:
                    log.warning("The display works again.")
                failing = False
