"""luma's contract, on every model."""

import random
import subprocess
import sys
import threading
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from luma.core import legacy
from luma.core.device import device as luma_device
from luma.core.device import dummy
from luma.core.error import Error
from luma.core.interface.serial import noop
from luma.core.render import canvas
from luma.core.virtual import history, terminal, viewport
from PIL import Image, ImageFont

from luma_noritake import errors, models
from luma_noritake.device import GuDevice, gu96x8m, gu128x18f, gu128x64d, gu240x64d, gw128x32c
from luma_noritake.interface import simulated
from tests.support import (
    DANGEROUS,
    assert_clean,
    assert_shows,
    columns_of,
    every_family,
    every_model,
    lit,
    noise,
    on_glass,
    refused,
    scene,
    sent,
)

PAINTERS = [noise, scene, scene, lambda size, seed: columns_of(size, DANGEROUS, seed)]
PAINTERS += [lambda size, seed, byte=byte: columns_of(size, [byte]) for byte in b"\x60\x1b\x1e"]


@every_model
@pytest.mark.parametrize("rotate", range(4))
@settings(max_examples=6)
@given(
    frames=st.lists(
        st.tuples(st.sampled_from(PAINTERS), st.integers(0, 999)), min_size=2, max_size=5
    ),
    firmware=st.sampled_from([2, 3]),
)
def test_frames_arrive_pixel_exact(kind, rotate, frames, firmware):
    simulator = simulated(firmware=firmware)
    with kind(simulator, rotate=rotate) as device:
        simulator.undefined.clear()  # Old firmware does not know the probe's first byte.
        for painter, seed in frames:
            glass = painter(kind.model.size, seed)
            device.display(on_glass(glass, -rotate))
            assert_shows(simulator, glass)
        assert_clean(simulator)
        assert device.counters.recoveries == 0


@every_model
def test_no_byte_is_early_on_any_bus_or_at_any_rate(kind, start):
    model = kind.model
    links = [{"baudrate": rate, "parity": "even"} for rate in model.baudrates]
    links += [{"baudrate": rate} for rate in model.baudrates] + [
        {"bus": bus} for bus in model.buses
    ]
    for link in links:
        device, simulator = start(kind, link)
        device.display(scene(device.size, 3))
        device.text((0, 0), "Hello")
        device.invert((0, 0, 50, 7))
        device.display(noise(device.size))
        assert_shows(simulator, noise(device.size))
        assert_clean(simulator)


def _luma_program(device):
    yield
    with canvas(device) as draw:
        draw.rectangle(device.bounding_box, outline="white")
        legacy.text(draw, (2, 0), "legacy", fill="white")
    yield
    wide = viewport(device, device.width + 40, device.height)
    with canvas(wide) as draw:
        draw.ellipse(wide.bounding_box, outline="white")
    wide.set_position((17, 0))
    yield
    past = history(device)
    past.display(noise(device.size))
    past.savepoint()
    past.clear()
    past.restore()
    yield
    if device.height > 8:
        font = getattr(ImageFont, "load_default_imagefont", ImageFont.load_default)()
        terminal(device, font, animate=False).println("one\ntwo")
    yield
    legacy.show_message(device, "!", fill="white", scroll_delay=0)
    yield
    device.clear()
    yield


@every_family
def test_lumas_helpers_draw_what_they_draw_on_lumas_dummy(kind, start):
    device, simulator = start(kind)
    reference = dummy(*device.size, mode="1")
    reference.clear()
    assert isinstance(device, luma_device)
    for _ in zip(_luma_program(device), _luma_program(reference), strict=True):
        assert_shows(simulator, reference.image)


@every_family
def test_an_unchanged_frame_sends_nothing_and_a_small_change_little(kind, start):
    device, simulator = start(kind, verify=False)
    picture = noise(device.size)
    device.display(picture)
    with sent(simulator) as data:
        device.display(picture.copy())
    assert data == b""
    picture.putpixel((40, 3), not picture.getpixel((40, 3)))
    with sent(simulator) as data:
        device.display(picture)
    assert 0 < len(data) < 12


