"""The sign family: modules with one row of large characters, many of which can share a line."""

from luma_noritake import models
from luma_noritake.device.sign.core import SignDevice
from luma_noritake.device.sign.grid import SignGrid

__all__ = ["SignDevice", "gu96x8m", "gu96x8m_grid"]


class gu96x8m(SignDevice):
    """GU96x8M-K612C5. It cannot dim, so ``contrast`` does nothing."""

    model = models.GU96X8M


class gu96x8m_grid(SignGrid):
    """A row or a grid of GU96x8M-K612C5 modules on one serial line, as one luma device.

    :param serial_interface: The bus that the modules share.
    :param addresses: The modules' addresses from left to right, such as ``[1, 2]``. For a grid, a
        list of such rows from top to bottom, such as ``[[1, 2], [3, 4]]``.
    :param kwargs: The keywords of ``Device``, except ``orbit``. ``rotate``, ``persist``,
        ``dither``, ``frame_size``, ``frame_mode``, ``fit``, ``enlarge`` and ``crop`` apply to the
        whole grid.
    :raises ArgumentError: The rows differ in length, or an address is repeated or out of range.
    """

    _sign = gu96x8m
