"""Finding, opening and setting up a serial port, with an error for each way that it can fail."""

import errno
import glob
import os
from contextlib import suppress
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

#: What pyserial raises when a port does not accept a setting.
_REFUSALS: tuple[type[Exception], ...] = (ValueError, *PORT_ERRORS)
#: How long a port may take to accept or send bytes before it counts as stalled.
WRITE_SECONDS = 2.0
_TTYS, _LINKS = "/sys/class/tty", "/dev/serial"
_BUILT_IN = {"ttyS", "ttyAMA", "ttyAML", "ttySAC", "ttyTHS", "ttyO", "ttymxc"}
# On Windows pyserial passes on only the text of the error.
_WINDOWS_ERRORS = {"FileNotFoundError": errno.ENOENT, "PermissionError": errno.EBUSY}


def present() -> list[Any]:
    """The serial ports of this computer, as pyserial's ``ListPortInfo`` objects."""
    from serial.tools import list_ports

    return sorted(port for port in list_ports.comports() if not _is_placeholder(port.name))


def _is_placeholder(name: str) -> bool:
    """Whether this is one of Linux's spare ttyS devices, which have no UART and the type 0."""
    with suppress(OSError), open(f"{_TTYS}/{name}/type", "rb") as kind:
        return kind.read().strip() == b"0"
    return False


def stable_names() -> dict[str, str]:
    """Map each USB adapter, such as ``/dev/ttyUSB0``, to a symbolic link whose name never changes.

    Usually that is its link in ``by-id``, which follows the adapter to any USB socket. But adapters
    of one make may lack serial numbers, or share one. They then share one ``by-id`` link, which
    udev may give to any of them. Such adapters get their links in ``by-path``, which name the
    socket.
    """
    by_id, by_path = _links("by-id"), _links("by-path")
    adapters = [port for port in present() if port.vid is not None]
    ambiguous = {_identity(port) for port in adapters if port.device not in by_id}
    names = {}
    for port in adapters:
        links = by_path if _identity(port) in ambiguous else by_id
        if port.device in links:
            names[port.device] = links[port.device]
    return names


def _links(folder: str) -> dict[str, str]:
    """Map each device to its link in a folder of ``/dev/serial``: the first by name, if several."""
    links = sorted(glob.glob(f"{_LINKS}/{folder}/*"), reverse=True)
    return {os.path.realpath(link): link for link in links}


def _identity(port: Any) -> tuple[int, int, str | None]:
    return port.vid, port.pid, port.serial_number


def advice() -> str:
    """A sentence for an error message that lists the ports present."""
    names = ", ".join(port.device for port in present())
    return f"Ports present: {names}." if names else "No ports are present. Plug one in."


def is_remote(port: Any) -> bool:
    return str(port.port).lower().startswith(("socket://", "rfc2217://"))


def is_built_in(port: Any) -> bool:
    """Whether the port is known to be a UART that the kernel feeds directly, as on a Pi's header.

    Any other port is assumed to be a USB adapter, since those have too many names to list.
    """
    name = os.path.basename(os.path.realpath(str(port.port)))
    # Only the kernel's own UARTs have this file. Under WSL an adapter is called ttyS too.
    return name.rstrip("0123456789") in _BUILT_IN and os.path.exists(f"{_TTYS}/{name}/type")


def set_low_latency(port: Any) -> None:
    """Ask the port to pass bytes on at once instead of collecting them, where that is possible."""
    if connection := getattr(port, "_socket", None):
        import socket

        # Without TCP_NODELAY, writes are merged and the pauses between them are lost.
        with suppress(OSError):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    elif not is_built_in(port):
        # An FTDI chip otherwise holds each reply for 16 ms. Only Linux lets a program ask.
        with suppress(AttributeError, NotImplementedError, *_REFUSALS):
            port.set_low_latency_mode(True)


def assert_dtr_and_rts(port: Any) -> None:
    """Assert both lines. Either may be wired to the module's DSR, without which it cannot reply."""
    for line in ("dtr", "rts"):
        # A port that lacks the line refuses, and that does no harm.
        with suppress(*_REFUSALS):
            if not getattr(port, line, True):
                setattr(port, line, True)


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


def set_locked(port: Any, locked: bool) -> None:
    """Take or release the exclusive lock that pyserial puts on a port.

    The lock must be released explicitly. It belongs to the open file, so after a mere close it
    would last as long as any forked child.
    """
    if not isinstance(descriptor := getattr(port, "fd", None), int):
        return
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if locked else fcntl.LOCK_UN)
    except BlockingIOError as error:
        raise explained(error, str(port.port), "dialout", "") from error
    except OSError:
        pass  # The port has gone, which the next write reports.


def set_timeouts(port: Any) -> None:
    port.timeout = 0
    # An rfc2217:// port refuses a write timeout, but its socket already has a timeout.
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
    """Read the parity setting back, since a kernel driver without parity may silently ignore it."""
    descriptor = getattr(port, "fd", None)
    return not isinstance(descriptor, int) or bool(
        termios.tcgetattr(descriptor)[2] & termios.PARENB
    )
