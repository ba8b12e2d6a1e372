"""A picture as one big integer, so that whole frames are compared and masked in C.

The bits are Pillow's mode "1" bytes read as a big-endian number: rows from the top, each padded
with zeros to whole bytes, and the top-left pixel in the highest bit.
"""

from dataclasses import dataclass
from enum import IntEnum, auto

# Pillow would import ImageFile at the first frame, where a signal handler could find half of it.
from PIL import Image, ImageFile  # noqa: F401

from luma_noritake.support.arguments import Box
from luma_noritake.support.caching import cached_property


class AreaEffect(IntEnum):
    """What an area command does to a box."""

    FILL = auto()
    CLEAR = auto()
    INVERT = auto()
    SET_OUTLINE = auto()
    CLEAR_OUTLINE = auto()


@dataclass(frozen=True)
class Grid:
    """The size of a glass, which gives its bitmaps their meaning."""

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
        return self.mask(self.box)

    @cached_property
    def _row_ends(self) -> int:
        return ((1 << self.stride * self.height) - 1) // ((1 << self.stride) - 1)

    def clip(self, box: Box) -> Box | None:
        left, top = max(box[0], 0), max(box[1], 0)
        right, bottom = min(box[2], self.width - 1), min(box[3], self.height - 1)
        return (left, top, right, bottom) if left <= right and top <= bottom else None

    def mask(self, box: Box) -> int:
        """The pixels of an inclusive box that lies on the glass."""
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
