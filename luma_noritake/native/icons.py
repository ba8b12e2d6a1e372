"""The gw's sixteen 8x8 icons, kept in its EEPROM."""

from collections.abc import Callable

from PIL import Image

from luma_noritake import arguments
from luma_noritake.arguments import Point
from luma_noritake.errors import ArgumentError
from luma_noritake.native.eeprom import Store
from luma_noritake.native.surface import Surface
from luma_noritake.picture.convert import monochrome
from luma_noritake.protocol import gw
from luma_noritake.protocol.dialect import Pen
from luma_noritake.session.handle import Handle

_SIZE = (8, 8)


class Icons:
    def __init__(self, handle: Handle, store: Store, surface: Callable[[], Surface]) -> None:
        self._handle, self._store, self._surface = handle, store, surface
        self._timing = handle.session.timing
        self._images: dict[int, Image.Image] = {}

    def store(self, number: int, image: Image.Image) -> None:
        """Store an 8x8 image as icon 0 to 15, in the device's rotation. Writes EEPROM."""
        number = _checked(number)
        image = monochrome(arguments.picture("An icon", image, _SIZE)).copy()
        columns = self._surface().turned(image).transpose(Image.Transpose.TRANSPOSE).tobytes()
        self._store(gw.store_icon(self._timing, number, columns))
        self._images[number] = image

    def draw(self, xy: Point, number: int) -> None:
        """Draw an icon with this top-left corner. It must lie wholly on the display."""
        number, (x, y), surface = _checked(number), arguments.point(xy), self._surface()
        box = surface.box_on_glass((x, y, x + 7, y + 7))
        if not surface.holds(box):
            width, height = surface.size
            raise ArgumentError(
                f"An icon goes from (0, 0) to ({width - 8}, {height - 8}), not at {(x, y)}."
            )

        def draw_icon() -> None:
            stand_in = self._images.get(number) or Image.new("1", _SIZE)
            surface.drawn_by_module((x, y), stand_in, Pen.OVERWRITE, box)
            surface.session.forget_settings()
            surface.session.draw([gw.draw_icon(self._timing, number, box[:2])])

        self._handle.run(draw_icon)


def _checked(number: int) -> int:
    return arguments.integer("The icon number", number, 0, 15)
