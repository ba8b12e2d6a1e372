"""Painters turn the planner's operations into one family's commands."""

from collections.abc import Callable

from luma_noritake.models import Family, Model
from luma_noritake.painter.base import Painter
from luma_noritake.painter.gu import GuPainter
from luma_noritake.painter.gw import GwPainter
from luma_noritake.painter.series import SeriesPainter
from luma_noritake.painter.sign import SignPainter

__all__ = ["Painter", "create_painter"]

_PAINTERS: dict[Family, type[Painter]] = {
    Family.GU: GuPainter,
    Family.GW: GwPainter,
    Family.SIGN: SignPainter,
    Family.GU7000: SeriesPainter,
    Family.GU3900: SeriesPainter,
}


def create_painter(
    model: Model,
    *,
    cost: Callable[[float], float],
    area_write: bool = False,
    longest: int | None = None,
    repeatable: bool = False,
    plain: bool = False,
) -> Painter:
    """A painter for one module on one link.

    ``cost`` gives the link time of a byte from its busy time; a constant asks for the fewest
    bytes. No command is longer than ``longest`` bytes. With ``repeatable``, any command may be
    sent twice. With ``plain``, frames use only the commands that owners' drivers do.
    """
    return _PAINTERS[model.family](model, cost, area_write, longest, repeatable, plain)
