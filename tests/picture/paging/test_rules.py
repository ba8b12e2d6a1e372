"""The rules of paging, each held on generated screens."""

from functools import cache

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from PIL import Image, ImageDraw, ImageOps

from tests.picture.paging.readability import pages
from tests.picture.paging.screens import FONTS, SIZE, Glass, holds, large, written

#: No word is part of another, so each can be found on a page. None has a descender to be merged.
WORDS = "Kiln", "Oil", "Tank", "HORN", "Winch", "RADIO", "Door", "Fan", "Heater", "Mast"
PHRASES = (
    "KILN", "Now 812 C", "Goal 1040 C", "Ramp 90 C/h slow", "POWER USE", "Coil is on now",
    "Used 14 kWh today", "Price 4.20", "Wind from the west",
)  # fmt: skip
fonts = st.sampled_from(list(FONTS))
words = st.permutations(WORDS)
glass_rows = st.sampled_from([16, 18, 32])


@cache
def text(font, words):
    """The text alone, with no margin. A font is a name, or the size of a large one."""
    image = written(FONTS.get(font) or large(font), words)
    return image.crop(image.getbbox())


def write(frame, xy, font, words, fill=255):
    """Writes with the top left of the ink at ``xy``, and returns the row below it."""
    frame.paste(fill, xy, text(font, words))
    return xy[1] + text(font, words).height


def pages_with(shown, part):
    """The numbers of the pages that have this part dot for dot, lit or dark."""
    ways = [(page, ImageOps.invert(page.convert("L"))) for page in shown]
    return {n for n, both in enumerate(ways) if any(holds(way, part) for way in both)}


