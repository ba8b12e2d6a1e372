import random

import pytest
from luma.core.device import dummy
from PIL import Image

from luma_noritake import device as devices
from luma_noritake.interface import simulated
from luma_noritake.lcdproc.cells import cells_of, picture_of
from luma_noritake.lcdproc.painters import BitmapPainter, create_painter
from tests.lcdproc.rig import frame, read
from tests.support import assert_clean, assert_shows, every_family, every_model, sent

PROSE = "Pack my box with five dozen liquor jugs. "
VERTICAL_BARS = {height: [0] * (8 - height) + [0x1F] * height for height in range(1, 8)}


def page(size, text=PROSE):
    columns, rows = size
    text *= columns * rows
    return [text[row * columns :][:columns] for row in range(rows)]


def random_frame(size, chance):
    def run():
        code = chance.choice([0x20, 0xFF, chance.randrange(8), *chance.choices(range(0xFE), k=3)])
        return chr(code) * chance.choice([1, 1, 2, 9])

    rows = ["".join(run() for _ in range(size[0]))[: size[0]] for _ in range(size[1])]
    glyphs = chance.choice([VERTICAL_BARS, {n: chance.choices(range(32), k=8) for n in range(8)}])
    cursor = [chance.randint(0, length) for length in size]
    return frame(size, *rows, glyphs=glyphs, cursor=cursor)


@every_model
def test_the_glass_follows_any_frames(start, kind):
    device, simulator = start(kind)
    device.fill(device.bounding_box)
    painter, chance = create_painter(device), random.Random(1)
    for _ in range(8):
        shown = random_frame(painter.size, chance)
        painter.paint(shown)
        expected = Image.new("1", device.size)
        expected.paste(picture_of(cells_of(shown, painter.size[0]), painter.size[0]))
        assert_shows(simulator, expected)
    assert_clean(simulator)


@every_family
def test_every_code_takes_one_cell_and_stays_text(start, kind):
    device, simulator = start(kind)
    painter = create_painter(device)
    for first in range(8, 0xFE, 6):
        painter.paint(frame(painter.size, "".join(map(chr, range(first, first + 6))) + "|"))
        assert read(simulator.image)[0][6:8] == "| "
    assert_clean(simulator)


@pytest.mark.parametrize(
    "kind", [devices.gu128x64d, devices.gu240x64d, devices.gu128x18f, devices.gu96x8m]
)
@pytest.mark.parametrize("text", [PROSE, "a b c d e f "])
def test_a_page_of_text_takes_a_third_of_the_link_time_of_its_bitmap(start, kind, text):
    def link_time(create):
        device, simulator = start(kind)
        painter = create(device)
        painter.paint(frame(painter.size))
        before = simulator.elapsed
        painter.paint(frame(painter.size, *page(painter.size, text)))
        return simulator.elapsed - before

    assert link_time(create_painter) <= link_time(BitmapPainter) / 3


@every_family
def test_only_changed_cells_are_sent_and_as_characters(start, kind):
    device, simulator = start(kind, verify=False)
    painter = create_painter(device)
    with sent(simulator) as data:
        painter.paint(frame(painter.size, "abcdefghijklmnop"))
    assert b"abcdefghijklmnop" in data
    with sent(simulator) as data:
        painter.paint(frame(painter.size, "abcdefghijklmnop"))
    assert not data
    with sent(simulator) as data:
        painter.paint(frame(painter.size, "aYcdefghijklmnZp"))
    assert bytes(byte for byte in data if byte in b"abcdefghijklmnopYZ") == b"YZ"
    assert len(data) <= 12


def test_text_goes_as_characters_again_after_a_recovery(start):
    device, simulator = start(devices.gu128x64d)
    painter = create_painter(device)
    painter.paint(frame(painter.size, "Hello"))
    simulator.power_cycle()
    simulator.advance(1)
    assert not device.check()
    with sent(simulator) as data:
        painter.paint(frame(painter.size, "Hello"))
    assert b"Hello" in data


@pytest.mark.parametrize("mode", ["1", "RGB", "RGBA"])
def test_any_luma_device_gets_bitmaps_in_its_own_mode(mode):
    device = dummy(width=100, height=20, mode=mode)
    painter = create_painter(device)
    painter.paint(frame(painter.size, "Grüße", "°C"))
    assert (painter.size, device.image.mode) == ((16, 2), mode)
    assert [row.rstrip() for row in read(device.image)] == ["Grüße", "°C"]


def test_a_rotated_device_has_a_rotated_grid(start):
    device, simulator = start(devices.gu128x64d, rotate=1)
    painter = create_painter(device)
    painter.paint(frame(painter.size, "Upright"))
    assert painter.size == (10, 16)
    assert read(simulator.image.rotate(90, expand=True))[0] == "Upright   "


def test_a_grid_of_signs_is_one_display():
    simulator = simulated()
    with devices.gu96x8m_grid(simulator, [[1, 2], [3, 4]]) as device:
        painter = create_painter(device)
        painter.paint(frame(painter.size, *page((32, 2))))
        assert read(simulator.image) == page((32, 2))
