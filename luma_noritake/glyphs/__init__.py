"""Our own glyphs, in the same sizes as those of the fonts in the modules' ROM.

The simulator shows them in place of the vendor's artwork. The driver sends them as bitmaps when the
ROM lacks a character or the display is rotated.
"""

from functools import lru_cache
from itertools import product

from PIL import Image, ImageDraw

from luma_noritake.glyphs import shapes
from luma_noritake.models import Charset, Font

__all__ = ["TYPOGRAPHIC", "glyph"]

#: Punctuation that is not sent as a bitmap. If the ROM lacks one of these characters, a plain
#: substitute from the ROM, such as a straight quote, looks better.
TYPOGRAPHIC = "‘’‚“”„–—•™"
_MINI_HEIGHT = 5
#: The widths of the mini font's ASCII characters. Those not listed are three dots wide.
_MINI_WIDTHS = {
    char: width
    for width, chars in {5: "MNW@", 4: "GQ", 2: " (),;[]", 1: "!.:"}.items()
    for char in chars
}


@lru_cache(maxsize=4096)
def glyph(font: Font, char: str, proportional: bool) -> Image.Image | None:
    """Draw a character as a mode "1" image, without the gap after it. None if we have no shape.

    The image is shared between callers: copy it before drawing on it.
    """
    if len(char) != 1:
        return None
    if char in TYPOGRAPHIC and font.charset is not Charset.CODE_PAGES:
        return None
    across, down = font.magnification
    if (across, down) != (1, 1):
        unmagnified = Font(font.name, font.width // across, font.height // down, font.charset)
        small = glyph(unmagnified, char, proportional)
        return small and small.resize((small.width * across, font.height), Image.Resampling.NEAREST)
    is_mini = font.height == _MINI_HEIGHT
    rows = shapes.mini(char) if is_mini else shapes.regular(char)
    if rows is None:
        return None
    image = _enlarged(rows, font.width, font.height, shapes.is_solid(char))
    left, _, right, _ = image.getbbox() or (0, 0, (font.width + 1) // 2, 0)
    if is_mini and (char.isascii() or not any(rows)):
        left, right = 0, _MINI_WIDTHS.get(char.upper() if any(rows) else " ", 3)
    if proportional:
        return image.crop((left, 0, right, font.height))
    if is_mini:
        left -= (font.width - (right - left)) // 2
        return image.crop((left, 0, left + font.width, font.height))
    return image


def _spread(count: int, span: int) -> list[int]:
    """``count`` evenly spaced whole numbers from 0 to ``span``, rounded symmetrically."""
    half = [int(index * span / (count - 1) + 0.49) for index in range((count + 1) // 2)]
    return half + [span - place for place in reversed(half[: count // 2])]


def _enlarged(rows: shapes.Rows, width: int, height: int, solid: bool) -> Image.Image:
    """Scale a shape by joining its dots with strokes, which keeps diagonals smooth at any size.

    With ``solid``, the steps of a filled figure are smoothed into slopes as well.
    """
    pen = max(width // shapes.WIDTH, 1)
    xs, ys = _spread(shapes.WIDTH, width - pen), _spread(len(rows), height - pen)
    dots = {
        (x, y)
        for x, y in product(range(shapes.WIDTH), range(len(rows)))
        if rows[y] >> shapes.WIDTH - 1 - x & 1
    }
    image = Image.new("1", (width, height))
    draw = ImageDraw.Draw(image)

    def fill(left: int, top: int, right: int, bottom: int) -> None:
        draw.rectangle((left, top, right + pen - 1, bottom + pen - 1), fill=255)

    for x, y in dots:
        # Draw the dot, its strokes to the right and down, and any 2x2 square that it starts.
        for across, down in (0, 0), (1, 0), (0, 1), (1, 1):
            if {(x + across, y), (x, y + down), (x + across, y + down)} <= dots:
                fill(xs[x], ys[y], xs[x + across], ys[y + down])
        # Join it to each diagonal neighbour below, unless straight strokes already do so.
        for side in x - 1, x + 1:
            if (side, y + 1) in dots and not {(side, y), (x, y + 1)} & dots:
                run, fall = xs[side] - xs[x], ys[y + 1] - ys[y]
                steps = max(abs(run), fall)
                for step in range(1, steps):
                    left = xs[x] + round(run * step / steps)
                    top = ys[y] + round(fall * step / steps)
                    fill(left, top, left, top)
    # Where a 2x2 square has three dots, fill the triangle between them.
    for x, y in product(range(shapes.WIDTH), range(len(rows))) if solid else ():
        if len(corners := dots & set(product((x, x + 1), (y, y + 1)))) == 3:
            for across, down in product((0, pen - 1), repeat=2):
                draw.polygon([(xs[a] + across, ys[b] + down) for a, b in corners], fill=255)
    return image