@pytest.mark.parametrize(
    ("kind", "link", "option", "expected", "probed"),
    [
        (gu128x64d, {}, None, True, False),
        (gu128x64d, {}, False, False, False),
        (gu240x64d, {}, None, True, True),
        (gu240x64d, {"firmware": 2}, None, False, True),
        (gu240x64d, {"firmware": 2, "buffered": True}, None, False, True),
        (gu240x64d, {"firmware": 2, "bus": "i2c"}, None, False, True),
        (gu240x64d, {"firmware": 2, "bus": "spi", "packets": True}, None, False, False),
        (gu128x18f, {"firmware": 2, "bus": "spi"}, None, False, True),
        (gu128x18f, {"answers": False}, None, False, False),
        (gu128x18f, {"answers": False}, True, True, False),
    ],
)
def test_area_write_is_used_only_where_it_is_known_to_work(
    kind, link, option, expected, probed, start
):
    device, simulator = start(kind, link, area_write=option)
    assert device.area_write is expected
    assert (bytes.fromhex("1f 08 0a 09 0d 1b 43 1b 43") in simulator.received) is probed
    assert not lit(simulator.image)
    device.display(noise(device.size))
    assert_shows(simulator, noise(device.size))
    assert device.check()


def test_the_gw_shows_a_frame_only_when_it_is_whole(start):
    device, simulator = start(gw128x32c)
    old, new = noise(device.size, 1), noise(device.size, 2)
    device.display(old)
    device.flush()
    seen, write = set(), simulator.write
    simulator.write = lambda data: [
        (write(bytes([byte])), seen.add(simulator.snapshot().image.tobytes())) for byte in data
    ]
    device.display(new)
    assert seen | {simulator.image.tobytes()} == {old.tobytes(), new.tobytes()}
    assert simulator.received.endswith(b"\x1b\x4d")


@pytest.mark.parametrize(
    ("mode", "bright", "dark"),
    [
        ("L", 255, 0),
        ("RGB", "white", "black"),
        ("RGBA", (255, 255, 255, 255), (255, 255, 255, 0)),
        ("LA", (255, 255), (255, 0)),
        ("CMYK", (0, 0, 0, 0), (0, 0, 0, 255)),
        ("HSV", (0, 0, 255), (0, 0, 0)),
        ("I;16", 65535, 200),
        ("F", 255.0, 0.0),
    ],
)
def test_other_modes_are_converted_with_transparency_dark(mode, bright, dark, start):
    device, simulator = start(gu96x8m)
    image = Image.new(mode, device.size, dark)
    image.putpixel((5, 2), Image.new(mode, (1, 1), bright).getpixel((0, 0)))
    device.display(image)
    assert lit(simulator.image) == {(5, 2)}


def test_a_transparent_palette_entry_is_dark(start):
    device, simulator = start(gu96x8m)
    image = Image.new("P", device.size, 0)
    image.putpalette([255] * 6)
    image.putpixel((1, 1), 1)
    image.info["transparency"] = 0
    device.display(image)
    assert lit(simulator.image) == {(1, 1)}
    device.display(Image.new("RGBA", device.size, (255, 255, 255, 0)).quantize())
    assert not lit(simulator.image)


def test_a_wrong_size_names_both(start):
    device, simulator = start(gu128x18f, rotate=1)
    with refused(simulator, ValueError, "128x64.*18x128"):
        device.display(Image.new("1", (128, 64)))


@pytest.mark.parametrize(
    ("kind", "dimmest", "brightest"), [(gu128x64d, "1bf9", "1bff"), (gw128x32c, "1b4c01", "1b4c07")]
)
def test_contrast_rises_through_every_lit_level(kind, dimmest, brightest, start):
    device, simulator = start(kind, verify=False)
    levels = []
    with sent(simulator) as data:
        for level in range(256):
            device.contrast(level)
            levels.append(simulator.brightness)
    assert levels == sorted(levels)
    assert set(levels) == set(range(1, 8))
    assert data.hex().startswith(dimmest)
    assert data.hex().endswith(brightest)
    with refused(simulator, errors.ArgumentError, "0 to 255"):
        device.contrast(256)


