"""Pages on a device, which turn while the program sleeps."""

from contextlib import suppress

import pytest
from PIL import Image

from luma_noritake.device import gu96x8m_grid, gu128x18f, gu128x64d
from luma_noritake.interface import simulated
from luma_noritake.picture.paging import pages as paging
from tests.picture.paging.readability import pages
from tests.picture.paging.screens import FONTS, SIZE, screen
from tests.support import assert_clean, assert_shows, eventually, lit, on_glass

FRAME, _ = screen(FONTS["Pillow TrueType"], ["CPU 38", "RAM 61", "Fan 20"])


@pytest.fixture(autouse=True)
def quick_pages(monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SECONDS", 0.2)


def shows_in_turn(simulator, pictures):
    for picture in pictures:
        eventually(lambda picture=picture: simulator.image.tobytes() == picture.tobytes())


def rounds_of_periodic_tasks(device, count):
    rounds = []
    device._handle.add_periodic_task(lambda: rounds.append(None), every=0.01)
    eventually(lambda: len(rounds) >= count)


@pytest.mark.parametrize(("rotate", "background"), [(0, False), (2, True)])
def test_pages_turn_by_themselves(rotate, background, start):
    device, simulator = start(gu128x18f, frame_size=SIZE, rotate=rotate, background=background)
    first, second = (on_glass(page, rotate) for page in pages(FRAME, (128, 18), "auto"))
    device.display(FRAME)
    shows_in_turn(simulator, [second, first])
    assert_clean(simulator)


def test_pages_turn_by_the_simulators_clock(start, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SECONDS", 1000)
    device, simulator = start(gu128x18f, frame_size=SIZE)
    first, second = pages(FRAME, (128, 18), "auto")
    device.display(FRAME)
    for page in second, first:
        simulator.advance(1000)
        shows_in_turn(simulator, [page])


def test_pages_go_on_turning_after_a_ticker(start, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SECONDS", 1000)
    tall = Image.new("1", (128, 192))
    for top in 0, 64, 128:
        tall.paste(FRAME, (0, top))
    device, simulator = start(gu128x64d, frame_size=tall.size, fit="pages")
    device.display(tall)
    with device.window(1, (0, 56, 127, 63)) as window:
        window.scroll("News")
    simulator.advance(1000)
    shows_in_turn(simulator, [pages(tall, (128, 64), "pages")[1]])


def test_pages_go_on_turning_after_the_same_frame_is_shown_again(start, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SECONDS", 1000)
    device, simulator = start(gu128x18f, frame_size=SIZE, verify=False)
    first, second = pages(FRAME, (128, 18), "auto")
    for page in second, first:
        device.display(FRAME)
        simulator.advance(1000)
        shows_in_turn(simulator, [page])


def test_pages_turn_on_a_grid():
    simulator = simulated()
    first, second, _ = pages(FRAME, (96, 16), "auto")
    with gu96x8m_grid(simulator, [[1], [2]], frame_size=SIZE) as device:
        device.display(FRAME)
        shows_in_turn(simulator, [second, first])


@pytest.mark.parametrize(
    "draw", [lambda device: device.fill((120, 0, 127, 3)), gu128x18f.clear, gu128x18f.reset]
)
def test_no_page_is_painted_over_what_the_program_did_since(draw, start):
    device, simulator = start(gu128x18f, frame_size=SIZE)
    device.display(FRAME)
    draw(device)
    drawn = simulator.image.copy()
    for _ in range(2):
        simulator.advance(paging.PAGE_SECONDS + 0.05)
        rounds_of_periodic_tasks(device, 2)
        assert_shows(simulator, drawn)


def test_no_page_is_shown_of_a_frame_that_a_batch_has_dropped(start):
    device, simulator = start(gu128x18f, frame_size=SIZE)
    device.display(FRAME)
    with suppress(KeyError), device.batch():
        device.display(screen(FONTS["Pillow TrueType"], ["Door 1", "Wind 2", "Rain 3"])[0])
        raise KeyError
    rounds_of_periodic_tasks(device, 2)
    assert simulator.image.tobytes() in [page.tobytes() for page in pages(FRAME, (128, 18), "auto")]


def test_pages_do_not_keep_the_screen_saver_away(start):
    device, simulator = start(gu128x18f, frame_size=SIZE)
    device.display(FRAME)
    device.screensaver(blank_after=0.8)
    eventually(lambda: simulator.brightness == 0 or not lit(simulator.image))


def test_a_frame_in_colour_is_laid_out_too(start, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SECONDS", 1000)
    device, simulator = start(gu128x18f, frame_size=SIZE, frame_mode="RGB")
    frame = Image.new("RGB", SIZE)
    frame.paste("blue", mask=FRAME)
    device.display(frame)
    assert_shows(simulator, pages(FRAME, (128, 18), "auto")[0])
