"""The errors that this package raises.

All derive from luma's ``Error``. Each message says what went wrong and what to do about it.
"""

import logging

from luma.core.error import DeviceAddressError, DeviceNotFoundError, DevicePermissionError, Error

__all__ = [
    "ArgumentError",
    "DeviceAddressError",
    "DeviceInUseError",
    "DeviceNotFoundError",
    "DevicePermissionError",
    "DisconnectedError",
    "Error",
    "LinkError",
    "LinkTimeoutError",
    "UnsupportedError",
]

#: For warnings, and for failures that cannot be raised to a caller, as in a background thread.
log = logging.getLogger("luma_noritake")


class ArgumentError(Error, ValueError):
    """An argument is malformed or out of range. Nothing was sent to the display."""


class UnsupportedError(ArgumentError):
    """The model, the bus or this computer cannot do what was asked. Nothing was sent."""


class DeviceInUseError(Error):
    """Another program, or another device in this program, is using the port or the GPIO line."""


class LinkError(Error):
    """Communication with the display failed.

    The device can still be used: its next call resynchronises the display and redraws the picture.
    """


class DisconnectedError(LinkError, DeviceNotFoundError):
    """The adapter or the display was disconnected. The device's next call tries to reconnect."""


class LinkTimeoutError(LinkError, TimeoutError):
    """The display stayed busy or did not answer, or the port did not send its bytes in time."""