def test_the_sign_accepts_contrast_and_does_nothing(start):
    device, simulator = start(gu96x8m)
    with sent(simulator) as data:
        device.contrast(10)
    assert data == b""


@every_family
def test_hide_and_show_keep_the_picture_however_often_they_are_called(kind, start):
    device, simulator = start(kind)
    device.display(noise(device.size))
    for _ in range(2):
        device.hide()
        assert not lit(simulator.image)
    for _ in range(2):
        device.show()
        assert_shows(simulator, noise(device.size))


@every_family
@pytest.mark.parametrize("persist", [False, True])
def test_cleanup_runs_twice_and_honours_persist(kind, persist, start):
    device, simulator = start(kind, persist=persist)
    device.display(noise(device.size))
    device.cleanup()
    with sent(simulator) as data:
        device.cleanup()
    assert data == b""
    assert_shows(simulator, noise(device.size) if persist else Image.new("1", device.size))
    with pytest.raises(errors.LinkError, match="cleaned up"):
        device.clear()


@every_family
@pytest.mark.parametrize("background", [False, True])
def test_calls_from_threads_never_interleave(kind, background, start):
    device, simulator = start(kind, background=background)

    def work(seed):
        chance = random.Random(seed)
        for step in range(12):
            device.display(scene(device.size, seed * 100 + step))
            device.contrast(chance.randrange(256))
            device.text((chance.randrange(60), 0), "`19_")

    threads = [threading.Thread(target=work, args=[seed]) for seed in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    device.display(noise(device.size))
    device.flush()
    assert_shows(simulator, noise(device.size))
    assert_clean(simulator)


def test_lumas_other_keywords_are_ignored_and_noop_works():
    with gu240x64d(noop(), width=128, height=64, mode="RGB", framebuffer=object()) as device:
        device.display(noise((240, 64)))
        assert (device.size, device.mode) == ((240, 64), "1")
        assert device.counters.bytes > 240 * 8


def test_raw_bytes_are_paced_and_painted_over(start):
    device, simulator = start(gu128x64d, {"bus": "spi"})
    device.command(0x11, 0, 0, 9, 9)
    assert len(lit(simulator.image)) == 100
    device.clear()
    assert not lit(simulator.image)
    assert_clean(simulator)


def test_a_new_model_is_only_data(start):
    class gu64x16(GuDevice):
        model = replace(models.GU128X18F, part_number="GU64x16X-K612A4", width=64, height=16)

    device, simulator = start(gu64x16)
    device.display(noise((64, 16)))
    assert_shows(simulator, noise((64, 16)))


def test_a_feature_that_a_model_lacks_is_absent_from_its_class():
    features = ("window", "fade", "keypad", "port", "macros", "eeprom", "icons", "effect")
    assert {
        kind: [name for name in features if hasattr(kind, name)]
        for kind in (gu128x18f, gw128x32c, gu96x8m)
    } == {
        gu128x18f: ["keypad", "port", "macros", "eeprom"],
        gw128x32c: ["icons"],
        gu96x8m: ["macros", "effect"],
    }


def test_every_error_is_one_of_lumas():
    assert all(issubclass(getattr(errors, name), Error) for name in errors.__all__)


def test_importing_needs_nothing_heavy_and_nothing_of_linux():
    program = """
import sys
for name in ("fcntl", "termios", "spidev", "gpiod", "smbus2", "RPi", "numpy", "rich"):
    sys.modules[name] = None
from luma_noritake.device import gu128x64d
from luma_noritake.interface import simulated, uart
gu128x64d(simulated()).text((0, 0), "light")
assert "luma.core.cmdline" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", program], timeout=60).returncode == 0
