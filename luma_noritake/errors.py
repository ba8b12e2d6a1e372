"""Every error derives from luma's ``Error``, and its message names the cause and the cure."""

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

#: For the trouble that no call can raise.
log = logging.getLogger("luma_noritake")


class ArgumentError(Error, ValueError):
    """A value is malformed or out of range. Nothing was sent."""


class UnsupportedError(ArgumentError):
    """The model, the bus or the host cannot do what was asked. Nothing was sent."""


class DeviceInUseError(Error):
    """Another program or device holds the port or the line."""


class LinkError(Error):
    """The link failed. The next call resynchronises the module and repaints."""


class DisconnectedError(LinkError, DeviceNotFoundError):
    """The adapter or the module went away. The next call tries to reopen it."""


class LinkTimeoutError(LinkError, TimeoutError):
    """The module stayed busy, the port did not drain, or an answer never came."""
