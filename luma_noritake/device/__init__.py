"""The luma devices: one class for each named module, and one for each series of parts."""

from luma_noritake import models
from luma_noritake.device.base import Device
from luma_noritake.device.grid import SignGrid
from luma_noritake.device.gu import GuDevice, WindowedGuDevice
from luma_noritake.device.gw import GwDevice
from luma_noritake.device.parts import part_class
from luma_noritake.device.series import gu3900, gu7000
from luma_noritake.device.sign import SignDevice
from luma_noritake.models import Family, Model
from luma_noritake.picture.choices import Dither, Fit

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


class gu128x64d(WindowedGuDevice):
    """GU128x64D-K610A8."""

    model = models.GU128X64D


class gu240x64d(WindowedGuDevice):
    """GU240x64D-K612A8."""

    model = models.GU240X64D


class gu128x18f(GuDevice):
    """GU128x18F-K612A4."""

    model = models.GU128X18F


class gw128x32c(GwDevice):
    """GW128x32C-K610A."""

    model = models.GW128X32C


class gu96x8m(SignDevice):
    """GU96x8M-K612C5. It cannot dim, so ``contrast`` does nothing."""

    model = models.GU96X8M


class gu126x64d(GuDevice):
    """GU126x64D-K610A4."""

    model = models.GU126X64D


class gu144x40d(GuDevice):
    """GU144x40D-K610A4."""

    model = models.GU144X40D


class gu126x32f(GuDevice):
    """GU126x32F-K612A4."""

    model = models.GU126X32F


class gu96x8m_grid(SignGrid):
    """A row or a grid of GU96x8M-K612C5 modules on one line, as one luma device.

    :param serial_interface: The line that they share.
    :param addresses: A row of addresses from left to right, or a list of such rows.
    :param kwargs: The keywords of ``Device``, except ``orbit``. ``rotate``, ``persist``,
        ``dither``, ``frame_size``, ``frame_mode``, ``fit``, ``enlarge`` and ``crop`` apply to
        the whole grid.
    :raises ArgumentError: The addresses form no grid, or one is out of range.
    """

    _sign = gu96x8m


def class_for(model: Model) -> type[Device]:
    """The class for a part that has none written out above."""
    if model.family is Family.GU:
        return part_class(WindowedGuDevice if model.windows else GuDevice, model)
    return part_class(gu7000 if model.family is Family.GU7000 else gu3900, model)
