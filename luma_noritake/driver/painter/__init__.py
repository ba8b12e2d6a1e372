"""Painters make the commands that change one frame into the next. Each family has its own."""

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
    bottom_origin: bool = False,
) -> Painter:
    """Create the painter for one module on one link.

    :param cost: Gives the link time of a byte from its busy time. With a constant function, the
        painter sends the fewest bytes.
    :param area_write: Whether the gu family's graphic area write may be used.
    :param longest: The most bytes in one command.
    :param repeatable: Use only commands that are safe to send twice, as packet mode needs.
    :param plain: Use only the simple commands that other drivers are known to use on real modules.
    :param bottom_origin: In the gw family, put the cursor on the last of an upright write's eight
        rows, not on the first. This works only together with ``plain``.
    """
    module, name = _PAINTERS[model.family]
    kind: type[Painter] = getattr(import_module(f"{__name__}.{module}"), name)
    return kind(model, PainterOptions(cost, area_write, longest, repeatable, plain, bottom_origin))
