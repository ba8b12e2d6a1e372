"""Tells logos from photographs, and extracts a logo's shape, to be shown solid in any colour.

The result for each pixel depends on the whole picture. So this is used for image files, and not for
the changing frames that a program draws.
"""

from PIL import Image, ImageChops, ImageOps, ImageStat

from luma_noritake.picture.dots import Dots, dots_for
from luma_noritake.picture.solid import brightest_channel, change_from_neighbours

Colour = tuple[int, ...]

#: Colours that differ by more than this, in any channel, are told apart.
_DISTINCT = 64
#: A logo's transparent background takes at least this share of it. Less is only rounded corners.
_LEAST_BACKGROUND = 0.02
#: An ink is a main colour, with at least this share of the shape. Rarer ones are blended edges.
_LEAST_INK = 0.01
_MOST_INKS = 6


def shape_on_transparency(image: Image.Image) -> Image.Image | None:
    """Mode "L", lit where an RGBA logo is opaque. None for a photograph, even a cut-out one."""
    alpha = image.getchannel("A")
    levels = alpha.histogram()
    strongest = max(level for level, count in enumerate(levels) if count)
    if not strongest or levels[0] < _LEAST_BACKGROUND * image.width * image.height:
        return None
    dots, colours = dots_for(image.size), image.convert("RGB")
    shape = dots.at_least(alpha, (strongest + 1) // 2)
    visible = dots.at_least(brightest_channel(colours), _DISTINCT)
    if not _is_flat(dots, colours, shape) and _share(visible, shape) > 0.5:
        return None
    inks = _inks(colours, dots.unpack(shape))
    return _with_lettering(dots, colours, shape, inks, _brightened(alpha, strongest))


def shape_on_plain_background(image: Image.Image) -> Image.Image | None:
    """The shape of a logo in a few flat colours, as mode "L". None for any other picture.

    The shape is lit on dark, or dark on lit if the logo is darker than its background.
    """
    dots, colours = dots_for(image.size), image.convert("RGB")
    border = Image.new("1", image.size, 1)
    border.paste(0, (1, 1, max(image.width - 1, 1), max(image.height - 1, 1)))
    background = tuple(ImageStat.Stat(colours, border).median)
    distance = _distance(colours, background)
    if _share(dots.at_least(distance, _DISTINCT // 4), dots.pack(border)) > 0.25:
        return None
    shape = dots.at_least(distance, _DISTINCT + 1)
    inner = dots.shrunk(shape, 1)
    if not inner or not _is_flat(dots, colours, shape):
        return None
    inks = _inks(colours, dots.unpack(inner))
    in_those_inks = 0
    for ink in inks:
        in_those_inks |= ~dots.at_least(_distance(colours, ink), _DISTINCT // 4)
    if _share(in_those_inks, inner) < 0.9:
        return None
    weakest = min(_colour_difference(ink, background) for ink in inks)
    logo = _with_lettering(dots, colours, shape, inks, _brightened(distance, weakest))
    # Clear the area around the shape, where a JPEG's faint ripples would pass for thin lines.
    logo.paste(0, mask=dots.unpack(dots.grown(shape, 16) ^ shape))
    grey = colours.convert("L")
    is_darker = ImageStat.Stat(grey, dots.unpack(shape)).mean < ImageStat.Stat(grey, border).mean
    return ImageOps.invert(logo) if is_darker else logo


def is_photograph(image: Image.Image) -> bool:
    """Whether much of an image of mode "L" or "RGB" has grain, which no drawing has."""
    even = sum(change_from_neighbours(image).histogram()[:2])
    return even < 0.7 * image.width * image.height


def _share(dots: int, among: int) -> float:
    return (dots & among).bit_count() / among.bit_count() if among else 0


def _colour_difference(one: Colour, other: Colour) -> int:
    return max(abs(a - b) for a, b in zip(one, other, strict=True))


def _distance(colours: Image.Image, colour: Colour) -> Image.Image:
    """How much each pixel differs from ``colour``, in the channel that differs most."""
    return brightest_channel(ImageChops.difference(colours, Image.new("RGB", colours.size, colour)))


def _brightened(grey: Image.Image, full: int) -> Image.Image:
    """Scales the levels so that level ``full`` becomes white."""
    return grey.point([min(level * 255 // max(full, 1), 255) for level in range(256)])


def _is_flat(dots: Dots, colours: Image.Image, shape: int) -> bool:
    """Whether the shape is filled evenly or with gentle gradients, as no photograph is."""
    return _share(dots.at_least(change_from_neighbours(colours), 2), dots.shrunk(shape, 1)) < 0.5


def _inks(colours: Image.Image, where: Image.Image) -> list[Colour]:
    """The main colours of a shape, the commonest first."""
    coarse = ImageOps.posterize(colours, 5)
    coarse.putalpha(where.convert("L"))
    counted = coarse.getcolors(2 * 32**3) or []
    counts = sorted(
        ((count, rgba[:3]) for count, rgba in counted if isinstance(rgba, tuple) and rgba[3]),
        reverse=True,
    )
    least = _LEAST_INK * sum(count for count, _ in counts)
    inks: list[Colour] = []
    for count, colour in counts:
        if (count >= least or not inks) and all(
            _colour_difference(colour, ink) > _DISTINCT for ink in inks
        ):
            inks.append(colour)
    return inks[:_MOST_INKS]


def _with_lettering(
    dots: Dots, colours: Image.Image, shape: int, inks: list[Colour], logo: Image.Image
) -> Image.Image:
    """``logo``, made dark where one ink is enclosed by another, as a word on a badge is."""
    if len(inks) < 2:
        return logo
    palette = Image.new("P", (1, 1))
    palette.putpalette([level for ink in inks for level in ink])
    nearest = colours.quantize(palette=palette, dither=Image.Dither.NONE).convert("RGB")
    areas = [shape & ~dots.at_least(_distance(nearest, ink), 1) for ink in inks]
    rim = shape & ~dots.shrunk(shape, 2)
    outer = [dots.flooded(rim & area, area, 2 * max(colours.size)) for area in areas]
    enclosed = shape & ~sum(outer)
    # The holes in the letters are enclosed too. They have the badge's own ink, so they stay lit.
    beside = dots.grown(enclosed, 1)
    badge = max(range(len(inks)), key=lambda ink: (outer[ink] & beside).bit_count())
    logo.paste(0, mask=dots.unpack(enclosed & ~areas[badge]))
    return logo
