"""Placeholders for the 16 window patterns and the self test's screens.

The real patterns are known only by their numbers, so these shapes are invented.
"""

from collections.abc import Callable
from functools import lru_cache

from PIL import Image

from luma_noritake.support.arguments import Point

#: The width and the height of a pattern's tile, in pixels.
SIDE = 16


def _tile(lit: Callable[[int, int], bool]) -> bytes:
    """Encode a pattern as the module takes it: two rows of 16 vertical bytes, bit 7 on top."""
    return bytes(
        sum(lit(x, top + bit) << 7 - bit for bit in range(8)) for top in (0, 8) for x in range(SIDE)
    )


_RULES: tuple[Callable[[int, int], bool], ...] = (
    lambda x, y: (x + y) % 2 == 0,
    lambda x, y: (x // 2 + y // 2) % 2 == 0,
    lambda x, y: (x // 4 + y // 4) % 2 == 0,
    lambda x, y: (x // 8 + y // 8) % 2 == 0,
    lambda x, y: y % 4 < 2,
    lambda x, y: x % 4 < 2,
    lambda x, y: (x + y) % 8 < 3,
    lambda x, y: (x - y) % 8 < 3,
    lambda x, y: x % 8 == 0 or y % 8 == 0,
    lambda x, y: (x + y) % 8 == 0 or (x - y) % 8 == 0,
    lambda x, y: y % 4 == 0 or (x + y // 4 * 4) % 8 == 0,
    lambda x, y: (y + abs(x % 8 - 4)) % 8 < 3,
    lambda x, y: abs(x - 8) + abs(y - 8) in (2, 3, 6, 7),
    lambda x, y: 20 < (x - 7.5) ** 2 + (y - 7.5) ** 2 < 50,
    lambda x, y: x % 4 == 1 and y % 4 == 1,
    lambda x, y: x % 8 + y % 8 < 7,
)
PATTERNS = tuple(map(_tile, _RULES))
TEST_SCREENS = (b"\xff" * 2 * SIDE, PATTERNS[0], PATTERNS[4], PATTERNS[5])


@lru_cache(maxsize=8)
def _sheet(pattern: bytes, size: Point) -> Image.Image:
    """Tile an image that is one tile larger than ``size``, so it can be cropped at any offset."""
    tile = Image.new("1", (SIDE, SIDE))
    for band in 0, 1:
        columns = Image.frombytes("1", (8, SIDE), pattern[band * SIDE : (band + 1) * SIDE])
        tile.paste(columns.transpose(Image.Transpose.TRANSPOSE), (0, 8 * band))
    sheet = Image.new("1", (size[0] + SIDE, size[1] + SIDE))
    for y in range(0, sheet.height, SIDE):
        for x in range(0, sheet.width, SIDE):
            sheet.paste(tile, (x, y))
    return sheet


def tiled(pattern: bytes, size: Point, corner: Point = (0, 0)) -> Image.Image:
    """An image covered with the pattern, so that a corner of one tile lies at ``corner``."""
    x, y = -corner[0] % SIDE, -corner[1] % SIDE
    return _sheet(pattern, size).crop((x, y, x + size[0], y + size[1]))
