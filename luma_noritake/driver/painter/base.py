"""The interface that every family's painter implements.

Pictures and masks are integers with one bit for each pixel, as ``Grid`` packs them.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from luma_noritake.driver.protocol.command import Command
from luma_noritake.models import Model
from luma_noritake.picture.bitmap import Grid
from luma_noritake.support.arguments import Box


class PainterOptions(NamedTuple):
    """The keyword arguments of ``create_painter``, which describes them."""

    cost: Callable[[float], float]
    area_write: bool
    longest: int | None
    repeatable: bool
    plain: bool
    bottom_origin: bool


class Painter(ABC):
    """Makes the commands for a frame."""

    def __init__(self, model: Model, options: PainterOptions) -> None:
        self._grid = Grid(model.width, model.height)
        self._timing = model.timing
        #: Whether to plan frames so that nothing blinks while they arrive. Switch it off where
        #: nobody sees a frame arrive, as on a module that shows only finished frames, or in a macro
        #: that must be short.
        self.steady = True
        #: Whether the OR and AND pens may be used, if the module has them, to write part of a byte.
        #: A pen is the way in which new pixels combine with those on the glass.
        self.uses_pens = not options.plain

    def forget(self) -> None:  # noqa: B027
        """Forget the module's write mode and cursor position, so that both are set again."""

    def paint(self, shown: int, wanted: int, unknown: int = 0) -> list[Command]:
        """Return the commands that change the picture ``shown`` into ``wanted``.

        Pixels in the mask ``unknown`` may be showing anything, so they are always painted.
        """
        return self.paint_around(shown, wanted, unknown, 0)[0]

    @abstractmethod
    def paint_around(
        self, shown: int, wanted: int, unknown: int, spared: int
    ) -> tuple[list[Command], int]:
        """Like ``paint``, but leave the pixels in ``spared`` alone wherever the family can.

        Spared pixels need no painting, whatever ``shown``, ``wanted`` and ``unknown`` say of them.

        :returns: The commands, and a mask that covers the spared pixels that they may have
            changed after all. The caller must draw those again.
        """

    @abstractmethod
    def patch(self, wanted: int, box: Box) -> list[Command]:
        """Overwrite one box with that part of ``wanted``, whatever the box shows now.

        Nothing blinks, and as few pixels as possible are written outside the box.
        """
