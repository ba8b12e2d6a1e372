"""Painters turn the planner's operations into one family's commands."""

from collections.abc import Callable
from importlib import import_module

from luma_noritake.driver.painter.base import Painter, PainterOptions
from luma_noritake.models import Family, Model

__all__ = ["Painter", "create_painter"]

#: Each family's module and class. A module is loaded when it is first needed.
_PAINTERS = {
    Family.GU: ("gu", "GuPainter"),
    Family.GW: ("gw", "GwPainter"),
    Family.SIGN: ("sign", "SignPainter"),
    Family.GU7000: ("series", "SeriesPainter"),
    Family.GU3900: ("series", "SeriesPainter"),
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
    module, name = _PAINTERS[model.family]
    kind: type[Painter] = getattr(import_module(f"{__name__}.{module}"), name)
    return kind(model, PainterOptions(cost, area_write, longest, repeatable, plain))
