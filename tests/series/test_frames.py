"""Frames on the two series: the specifications' bytes, their cost, and what they overwrite."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageDraw

from luma_noritake import models
from luma_noritake.driver.painter import create_painter
from luma_noritake.picture.bitmap import Grid
from tests.support import lit, noise, scene

PARTS = ["GU140X32F-7003", "GU140X32F-7003B", "GU112X16G-7000", "GU512X32H-3900B"]


def painter_for(part, **options):
    model = models.for_part(part)
    return create_painter(model, cost=lambda busy: max(busy, 260e-6), **options), Grid(*model.size)


def frame_bytes(part, points, **options):
    painter, grid = painter_for(part, **options)
    wanted = sum(grid.mask((*point, *point)) for point in points)
    return b"".join(command.data for command in painter.paint(0, wanted)).hex(" ")


def test_a_band_image_has_columns_of_bands_with_bit_7_on_top():
    points = [(120, 24), (120, 39), *((121, y) for y in range(24, 32))]
    expected = "1f 24 78 00 03 00 1f 28 66 11 02 00 02 00 01 80 01 ff 00"
    assert frame_bytes("GU256X64D-7000", points) == expected
    assert frame_bytes("GU256X64D-3900B", points, plain=True) == expected


def test_a_pixel_image_has_the_header_of_the_specifications_example():
    assert frame_bytes("GU140X32F-7003B", [(x, y) for x in range(2, 10) for y in range(1, 15)]) == (
        "1f 28 64 21 02 00 01 00 08 00 0e 00 01" + " ff fc" * 8
    )


def pixels_written(commands):
    """Each pixel that the images write, with its value, read as the specifications say."""
    for data in (command.data for command in commands):
        if data[:2] == b"\x1f\x24":
            x, y, width, height = (int.from_bytes(data[at:][:2], "little") for at in (2, 4, 10, 12))
            y, height, data = y * 8, height * 8, data[15:]
        else:
            x, y, width, height = (int.from_bytes(data[at:][:2], "little") for at in (4, 6, 8, 10))
            data = data[13:]
        bands = (height + 7) // 8
        assert len(data) == width * bands
        for column in range(width):
            for row in range(height):
                yield (x + column, y + row), data[column * bands + row // 8] << row % 8 & 0x80


def row_span_bytes(before, after):
    changes = ImageChops.logical_xor(before, after)
    boxes = [changes.crop((0, y, after.width, y + 8)).getbbox() for y in range(0, after.height, 8)]
    return sum(15 + box[2] - box[0] for box in boxes if box)


@pytest.mark.parametrize("part", PARTS)
@settings(max_examples=15)
@given(first=st.integers(0, 999), second=st.integers(0, 999), noisy=st.booleans())
def test_a_frame_writes_only_wanted_pixels_and_never_beyond_row_spans(part, first, second, noisy):
    painter, grid = painter_for(part)
    size = grid.width, grid.height
    before, after = scene(size, first), (noise if noisy else scene)(size, second)
    after.putpixel((0, 0), 1)
    commands = painter.paint(grid.pack(before), grid.pack(after))
    wanted, written = lit(after), set()
    for point, value in pixels_written(commands):
        assert grid.clip((*point, *point))
        assert bool(value) == (point in wanted)
        written.add(point)
    assert written >= wanted ^ lit(before)
    assert sum(len(command.data) for command in commands) <= row_span_bytes(before, after)


@pytest.mark.parametrize("part", PARTS[:2])
def test_painting_goes_around_the_modules_own_text(part):
    painter, grid = painter_for(part)
    spared = (30, 8, 35, 15)
    commands, touched = painter.paint_around(0, grid.full, 0, grid.mask(spared))
    around = Image.new("1", (grid.width, grid.height), 1)
    ImageDraw.Draw(around).rectangle(spared, fill=0)
    assert {point for point, _ in pixels_written(commands)} == lit(around)
    assert not touched


def test_the_glass_is_cleared_by_command_only_where_that_is_quicker():
    painter, grid = painter_for("GU140X32F-7003")
    assert [each.data for each in painter.paint(grid.full, 0)] == [b"\x0c"]
    assert len(painter.paint(grid.mask((0, 0, 9, 7)), 0)[0].data) == 25
    # It would take the module's own text with it.
    commands, _ = painter.paint_around(grid.full, 0, 0, grid.mask((30, 8, 35, 15)))
    assert b"\x0c" not in [each.data for each in commands]


@pytest.mark.parametrize("part", ["GU384X32L-3900", "GU512X32H-3900B"])
@pytest.mark.parametrize("column", [58, 94, 314, 350])
def test_no_image_starts_where_a_lost_byte_would_spell_a_macro_command(part, column):
    painter, grid = painter_for(part, plain=True)
    # The second is too long for one image, and its 128th column is the one before.
    for box in (column, 0, column + 3, 7), (max(column - 128, 0), 0, column + 20, 31):
        commands = painter.paint(0, grid.mask(box))
        assert all(each.data[2] not in b"\x3a\x5e" for each in commands)
        written = {point for point, value in pixels_written(commands) if value}
        assert written == lit(grid.unpack(grid.mask(box)))
    spared = grid.mask((column - 1, 0, column - 1, 7))
    assert not painter.paint_around(0, grid.mask((column, 0, column, 7)), 0, spared)[1]
