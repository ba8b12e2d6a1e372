"""The series start from another program's rewrite mode, and a lost byte does not stall them."""

import pytest

from luma_noritake.interface import simulated
from luma_noritake.registry import find_device
from tests.series.test_safety import picture_of
from tests.support import assert_shows, scene, sent


@pytest.mark.parametrize("part", ["GU112X16G-7900", "GU140X32F-7900B"])
def test_a_module_left_in_rewrite_mode_shows_the_picture_and_keeps_its_flash(part):
    kind, simulator = find_device(part), simulated()
    simulator.attach(kind.model)
    simulator.write(bytes.fromhex("1c 7c 4d d0") + b"MODEIN")
    simulator.advance(1)
    before = simulator.eeprom_writes
    with kind(simulator) as device:
        picture = picture_of(device.size, bytes.fromhex("ff 42 bd 01"), 1, (3, 0))
        device.display(picture)
        assert_shows(simulator, picture)
    assert simulator.eeprom_writes == before


@pytest.mark.parametrize("lost", range(5))
def test_a_byte_lost_from_the_power_command_is_no_long_wait(start, lost):
    device, simulator = start(find_device("GU140X32F-7003"))
    device.hide()
    simulator.lose_byte(lost)
    device.show()
    picture = picture_of(device.size, b"\xff\x81\xff", 1, (3, 0))
    device.display(picture)
    device.repaint()
    assert_shows(simulator, picture)


@pytest.mark.parametrize(
    ("part", "size"), [("GU140X16J-7003", "00 02 02 00"), ("GU256X16M-3900", "00 08 02 00")]
)
@pytest.mark.parametrize("by_this_program", [False, True])
def test_a_cut_image_as_large_as_the_hidden_memory_is_ended(part, size, by_this_program):
    kind, simulator = find_device(part), simulated()
    header = bytes.fromhex(f"1f 28 66 11 {size} 01")
    simulator.attach(kind.model)
    if not by_this_program:
        simulator.write(header)
        simulator.advance(1)
    with kind(simulator) as device:
        if by_this_program:
            device.data(header)
            device.reset()
        device.display(scene(device.size))
        assert_shows(simulator, scene(device.size))


def test_a_repaint_or_a_reset_ends_only_an_image_of_our_own(start):
    device, simulator = start(find_device("GU256X64D-3900"))
    for restart in device.repaint, device.reset:
        with sent(simulator) as data:
            restart()
        assert len(data) - len(data.lstrip(b"\0")) == 512 + 24


def test_a_repaint_brings_the_cursor_back_from_the_hidden_area(start):
    device, simulator = start(find_device("GU140X32F-7003B"))
    device.command(*bytes.fromhex("0c 1f 24 8c 00 00 00"))
    device.repaint()
    device.display(scene(device.size))
    assert_shows(simulator, scene(device.size))
