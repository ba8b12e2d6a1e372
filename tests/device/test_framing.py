"""Frames of another size or mode, the negative, and the orbit."""

import subprocess
import sys

import pytest
from luma.core.render import canvas
from PIL import Image, ImageChops

from luma_noritake import errors
from luma_noritake.device import gu96x8m_grid, gu128x18f, gu128x64d, gu240x64d
from luma_noritake.interface import simulated
from tests.support import (
    assert_clean,
    assert_shows,
    eventually,
    every_family,
    lit,
    noise,
    on_glass,
    scene,
)


@pytest.mark.parametrize("rotate", range(4))
def test_a_smaller_frame_is_turned_and_centred(rotate, start):
    device, simulator = start(gu240x64d, frame_size=(128, 32), rotate=rotate)
    assert device.size == ((32, 128) if rotate % 2 else (128, 32))
    device.display(noise(device.size))
    expected = Image.new("1", (240, 64))
    expected.paste(on_glass(noise(device.size), rotate), (56, 16))
    assert_shows(simulator, expected)


def test_a_frame_is_enlarged_or_cropped_if_asked(start):
    device, simulator = start(gu128x64d, frame_size=(32, 16), enlarge=True)
    device.display(noise((32, 16)))
    assert_shows(simulator, noise((32, 16)).resize((128, 64), Image.Resampling.NEAREST))
    device, simulator = start(gu240x64d, frame_size=(256, 64), crop=True)
    device.display(noise((256, 64)))
    assert_shows(simulator, noise((256, 64)).crop((8, 0, 248, 64)))


def test_a_program_may_draw_in_colour_on_a_grid_too():
    simulator = simulated()
    with gu96x8m_grid(simulator, [1, 2], frame_size=(32, 8), frame_mode="RGB") as device:
        with canvas(device) as draw:
            draw.line((0, 0, 31, 0), fill=(0, 0, 255))
        assert lit(simulator.image) == {(x, 0) for x in range(80, 112)}


@pytest.mark.parametrize(("dither", "share"), [("threshold", 0), ("ordered", 0.25)])
def test_the_dither_is_the_one_asked_for(dither, share, start):
    device, simulator = start(gu128x64d, dither=dither)
    device.display(Image.new("L", device.size, 64))
    assert len(lit(simulator.image)) / (128 * 64) == pytest.approx(share, abs=0.07)


@pytest.mark.parametrize(
    "keyword",
    [
        {"frame_size": "128x64"},
        {"frame_size": (0, 8)},
        {"frame_mode": "CMYK"},
        {"dither": "fancy"},
        {"orbit": 0},
        {"slowdown": 0.5},
    ],
    ids=str,
)
def test_a_bad_keyword_sends_nothing(keyword):
    simulator = simulated()
    with pytest.raises(errors.ArgumentError, match=f"(?i){next(iter(keyword))}"):
        gu128x64d(simulator, **keyword)
    assert not simulator.received


def draw_everything(device):
    device.display(scene(device.size, 3))
    device.text((2, 0), "Hi")
    device.invert((0, 0, 20, 5))
    device.fill((40, 1, 50, 4))
    device.outline((60, 1, 70, 6))
    with device.batch():
        device.text((72, 0), "!")


@every_family
def test_a_negative_lasts_through_drawing_and_a_repaint(kind, start):
    (device, simulator), (usual, reference) = start(kind, negative=True), start(kind)
    draw_everything(device)
    draw_everything(usual)
    negative = ImageChops.invert(reference.image.convert("L")).convert("1")
    assert_shows(simulator, negative)
    device.repaint()
    assert_shows(simulator, negative)
    device.negative(False)
    assert_shows(simulator, reference.image)
    assert_clean(simulator)


def test_cleanup_leaves_no_negative_behind(start):
    device, simulator = start(gu128x18f, negative=True)
    device.cleanup()
    simulator.write(b"\x1b\x50")
    assert not lit(simulator.image)


@every_family
def test_drawing_goes_with_the_orbit(kind, start):
    (device, simulator), (usual, reference) = start(kind, orbit=1000), start(kind)
    draw_everything(device)
    draw_everything(usual)
    assert lit(simulator.image) == {
        (x + 1, y) for x, y in lit(reference.image) if x + 1 < device.width
    }
    assert_clean(simulator)


def test_an_orbit_goes_round_and_cuts_nothing_where_there_is_room(start):
    device, simulator = start(gu128x18f, orbit=0.1)
    device.fill((0, 0, 1, 1))
    seen = set()

    def has_been_round():
        device.flush()
        seen.add(simulator.image.getbbox())
        return len(seen) >= 4

    eventually(has_been_round)
    assert seen == {(x, y, x + 2, y + 2) for x in (0, 1) for y in (0, 1)}


def test_an_orbit_does_not_keep_the_screen_saver_away(start):
    device, simulator = start(gu128x18f, orbit=0.1)
    device.fill((4, 4, 9, 9))
    device.screensaver(blank_after=0.5)
    eventually(lambda: not lit(simulator.image))


def test_an_orbit_waits_while_the_glass_holds_what_only_the_module_knows(start):
    device, simulator = start(gu128x18f, orbit=0.1)
    device.command(0x11, 0, 0, 1, 0)
    steps = []
    # This task is due whenever the orbit is.
    device._handle.add_timer(lambda: steps.append(lit(simulator.image)), 0.1)
    eventually(lambda: len(steps) > 2)
    assert steps[-1] == {(0, 0), (1, 0)}
    with canvas(device) as draw:
        draw.point((5, 5), fill="white")
    place = lit(simulator.image)
    eventually(lambda: lit(simulator.image) not in (place, set()))


def test_a_one_bit_frame_of_the_right_size_imports_no_fitting_code():
    program = (
        "import sys; from luma.core.interface.serial import noop; from PIL import Image\n"
        "from luma_noritake.device import gu128x64d\n"
        "gu128x64d(noop()).display(Image.new('1', (128, 64), 1)); print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "luma_noritake.device.framing" in modules
    assert not {f"luma_noritake.picture.{name}" for name in ("fit", "solid", "pages")} & {*modules}
