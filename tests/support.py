"""Pictures and checks that many tests share."""

import random
import time
from contextlib import contextmanager

import pytest
from PIL import Image, ImageDraw

from luma_noritake import device as devices
from luma_noritake.registry import devices as every_device

KINDS = list(every_device().values())
FAMILIES = [devices.gu128x64d, devices.gu128x18f, devices.gw128x32c, devices.gu96x8m]
every_model = pytest.mark.parametrize("kind", KINDS)
every_family = pytest.mark.parametrize("kind", FAMILIES)
#: Bytes that start a command or an escape on some module.
DANGEROUS = b"\x60\x1b\x1e\x1e\x1e\x02\x03\x00\x4d\x1a"


def noise(size, seed=0):
    length = (size[0] + 7) // 8 * size[1]
    return Image.frombytes("1", size, random.Random(seed).randbytes(length))


def columns_of(size, choices, seed=0):
    """A picture whose vertical bytes are drawn from ``choices``."""
    length = (size[1] + 7) // 8 * size[0]
    data = bytes(random.Random(seed).choices(choices, k=length))
    return Image.frombytes("1", size[::-1], data).transpose(Image.Transpose.TRANSPOSE)


def scene(size, seed=0):
    chance = random.Random(seed)
    image = Image.new("1", size)
    draw = ImageDraw.Draw(image)
    for _ in range(chance.randint(1, 5)):
        xs, ys = (sorted(chance.choices(range(length), k=2)) for length in size)
        shape = chance.choice([draw.rectangle, draw.ellipse, draw.line])
        shape((xs[0], ys[0], xs[1], ys[1]), fill=chance.choice([1, 1, 0]))
    return image


def lit(image):
    pixels = image.convert("L").tobytes()
    return {(place % image.width, place // image.width) for place, on in enumerate(pixels) if on}


def on_glass(image, rotate):
    return image.rotate(-90 * rotate, expand=True)


def assert_clean(simulator):
    assert (simulator.overruns, simulator.undefined, simulator.eeprom_writes) == (0, [], 0)


def assert_shows(simulator, image):
    assert simulator.image.size == image.size
    assert simulator.image.tobytes() == image.tobytes()


@contextmanager
def sent(simulator):
    """Collects the bytes that the block sends."""
    data, before = bytearray(), len(simulator.received)
    yield data
    data += simulator.received[before:]


@contextmanager
def refused(simulator, error, match):
    with sent(simulator) as data, pytest.raises(error, match=match):
        yield
    assert not data


def eventually(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.005)
