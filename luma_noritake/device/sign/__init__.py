"""The sign family: one line of large dots, many to a wire."""

from luma_noritake import models
from luma_noritake.device.sign.core import SignDevice
from luma_noritake.device.sign.grid import SignGrid

__all__ = ["SignDevice", "gu96x8m", "gu96x8m_grid"]


class gu96x8m(SignDevice):
    """GU96x8M-K612C5. It cannot dim, so ``contrast`` does nothing."""

    model = models.GU96X8M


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
