"""Filler must finish a cut command in the slowest state that a fault can leave the module in."""

from contextlib import nullcontext

import pytest
from PIL import Image

from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gw128x32c
from luma_noritake.device.controls import starting_gently
from luma_noritake.registry import find_device
from tests.driver.session.test_healing import cut_short
from tests.support import assert_shows, noise, scene

#: Binary mode, the underscore on, and the start of a graphic write of 255 bytes.
UNDERSCORED_WRITE = "1b42 1a90 18 ff"
FAST_SPI = {"bus": "spi", "bus_speed_hz": 2e6, "answers": False}


@pytest.mark.parametrize("starting", [nullcontext, starting_gently])
@pytest.mark.parametrize(
    ("kind", "link", "cut"),
    [
        (gu128x18f, {"answers": False}, UNDERSCORED_WRITE),
        (gu128x18f, {"baudrate": 38400}, UNDERSCORED_WRITE),
        (gu128x64d, {"bus": "spi"}, UNDERSCORED_WRITE),
        (gw128x32c, FAST_SPI, "1a"),
        (gw128x32c, FAST_SPI, "1a 05 81"),
        (gw128x32c, FAST_SPI, "13 00 00"),
        (find_device("GU112X16G-7003"), {}, "1f 28 61 40"),
        (find_device("GU128X32D-3900B"), {"baudrate": 115200}, "1f 58"),
    ],
)
def test_no_filler_comes_early(kind, link, cut, starting):
    simulator = cut_short(kind, bytes.fromhex(cut), **link)
    with starting(), kind(simulator, persist=True) as device:
        device.display(scene(device.size, 1))
    assert simulator.overruns == 0
    assert_shows(simulator, scene(device.size, 1))


def test_a_link_whose_gaps_are_slow_gets_more_filler_in_place_of_them():
    simulator = cut_short(gu128x18f, bytes.fromhex(UNDERSCORED_WRITE), answers=False)
    simulator.latency = 0.02
    with gu128x18f(simulator, persist=True) as device:
        # A gap after each byte of filler would take 5 s.
        assert simulator.elapsed < 1
        device.display(scene(device.size, 1))
    assert_shows(simulator, scene(device.size, 1))


def test_a_check_heals_a_lost_byte_that_turns_the_underscore_on(start):
    device, simulator = start(gu128x18f, {"baudrate": 38400})
    picture = Image.new("1", device.size, 1)
    picture.putpixel((127, 17), 0)
    device.display(picture)
    simulator.lose_byte(3)  # The 80H of 1A 80 1B 42, so that the write mode is 1BH.
    device.repaint()
    assert not device.check()
    device.flush()
    assert_shows(simulator, picture)


def test_a_sign_whose_store_was_cut_short_is_given_the_rest_slowly(start):
    device, simulator = start(gu96x8m)
    write, before = simulator.write, len(simulator.received)

    def interrupted(data):
        if len(simulator.received) > before + 10:
            raise KeyboardInterrupt
        write(data)

    simulator.write = interrupted
    with pytest.raises(KeyboardInterrupt):
        device.macros.splash(noise(device.size))
    simulator.write = write
    device.display(scene(device.size, 1))
    assert_shows(simulator, scene(device.size, 1))
