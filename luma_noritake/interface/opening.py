"""Turns a failure to open a device into an error that says what to do."""

import errno
import importlib
from types import ModuleType

from luma_noritake.errors import (
    DeviceInUseError,
    DeviceNotFoundError,
    DevicePermissionError,
    Error,
    UnsupportedError,
)


def require(module: str, purpose: str) -> ModuleType:
    """Import a library that only some buses need, and that only Linux has."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise UnsupportedError(
            f"{purpose} needs Linux and the {module} package ({error}). {advice_to_install(module)}"
        ) from error


def advice_to_install(requirement: str) -> str:
    # Imported late, since it loads pathlib and only a failure needs it.
    from luma_noritake.support.installing import install_command

    return f"Run: {install_command(requirement)}"


def explained(error: OSError, name: str, group: str, if_missing: str) -> Error:
    """Convert a failure to open ``name`` to one of our errors, with advice.

    :param name: A path or the like, which reads well both at the start of a sentence and inside it.
    :param group: The Unix group whose members may open it.
    :param if_missing: The advice to give unless permission was denied or it is in use.
    """
    if error.errno in (errno.EACCES, errno.EPERM):
        return DevicePermissionError(
            f"Permission denied on {name}. Add your user to the {group} group, then log in again."
        )
    if error.errno in (errno.EBUSY, errno.EAGAIN):
        return DeviceInUseError(f"{name} is in use. Close the program or the device that holds it.")
    if error.errno in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return DeviceNotFoundError(f"{name} was not found. {if_missing}")
    return DeviceNotFoundError(f"{name} cannot be opened ({error}). {if_missing}")
