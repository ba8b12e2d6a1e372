"""A serial port, through pyserial."""

from __future__ import annotations

import os
import select
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from luma_noritake.errors import (
    ArgumentError,
    DisconnectedError,
    Error,
    LinkTimeoutError,
    UnsupportedError,
)
from luma_noritake.interface import ports
from luma_noritake.interface.base import (
    Replies,
    UnpluggedError,
    check_serial_format,
    uart_byte_time,
)
from luma_noritake.interface.wired import WiredInterface, Wiring
from luma_noritake.models import Bus, Model, Parity
from luma_noritake.support import arguments

if TYPE_CHECKING:
    from serial import SerialBase
    from typing_extensions import Unpack

#: A full-speed USB adapter takes its data once a millisecond.
_USB_LATENCY = 1e-3
#: The typical jitter of a local network, including Wi-Fi.
_NETWORK_LATENCY = 20e-3
_POLL_SECONDS = 0.5e-3
_READ_SIZE = 4096


class uart(WiredInterface):
    """A serial port, such as a USB adapter or a Raspberry Pi's UART. It needs no handshake wires.

    An FTDI adapter holds each reply for 16 ms. The driver turns that delay off on Linux. On
    Windows, set the adapter's latency timer in the Device Manager. A Pi's mini-UART has no parity.

    Over a network, each pause that the display needs is made longer by ``latency``. At 19200 baud,
    pictures need no pauses between their bytes and arrive at nearly full speed, but text in the
    display's own fonts pauses after each character. At higher rates, a K6xx module without its
    receive buffer needs a pause after each byte of a picture too. A frame would take 20 seconds, so
    that setup is refused. Pass ``buffered=True``, which also copes with longer delays, or give a
    shorter ``latency`` that your network keeps to.

    The keywords of :class:`~luma_noritake.interface.wired.WiredInterface` describe the optional
    lines. Here ``busy`` may also name a modem line: ``"cts"``, ``"dsr"``, ``"cd"`` or ``"ri"``.

    :param port: The port's name or path, such as ``/dev/ttyUSB0`` or ``COM3``, or a pyserial URL.
        It may also be an open ``Serial``, which ``cleanup()`` leaves open.
    :param baudrate: The rate that the display is set to. By default, the model's factory setting,
        or the rate of the ``Serial`` that was given.
    :param parity: ``"none"``, ``"even"`` or ``"odd"``.
    :param auto_send: Set this if the display is set up to send key presses without being asked.
    :param answers: Set this to let the driver ask a 3900B for replies, but only if the display's
        DSR is wired. Without DSR, replies pile up in the display until it stops. Other models
        ignore this.
    :param latency: Seconds to add to each pause that the display needs, since the port may delay
        one write more than the next. By default 0 on a UART that is built into a Linux computer, 20
        ms over a network, and otherwise 1 ms.
    :raises ArgumentError: A value is out of range, or ``port`` is no serial port.
    :raises DeviceNotFoundError: There is no such port.
    :raises DevicePermissionError: The user may not open the port.
    :raises DeviceInUseError: Another program has the port open.
    """

    bus = Bus.UART
    queued = True
    # Adapters miss the nominal rate by a little, which adds up over a long run of bytes.
    tolerance = 0.005
    _modem_lines = ("cts", "dsr", "cd", "ri")

    def __init__(
        self,
        port: str | os.PathLike[str] | SerialBase,
        baudrate: int | None = None,
        *,
        parity: Parity | str | None = None,
        auto_send: bool = False,
        answers: bool = False,
        latency: float | None = None,
        **wiring: Unpack[Wiring],
    ) -> None:
        super().__init__(**wiring)
        self.auto_send, self._answers = auto_send, answers
        #: Whether we open the port ourselves, rather than borrow the caller's ``Serial``.
        self._owned = isinstance(port, str | os.PathLike)
        self._port: Any = None
        if isinstance(port, str | os.PathLike):
            self._name = os.fspath(port)
        elif hasattr(port, "write") and hasattr(port, "baudrate"):
            self._port, self._name = port, str(port.port)
            baudrate = port.baudrate if baudrate is None else baudrate
            parity = parity or port.parity
        else:
            raise ArgumentError(f"{port!r} is no serial port. Give a name such as /dev/ttyUSB0.")
        if baudrate is not None:
            self.baudrate = arguments.integer("baudrate", baudrate, 1, 10_000_000)
        letters = {known.value: known for known in Parity}
        self.parity = letters.get(str(parity)) or arguments.choice(Parity, parity or Parity.NONE)
        if latency is not None:
            self.latency = arguments.number("latency", latency, 0, 1)
        self._model: Model | None = None
        self._unread = bytearray()
        self.reopen()
        built_in = ports.is_built_in(self._port)
        if latency is None and not built_in:
            self.remote = ports.is_remote(self._port)
            self.latency = _NETWORK_LATENCY if self.remote else _USB_LATENCY
        self.busy_is_late = self.latency > 0 or not built_in

    def attach(self, model: Model) -> None:
        baudrate = self.baudrate or model.default_baudrate
        check_serial_format(model, baudrate, self.parity)
        super().attach(model)
        self._set_up(model, baudrate)
        self._model, self.baudrate = model, baudrate
        self.byte_time = uart_byte_time(baudrate, self.parity)
        may_ask = model.answers and (self._answers or not model.replies_need_dsr)
        self.replies = Replies.STREAM if may_ask else Replies.NONE
        if isinstance(self._busy, str):
            try:
                getattr(self._port, self._busy)
            except ports.PORT_ERRORS as error:
                raise UnsupportedError(
                    f"{self._name} has no {self._busy.upper()} line to read. Leave out busy=."
                ) from error

    def write(self, data: bytes) -> None:
        with self._guarded():
            self._port.write(data)

    def read(self, count: int = 0, timeout: float = 0) -> bytes:
        # We do the waiting ourselves, because a change of pyserial's timeout reconfigures the port.
        deadline = self.clock.now() + timeout
        with self._guarded():
            while self._receive() < count and self.clock.now() < deadline:
                self._await_input(deadline)
        data = bytes(self._unread)
        self._unread.clear()
        return data

    def input_descriptor(self) -> int | None:
        return None if self._unread else self._descriptor()

    def drain(self) -> None:
        # pyserial's flush() can block for ever.
        deadline = self.clock.now() + ports.WRITE_SECONDS
        with self._guarded():
            while self._unsent():
                if self.clock.now() > deadline:
                    raise self._stalled()
                self._receive()
                self._pause()

    def busy(self) -> bool:
        if not isinstance(self._busy, str) or self._model is None:
            return super().busy()
        with self._guarded():
            asserted = bool(getattr(self._port, self._busy))
        if self._busy_high is None:
            return not asserted
        # A modem line is asserted by a high on RS-232, and by a low on a logic-level adapter.
        return (asserted == self._model.rs232) == self._busy_high

    def lacks_handshake(self) -> bool:
        try:
            return not (self._port.cts or self._port.dsr or self._port.cd)
        except ports.PORT_ERRORS:
            # As on a pseudo-terminal, which has no lines.
            return False

    def reopen(self) -> None:
        super().reopen()
        if self._owned:
            # Lock again: forked processes share the lock, and one may have released it in cleanup.
            ports.set_locked(self._port, True)

    def leave_to_other_process(self) -> None:
        # Close only a local port. Closing a network port would disconnect both processes.
        if self._owned and hasattr(self._port, "fd"):
            self._is_open = False
            with suppress(*ports.PORT_ERRORS):
                self._port.close()

    def _open(self) -> None:
        if self._owned:
            self._port = ports.open_port(self._name, self.baudrate or 19200)
        else:
            self._open_borrowed_port()
        ports.set_low_latency(self._port)
        if self._model and self.baudrate:
            self._set_up(self._model, self.baudrate)

    def _set_up(self, model: Model, baudrate: int) -> None:
        ports.set_format(self._port, baudrate, self.parity)
        if model.replies_need_dsr:
            ports.assert_dtr_and_rts(self._port)

    def _open_borrowed_port(self) -> None:
        try:
            ports.set_timeouts(self._port)
            if not self._port.is_open:
                self._port.open()
        except ports.PORT_ERRORS as error:
            raise self._disconnected() from error

    def _close(self) -> None:
        # Discard any unsent bytes, since close() would wait up to 30 s for them.
        with suppress(*ports.PORT_ERRORS):
            if self._unsent():
                self._port.reset_output_buffer()
        if self._owned:
            ports.set_locked(self._port, False)
        with suppress(*ports.PORT_ERRORS):
            if self._owned or self._was_lost:
                self._port.close()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """Convert pyserial's errors to ours, and close the port if it has failed."""
        try:
            yield
        except ports.PORT_ERRORS as error:
            if isinstance(error, Error):
                raise
            if type(error).__name__ == "SerialTimeoutException":
                raise self._stalled() from error
            raise self._close_failed_bus() from error

    def _disconnected(self) -> DisconnectedError:
        return UnpluggedError(
            f"{self._name} has gone. Plug the adapter back in, and the next frame repaints."
        )

    def _stalled(self) -> LinkTimeoutError:
        with suppress(*ports.PORT_ERRORS):
            self._port.reset_output_buffer()
        return LinkTimeoutError(
            f"{self._name} has sent nothing for {ports.WRITE_SECONDS:g} s. Turn its flow control "
            "off, or unplug the adapter and plug it back in."
        )

    def _unsent(self) -> int:
        # pyserial's network ports have no out_waiting.
        return int(getattr(self._port, "out_waiting", 0))

    def _receive(self) -> int:
        """Move the bytes that have arrived to ``_unread``, and return how many that now holds."""
        # Read in a loop, since an rfc2217:// port returns only one byte per non-blocking read.
        for _ in range(_READ_SIZE):
            if not (data := self._port.read(_READ_SIZE)):
                break
            self._unread += data
        del self._unread[:-_READ_SIZE]
        return len(self._unread)

    def _descriptor(self) -> int | None:
        """The port's file descriptor. None on Windows, and for some of pyserial's URLs."""
        try:
            return int(self._port.fileno()) if os.name == "posix" else None
        except (AttributeError, OSError, ValueError):
            return None

    def _await_input(self, deadline: float) -> None:
        if (descriptor := self._descriptor()) is None:
            self._pause()
        elif not select.select([descriptor], [], [], max(deadline - self.clock.now(), 0))[0]:
            self.clock.sleep_until(deadline)

    def _pause(self) -> None:
        self.clock.sleep_until(self.clock.now() + _POLL_SECONDS)
