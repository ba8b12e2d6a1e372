"""Whatever the pictures and the options, the module ends up showing what was wanted."""

import random

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageDraw

from luma_noritake import models
from luma_noritake.models import Family
from luma_noritake.picture.bitmap import Grid
from luma_noritake.picture.strips import Picture
from tests.driver.planner.rig import Rig, link

MODELS = [each for each in vars(models).values() if isinstance(each, models.Model)]
MODELS.sort(key=lambda model: model.name)
every_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
quick = settings(
    max_examples=25, derandomize=True, deadline=None, database=None, phases=[Phase.generate]
)
seeds = st.integers(0, 2**32)
options = st.fixed_dictionaries(
    {
        "area_write": st.booleans(),
        "longest": st.sampled_from([None, None, 7, 28, 34, 48]),
        "repeatable": st.booleans(),
        "plain": st.sampled_from([False, False, False, True]),
    }
)


def costs(model):
    def usb_adapter(busy):
        return 260e-6 if busy < 100e-6 else busy + 1e-3

    byte_times = [10 / 19200, 10 / 1200, 80e-6, 0]
    return st.sampled_from([*(link(model, each) for each in byte_times), usb_adapter, lambda _: 1])


def random_box(rng, model):
    def extent(size):
        length = min(rng.choice([1, 2, 7, 8, 9, 20, rng.randint(1, size), size]), size)
        start = rng.choice([0, size - length, rng.randint(0, size - length)])
        return start, start + length - 1

    (left, right), (top, bottom) = extent(model.width), extent(model.height)
    return left, top, right, bottom


def noise(rng, size, values=range(256)):
    return Image.frombytes("1", size, bytes(rng.choices(values, k=(size[0] + 7) // 8 * size[1])))


def edited(rng, model, bits):
    """A picture after a few strokes, of the kinds that each planning technique is for."""
    grid = Grid(*model.size)
    image = grid.unpack(bits)
    draw = ImageDraw.Draw(image)
    for _ in range(rng.randint(1, 4)):
        box = left, top, right, bottom = random_box(rng, model)
        size, colour = (right - left + 1, bottom - top + 1), rng.choice([0, 255])
        opcodes = rng.choice([[0x1E], [0x60], [0x1B], [0x1E, 0x1E, 0x1E, 0x60, 0x1B, 0x00]])
        match rng.randrange(9):
            case 0:
                draw.rectangle(box, colour)
            case 1:
                draw.rectangle(box, rng.choice([None, 255 - colour]), colour)
            case 2:
                image.paste(
                    ImageChops.invert(image.crop((left, top, right + 1, bottom + 1))), box[:2]
                )
            case 3:
                draw.line(box, colour)
            case 4:
                draw.ellipse(box, colour)
            case 5:
                spots = [(rng.randint(left, right), rng.randint(top, bottom)) for _ in range(9)]
                draw.point(spots, colour)
            case 6:
                image.paste(noise(rng, size), box[:2])
            case 7:
                image.paste(noise(rng, size, opcodes), box[:2])
            case 8:
                upright = noise(rng, (8, size[0]), opcodes).transpose(Image.Transpose.TRANSPOSE)
                image.paste(upright, (left, top & ~7))
    return grid.pack(image)


@every_model
@quick
@given(data=st.data(), options=options, seed=seeds)
def test_frames_are_pixel_exact(model, data, options, seed):
    rng, rig = random.Random(seed), Rig(model, data.draw(costs(model)), **options)
    rig.painter.steady = data.draw(st.booleans())
    for _ in range(6):
        rig.paint(edited(rng, model, rig.shown))
        assert rig.painter.paint(rig.shown, rig.shown) == []


@every_model
@quick
@given(options=options, seed=seeds)
def test_nothing_is_assumed_of_unknown_pixels(model, options, seed):
    rng, rig = random.Random(seed), Rig(model, **options)
    rig.paint(edited(rng, model, 0))
    for _ in range(3):
        unknown = rng.choice([rig.grid.mask(random_box(rng, model)), edited(rng, model, 0)])
        # Told the opposite of the truth, a planner that trusted it would gladly invert.
        wanted = rng.choice([rig.shown, rig.shown ^ rig.grid.full, edited(rng, model, rig.shown)])
        rig.paint(wanted, unknown, belief=~rig.shown)
        assert rig.glass == wanted


@every_model
@quick
@given(options=options, seed=seeds)
def test_a_patch_fills_its_box_and_spares_the_rest(model, options, seed):
    rng, rig = random.Random(seed), Rig(model, **options)
    rig.paint(edited(rng, model, 0))
    for _ in range(3):
        box = left, top, right, bottom = random_box(rng, model)
        inside, before = rig.grid.mask(box), rig.shown
        wanted = rig.grid.pack(noise(rng, model.size, rng.choice([range(256), [0x1E, 0xFF]])))
        rig.patch(wanted, box)
        assert rig.shown & inside == wanted & inside
        spilt = (rig.shown ^ before) & ~inside
        assert rig.shown & spilt == wanted & spilt
        long_enough = bottom - top >= 7 or (right - left >= 7 and model.family is Family.GW)
        if options["plain"]:
            if bottom - top >= 7:
                assert spilt == 0
        elif long_enough or model.family is Family.GU:
            assert spilt == 0
    rig.paint(edited(rng, model, rig.shown))


@every_model
@quick
@given(options=options, seed=seeds)
def test_painting_around_changes_only_the_spared_pixels_that_it_reports(model, options, seed):
    rng, rig = random.Random(seed), Rig(model, **options)
    rig.paint(edited(rng, model, 0))
    for _ in range(2):
        boxes = rig.grid.mask(random_box(rng, model)) | rig.grid.mask(random_box(rng, model))
        spared = rng.choice([boxes, boxes & edited(rng, model, 0)])
        before, wanted = rig.shown, edited(rng, model, rig.shown)
        # The painter's picture of the module's own glyphs is wrong in every pixel.
        commands, touched = rig.painter.paint_around(before ^ spared, wanted, spared, spared)
        rig.run(commands)
        rig.shown = rig.glass
        assert rig.shown & ~spared == wanted & ~spared
        assert (rig.shown ^ before) & spared & ~touched == 0
        if model.family is Family.GU and not options["plain"]:
            assert touched == 0


@pytest.mark.parametrize("size", [(512, 32), (256, 128), (259, 9)])
def test_columns_are_read_from_glass_of_any_width(size):
    image = noise(random.Random(1), size)
    grid = Grid(*size)
    expected = image.crop((0, 1, size[0], 9)).transpose(Image.Transpose.TRANSPOSE).tobytes()
    assert Picture(grid, grid.pack(image)).upright(0, 1, size[0]) == expected
