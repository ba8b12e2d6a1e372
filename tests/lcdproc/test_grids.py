"""A grid of the user's choice: its font, its place on the glass, and LCDd's widgets in it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from luma.core.device import dummy
from PIL import Image

from luma_noritake import device as devices
from luma_noritake.cli import main
from luma_noritake.errors import ArgumentError
from luma_noritake.glyphs import glyph
from luma_noritake.lcdproc import Bridge
from luma_noritake.lcdproc.cells import cells_of, picture_of
from luma_noritake.lcdproc.layout import lay_out
from luma_noritake.lcdproc.painters import create_painter, layout_for
from luma_noritake.models import GU240X64D
from tests.lcdproc.rig import GU3900B, GU7000B, Client, box, frame, until
from tests.support import assert_clean, lit, sent

FONTS = {font.name: font for font in GU240X64D.fonts}


def drawn(size, grid, *rows, **settings):
    layout = lay_out(size, grid)
    return picture_of(cells_of(frame(grid, *rows, **settings), grid[0]), layout, size)


@pytest.mark.parametrize(
    ("kind", "grid", "font", "is_rom"),
    [
        (devices.gu128x64d, (20, 4), "5x7", True),
        (devices.gu128x64d, (16, 2), "7x15", True),
        (devices.gu128x64d, (10, 4), "10x14", True),
        (devices.gu240x64d, (20, 4), "10x14", True),
        (devices.gu240x64d, (40, 4), "5x7", True),
        (devices.gu240x64d, (16, 2), "13x14", True),
        (devices.gw128x32c, (20, 4), "5x7", True),
        (devices.gw128x32c, (16, 2), "7x15", False),
        (devices.gu128x18f, (20, 2), "5x7", True),
        (devices.gu128x18f, (20, 3), "5x5", False),
        (GU7000B, (20, 4), "5x14", True),
        (GU3900B, (20, 4), "10x14", True),
        # Its ROM text cannot start between two bands of eight rows.
        (GU3900B, (20, 3), "10x14", False),
    ],
)
def test_the_largest_font_that_fits_is_used(start, kind, grid, font, is_rom):
    device, simulator = start(kind)
    layout = layout_for(device, grid)
    with sent(simulator) as data:
        create_painter(device, layout).paint(frame(grid, "Kodi"))
    assert (layout.font.name, b"Kodi" in data) == (font, is_rom)


@given(st.integers(6, 512), st.integers(6, 128), st.data())
def test_a_grid_that_fits_is_centred_and_leaves_under_a_pixel_for_each_cell(width, height, data):
    grid = data.draw(st.integers(1, width // 6)), data.draw(st.integers(1, height // 6))
    solid = drawn((width, height), grid, *["\1" * grid[0]] * grid[1], glyphs={1: [0x1F] * 8})
    left, top, right, bottom = solid.getbbox()
    assert solid.crop(solid.getbbox()).getextrema()[0]
    for before, after, cells in (left, width - right, grid[0]), (top, height - bottom, grid[1]):
        assert 0 <= after - before <= 1
        assert before + after < cells


@pytest.mark.parametrize("cell", [(6, 6), (6, 8), (8, 10), (8, 16), (11, 15), (14, 15), (21, 29)])
def test_every_printable_character_shows_in_every_font(cell):
    codes = [*range(0x21, 0x80), *range(0xA1, 0xFE)]
    assert [chr(code) for code in codes if not drawn(cell, (1, 1), chr(code)).getbbox()] == []


def test_an_arrow_keeps_its_head_in_the_smallest_font():
    arrow = drawn((6, 6), (1, 1), "\1", glyphs={1: [4, 14, 21, 4, 4, 4, 4, 0]})
    assert lit(arrow) == box(2, 0, 2, 4) | box(1, 1, 3, 1) | {(0, 2), (4, 2)}


def test_bars_and_menus_grow_with_the_cells(bridged):
    bridge, simulator = bridged(devices.gu240x64d, grid="20x4")
    with Client(bridge.address) as client:
        assert "wid 20 hgt 4 " in client.greeting
        # A cell is 12x16, and LCDd counts five dots across it and eight down.
        client.add(a="hbar 2 2 18")
        until(lambda: lit(simulator.image) == box(12, 16, 54, 29))
        client.send("widget_del s a")
        client.add(a="vbar 1 4 29", b="vbar 20 4 16")
        until(lambda: lit(simulator.image) == box(0, 6, 11, 63) | box(228, 32, 239, 63))
        bridge.press("Escape")
        entry = Image.new("1", (96, 16))
        for column, char in enumerate(">Options"):
            entry.paste(glyph(FONTS["10x14"], char, False), (12 * column, 0))
        until(lambda: lit(simulator.image.crop((0, 16, 96, 32))) == lit(entry))
    assert_clean(simulator)


def test_big_numbers_on_two_rows_are_as_high_as_the_glass(bridged):
    bridge, simulator = bridged(devices.gu128x64d, grid=(16, 2))
    with Client(bridge.address) as client:
        client.add(one="num 1 1")
        until(lambda: lit(simulator.image) == box(16, 0, 20, 63))
    assert_clean(simulator)


@pytest.mark.parametrize("grid", ["20x4", " 20 X 4 ", "20×4", (20, 4), [20, 4]])
def test_a_grid_reaches_lcdds_config(grid, link):
    bridge = Bridge(dummy(), grid=grid, attach=link)
    assert bridge.size == (20, 4)
    assert "\nSize=20x4\n" in bridge.config


@pytest.mark.parametrize(
    ("grid", "advice"),
    [
        ("40x4", "40x4 does not fit 128x64 pixels.* at most 21x10"),
        ((20, 11), "at most 21x10"),
        ("0x4", "columns must be a whole number from 1"),
        ((20, 4.0), "rows must be a whole number"),
        ("20", "as in 20x4"),
        ("20x4x2", "as in 20x4"),
        (20, "as in 20x4"),
    ],
)
def test_a_bad_grid_gets_its_cure(grid, advice):
    with pytest.raises(ArgumentError, match=advice):
        Bridge(dummy(), grid=grid)


def test_the_command_refuses_a_grid_before_it_opens_the_port(tmp_path, capsys):
    display = ["-d", "gu128x64d", "--rotate", "1", "--serial-port", str(tmp_path / "missing")]
    assert main(["lcdproc", *display, "--grid", "20x4"]) == 2
    assert "does not fit 64x128 pixels" in capsys.readouterr().err
