"""The series start from another program's rewrite mode, and a lost byte does not stall them."""

import pytest

from luma_noritake.interface import simulated
from luma_noritake.registry import find_device
from tests.series.test_safety import picture_of
from tests.support import assert_shows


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
