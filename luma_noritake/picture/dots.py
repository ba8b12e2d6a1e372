"""Thresholds images into sets of pixels, and shifts, grows, shrinks and flood-fills those sets.

A set of pixels is one big integer, laid out as in ``bitmap.py``. Shifting or combining a whole set
takes about a microsecond, many times less than in Pillow.
"""

from functools import lru_cache

from PIL import Image, ImageChops

from luma_noritake.picture.bitmap import Grid


def moved(image: Image.Image, right: int, down: int) -> Image.Image:
    """A shifted copy of the image. The edge that it moves away from keeps its original pixels."""
    copy = image.copy()
    copy.paste(image, (right, down))
    return copy


def exceeds(image: Image.Image, other: Image.Image, by: int = 1) -> Image.Image:
    """Mode "1", lit where ``image`` is brighter than ``other`` by at least ``by``."""
    return from_half(ImageChops.subtract(image, other, offset=128 - by))


def from_half(grey: Image.Image) -> Image.Image:
    """Mode "1", lit where ``grey`` has at least half of full brightness."""
    return grey.convert("1", dither=Image.Dither.NONE)


class Dots:
    """Operations on sets of pixels, for one size of picture. Pixels that move off it are lost."""

    def __init__(self, size: tuple[int, int]) -> None:
        grid = Grid(*size)
        self.pack, self.unpack, self.all = grid.pack, grid.unpack, grid.full
        left_column = grid.mask((0, 0, 0, grid.height - 1))
        self._not_leftmost = self.all ^ left_column
        self._not_rightmost = self.all ^ left_column >> grid.width - 1
        self._stride = grid.stride
        self._black = Image.new("L", size)

    def at_least(self, grey: Image.Image, level: int) -> int:
        return self.pack(exceeds(grey, self._black, level))

    def left(self, dots: int) -> int:
        return (dots & self._not_leftmost) << 1

    def right(self, dots: int) -> int:
        return (dots & self._not_rightmost) >> 1

    def up(self, dots: int) -> int:
        return dots << self._stride & self.all

    def down(self, dots: int) -> int:
        return dots >> self._stride

    def widened(self, dots: int, by: int) -> int:
        """The set, extended ``by`` pixels to the left and to the right."""
        for _ in range(by):
            dots |= (dots & self._not_leftmost) << 1 | (dots & self._not_rightmost) >> 1
        return dots

    def heightened(self, dots: int, by: int) -> int:
        """The set, extended ``by`` pixels up and down."""
        for _ in range(by):
            dots |= dots << self._stride | dots >> self._stride
        return dots & self.all

    def grown(self, dots: int, by: int) -> int:
        """Dilation: the set, extended ``by`` pixels in every direction, diagonals included."""
        return self.heightened(self.widened(dots, by), by)

    def shrunk(self, dots: int, by: int) -> int:
        """Erosion: the set without its outermost ``by`` pixels. The picture's edge erodes none."""
        return self.all ^ self.grown(self.all ^ dots, by)

    def flooded(self, dots: int, within: int, steps: int) -> int:
        """Flood fill: the set, spread through ``within`` for at most ``steps`` steps."""
        for _ in range(steps):
            before = dots
            dots |= self.widened(dots, 1) & within
            dots |= (dots << self._stride | dots >> self._stride) & within
            if dots == before:
                break
        return dots


dots_for = lru_cache(maxsize=4)(Dots)
