"""The orbit, where it meets what the module draws by itself."""

import pytest

from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d
from tests.machine.rig import let_tasks_run, stopped_time
from tests.support import assert_shows, lit

FILL_CORNER = b"\x11\x00\x00\x14\x07"


@pytest.fixture
def orbiting(start):
    """Gives a device, its simulator, and a function that waits for the orbit's next step."""
    with stopped_time() as clock:

        def orbiting(kind):
            device, simulator = start(kind, orbit=60)
            return device, simulator, lambda: let_tasks_run(device, simulator, clock, 60)

        yield orbiting


def places(simulator, step):
    return {step() or simulator.image.getbbox() for _ in range(9)}


def fill_by_macro(device):
    with device.macros.record(1):
        device.fill((1, 0, 20, 7))
    device.macros.run(1)


@pytest.mark.parametrize("kind", [gu128x18f, gu96x8m])
def test_the_orbit_goes_on_with_what_a_macro_drew(kind, orbiting):
    device, simulator, step = orbiting(kind)
    fill_by_macro(device)
    assert len(places(simulator, step)) > 1
    assert len(lit(simulator.image)) == 20 * 8


def test_a_macro_draws_in_line_with_an_orbiting_picture(orbiting):
    device, simulator, step = orbiting(gu128x18f)
    with device.macros.record(1):
        device.invert((4, 4, 9, 9))
    for _ in range(3):
        device.fill((4, 4, 9, 9))
        step()
        device.macros.run(1)
        assert not lit(simulator.image)


@pytest.mark.parametrize("box", [(0, 0, 127, 17), (1, 1, 30, 10)])
@pytest.mark.parametrize("draw", [fill_by_macro, lambda device: device.data(FILL_CORNER)])
def test_no_dot_survives_a_frame(draw, box, orbiting):
    device, simulator, _ = orbiting(gu128x18f)
    draw(device)
    device.clear(box)
    device.clear()
    assert not lit(simulator.image)


def test_the_orbit_waits_until_what_raw_bytes_drew_has_been_cleared(orbiting):
    device, simulator, step = orbiting(gu128x18f)
    device.data(FILL_CORNER)
    drawn = simulator.image
    step()
    assert_shows(simulator, drawn)
    device.clear(device.bounding_box)
    device.fill((10, 10, 12, 12))
    assert len(lit(simulator.image)) == 9
    assert len(places(simulator, step)) == 9


def test_the_orbit_does_not_stop_a_signs_loop(orbiting):
    device, simulator, step = orbiting(gu96x8m)
    with device.macros.record(1):
        device.clear()
        device.delay(255)
        device.macros.run(1)
    device.macros.run(1, seconds=0)
    sent = simulator.received
    step()
    assert simulator.received == sent


def test_the_orbit_goes_on_after_a_ticker_is_closed(orbiting):
    device, simulator, step = orbiting(gu128x64d)
    device.fill((10, 10, 20, 20))
    device.window(1, (0, 56, 127, 63)).scroll("Hi").close()
    assert len(places(simulator, step)) == 9
