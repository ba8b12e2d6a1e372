import random
from contextlib import contextmanager

import pytest
from luma.core.device import dummy
from PIL import ImageChops

from luma_noritake import device as devices
from luma_noritake.interface import simulated
from luma_noritake.lcdproc.cells import cells_of, picture_of
from luma_noritake.lcdproc.painters import BitmapPainter, create_painter, layout_for
from tests.lcdproc.rig import GU3900B, GU7000, GU7000B, frame, read
from tests.support import FAMILIES, KINDS, assert_clean, assert_shows, sent

every_model = pytest.mark.parametrize("kind", [*KINDS, GU7000, GU7000B, GU3900B])
every_family = pytest.mark.parametrize("kind", [*FAMILIES, GU7000, GU3900B])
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


class Glass:
    """A device's painter, which takes rows of text as LCDd would send them."""

    def __init__(self, device, grid=None, create=create_painter):
        self.layout = layout_for(device, grid)
        self.size = self.layout.columns, self.layout.rows
        self.painter = create(device, self.layout)

    def paint(self, *rows, **settings):
        self.painter.paint(frame(self.size, *rows, **settings))


def grids_for(size):
    """The default, the usual grids that fit, the finest, and one of uneven cells."""
    most = size[0] // 6, size[1] // 6
    usual = [(20, 4), (16, 2), (20, 2), (40, 4), (13, 3), (9, 1)]
    return [None, most, *(grid for grid in usual if grid[0] <= most[0] and grid[1] <= most[1])]


@every_model
def test_the_glass_follows_any_frames_in_any_grid(start, kind):
    device, simulator = start(kind)
    chance = random.Random(1)
    for grid in grids_for(device.size):
        device.fill(device.bounding_box)
        glass = Glass(device, grid)
        for _ in range(2 if grid else 4):
            shown = random_frame(glass.size, chance)
            glass.painter.paint(shown)
            cells = cells_of(shown, glass.size[0])
            assert_shows(simulator, picture_of(cells, glass.layout, device.size))
    assert_clean(simulator)


@every_family
def test_every_code_takes_one_cell_and_stays_text(start, kind):
    device, simulator = start(kind)
    glass = Glass(device)
    for first in range(8, 0xFE, 6):
        glass.paint("".join(map(chr, range(first, first + 6))) + "|")
        assert read(simulator.image)[0][6:8] == "| "
    assert_clean(simulator)


@pytest.mark.parametrize(
    "kind", [devices.gu128x64d, devices.gu240x64d, devices.gu128x18f, devices.gu96x8m]
)
@pytest.mark.parametrize("text", [PROSE, "a b c d e f "])
def test_a_page_of_text_takes_a_third_of_the_link_time_of_its_bitmap(start, kind, text):
    def link_time(create):
        device, simulator = start(kind)
        glass = Glass(device, create=create)
        glass.paint()
        before = simulator.elapsed
        glass.paint(*page(glass.size, text))
        return simulator.elapsed - before

    assert link_time(create_painter) <= link_time(BitmapPainter) / 3


@every_family
def test_only_changed_cells_are_sent_and_as_characters(start, kind):
    device, simulator = start(kind, verify=False)
    glass = Glass(device)
    with sent(simulator) as data:
        glass.paint("abcdefghijklmnop")
    assert b"abcdefghijklmnop" in data
    with sent(simulator) as data:
        glass.paint("abcdefghijklmnop")
    assert not data
    with sent(simulator) as data:
        glass.paint("aYcdefghijklmnZp")
    assert bytes(byte for byte in data if byte in b"abcdefghijklmnopYZ") == b"YZ"
    # A cursor move is six bytes on the GU-7000 and GU-3000.
    assert len(data) <= 14


def test_text_goes_as_characters_again_after_a_recovery(start):
    device, simulator = start(devices.gu128x64d)
    glass = Glass(device)
    glass.paint("Hello")
    simulator.power_cycle()
    simulator.advance(1)
    with sent(simulator) as data:
        assert not device.check()
    assert b"Hello" in data


@pytest.mark.parametrize("mode", ["1", "RGB", "RGBA"])
def test_any_luma_device_gets_bitmaps_in_its_own_mode(mode):
    device = dummy(width=100, height=20, mode=mode)
    glass = Glass(device)
    glass.paint("Grüße", "°C")
    assert (glass.size, device.image.mode) == ((16, 2), mode)
    assert [row.rstrip() for row in read(device.image)] == ["Grüße", "°C"]


def test_a_rotated_device_has_a_rotated_grid(start):
    device, simulator = start(devices.gu128x64d, rotate=1)
    glass = Glass(device)
    glass.paint("Upright")
    assert glass.size == (10, 16)
    assert read(simulator.image.rotate(90, expand=True))[0] == "Upright   "


def test_a_grid_of_signs_is_one_display():
    simulator = simulated()
    with devices.gu96x8m_grid(simulator, [[1, 2], [3, 4]]) as device:
        glass = Glass(device)
        glass.paint(*page((32, 2)))
        assert read(simulator.image) == page((32, 2))


@contextmanager
def watched(simulator):
    """Collects the time and the picture before the block, and after each byte that it sends."""
    pictures, write = [(simulator.elapsed, simulator.image)], simulator.write

    def write_and_look(data):
        for byte in data:
            write(bytes([byte]))
            pictures.append((simulator.elapsed, simulator.image))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(simulator, "write", write_and_look)
        yield pictures


def longest_blink(pictures):
    """The most seconds for which over seven pixels that end as they began were wrong."""
    first, longest, since = pictures[0][1], 0, None
    changing = ImageChops.logical_xor(first, pictures[-1][1])
    for now, picture in pictures:
        wrong = ImageChops.subtract(ImageChops.logical_xor(first, picture), changing)
        longest = max(longest, now - (since or now))
        since = (since or now) if wrong.histogram()[255] > 7 else None
    return longest


@every_model
def test_what_stays_does_not_blink_while_text_bars_and_the_cursor_change(start, kind):
    device, simulator = start(kind, verify=False)
    for grid in grids_for(device.size)[:3]:
        glass = Glass(device, grid)
        glass.paint()
        for text, cursor in [
            ("BEEF 88\xff\xff\3", (2, 1)),
            ("EBFE 80\xff\4 ", (2, 1)),
            ("EBFE 88\4\xff8", (3, 1)),
            ("\xffBEE\x07\x07\x078", None),
            ("HBEE8888", None),
        ]:
            with watched(simulator) as pictures:
                glass.paint(text, glyphs=VERTICAL_BARS, cursor=cursor)
            assert longest_blink(pictures) <= 0.02


@pytest.mark.parametrize("kind", [devices.gu128x64d, GU7000])
@pytest.mark.parametrize("options", [{"negative": True}, {"frame_size": (96, 16)}])
def test_a_devices_own_settings_apply_as_they_do_to_frames(start, kind, options):
    (device, simulator), (other, expected) = start(kind, **options), start(kind, **options)
    glass, chance = Glass(device), random.Random(2)
    for _ in range(3):
        shown = random_frame(glass.size, chance)
        glass.painter.paint(shown)
        other.display(picture_of(cells_of(shown, glass.size[0]), glass.layout, other.size))
        assert_shows(simulator, expected.image)
