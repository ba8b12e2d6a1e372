"""What the glass shows as frames and seconds go by."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from luma.core.device import dummy
from luma.core.virtual import terminal
from PIL import Image, ImageChops, ImageDraw

from luma_noritake.picture.choices import Fit
from luma_noritake.picture.fit import fitted
from luma_noritake.picture.paging.pages import Method
from tests.picture.paging.screens import (
    FONTS,
    SIZE,
    STYLES,
    Glass,
    holds,
    random_screen,
    screen,
    written,
)
from tests.support import noise, scene

FONT = FONTS["Pillow TrueType"]
NAMES = ["Alpha", "Bravo", "Charlie", "Delta"]


class NamesGlass(Glass):
    def write(self, texts, style="loose", chosen=0):
        return self.show(screen(FONT, texts, style, chosen)[0])

    @property
    def name(self):
        picture = self.pager.shown.picture.convert("L")
        ways = picture, ImageChops.invert(picture)
        return next(name for name in NAMES for way in ways if holds(way, written(FONT, name)))


def test_pages_turn_every_three_seconds_and_go_round():
    glass, seen = NamesGlass(), []
    glass.write(NAMES)
    for _ in range(15):
        seen.append(glass.name)
        glass.wait(1)
    assert seen == [name for name in [*NAMES, "Alpha"] for _ in range(3)]


@pytest.mark.parametrize("every", [0.25, 1, 2, 5])
@pytest.mark.parametrize("clears", [False, True])
def test_a_value_that_keeps_changing_leaves_every_page_its_share(every, clears):
    glass, seen = NamesGlass(), []
    for tick in range(240):
        if tick % (4 * every) == 0:
            if clears:
                glass.show(Image.new("1", SIZE))
            glass.write(["Alpha", "Bravo", f"Charlie {tick}", "Delta"])
        seen.append(glass.name)
        glass.wait(0.25)
    assert min(map(seen.count, NAMES)) >= 48


@pytest.mark.parametrize("every", [1, 3])
@pytest.mark.parametrize("style", ["light", "menu"])
def test_values_that_all_change_at_once_leave_every_page_its_share(every, style):
    glass, seen, values = NamesGlass(), [], random.Random(1)
    for _ in range(80):
        texts = [f"{values.randint(1, 999)} {unit}" for unit in "VAWJ"]
        glass.show(screen(FONTS["luma LCD 5x7"], texts, style)[0])
        seen.append(glass.pager.shown.queue[-1])
        glass.wait(every)
    assert min(map(seen.count, range(4))) >= 15


def test_a_change_after_a_long_rest_comes_forward_and_stays_its_time():
    glass = NamesGlass()
    glass.write(NAMES)
    glass.wait(13)
    glass.write([*NAMES[:3], "Delta on"])
    glass.wait(2.75)
    assert glass.name == "Delta"
    glass.wait(0.25)
    assert glass.name == "Bravo"


@pytest.mark.parametrize("cursor", ["highlight", "mark"])
def test_the_page_follows_a_menus_cursor_however_fast_it_moves(cursor):
    def menu(chosen):
        if cursor == "highlight":
            return screen(FONT, NAMES, "menu", chosen)[0]
        frame, _ = screen(FONT, NAMES)
        FONT(ImageDraw.Draw(frame), (60, 16 * chosen), "<", 255)
        return frame

    glass = NamesGlass()
    for chosen in 0, 1, 2, 1, 2, 3, 0, 3, 2:
        glass.show(menu(chosen))
        assert glass.name == NAMES[chosen]
        glass.wait(0.25)


def test_a_menu_opens_at_its_highlight():
    glass = NamesGlass()
    glass.write(NAMES, "menu", chosen=2)
    assert glass.name == "Charlie"


@pytest.mark.parametrize("name", FONTS)
@pytest.mark.parametrize("style", ["loose", "box"])
@pytest.mark.parametrize("rows", [18, 32])
@pytest.mark.parametrize("changed", ["Time 12 45", "Time 12:45 gypsy", "Time 12:45 (|)", " "])
def test_no_line_moves_when_another_changes(name, style, rows, changed):
    def frame(second):
        return screen(FONTS[name], ["CPU 38", second, "RAM 61"], style)[0]

    def places():
        pages = glass.pager.shown.pages or {0: glass.pager.shown.picture}
        lines = [written(FONTS[name], text) for text in ("CPU 38", "RAM 61")]
        return [
            (number, top)
            for number, page in pages.items()
            for line in lines
            for top in range(rows)
            if holds(page.crop((0, top, 140, top + line.crop(line.getbbox()).height)), line)
        ]

    glass = NamesGlass((140, rows))
    glass.show(frame("Time 12:45"))
    before = places()
    glass.wait(1)
    glass.show(frame(changed))
    assert len(before) == 2
    assert places() == before


def test_lines_that_have_gone_give_up_their_pages():
    glass = NamesGlass((140, 32))
    glass.write(NAMES)
    assert len(glass.pager.shown.pages) == 2
    for tick in range(13):
        glass.wait(1)
        picture = glass.write(["Alpha", "Bravo", f"Charlie {tick}"])
    assert all(holds(picture, written(FONT, name)) for name in NAMES[:3])


def test_text_that_rolls_by_is_scaled_until_it_stops():
    glass, (text, _) = NamesGlass(), screen(FONT, NAMES[:3])
    for step in range(20):
        frame = ImageChops.offset(text, 0, 20 - step)
        picture = glass.show(frame)
        glass.now += 0.05
    assert picture == fitted(frame, (140, 16))
    glass.wait(1)
    assert glass.name == "Alpha"


def test_text_after_a_picture_is_laid_out_at_once():
    glass = NamesGlass()
    glass.show(scene(SIZE))
    glass.write(NAMES)
    assert glass.name == "Alpha"
    assert glass.show(scene(SIZE)) == fitted(scene(SIZE), (140, 16))


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.sampled_from(list(FONTS)), st.sampled_from(STYLES), st.integers(-3, 3)),
        max_size=6,
    ),
    st.sampled_from([(140, 32), (112, 16), (96, 8)]),
    st.sampled_from([Fit.AUTO, Fit.PAGES]),
)
def test_any_screen_may_follow_any_other(screens, room, fit):
    glass = NamesGlass(room, fit)
    for name, style, shift in screens:
        frame = ImageChops.offset(random_screen(FONTS[name], style, shift)[0], 0, shift)
        assert glass.show(frame).size == room
        glass.wait(abs(shift))
        assert glass.pager.shown.picture.size == room


@pytest.mark.parametrize("seconds", [2, 3, 3.25, 4, 5])
@pytest.mark.parametrize("between", [["eth0 up", "10.0.0.48", "RX 120 kB", "TX 88 kB"], None])
def test_every_page_is_seen_while_the_program_rotates_its_screens(seconds, between):
    glass, visits = NamesGlass(), []
    for _ in range(6):
        glass.write(NAMES)
        visits.append([])
        for _ in range(round(4 * seconds)):
            visits[-1].append(glass.name)
            glass.wait(0.25)
        glass.show(screen(FONT, between)[0] if between else noise(SIZE))
        glass.wait(seconds)
    # Once the length of a visit is known, no page is shown for too short a time to be read.
    assert {name for visit in visits[1:] for name in visit} == set(NAMES)
    assert min(visit.count(name) for visit in visits[1:] for name in visit) >= 6


@pytest.mark.parametrize("cursor", ["highlight", ">", "*"])
def test_the_page_stays_with_the_cursor_while_a_menu_scrolls(cursor):
    items = ["Exit", "Help", *NAMES, "Info"]

    def menu(top, chosen):
        texts = items[top : top + 4]
        if cursor == "highlight":
            return screen(FONT, texts, "menu", chosen - top)[0]
        # The mark pushes its line aside.
        return screen(FONT, [f"{cursor} {t}" if t == items[chosen] else t for t in texts])[0]

    glass = NamesGlass()
    glass.show(menu(0, 1))
    glass.wait(1)
    for top, chosen in (0, 2), (0, 3), (1, 4), (2, 5), (2, 4), (2, 3), (2, 2):
        glass.show(menu(top, chosen))
        glass.wait(2 if cursor == "*" else 9)
        assert glass.name == items[chosen]


def test_the_page_stays_with_a_box_that_a_menu_scrolls_through():
    glass = NamesGlass((140, 20))
    for chosen in 0, 1, 2, 3, 2, 1, 2, 1, 0:
        frame = Image.new("1", SIZE)
        draw = ImageDraw.Draw(frame)
        draw.rectangle((0, 20, 127, 37), outline=255)
        for n, name in enumerate(NAMES):
            if abs(n - chosen) < 2:
                FONT(draw, (4, 23 + 20 * (n - chosen)), name, 255)
        glass.show(frame)
        glass.wait(2)
        assert glass.name == NAMES[chosen]


def test_a_menu_of_overlapping_lines_is_followed_and_returned_to():
    items = ["network_only", "hid_keyboard", "hid_mouse", "wifi_connect", "storage"]

    def choose(chosen):
        frame = Image.new("1", SIZE)
        for n, item in enumerate(items):
            FONT(ImageDraw.Draw(frame), (0, 8 * n), (">" if n == chosen else " ") + item, 255)
        return glass.show(frame)

    glass = NamesGlass((128, 24))
    choose(0)
    for chosen in 1, 2, 3, 4, None, 4, 3, None, 3, 2, 1, 0:
        glass.wait(2)
        if chosen is None:
            glass.write(["Are you sure?", "Yes / No"])
        else:
            assert choose(chosen).getbbox()[0] == written(FONT, ">").getbbox()[0]


def test_a_title_bar_is_not_taken_for_a_menus_cursor():
    def titled(texts, chosen=None):
        frame = screen(FONT, texts, "menu", 0)[0]
        if chosen:
            others = screen(FONT, texts, "menu", chosen)[0].crop((0, 16, *SIZE))
            frame.paste(others, (0, 16))
        return frame

    glass, seen = NamesGlass(), set()
    for chosen in 1, 2:
        glass.show(titled(NAMES, chosen))
    for tick in range(22):
        glass.wait(1)
        glass.show(titled([f"Alpha {tick}", f"Bravo {tick}", "Charlie", "Delta"]))
        seen.add(glass.name)
    assert seen == set(NAMES)


def test_typing_on_a_terminal_is_no_animation(monkeypatch):
    glass, device, methods = NamesGlass((140, 32)), dummy(mode="1"), set()

    def display(frame):
        glass.now += 0.015
        glass.show(frame)
        methods.add(glass.pager.method)

    monkeypatch.setattr("luma.core.virtual.sleep", lambda seconds: None)
    device.display = display
    terminal(device).println("The quick brown fox jumps over a lazy dog, as it so often does. " * 3)
    assert methods == {None, Method.LINES, Method.PAGES}


def test_a_log_shows_its_newest_line_as_it_grows_and_scrolls():
    glass, log = NamesGlass(), []
    for name in NAMES * 3:
        log.append(name)
        glass.write(log[-4:])
        assert glass.name == name
        glass.wait(1)
