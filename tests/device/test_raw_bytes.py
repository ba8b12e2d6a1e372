"""What raw bytes draw is seen, and the next frame replaces it."""

import pytest
from PIL import Image

from luma_noritake.device import gu128x64d, gw128x32c
from luma_noritake.device.controls import starting_gently
from tests.support import assert_clean, assert_shows, scene, sent

FILL_AREA = {gw128x32c: 0x13, gu128x64d: 0x11}


@pytest.mark.parametrize(
    "before",
    [
        lambda device: None,
        lambda device: device.command(0x1C),
        lambda device: (device.command(0x1C), device.repaint()),
        lambda device: (device.command(0x1C), device.automatic_latch(False)),
        lambda device: (device.command(0x1C), device.clear()),
    ],
)
def test_a_gw_shows_a_raw_command_even_if_it_comes_in_parts(before, start):
    device, simulator = start(gw128x32c)
    before(device)
    device.command(0x13, 0)
    device.data([0, 9, 9])
    device.flush()
    assert simulator.image.getbbox() == (0, 0, 10, 10)
    assert_clean(simulator)


def test_a_gw_hides_the_next_frame_until_it_is_whole(start):
    device, simulator = start(gw128x32c)
    device.command(0x13, 0, 0, 9, 9)
    with sent(simulator) as data:
        device.display(scene(device.size))
    assert data[:2] == data[-2:] == b"\x1b\x4d"
    assert_shows(simulator, scene(device.size))


@pytest.mark.parametrize("kind", FILL_AREA)
def test_a_frame_erases_raw_drawing_that_came_first_after_a_gentle_start(kind, start):
    with starting_gently():
        device, simulator = start(kind)
    device.command(FILL_AREA[kind], 0, 0, 9, 9)
    device.flush()
    assert simulator.image.getbbox() == (0, 0, 10, 10)
    device.clear()
    assert_shows(simulator, Image.new("1", device.size))
