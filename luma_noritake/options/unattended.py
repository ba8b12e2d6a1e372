"""Opens the display for a command that may run for months.

The device's calls do not fail while the adapter is unplugged, and the picture returns with the
adapter or after a power cut. When the command ends, it checks that the last picture has arrived.

A notice is a picture that another process shows on the display for a few seconds. waiting.py
explains who gets the display when several commands want it.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from luma_noritake.device.controls import Controls
from luma_noritake.device.managed import Managed
from luma_noritake.errors import DeviceNotFoundError, DevicePermissionError, LinkError, log
from luma_noritake.interface.base import UnpluggedError
from luma_noritake.options.stopping import TimeIsUp

_Device = TypeVar("_Device", bound=Managed)
#: The time between repaints. A repaint itself takes a few seconds, and a lost picture should be
#: back within 30 seconds.
REPAINT_SECONDS = 20
#: The longest that a starting or ending command waits for an unplugged adapter, or for a notice to
#: finish.
_LONGEST_WAIT_SECONDS = 10
_STILL_AWAY = "The display has not come back. Plug it in, and run the command again."


def open_shared(socket: str | None, open_device: Callable[[], _Device]) -> _Device:
    """Open the device, and show the notices that other processes send to ``socket``, if given."""
    if socket is None:
        return open_device()
    from luma_noritake.notices.listener import CannotListenError, Listener

    # Make the socket first. A wrong path is then found before any byte is sent, and if another
    # command has opened the display just to show a notice, it sees the socket and closes the
    # display.
    try:
        listener = Listener(socket)
    except CannotListenError as error:
        device = open_device()
        log.warning("This command takes no notices. %s", error)
        return device
    try:
        device = open_device()
    except BaseException:
        listener.close()
        raise
    listener.serve(device)
    return device


def open_unattended(socket: str | None, open_device: Callable[[], _Device]) -> _Device:
    """Open the device so that it waits out failures of the link, and repaints now and then."""
    device = open_shared(socket, lambda: _open_with_retries(open_device))
    Controls(device).run_unattended(REPAINT_SECONDS)
    return device


def _open_with_retries(open_device: Callable[[], _Device]) -> _Device:
    """Open the device, and try again for a while if its adapter is unplugged during the opening.

    A port that is missing from the start fails at once, since its name may be mistyped.
    """
    try:
        return open_device()
    except UnpluggedError as error:
        log.warning("Waiting for the display. %s", error)
    deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
    while time.monotonic() < deadline:
        time.sleep(0.1)
        # A port that has just returned may not have its permissions yet.
        with suppress(DeviceNotFoundError, DevicePermissionError):
            return open_device()
    raise LinkError(_STILL_AWAY)


@contextmanager
def running(socket: str | None, open_device: Callable[[], _Device]) -> Iterator[_Device]:
    """Keep an unattended device open for the block, and then check that its picture has arrived."""
    with open_unattended(socket, open_device) as device:
        try:
            yield device
        except TimeIsUp:
            require_display(device)
            raise
        device.flush()
        finish(device)


def finish(device: Managed) -> None:
    """After the last flush, wait briefly for an unplugged adapter and for a notice to end."""
    deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
    while Controls(device).outage and time.monotonic() < deadline:
        time.sleep(0.1)
    require_display(device)
    if listener := Controls(device).listener:
        listener.close(linger=_LONGEST_WAIT_SECONDS)


def require_display(device: Managed) -> None:
    """Raise `LinkError` if the link to the display is down."""
    if outage := Controls(device).outage:
        raise LinkError(_STILL_AWAY) from outage
