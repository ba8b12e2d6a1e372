"""Looking at the simulator while a device draws on it."""

import io

import pytest
from PIL import Image

from luma_noritake.device import gu128x64d
from luma_noritake.interface import simulated
from tests.support import assert_shows, noise

LOOKS = {
    "image": lambda simulator: simulator.image,
    "brightness": lambda simulator: simulator.brightness,
    "overruns": lambda simulator: simulator.overruns,
    "undefined": lambda simulator: simulator.undefined,
    "module": lambda simulator: simulator.module(),
    "render": lambda simulator: simulator.render(1),
    "advance": lambda simulator: simulator.advance(0.1),
}


@pytest.mark.parametrize("look", LOOKS)
def test_looking_waits_for_a_background_frame(look, start):
    device, simulator = start(gu128x64d, background=True)
    for seed in range(3):
        device.display(noise(device.size, seed))
        LOOKS[look](simulator)
        assert simulator.snapshot().image.tobytes() == noise(device.size, seed).tobytes()


def test_the_links_own_thread_may_look():
    class Peeking(simulated):
        def write(self, data):
            super().write(data)
            self.seen = self.brightness

    with gu128x64d(simulator := Peeking(), background=True) as device:
        device.display(noise(device.size))
        assert_shows(simulator, noise(device.size))
        assert simulator.seen == 7


def test_code_that_interrupts_the_simulator_may_look(start):
    """A signal handler or a module's observer runs while its thread holds the lock."""
    device, simulator = start(gu128x64d, background=True)
    with simulator._lock:
        device.display(noise(device.size))
        assert not simulator.image.getbbox()
    assert_shows(simulator, noise(device.size))


def test_jupyter_gets_a_picture_once_there_is_a_model(start):
    assert simulated()._repr_png_() is None
    device, simulator = start(gu128x64d)
    device.text((0, 0), "Hello")
    assert Image.open(io.BytesIO(simulator._repr_png_())).tobytes() == simulator.render().tobytes()
