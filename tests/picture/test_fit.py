import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageDraw, ImageOps, ImageStat

from luma_noritake.picture.convert import Dither
from luma_noritake.picture.fit import fitted
from tests.picture.support import (
    REACH,
    assert_changed_only_near,
    boxes,
    colours,
    lettering,
    painted,
    photograph,
    rounded,
    screens,
    share_lit,
)
from tests.support import noise

WIDE = 256, 64
sizes = st.tuples(st.integers(1, 300), st.integers(1, 100))


def runs(image, y):
    """The lengths of the lit runs in a row."""
    row = image.convert("L").crop((0, y, image.width, y + 1)).tobytes()
    return [len(run) for run in row.split(b"\0") if run]


@settings(max_examples=40)
@given(sizes, sizes, st.booleans(), st.booleans(), st.sampled_from(Dither), st.sampled_from("1LP"))
def test_the_result_always_has_the_size_asked_for(frame, glass, enlarge, crop, dither, mode):
    shown = fitted(noise(frame).convert(mode), glass, enlarge=enlarge, crop=crop, dither=dither)
    assert (shown.mode, shown.size) == ("1", glass)


def test_a_one_bit_frame_that_fits_is_handed_back():
    image = noise((128, 64))
    assert fitted(image, (128, 64), enlarge=True) is image


def test_a_small_frame_is_centred_or_enlarged_by_a_whole_factor():
    image = noise((50, 20))
    assert fitted(image, (128, 64)).crop((39, 22, 89, 42)).tobytes() == image.tobytes()
    doubled = image.resize((100, 40), Image.Resampling.NEAREST)
    assert fitted(image, (128, 64), enlarge=True) == fitted(doubled, (128, 64))


def test_a_large_frame_is_cropped_to_its_middle_if_asked():
    image = noise(WIDE)
    assert fitted(image, (240, 64), crop=True).tobytes() == image.crop((8, 0, 248, 64)).tobytes()


@pytest.mark.parametrize(
    ("frame", "glass", "box"),
    [
        (WIDE, (240, 64), (0, 0, 240, 64)),
        (WIDE, (128, 64), (0, 0, 128, 64)),
        ((128, 128), (128, 64), (32, 0, 96, 64)),
        ((320, 40), (128, 64), (0, 24, 128, 40)),
    ],
)
def test_a_frame_that_is_only_too_wide_keeps_its_rows_and_others_their_shape(frame, glass, box):
    assert fitted(Image.new("1", frame, 1), glass).getbbox() == box


@pytest.mark.parametrize("width", [240, 192, 128])
@pytest.mark.parametrize("ink", ["white", "blue"])
@pytest.mark.parametrize("offset", range(5))
def test_thin_strokes_stay_thin_and_apart(width, ink, offset):
    mask = Image.new("L", WIDE)
    for x in range(offset, 250, 5):
        mask.paste(255, (x, 20, x + 1, 30))
    shown = fitted(painted(mask, ink, "black"), (width, 64))
    assert runs(shown, 25) == [1] * 50
    dark_on_lit = fitted(rounded(ImageOps.invert(mask)), (width, 64))
    assert runs(ImageOps.invert(dark_on_lit.convert("L")), 25) == [1] * 50


@settings(max_examples=40)
@given(st.integers(0, 1023), st.integers(0, 511))
def test_a_hairline_survives_wherever_it_lies(x, y):
    image = Image.new("1", (1024, 512))
    ImageDraw.Draw(image).line((x, 0, x, 511), 1)
    ImageDraw.Draw(image).line((0, y, 1023, y), 1)
    shown = fitted(image, (128, 64))
    assert share_lit(shown, (x // 8, 0, x // 8 + 1, 64)) > 0.95
    assert share_lit(shown, (0, y // 8, 128, y // 8 + 1)) > 0.95
    assert share_lit(shown) <= (128 + 64) / (128 * 64)


@pytest.mark.parametrize("width", [240, 128])
def test_text_neither_fades_nor_clots(width):
    mask = lettering(WIDE)
    assert 0.9 < share_lit(fitted(rounded(mask), (width, 64))) / share_lit(mask) < 1.6


@settings(max_examples=40)
@given(screens(WIDE), boxes(WIDE, 12), colours, st.sampled_from([240, 128]), st.booleans())
def test_a_change_shows_only_near_it(image, box, colour, width, one_bit):
    def shown():
        return fitted(rounded(image) if one_bit else image, (width, 64))

    before = shown()
    image.paste(colour, box)
    left, top, right, bottom = box
    scaled = left * width // 256, top, right * width // 256 + 1, bottom
    # Keeping strokes looks four dots further, and scaling blurs by two.
    assert_changed_only_near(before, shown(), scaled, REACH + 6)


@pytest.mark.parametrize("mode", ["L", "1"])
def test_a_photograph_keeps_its_shades_even_if_it_comes_dithered(mode):
    grey = photograph((256, 128))
    shown = fitted(grey.convert(mode), (128, 64)).convert("L")
    assert ImageStat.Stat(ImageChops.difference(shown.reduce(16), grey.reduce(32))).mean[0] < 14


def test_drawing_on_a_result_does_not_spoil_the_next():
    frame = Image.new("RGB", (128, 64))
    fitted(frame, (128, 64)).paste(1, (0, 0, 9, 9))
    assert fitted(frame, (128, 64)).getbbox() is None
