"""On glass with no latch, nothing blinks or dims while a frame arrives."""

import random

import pytest
from hypothesis import given, settings
from PIL import Image, ImageChops, ImageDraw

from luma_noritake import registry
from luma_noritake.cli.bench import scenes, speed
from luma_noritake.cli.bench.steadiness import SampledSimulator, watch
from luma_noritake.device import gu128x64d
from luma_noritake.models import GU128X64D
from luma_noritake.picture.bitmap import Grid
from tests.driver.planner.rig import Rig, columns, link, names, wire
from tests.driver.planner.test_properties import edited, quick, seeds

GRID = Grid(128, 64)
LINKS = [
    ("gu128x64d", {}),
    ("gu128x64d", {"baudrate": 2400}),
    ("gu128x64d", {"baudrate": 38400, "buffered": True}),
    ("gu128x64d", {"packets": True}),
    ("gu128x64d", {"bus": "spi"}),
    ("gu240x64d", {"firmware": 2}),
    ("gu128x18f", {}),
    ("gw128x32c", {"bus": "spi"}),
    ("gu96x8m", {}),
]


@pytest.mark.parametrize(("name", "wiring"), LINKS, ids=str)
@settings(quick, max_examples=8)
@given(seed=seeds)
def test_unchanged_pixels_do_not_blink(name, wiring, seed):
    rng, kind = random.Random(seed), registry.find_device(name)
    grid = Grid(*kind.model.size)
    frames = [grid.unpack(edited(rng, kind.model, 0))]
    for _ in range(2):
        # A picture that moves a little is what tempts a planner to clear it and draw it again.
        frames.append(ImageChops.offset(frames[-1], rng.randint(-3, 3), rng.randint(-3, 3)))
        frames.append(grid.unpack(edited(rng, kind.model, grid.pack(frames[-1]))))
    simulator = SampledSimulator(**wiring)
    with kind(simulator, verify=False) as device:
        if hasattr(device, "automatic_latch"):
            device.automatic_latch(True)
        assert watch(device, simulator, frames).blinking <= 7
        assert simulator.image.tobytes() == frames[-1].tobytes()


@pytest.mark.parametrize("scene", ["menu", "dial", "ticker", "graph", "pages", "sprites"])
def test_scenes_that_move_keep_their_light(scene):
    seen = speed.steadiness(speed.Setup(gu128x64d), scenes.built_in((128, 64))[scene][:16])
    assert seen.blinking <= 7
    assert seen.light >= 0.85


def test_a_dot_that_jumps_is_lit_before_it_is_erased():
    frames = [Image.new("1", (128, 64)) for _ in range(2)]
    for frame, x in zip(frames, (2, 12), strict=True):
        ImageDraw.Draw(frame).point((x, 5), 255)
    assert speed.steadiness(speed.Setup(gu128x64d), frames).light == pytest.approx(1)


@pytest.mark.parametrize(("width", "jump"), [(1, 2), (1, 4), (1, -4), (1, 7), (3, 3), (4, 6)])
def test_a_figure_that_runs_along_the_sign_keeps_its_light(width, jump):
    frames = []
    for x in range(0, 90, abs(jump))[:: jump // abs(jump)]:
        frames.append(Image.new("1", (96, 8)))
        ImageDraw.Draw(frames[-1]).line((x, 3, x + width - 1, 3), 255)
    assert speed.steadiness(speed.Setup(registry.find_device("gu96x8m")), frames).light >= 0.85


def clear_and_redraw(baudrate, **options):
    """A dense figure gives way to two small ones, inside a frame with much else to send."""
    rng = random.Random(1)
    rig = Rig(cost=link(GU128X64D, 10 / baudrate), area_write=True, **options)
    small = columns(GU128X64D, b"\xff\xa5" * 3, 20, 20) | columns(
        GU128X64D, b"\xff\x5a" * 3, 40, 30
    )
    rig.paint(rng.getrandbits(128 * 64) & GRID.mask((4, 4, 60, 60)) | small)
    return rig.paint(small | GRID.mask((70, 0, 127, 63)) & rig.grid.pack(stripes()))


def stripes():
    return Image.frombytes("1", (128, 64), (b"\xaa" * 16 + b"\x55" * 16) * 32)


def test_a_clear_is_followed_at_once_by_its_redraw():
    commands = clear_and_redraw(19200)
    assert names(commands)[-3:] == ["clear area", "graphic area write", "graphic area write"]
    assert wire(commands[-3:-2]) == "12 04 04 3c 3c"


@pytest.mark.parametrize(("baudrate", "options"), [(4800, {}), (19200, {"repeatable": True})])
def test_no_clear_blanks_what_a_slow_link_would_redraw_late(baudrate, options):
    assert "12 04 04 3c 3c" not in wire(clear_and_redraw(baudrate, **options))


def test_background_that_a_figure_has_left_is_cleared():
    line = columns(GU128X64D, b"\xa5\x5a" * 50, 0, 8)
    rig = Rig(area_write=True)
    rig.paint(line)
    commands = rig.paint(columns(GU128X64D, b"\x5a\xa5" * 25, 0, 8))
    assert sum(len(each.data) for each in commands) <= 5 + 50 + 5
    assert wire(commands[-1:]) == "12 32 08 63 0f"
