"""Converts a device's ``serial_interface`` argument to an ``Interface``, if it is not one yet."""

from typing import Any

from luma.core.interface.serial import noop

from luma_noritake.interface.base import Interface
from luma_noritake.models import Model


class _Noop(Interface):
    """Stands in for luma's ``noop``, and discards all bytes."""

    paced = False

    def write(self, data: bytes) -> None:
        pass


def adapt(given: Any, model: Model) -> Interface:
    if isinstance(given, Interface):
        return given
    if isinstance(given, noop):
        return _Noop()
    from luma_noritake.interface.adapters import adapter_for

    return adapter_for(given, model)
