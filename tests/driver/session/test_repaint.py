"""A repaint assumes nothing of the module's font, write mode or cursor."""

import pytest

from luma_noritake.device import gu128x64d, gw128x32c
from luma_noritake.driver.session.repaint import Repainter
from tests.support import assert_clean, assert_shows, noise

WRITE_ONLY = {"answers": False}


def timed_repaint(device, only_unseen=False):
    """Gives a function that takes one step of a timed repaint, and says whether steps are left."""
    session = device._session
    repainter = Repainter(session.family, session.targets, session.sender, 0, only_unseen)
    return lambda: device._handle.run(repainter)


@pytest.mark.parametrize("kind", [gu128x64d, gw128x32c])
def test_a_repaint_selects_the_font_again(kind, start):
    device, simulator = start(kind, WRITE_ONLY)
    device.text((0, 16), "Big", "10x14")
    picture = simulator.image
    simulator.power_cycle()
    simulator.advance(1)
    device.repaint()
    assert_shows(simulator, picture)


@pytest.mark.parametrize("kind", [gu128x64d, gw128x32c])
def test_each_band_of_a_timed_repaint_selects_the_font_again(kind, start):
    device, simulator = start(kind, WRITE_ONLY)
    step = timed_repaint(device)
    step()
    device.text((0, 16), "Big", "10x14")
    picture = simulator.image
    simulator.power_cycle()
    simulator.advance(1)
    while step():
        pass
    assert_shows(simulator, picture)


def test_a_frame_after_the_long_filler_places_the_cursor_again(start):
    device, simulator = start(gu128x64d, WRITE_ONLY, area_write=False)
    step = timed_repaint(device, only_unseen=True)
    picture, strip = simulator.image, noise((20, 8))
    for left in range(0, 60, 20):
        # Each strip starts where the last one left the cursor, which the filler has moved since.
        picture.paste(strip, (left, 0))
        device.display(picture)
        step()
        step()
    assert_shows(simulator, picture)
    assert_clean(simulator)