def number_beside_lines(font, words, lines_above, size, number, gap, is_left):
    """A frame, its large number, and the two small lines that stand beside that."""
    frame, top, figure = Image.new("1", SIZE), 0, text(size, str(number))
    for word in words[:lines_above]:
        top = write(frame, (0, top), font, f"{word} 17") + 2
    lines, x = [f"{word} 86" for word in words[-2:]], 58 if is_left else 0
    second = write(frame, (x, top), font, lines[0]) + gap
    bottom = write(frame, (x, second), font, lines[1])
    frame.paste(figure, (0 if is_left else 80, top + max(bottom - top - figure.height, 0) // 2))
    assume(max(bottom, top + figure.height) <= SIZE[1])
    return frame, figure, lines


@given(
    fonts, words, st.integers(2, 3), st.integers(24, 40), st.integers(10, 99), st.integers(1, 4),
    st.booleans(),
)  # fmt: skip
def test_a_shape_that_fits_the_glass_is_whole_on_one_page(font, words, above, size, n, gap, left):
    frame, figure, lines = number_beside_lines(font, words, above, size, n, gap, left)
    shown = pages(frame, (140, 32), "pages")
    (page,) = pages_with(shown, figure)
    assert all(pages_with(shown, text(font, line)) == {page} for line in lines)
    assert pages_with(pages(frame, (140, 32), "auto"), figure)
    # The waist of a large 8 is not taken for a menu's ">".
    assert pages_with([Glass((140, 32)).show(frame)], text(font, f"{words[0]} 17"))


@given(fonts, words, st.integers(26, 40), st.integers(10, 99), st.integers(1, 4), st.booleans())
def test_a_number_taller_than_the_glass_is_whole_beside_each_of_its_lines(
    font, words, size, number, gap, is_left
):
    frame, figure, lines = number_beside_lines(font, words, 0, size, number, gap, is_left)
    shown = pages(frame, (128, 16), "auto")
    assert all(pages_with(shown, text(font, line)) for line in lines)
    for page in shown:
        small = page.crop((0, 0, 56, 16) if is_left else (80, 0, 128, 16))
        left, top, right, bottom = small.getbbox()
        assert bottom - top >= 15
        assert right - left == pytest.approx(figure.width * 16 / figure.height, abs=2)


@given(
    fonts, words, glass_rows, st.booleans(), st.integers(1, 2), st.integers(0, 4), st.integers(4, 7)
)
def test_a_bar_is_on_the_page_of_its_label(font, words, rows, has_title, near, further, height):
    frame, top, labels = Image.new("1", SIZE), 0, []
    if has_title:
        top = write(frame, (0, 0), font, "Boat stores") + 6
    for n, word in enumerate(words):
        bar = top + text(font, word).height + near
        if bar + height > SIZE[1]:
            break
        write(frame, (0, top), font, word)
        frame.paste(255, (0, bar, 100 + n, bar + height))
        top, labels = bar + height + near + further, [*labels, word]
    shown = pages(frame, (140, rows), "auto")
    for n, word in enumerate(labels):
        with_bar = {k for k, page in enumerate(shown) if 100 + n in bar_lengths(page)}
        assert with_bar
        assert len(shown) == 1 or pages_with(shown, text(font, word)) == with_bar


def bar_lengths(page):
    dots = page.convert("L").tobytes()
    return {dots[n : n + page.width].count(255) for n in range(0, len(dots), page.width)}


@given(fonts, words, st.lists(st.integers(1, 2), min_size=3, max_size=5), st.integers(6, 9))
def test_lines_that_stand_close_together_share_a_page(font, words, counts, wide_gap):
    frame, top, groups, unused = Image.new("1", SIZE), 0, [], iter(words)
    for count in counts:
        group = [f"{next(unused).upper()} 4" for _ in range(count)]
        if top + sum(text(font, line).height + 1 for line in group) <= SIZE[1]:
            groups.append(group)
            for line in group:
                top = write(frame, (0, top), font, line) + 1
            top += wide_gap
    shown = pages(frame, (140, 32), "pages")
    for group in groups:
        found = [pages_with(shown, text(font, line)) for line in group]
        assert found[0] == found[-1] != set()


def menu(font, items, chosen, pitch, icon, cursor):
    frame = Image.new("1", SIZE)
    draw, height = ImageDraw.Draw(frame), text(font, "Kiln Pump").height
    pitch += height
    for n, item in enumerate(items[: (SIZE[1] - 2) // pitch]):
        top, is_dark = 2 + n * pitch, n == chosen and cursor in ("bar", "rounded")
        box = 0, top - 2, 127, top + height + 1
        if n == chosen and cursor == "box":
            draw.rectangle(box, outline=255)
        elif is_dark:
            draw.rounded_rectangle(box, 3 * (cursor == "rounded"), fill=255)
        if icon is not None:
            draw.rectangle((icon, top, icon + 6, top + 6), fill=0 if is_dark else 255)
        write(frame, (14, top), font, item, 0 if is_dark else 255)
    return frame, items[: (SIZE[1] - 2) // pitch]


@given(
    fonts, words, glass_rows, st.integers(3, 6), st.none() | st.integers(0, 4),
    st.sampled_from(["bar", "rounded", "box"]), st.lists(st.integers(0, 2), min_size=1, max_size=4),
)  # fmt: skip
def test_a_menu_keeps_its_size_and_shows_its_cursor(font, words, rows, gap, icon, cursor, keys):
    glass = Glass((140, rows))
    for n, chosen in enumerate(keys):
        frame, items = menu(font, words, chosen, gap, icon, cursor)
        picture = glass.show(frame)
        shown = [picture, *glass.pager.shown.pages.values()]
        assert all(pages_with(shown, text(font, item)) for item in items)
        assert not n or chosen == keys[n - 1] or pages_with([picture], text(font, items[chosen]))
        glass.wait(1)


@given(
    fonts, st.permutations(PHRASES), glass_rows, st.integers(1, 40),
    st.sampled_from(["none", "plain", "highlighted"]), st.integers(2, 3),
)  # fmt: skip
def test_a_new_screen_opens_on_its_first_page(font, phrases, rows, quarters, footer, count):
    glass = Glass((140, rows))
    for n in range(3):
        frame, lines = Image.new("1", SIZE), phrases[3 * n : 3 * n + count]
        for row, line in enumerate(lines):
            write(frame, (0, 13 * row), font, line)
        if footer == "highlighted":
            frame.paste(255, (0, 50, *SIZE))
        if footer != "none":
            write(frame, (2, 52), font, "Closed, no. 2068", 255 * (footer == "plain"))
        glass.show(frame)
        assert glass.pager.shown.queue[-1:] in ((), (0,))
        glass.wait(quarters / 4)


@pytest.mark.parametrize("name", FONTS)
def test_words_that_touch_are_not_shrunk_as_a_large_shape(name):
    frame = Image.new("1", SIZE)
    write(frame, (0, write(frame, (0, 0), name, "Up py")), name, "Disk Hi")
    for top in 0, 10:
        write(frame, (80, top), name, "48")
    shown = pages(frame, (140, 16), "auto")
    assert pages_with(shown, text(name, "Disk Hi").crop((0, 2, 36, 7)))


@given(fonts, glass_rows, st.integers(0, 2), st.integers(70, 127))
def test_labels_keep_their_size_beside_bars(font, rows, overhang, right):
    frame, labels = Image.new("1", SIZE), ["SD", "CPU", "RAM", "NET"]
    for n, label in enumerate(labels):
        bottom = write(frame, (0, 16 * n + 2), font, label)
        box = 32, 16 * n + 2 - overhang, right, bottom - 1 + overhang
        ImageDraw.Draw(frame).rectangle(box, outline=255)
    shown = pages(frame, (140, rows), "auto")
    assert all(pages_with(shown, text(font, label)) for label in labels)


@pytest.mark.parametrize("font", FONTS)
def test_a_page_ends_at_the_rule_between_the_cells_of_a_table(font):
    frame, cells = Image.new("1", SIZE), [("VOLTS", "12.84"), ("WATTS", "39.3")]
    ImageDraw.Draw(frame).rectangle((0, 0, 127, 63), outline=255)
    top = 3
    for label, value in cells:
        # Each label is further from its own value than from the rule above it.
        frame.paste(255, (0, top - 3, 128, top - 2))
        top = write(frame, (4, write(frame, (4, top), font, label) + 5), 16, value) + 7
    shown = pages(frame, (140, 32), "auto")
    for label, value in cells:
        assert pages_with(shown, text(font, label)) == pages_with(shown, text(16, value)) != set()


@pytest.mark.parametrize("font", FONTS)
def test_a_row_of_icons_stays_under_its_labels(font):
    frame = Image.new("1", SIZE)
    for left, day in (0, "TUE"), (50, "WED"), (100, "THU"):
        write(frame, (left, 0), font, day)
        ImageDraw.Draw(frame).ellipse((left, 16, left + 27, 43), fill=255)
    (page,) = pages(frame, (128, 32), "auto")
    assert page.crop((0, 16, 128, 32)).getbbox()[::2] == (0, 128)
