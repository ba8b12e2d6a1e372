"""A picture as one big integer, so that whole frames are compared and masked in C.

The bits are Pillow's mode "1" bytes read as a big-endian number: rows from the top, each padded
with zeros to whole bytes, and the top-left pixel in the highest bit.
"""

from dataclasses import dataclass
from enum import IntEnum, auto

# ImageFile is imported early. Pillow would import it during the first frame, and a signal handler
# that drew at that moment would find the module half-initialised.
from PIL import Image, ImageFile  # noqa: F401

from luma_noritake.support.arguments import Box
from luma_noritake.support.caching import cached_property


class AreaEffect(IntEnum):
    """What a module's command for a rectangular area does to the pixels of that box."""

    FILL = auto()
    CLEAR = auto()
    INVERT = auto()
    SET_OUTLINE = auto()
    CLEAR_OUTLINE = auto()


@dataclass(frozen=True)
class Grid:
    """A display's size in pixels, and the operations on bitmaps of that size."""

    width: int
    height: int

    @cached_property
    def stride(self) -> int:
        """Bits from one row to the next."""
        return (self.width + 7) & ~7

    @cached_property
    def box(self) -> Box:
        return 0, 0, self.width - 1, self.height - 1

    @cached_property
    def full(self) -> int:
        """The bitmap with every pixel lit."""
        return self.mask(self.box)

    @cached_property
    def _row_ends(self) -> int:
        """The bitmap with only the lowest bit of each row set."""
        return ((1 << self.stride * self.height) - 1) // ((1 << self.stride) - 1)

    def clip(self, box: Box) -> Box | None:
        left, top = max(box[0], 0), max(box[1], 0)
        right, bottom = min(box[2], self.width - 1), min(box[3], self.height - 1)
        return (left, top, right, bottom) if left <= right and top <= bottom else None

    def mask(self, box: Box) -> int:
        """The bitmap with only this box lit. The box is inclusive, and must lie within the grid."""
        left, top, right, bottom = box
        rows = self._row_ends >> self.stride * (self.height - (bottom - top + 1))
        block = (rows << right - left + 1) - rows
        return block << self.stride * (self.height - bottom) - right - 1

    def bounds(self, bits: int) -> Box | None:
        """The smallest box around the lit pixels, if there are any."""
        found = self.unpack(bits).getbbox()
        return found and (found[0], found[1], found[2] - 1, found[3] - 1)

    def pack(self, image: Image.Image) -> int:
        return int.from_bytes(image.tobytes(), "big")

    def unpack(self, bits: int) -> Image.Image:
        data = bits.to_bytes(self.stride // 8 * self.height, "big")
        return Image.frombytes("1", (self.width, self.height), data)
