"""Finds what should come out solid rather than dithered: text, lines and plain panels.

At an edge on a plain background, the brighter side is lit and the other is dark, whatever their
colours. Every step looks only a few pixels around, so a change in one place shows in no other.
Sets of pixels are integers here, as ``dots.py`` explains.
"""

from functools import reduce
from typing import NamedTuple

from PIL import Image, ImageChops

from luma_noritake.picture.dots import Dots, dots_for, exceeds, from_half, moved

#: Neighbours that differ by this much, in any channel, have an edge between them. The steps of a
#: gradient of 16 greys are smaller.
_EDGE = 20
#: It takes this difference in level to tell which side of an edge is the brighter.
_LEAST_CONTRAST = 6
#: A plain area comes out dark below _DARK_PANEL, lit from _LIGHT_PANEL up, and dithered between.
_DARK_PANEL, _LIGHT_PANEL = 65, 216
#: In pixels: how far a plain background must run to each side, and how far from it text may stand.
_BACKGROUND_RUN, _BACKGROUND_REACH = 4, 6
#: In pixels: how far an edge's lit or dark side spreads into a thick stroke or a narrow gap.
_FILL = 4
#: A mid-grey shape with text on it stays dithered up to this many pixels in from its outline.
_SHAPE_REACH = 8


class Solid(NamedTuple):
    #: Mode "1": the solid parts.
    lit: Image.Image
    #: Mode "1", set where a pixel is a shade and not solid. None if no pixel is.
    shaded: Image.Image | None
    #: Mode "L": how bright the shades are.
    tone: Image.Image


def solid_parts(image: Image.Image) -> Solid:
    """Splits an image of mode "L" or "RGB" into solid parts and shades."""
    dots = dots_for(image.size)
    grey = image if image.mode == "L" else image.convert("L")
    # The tone mixes in the brightest channel. By luminance alone, pure blue would be a dark panel.
    tone = grey if image.mode == "L" else Image.blend(grey, brightest_channel(image), 0.5)
    dim = dots.all ^ dots.at_least(tone, _DARK_PANEL)
    change = change_from_neighbours(image)
    steps, bold = dots.at_least(change, _EDGE), dots.pack(from_half(change))
    edges = steps | dots.left(steps) | dots.up(steps)
    smooth = dots.all ^ edges
    around = _Neighbourhood(dots, grey)
    background = around.plain_background()
    plain = dots.grown(background, 1)

    # Away from a plain background, only the boldest edges are lettering.
    sharp = edges & (dots.grown(plain, _BACKGROUND_REACH - 1) | dots.grown(bold, 1))
    lit = _brighter_side(dots, image, around, sharp)
    if image.mode == "RGB" and (vivid := sharp & ~(lit | dim) & dots.grown(lit & dim, 1)):
        # Blue text on a dark grey panel has the lower luminance, so judge such edges by tone.
        near = sharp & dots.grown(vivid, 3)
        lit = lit & ~near | near & _Neighbourhood(dots, tone).nearer_the_brightest
    if faint := lit & dim:
        # Faint, thin strokes are dim text, and stay lit. The rim of a dark panel is faint too, but
        # must be dark. A rim is told from text because it belongs to a wide area, or runs along
        # the bright text on that panel.
        rim = dots.flooded(dots.shrunk(dim & smooth, 1), dim & smooth | faint, 3)
        lit ^= faint & (rim | dots.shrunk(dim, 1) & dots.grown(bold, 4))

    shaded = dots.all & ~(sharp | plain & dim)
    if shaded & smooth:
        filled = shaded & smooth & (_narrow(dots, smooth) | plain & _margins(dots, sharp, lit))
        by_lit = dots.flooded(lit, filled, _FILL) & filled
        by_dark = dots.flooded(sharp ^ lit, filled, _FILL) & filled
        # A shade with a darker side and a brighter one is a shape that has text on it.
        between = dots.flooded(by_lit & by_dark & ~dim, filled, _SHAPE_REACH)
        beside_letters = dots.widened(dots.heightened(sharp & ~(lit | dim), 1), 2)
        shaded &= ~((by_lit | by_dark) & ~between | between & beside_letters)
        lit |= by_lit & ~(by_dark | between)
    if shaded & plain:
        light = shaded & plain & dots.at_least(tone, _LIGHT_PANEL)
        lit, shaded = lit | light, shaded ^ light
    return Solid(dots.unpack(lit), dots.unpack(shaded) if shaded else None, tone)


