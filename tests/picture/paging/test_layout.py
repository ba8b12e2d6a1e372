"""Where the lines of one frame go, and what merging does to their letters."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageDraw, ImageOps

from luma_noritake.picture.fit import fitted
from tests.picture.paging.readability import pages
from tests.picture.paging.screens import (
    FONTS,
    SIZE,
    STYLES,
    holds,
    large,
    random_screen,
    screen,
    written,
)
from tests.picture.support import photograph
from tests.support import noise, scene

STATUS = ["CPU: 38.5%", "RAM: 61.0%", "Disk: 23.9%", "Up 5 days"]


def bands(picture):
    """The pictures of the runs of rows that are not blank."""
    used = [
        bool(picture.crop((0, y, picture.width, y + 1)).getbbox()) for y in range(picture.height)
    ]
    edges = [y for y in range(len(used) + 1) if [False, *used][y] != [*used, False][y]]
    return [
        picture.crop((0, top, picture.width, end))
        for top, end in zip(edges[::2], edges[1::2], strict=True)
    ]


def loops(digit):
    """How many dark areas a shape encloses."""
    image, count = ImageOps.expand(digit.convert("L"), 1), -1
    while (place := image.tobytes().find(0)) >= 0:
        ImageDraw.floodfill(image, (place % image.width, place // image.width), 255)
        count += 1
    return count


def test_blank_rows_go_first():
    font = FONTS["luma LCD 5x7"]
    (page,) = pages(screen(font, STATUS)[0], (140, 32), "auto")
    assert len(bands(page)) == 4
    assert all(holds(page, written(font, text)) for text in STATUS)


@pytest.mark.parametrize("name", FONTS)
@pytest.mark.parametrize("style", STYLES)
def test_pages_have_every_line_at_its_true_size_and_in_order(name, style):
    frame, texts = screen(FONTS[name], STATUS, style)
    shown = [page.convert("L") for page in pages(frame, (140, 16), "auto")]
    found = [
        [holds(page, line) or holds(ImageOps.invert(page), line) for page in shown].index(True)
        for line in (written(FONTS[name], text) for text in texts)
    ]
    assert found == sorted(found)
    assert set(found) >= set(range(len(shown) - (style == "bar")))


@pytest.mark.parametrize("size", [14, 16, 18])
def test_merged_digits_keep_their_loops_and_lines_their_gaps(size):
    digits = "0 2 3 4 5 6 8 9"
    frame, _ = screen(large(size), [digits] * 3, "loose")
    height = bands(frame)[0].height
    (page,) = pages(frame, (140, 3 * height), "auto")
    assert [band.height for band in bands(page)] == [height - 1] * 3
    before, after = bands(frame)[0], bands(page)[0]
    shapes = [bands(band.transpose(Image.Transpose.TRANSPOSE)) for band in (before, after)]
    assert list(map(loops, shapes[1])) == list(map(loops, shapes[0]))
    assert len({shape.tobytes() for shape in shapes[1]}) == 8


def test_merging_deletes_no_lit_row():
    frame, _ = screen(large(14), ["48 48"] * 3)
    line = bands(frame)[0]
    top = frame.getbbox()[1]
    for y in range(line.height):
        frame.putpixel((60 + 3 * y, top + y), 255)
    (page,) = pages(frame, (128, 3 * line.height), "auto")
    assert bands(page)[0].crop((60, 0, 128, 20)).histogram()[255] == line.height


def test_small_text_beside_large_text_keeps_its_size():
    frame, small = Image.new("1", SIZE), FONTS["Pillow TrueType"]
    draw = ImageDraw.Draw(frame)
    large(36)(draw, (0, 0), "12:45", 255)
    small(draw, (108, 24), "38", 255)
    small(draw, (0, 50), "Sun 20 Dec", 255)
    (page,) = pages(frame, (140, 32), "auto")
    assert holds(page, written(small, "38"))
    assert holds(page, written(small, "Sun 20 Dec"))


def test_narrow_glass_takes_the_spaces_and_leaves_the_letters():
    font, words = FONTS["luma LCD 5x7"], ["Mem", "163", "of", "644", "MB", "free"]
    frame, _ = screen(font, [" ".join(words)] * 3)
    assert frame.getbbox()[2] > 112
    page = pages(frame, (112, 16), "auto")[0]
    assert all(holds(page, written(font, word)) for word in words)


def test_a_scroll_bar_does_not_join_the_lines():
    font = FONTS["Pillow bitmap"]
    frame, texts = screen(font, STATUS)
    ImageDraw.Draw(frame).rectangle((124, 0, 127, 63), outline=255)
    ImageDraw.Draw(frame).rectangle((124, 10, 127, 40), fill=255)
    shown = pages(frame, (140, 16), "auto")
    assert all(any(holds(page, written(font, text)) for page in shown) for text in texts)


@pytest.mark.parametrize(
    "frame",
    [
        noise(SIZE),
        photograph(SIZE),
        photograph(SIZE).convert("1"),
        *(scene(SIZE, n) for n in range(12)),
    ],
)
def test_a_picture_is_scaled(frame):
    assert pages(frame, (140, 32), "auto") == [fitted(frame, (140, 32))]


def test_fit_overrides_the_choice():
    frame, _ = screen(FONTS["luma LCD 5x7"], STATUS)
    assert pages(frame, (140, 32), "scale") == [fitted(frame, (140, 32))]
    picture = noise(SIZE)
    halves = [picture.crop((0, top, 128, top + 32)).tobytes() for top in (0, 32)]
    assert [page.tobytes() for page in pages(picture, (128, 32), "pages")] == halves


@settings(max_examples=150)
@given(
    st.sampled_from(list(FONTS)),
    st.sampled_from(STYLES),
    st.integers(0, 999),
    st.sampled_from([(140, 32), (112, 16), (96, 8), (128, 18), (64, 40)]),
    st.sampled_from(["auto", "pages"]),
)
def test_text_with_anything_drawn_over_it_fits(name, style, seed, glass, fit):
    frame = ImageChops.logical_xor(random_screen(FONTS[name], style, seed)[0], scene(SIZE, seed))
    assert {(page.mode, page.size) for page in pages(frame, glass, fit)} == {("1", glass)}


def test_large_text_keeps_near_its_proportions():
    frame = Image.new("1", SIZE)
    large(44)(ImageDraw.Draw(frame), (8, 0), "12.48", 255)
    (page,) = pages(frame, (140, 16), "auto")
    before, after = (each.crop(each.getbbox()) for each in (frame, page))
    assert after.height >= 14
    assert after.width / after.height < 1.4 * before.width / before.height


@pytest.mark.parametrize("digit", [*"0123456789", "99"])
def test_a_lone_digit_keeps_its_size(digit):
    font = FONTS["Pillow TrueType"]
    (page,) = pages(screen(font, [digit])[0], (140, 16), "auto")
    assert holds(page, written(font, digit))


@pytest.mark.parametrize("background", ["navy", "grey", "darkgreen"])
def test_text_on_a_coloured_background_is_laid_out(background):
    text, _ = screen(FONTS["Pillow TrueType"], STATUS)
    frame = Image.new("RGB", SIZE, background)
    assert pages(frame, (140, 32), "auto") == [fitted(frame, (140, 32))]
    frame.paste("white", mask=text)
    assert pages(frame, (140, 32), "auto") == pages(text, (140, 32), "auto")


@pytest.mark.parametrize("bar", ["blue", "grey", "darkgreen"])
def test_text_under_a_coloured_title_bar_is_laid_out(bar):
    font = FONTS["Pillow TrueType"]
    frame = Image.new("RGB", SIZE)
    frame.paste(bar, (0, 0, 128, 14))
    frame.paste("white", mask=screen(font, STATUS)[0])
    shown = pages(frame, (140, 16), "auto")
    assert all(any(holds(page, written(font, text)) for page in shown) for text in STATUS)
