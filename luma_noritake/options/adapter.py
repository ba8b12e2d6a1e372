"""Lets a command that runs for months outlast an unplugged adapter."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from luma_noritake.errors import DeviceInUseError, DevicePermissionError, LinkError, log

_Result = TypeVar("_Result")
_RETRY_SECONDS = 0.5
#: While an adapter comes back, its port may be held by a modem probe or lack its permissions.
_FAILURES = (LinkError, DeviceInUseError, DevicePermissionError)


def waiting_for_adapter(
    device: Any, action: Callable[[], _Result], give_up: Callable[[], bool] = lambda: False
) -> _Result:
    """Call ``action``. If the link fails, say so once, wait until it works, and call it again.

    The failure is raised after all once ``give_up`` is true.
    """
    while True:
        try:
            return action()
        except _FAILURES as error:
            log.warning("Waiting for the display. %s", error)
            while not _works_after_a_pause(device):
                if give_up():
                    raise LinkError(
                        "The display has not come back. Plug it in, and run the command again."
                    ) from error
            log.warning("The display works again.")


def _works_after_a_pause(device: Any) -> bool:
    time.sleep(_RETRY_SECONDS)
    with suppress(*_FAILURES):
        # This reopens the port and repaints the glass.
        device.flush()
        return True
    return False
