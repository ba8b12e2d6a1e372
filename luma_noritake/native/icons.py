"""The GW128x32C's sixteen 8x8 icons, which it keeps in its EEPROM."""

from collections.abc import Callable

from PIL import Image

from luma_noritake.driver.protocol import gw
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.dialect import Pen
from luma_noritake.driver.session.handle import Handle
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.native.batch import Drawing
from luma_noritake.native.store import Store
from luma_noritake.native.surface import Surface
from luma_noritake.picture.convert import monochrome
from luma_noritake.support import arguments
from luma_noritake.support.arguments import Box, Point

_SIZE = (8, 8)


class Icons:
    """The sixteen 8x8 icons that a GW128x32C keeps in its EEPROM, ``device.icons``."""

    def __init__(
        self,
        handle: Handle,
        store: Store,
        surface: Callable[[], Surface],
        draw: Callable[[Drawing], None],
    ) -> None:
        self._store, self._surface, self._draw = store, surface, draw
        self._timing = handle.session.timing
        self._images: dict[int, Image.Image] = {}

    def store(self, number: int, image: Image.Image) -> None:
        """Store an icon, rotated to match the device's ``rotate``. Writes EEPROM.

        :param number: From 0 to 15.
        :param image: An 8x8 Pillow image.
        :raises ArgumentError: The number or the size is wrong.
        """
        number = _checked(number)
        image = monochrome(arguments.picture("An icon", image, _SIZE)).copy()
        columns = self._surface().rotated(image).transpose(Image.Transpose.TRANSPOSE).tobytes()
        self._store.write(gw.store_icon(self._timing, number, columns))
        self._images[number] = image

    def draw(self, xy: Point, number: int) -> None:
        """Draw a stored icon.

        :param xy: The icon's top-left corner, in pixels.
        :param number: From 0 to 15.
        :raises ArgumentError: The number is out of range, or the icon is not wholly on the display.
        :raises UnsupportedError: Another program stored the icon, and ``negative`` or ``orbit`` is
            on. The driver must then draw the icon itself, and does not know its shape.
        """
        number, (x, y), surface = _checked(number), arguments.point(xy), self._surface()
        box = surface.box_on_glass((x, y, x + 7, y + 7))
        if not surface.holds(box):
            width, height = surface.size
            raise ArgumentError(
                f"An icon goes from (0, 0) to ({width - 8}, {height - 8}), not at {(x, y)}."
            )
        self._draw(Drawing(_draw_icon, ((x, y), box, number, self._images.get(number)), True))


def _draw_icon(
    surface: Surface, xy: Point, box: Box, number: int, image: Image.Image | None
) -> list[Command]:
    if surface.session.state.view.is_direct:
        surface.drawn_by_module(xy, image or Image.new("1", _SIZE), Pen.OVERWRITE, box)
        surface.session.target.forget_settings()
        return [gw.draw_icon(surface.session.timing, number, box[:2])]
    if image is None:
        raise UnsupportedError(
            "A negative or orbiting display can show only the icons that this program stored. "
            "Use device.bitmap()."
        )
    return surface.bitmap(xy, image)


def _checked(number: int) -> int:
    return arguments.integer("The icon number", number, 0, 15)
