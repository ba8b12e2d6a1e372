"""Finding, opening and setting up a serial port, with an error for each way that it can fail."""

import errno
import os
from typing import Any

from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface.opening import explained
from luma_noritake.models import Parity

try:
    import termios

    #: What pyserial raises when a port goes away. Its own exception is an OSError.
    PORT_ERRORS: tuple[type[Exception], ...] = (OSError, termios.error)
except ImportError:
    PORT_ERRORS = (OSError,)

_REFUSALS: tuple[type[Exception], ...] = (ValueError, *PORT_ERRORS)
WRITE_SECONDS = 2.0
# On Windows pyserial passes on only the text of the error.
_WINDOWS_ERRORS = {"FileNotFoundError": errno.ENOENT, "PermissionError": errno.EBUSY}


def present() -> list[Any]:
    """pyserial's record of each port."""
    from serial.tools import list_ports

    return sorted(list_ports.comports())


def advice() -> str:
    names = ", ".join(port.device for port in present())
    return f"Ports present: {names}." if names else "No ports are present. Plug one in."


def is_usb(name: str) -> bool:
    names = (name, os.path.realpath(name))
    return "://" not in name and any(
        port.device in names and port.vid is not None for port in present()
    )


def open_port(name: str, baudrate: int) -> Any:
    import serial

    try:
        port = serial.serial_for_url(name, baudrate=baudrate, exclusive=True, do_not_open=True)
        set_timeouts(port)
        port.open()
    except ValueError as error:
        raise ArgumentError(
            f"{name!r} is no serial port ({error}). Give a name such as /dev/ttyUSB0 or COM3."
        ) from error
    except PORT_ERRORS as error:
        code = getattr(error, "errno", None) or next(
            (code for text, code in _WINDOWS_ERRORS.items() if text in str(error)), None
        )
        cause = OSError(code, str(error)) if code else OSError(str(error))
        raise explained(cause, name, "dialout", advice()) from error
    return port


def set_timeouts(port: Any) -> None:
    port.timeout = 0
    # rfc2217:// refuses a write timeout, and has one on its socket.
    if "rfc2217" not in type(port).__module__:
        port.write_timeout = WRITE_SECONDS


def set_format(port: Any, baudrate: int, parity: Parity) -> None:
    name = str(port.port)
    try:
        if port.baudrate != baudrate:
            port.baudrate = baudrate
    except _REFUSALS as error:
        raise UnsupportedError(
            f"{name} cannot run at {baudrate} baud. Set the module to another rate."
        ) from error
    # A pseudo-terminal has no bits to add a parity to, and Linux refuses to set one.
    if port.parity == parity.value or os.path.realpath(name).startswith("/dev/pts/"):
        return
    try:
        port.parity = parity.value
        accepted = parity is Parity.NONE or _has_parity(port)
    except _REFUSALS:
        accepted = False
    if not accepted:
        raise UnsupportedError(
            f"{name} cannot use {parity.name.lower()} parity. Set the module to none, or on a Pi "
            "use the full UART (dtoverlay=disable-bt) in place of the mini-UART."
        )


def _has_parity(port: Any) -> bool:
    """A driver that has no parity may drop the setting without a word."""
    descriptor = getattr(port, "fd", None)
    return not isinstance(descriptor, int) or bool(
        termios.tcgetattr(descriptor)[2] & termios.PARENB
    )
