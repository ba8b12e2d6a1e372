"""The two series as devices, against the simulator's own reading of the specifications."""

import pytest
from PIL import Image

from luma_noritake.device import gu3900, gu7000
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface import simulated
from luma_noritake.registry import find_device
from tests.support import assert_clean, assert_shows, noise, on_glass, refused, scene, sent

PARTS = ["GU140X32F-7000", "GU140X32F-7903", "GU112X16G-7003B", "GU256X32D-3100", "GU256X64D-3900B"]
every_part = pytest.mark.parametrize("kind", [*map(find_device, PARTS)], ids=PARTS)
SMALL, ANSWERING = find_device(PARTS[0]), find_device(PARTS[-1])


def test_the_series_classes_take_a_part_of_their_own_series():
    with gu7000(simulated(), part="gu140x32f-7000", rotate=1) as device:
        assert (type(device), device.size) == (SMALL, (32, 140))
    with gu3900(simulated(), part=PARTS[-1]) as device:
        assert type(device) is ANSWERING
    for kind, part in (gu7000, PARTS[-1]), (gu3900, "GU128x64D-K610A8"), (SMALL, PARTS[1]):
        with pytest.raises(ArgumentError, match="cannot drive"):
            kind(simulated(), part=part)
    with pytest.raises(ArgumentError, match="number on the module's label"):
        gu7000(simulated())


@every_part
@pytest.mark.parametrize("busy", [False, True])
def test_frames_are_exact_on_every_bus(start, kind, busy):
    links = [{"bus": bus} for bus in kind.model.buses] + [{"baudrate": 115200}]
    for rotate, link in enumerate(links):
        device, simulator = start(kind, link | {"busy": busy}, rotate=rotate)
        for picture in noise(device.size), Image.new("1", device.size), scene(device.size, rotate):
            device.contrast(60 * rotate)
            device.display(picture)
            assert_shows(simulator, on_glass(picture, rotate))
        assert_clean(simulator)


@every_part
def test_rom_text_in_every_font_equals_its_bitmap(start, kind):
    (device, simulator), (turned, expected) = start(kind), start(kind, rotate=2)
    for font in device.fonts:
        for each in device, turned:
            each.fill(each.bounding_box)
        with sent(simulator) as data:
            device.text((1, 0), "Aé", font)
        turned.text((1, 0), "Aé", font)
        assert data.endswith(b"\x1f\x24\x01\x00\x00\x00A\x1bt\x10\xe9"), font
        assert_shows(simulator, on_glass(expected.image, 2))
    assert_clean(simulator)


def test_each_character_comes_from_a_code_page_that_holds_it(start):
    device, simulator = start(SMALL)
    with sent(simulator) as data:
        device.text((0, 8), "€ éŁЖ░ガ~")
    assert data.endswith(
        b"\x1bt\x10\x80 \xe9\x1bt\x12\x9d\x1bt\x11\x86\x1bt\x12\xb0\x1bt\x01\xb6\xde~"
    )
    assert_clean(simulator)


@every_part
def test_text_between_bands_is_the_same_text_as_a_bitmap(start, kind):
    device, simulator = start(kind)
    device.text((0, 0), "Hello")
    on_a_band = simulator.image.crop((0, 0, 40, 8))
    device.clear()
    with sent(simulator) as data:
        device.text((0, 3), "Hello")
    assert b"Hello" not in data
    assert simulator.image.crop((0, 3, 40, 11)).tobytes() == on_a_band.tobytes()


@pytest.mark.parametrize(("kind", "first"), [(SMALL, 0x01), (ANSWERING, 0x11)])
def test_contrast_reaches_all_eight_levels_and_hide_keeps_the_picture(start, kind, first):
    device, simulator = start(kind)
    device.display(scene(device.size))
    with sent(simulator) as data:
        for level in range(0, 256, 32):
            device.contrast(level)
        device.hide()
    levels = b"".join(bytes((0x1F, 0x58, first + step)) for step in range(8))
    assert data == levels + bytes.fromhex("1f 28 61 40 00 00")
    assert_shows(simulator, Image.new("1", device.size))
    device.show()
    assert_shows(simulator, scene(device.size))


def glimpses(simulator, count=12):
    seen = set()
    for _ in range(count):
        simulator.advance(0.05)
        seen.add(simulator.image.tobytes())
    return seen


@pytest.mark.parametrize("kind", [SMALL, ANSWERING])
def test_blinking_outlasts_frames_and_a_power_cut_until_it_is_ended(start, kind):
    device, simulator = start(kind)
    picture = scene(device.size)
    with refused(simulator, ArgumentError, "off"):
        device.blink(1, 4)
    device.blink(0.14, invert=True)
    device.display(picture)
    simulator.power_cycle()
    simulator.advance(1)
    device.repaint()
    negative = picture.point(lambda value: 255 * (not value))
    assert glimpses(simulator) == {picture.tobytes(), negative.tobytes()}
    device.blink(None)
    assert glimpses(simulator) == {picture.tobytes()}


@every_part
def test_a_repaint_never_changes_the_glass_and_undoes_stray_settings(start, kind):
    device, simulator = start(kind)
    picture = scene(device.size)
    device.display(picture)
    device.command(0x1F, 0x72, 1, 0x1F, 0x77, 3)
    write = simulator.write

    def watched(data):
        write(data)
        assert_shows(simulator, picture)
        assert simulator.brightness

    simulator.write = watched
    device.repaint()
    del simulator.write
    assert_clean(simulator)


def test_a_3900b_that_answers_confirms_its_size(start):
    device, simulator = start(ANSWERING)
    assert device.answers
    assert device.check()
    simulator.write(bytes.fromhex("1f 28 66 11 20 00 01 00 01"))
    assert not device.check()
    assert device.check()

    other = simulated()
    other.attach(find_device("GU256X128C-3900B").model)
    other.attach = lambda model: None
    with pytest.raises(UnsupportedError, match=r"128 pixels high, and a GU256X64D-3900B is 64"):
        ANSWERING(other)


@pytest.mark.parametrize(
    ("link", "options", "requests"), [({"quirks": "mute"}, {}, 1), ({}, {"verify": False}, 0)]
)
def test_a_silent_3900b_is_asked_at_most_once(start, link, options, requests):
    device, simulator = start(ANSWERING, link, **options)
    device.reset()
    device.repaint()
    assert device.check()
    assert not device.answers
    assert simulator.received.count(b"\x1f\x28\x65") == requests
