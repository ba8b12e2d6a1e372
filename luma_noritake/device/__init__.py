"""The luma devices: one class for each named module, and one for each series of parts.

A family's modules are loaded when one of its classes is first used.
"""

import sys
from typing import TYPE_CHECKING

from luma_noritake.device.base import Device, part_class
from luma_noritake.errors import UnsupportedError
from luma_noritake.models import Family, Model
from luma_noritake.picture.choices import Dither, Fit
from luma_noritake.support import lazy

__all__ = [
    "Device",
    "Dither",
    "Fit",
    "GuDevice",
    "GwDevice",
    "SignDevice",
    "WindowedGuDevice",
    "gu96x8m",
    "gu96x8m_grid",
    "gu126x32f",
    "gu126x64d",
    "gu128x18f",
    "gu128x64d",
    "gu144x40d",
    "gu240x64d",
    "gu3900",
    "gu7000",
    "gw128x32c",
]

if TYPE_CHECKING:
    from luma_noritake.device.gu import (
        GuDevice,
        WindowedGuDevice,
        gu126x32f,
        gu126x64d,
        gu128x18f,
        gu128x64d,
        gu144x40d,
        gu240x64d,
    )
    from luma_noritake.device.gw import GwDevice, gw128x32c
    from luma_noritake.device.series import gu3900, gu7000
    from luma_noritake.device.sign import SignDevice, gu96x8m, gu96x8m_grid
else:
    __getattr__, __dir__ = lazy.exports(
        __name__,
        {
            "gu": "GuDevice WindowedGuDevice gu126x32f gu126x64d gu128x18f gu128x64d gu144x40d "
            "gu240x64d",
            "gw": "GwDevice gw128x32c",
            "series": "gu3900 gu7000",
            "sign": "SignDevice gu96x8m gu96x8m_grid",
        },
    )

_BASES = {
    Family.GU: "GuDevice",
    Family.GW: "GwDevice",
    Family.SIGN: "SignDevice",
    Family.GU7000: "gu7000",
    Family.GU3900: "gu3900",
}


def class_for(model: Model) -> type[Device]:
    """The device class for a part that has no class named after it."""
    if model.family not in _BASES:
        raise UnsupportedError(
            f"No class drives the {model.part_number}'s command set. Write one on Device."
        )
    name = "WindowedGuDevice" if model.windows else _BASES[model.family]
    base: type[Device] = getattr(sys.modules[__name__], name)
    return part_class(base, model)
