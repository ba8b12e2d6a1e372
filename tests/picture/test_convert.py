import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageOps, ImageStat

from luma_noritake.picture.convert import Dither, monochrome
from tests.picture.support import (
    REACH,
    assert_changed_only_near,
    boxes,
    colours,
    lettering,
    overlap,
    painted,
    photograph,
    rounded,
    screens,
    share_lit,
)

SIZE, WIDE = (128, 64), (192, 64)


def test_a_one_bit_image_is_handed_back():
    image = Image.new("1", SIZE)
    assert all(monochrome(image, dither) is image for dither in Dither)


@settings(max_examples=40)
@given(screens(WIDE), boxes(WIDE, 12), colours)
def test_a_change_shows_only_near_it(image, box, colour):
    before = monochrome(image)
    image.paste(colour, box)
    assert_changed_only_near(before, monochrome(image), box, REACH)


@pytest.mark.parametrize("ground", ["navy", "grey", None])
def test_a_new_word_shows_within_fifteen_dots(ground):
    image = Image.new("RGB", SIZE, ground) if ground else photograph(SIZE).convert("RGB")
    before, word = monochrome(image), lettering(SIZE, "48 C")
    image.paste("yellow", mask=word)
    assert_changed_only_near(before, monochrome(image), word.getbbox(), 15)


@settings(max_examples=40)
@given(screens(WIDE), st.integers(1, 6))
def test_what_moves_by_whole_dither_cells_keeps_its_dots(image, cells):
    kept, inner = (4 * cells, 0, *WIDE), (REACH, 0, 168 - REACH, 64)
    assert monochrome(image.crop(kept)).crop(inner) == monochrome(image).crop(kept).crop(inner)


@given(colours, colours)
@example((0, 0, 255), (0, 0, 0))
@example((0, 0, 255), (48, 48, 48))
@example((48, 48, 48), (0, 0, 0))
@example((255, 255, 255), (0, 0, 255))
@example((255, 0, 0), (0, 128, 0))
@example((255, 255, 0), (255, 255, 255))
def test_text_of_any_colour_on_any_background_is_exact_and_has_a_clear_margin(ink, background):
    assume(max(abs(a - b) for a, b in zip(ink, background, strict=True)) >= 40)
    # Darker text on a dark panel stays as dark as the panel.
    assume(max(background + ink) > 128 or min(ink) > max(background))
    mask = lettering()
    near = rounded(mask.filter(ImageFilter.MaxFilter(3)))
    shown = ImageChops.logical_and(monochrome(painted(mask, ink, background)), near)
    assert rounded(mask) in (shown, ImageChops.logical_xor(shown, near))


@pytest.mark.parametrize("ink", ["white", "yellow", "grey", "blue", "red", "#606060"])
def test_smooth_text_keeps_its_letters(ink):
    mask = lettering(smooth=True)
    shown = monochrome(painted(mask, ink, "black"))
    firm = mask.point(lambda level: 255 * (level > 160), "1")
    assert ImageChops.logical_and(shown, firm) == firm
    assert overlap(shown, rounded(mask)) > 0.8


@pytest.mark.parametrize("ink", ["grey", "blue"])
def test_thick_strokes_are_solid(ink):
    mask = lettering((40, 20), "48").resize((160, 80), Image.Resampling.NEAREST)
    assert overlap(monochrome(painted(mask, ink, "black")), rounded(mask)) > 0.98


@pytest.mark.parametrize("panel", [(0, 0, 160, 24), (0, 4, 150, 22)])
def test_a_dark_panel_stays_dark(panel):
    image = Image.new("RGB", (160, 24))
    image.paste("#303030", panel)
    assert monochrome(image).getbbox() is None
    image.paste("white", mask=lettering())
    assert monochrome(image) == rounded(lettering())


def test_a_grey_shape_under_text_keeps_its_shade_out_to_its_outline():
    shape, letters = Image.new("L", SIZE), Image.new("L", SIZE)
    ImageDraw.Draw(shape).ellipse((20, 4, 76, 60), fill=255)
    for top in 10, 28, 46:
        ImageDraw.Draw(letters).text((0, top), "Artist and a long title", fill=255)
    image = painted(shape, "grey", "black")
    image.paste("white", mask=letters)
    inside = shape.filter(ImageFilter.MinFilter(5))
    clear = rounded(ImageChops.subtract(inside, letters.filter(ImageFilter.MaxFilter(9))))
    shade = monochrome(Image.new("RGB", SIZE, "grey"))
    wrong = ImageChops.logical_and(ImageChops.logical_xor(monochrome(image), shade), clear)
    assert share_lit(wrong) < 0.06 * share_lit(clear)


def test_a_light_panel_stays_lit():
    shown = monochrome(painted(lettering(), "black", "#e0e0e0"))
    assert shown == rounded(ImageOps.invert(lettering()))


@pytest.mark.parametrize("dither", [Dither.AUTO, Dither.ORDERED, Dither.DIFFUSION])
@pytest.mark.parametrize(
    "grey",
    [
        Image.linear_gradient("L").resize(SIZE),
        Image.linear_gradient("L").rotate(90).resize(SIZE),
        photograph(SIZE),
        Image.new("L", SIZE, 128),
    ],
    ids=["ramp down", "ramp across", "photograph", "grey"],
)
def test_shades_are_kept(grey, dither):
    shown = monochrome(grey.convert("RGB"), dither).convert("L")
    error = ImageChops.difference(shown.reduce(16), grey.reduce(16))
    assert ImageStat.Stat(error).extrema[0][1] < 16


def test_a_large_blue_area_is_seen():
    assert 0.4 < share_lit(monochrome(Image.new("RGB", SIZE, "blue"))) < 0.7


def test_threshold_and_diffusion_are_the_usual_ones():
    image = painted(photograph(SIZE), "yellow", "navy")
    assert monochrome(image, Dither.THRESHOLD) == rounded(image.convert("L"))
    assert monochrome(image, Dither.DIFFUSION) == image.convert("L").convert("1")


@pytest.mark.parametrize("mode", ["L", "LA", "P", "PA", "RGBX", "RGBa", "CMYK", "HSV", "I", "F"])
@pytest.mark.parametrize("size", [(1, 1), (1, 9), (9, 1), (13, 7)])
def test_every_mode_and_size_is_taken(mode, size):
    expected = Image.new("1", size)
    ImageDraw.Draw(expected).point((0, 0), 255)
    image = expected.convert("RGBA" if mode in ("RGBa", "PA") else "RGB").convert(mode)
    assert monochrome(image).tobytes() == expected.tobytes()


def test_sixteen_bit_greys_are_scaled_and_their_transparent_level_is_dark():
    image = Image.frombytes("I;16", (3, 1), bytes.fromhex("0010 feff ffff"))
    image.info["transparency"] = 0xFFFF
    assert monochrome(image, Dither.THRESHOLD).tobytes() == bytes([0b0100_0000])