def _narrow(dots: Dots, smooth: int) -> int:
    """All but the wide smooth areas. That leaves thick strokes and the gaps between lines."""
    return ~dots.grown(dots.shrunk(smooth, _FILL), _FILL)


def _margins(dots: Dots, sharp: int, lit: int) -> int:
    """The background around text, where edges crowd. A dither there would blur the letters."""
    unlike_below = sharp & dots.up(sharp) & (lit ^ dots.up(lit))
    dots_and_dashes = unlike_below & dots.down(unlike_below)
    return dots.grown(dots.shrunk(sharp, 1) | dots_and_dashes, 3)


def brightest_channel(image: Image.Image) -> Image.Image:
    return image if image.mode == "L" else reduce(ImageChops.lighter, image.split())


def change_from_neighbours(image: Image.Image) -> Image.Image:
    """How much each pixel differs from the one to its left or the one above, in any channel."""
    across = ImageChops.difference(image, moved(image, 1, 0))
    down = ImageChops.difference(image, moved(image, 0, 1))
    return brightest_channel(ImageChops.lighter(across, down))


class _Neighbourhood:
    """Compares each pixel of a grey image with the darkest and the brightest in its 3x3 square."""

    def __init__(self, dots: Dots, grey: Image.Image) -> None:
        # Pillow's MinFilter and MaxFilter take ten times as long as this.
        darker, lighter = ImageChops.darker, ImageChops.lighter
        left, right = moved(grey, 1, 0), moved(grey, -1, 0)
        low, high = darker(darker(left, right), grey), lighter(lighter(left, right), grey)
        self._low = darker(darker(moved(low, 0, 1), moved(low, 0, -1)), low)
        self._high = lighter(lighter(moved(high, 0, 1), moved(high, 0, -1)), high)
        self._above = ImageChops.difference(grey, self._low)
        self._below = ImageChops.difference(grey, self._high)
        self._dots = dots
        self.nearer_the_brightest = dots.pack(exceeds(self._above, self._below))

    def with_contrast(self) -> int:
        return self._dots.pack(exceeds(self._high, self._low, _LEAST_CONTRAST))

    def plain_background(self) -> int:
        """Long runs of pixels that are all local minima, or all maxima. Photographs have few."""
        dots, side = self._dots, self.nearer_the_brightest
        between = dots.at_least(ImageChops.darker(self._above, self._below), 1)
        background = 0
        for lengthened, shifted in ((dots.widened, dots.left), (dots.heightened, dots.up)):
            breaks = between | side ^ shifted(side)
            background |= lengthened(
                dots.all ^ lengthened(breaks, _BACKGROUND_RUN), _BACKGROUND_RUN
            )
        return background


def _brighter_side(dots: Dots, image: Image.Image, around: _Neighbourhood, edges: int) -> int:
    """The pixels of ``edges`` that lie on the brighter side of their edge."""
    brighter = edges & around.nearer_the_brightest
    # Two colours that make the same grey, such as red and green, differ in their red or blue.
    for channel in "RB" if image.mode == "RGB" else "":
        edges &= ~around.with_contrast()
        if not edges:
            break
        around = _Neighbourhood(dots, image.getchannel(channel))
        brighter = brighter & ~edges | edges & around.nearer_the_brightest
    return brighter
