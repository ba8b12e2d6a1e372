import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageDraw

from luma_noritake import errors
from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gw128x32c
from luma_noritake.interface import simulated
from tests.support import (
    KINDS,
    assert_clean,
    assert_shows,
    eventually,
    lit,
    noise,
    on_glass,
    refused,
    scene,
)

CALLS = ("fill", "clear", "invert", "outline", "unoutline", "pixel", "line", "bitmap", "display")


def draw_on_both(device, model, call, box):
    draw, (left, top, right, bottom) = ImageDraw.Draw(model), box
    if call in ("fill", "clear"):
        getattr(device, call)(box)
        draw.rectangle(box, fill=255 * (call == "fill"))
    elif call == "invert":
        device.invert(box)
        mask = Image.new("1", model.size)
        ImageDraw.Draw(mask).rectangle(box, fill=255)
        model.paste(ImageChops.logical_xor(model, mask))
    elif call in ("outline", "unoutline"):
        device.outline(box, lit=call == "outline")
        corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
        draw.line(corners, fill=255 * (call == "outline"))
    elif call == "pixel":
        device.pixel(box[:2], lit=right % 2)
        draw.point(box[:2], fill=255 * (right % 2))
    elif call == "line":
        # Straight or at 45 degrees, where every algorithm picks the same pixels.
        end = (right, top + (right - left) * (bottom % 3 - 1))
        device.line(box[:2], end)
        draw.line((*box[:2], *end), fill=255)
    elif call == "bitmap":
        picture = noise((right - left + 1, bottom - top + 1))
        device.bitmap(box[:2], picture)
        model.paste(picture, box[:2])
    else:
        model.paste(scene(model.size, left))
        device.display(model)


corner = st.integers(-5, 70) | st.integers(0, 7)
boxes = st.builds(
    lambda x, y, w, h: (x, y, x + w, y + h), corner, corner, st.integers(0, 70), st.integers(0, 20)
)


@settings(max_examples=200)
@given(
    kind=st.sampled_from(KINDS),
    rotate=st.integers(0, 3),
    steps=st.lists(st.tuples(st.sampled_from(CALLS), boxes), min_size=1, max_size=8),
)
def test_drawing_follows_the_rotation_and_mixes_with_frames(kind, rotate, steps):
    simulator = simulated()
    with kind(simulator, rotate=rotate) as device:
        model = noise(device.size)
        device.display(model)
        for call, box in steps:
            draw_on_both(device, model, call, box)
            assert_shows(simulator, on_glass(model, rotate))
        device.repaint()
        assert_shows(simulator, on_glass(model, rotate))
        assert_clean(simulator)


def test_a_box_that_is_inside_out_is_refused(start):
    device, simulator = start(gw128x32c)
    with refused(simulator, errors.ArgumentError, "inside out"):
        device.fill((5, 5, 4, 9))


def test_the_screen_saver_dims_blanks_and_wakes(start):
    device, simulator = start(gu128x64d)
    device.display(scene(device.size))
    device.screensaver(dim_after=60, blank_after=600)
    for wake in (lambda: simulator.press(0x11), lambda: device.display(noise(device.size))):
        simulator.advance(61)
        eventually(lambda: simulator.brightness == 1)
        assert lit(simulator.image)
        simulator.advance(600)
        eventually(lambda: not lit(simulator.image))
        device.display(scene(device.size))  # No change, so no waking.
        assert not lit(simulator.image)
        wake()
        eventually(lambda: simulator.brightness == 7 and lit(simulator.image))
    assert_clean(simulator)


@pytest.mark.parametrize("kind", [gw128x32c, gu96x8m])
def test_a_blanked_picture_that_persists_is_shown_again_at_exit(kind, start):
    device, simulator = start(kind, persist=True)
    device.display(noise(device.size))
    device.screensaver(blank_after=5)
    simulator.advance(6)
    eventually(lambda: not lit(simulator.image))
    device.cleanup()
    assert_shows(simulator, noise(device.size))


@pytest.mark.parametrize("kind", [gu128x64d, gu128x18f])
@pytest.mark.parametrize("pen", ["and", "or", "xor"])
def test_a_pen_combines_with_what_only_the_module_knows(kind, pen, start):
    device, simulator = start(kind)
    device.command(0x11, 0, 0, 40, 17)
    expected, picture = simulator.image, noise((50, 13))
    device.bitmap((20, 5), picture, pen=pen)
    under = expected.crop((20, 5, 70, 18))
    expected.paste(getattr(ImageChops, f"logical_{pen}")(under, picture), (20, 5))
    assert_shows(simulator, expected)
    assert_clean(simulator)


def test_the_same_text_again_does_not_wake_the_screen_saver(start):
    device, simulator = start(gu128x64d)
    device.text((0, 0), "12:00")
    device.screensaver(blank_after=10)
    simulator.advance(11)
    eventually(lambda: not lit(simulator.image))
    device.text((0, 0), "12:00")
    assert not lit(simulator.image)
    device.text((0, 0), "12:01")
    assert lit(simulator.image)
