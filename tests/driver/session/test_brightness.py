"""Brightness and power, against the screen saver and through a recovery."""

import pytest

from luma_noritake.device import gu128x64d
from tests.support import assert_shows, eventually, lit, noise, sent


@pytest.mark.parametrize("background", [False, True])
def test_only_a_change_wakes_the_screen_saver(background, start):
    device, simulator = start(gu128x64d, background=background, verify=False)
    device.screensaver(blank_after=1000)

    def draw():
        device.show()
        device.contrast(100)
        device.display(noise(device.size))
        device.flush()

    for _ in range(2):
        draw()
        simulator.advance(600)
    eventually(lambda: not lit(simulator.image))
    with sent(simulator) as data:
        draw()
    assert not data
    device.contrast(255)
    assert_shows(simulator, noise(device.size))


@pytest.mark.parametrize("call", ["hide", "show", "flush"])
@pytest.mark.parametrize("before", ["hide", "show"])
def test_a_recovery_leaves_the_power_as_a_macro_did(before, call, start):
    device, simulator = start(gu128x64d)
    device.display(noise(device.size))
    with device.macros.record(1):
        getattr(device, call)()
    getattr(device, before)()
    device.macros.run(1)
    device.repaint()
    assert bool(lit(simulator.image)) == ((before if call == "flush" else call) == "show")


def test_a_recovery_does_not_reopen_a_window_that_a_macro_closed(start):
    device, simulator = start(gu128x64d)
    with device.macros.record(1):
        device.window(2).close()
    device.window(2, (0, 0, 9, 9)).show()
    device.macros.run(1)
    device.repaint()
    assert not lit(simulator.image)
