import pytest
from PIL import Image

from luma_noritake import errors
from luma_noritake.device import gu128x64d, gu240x64d
from luma_noritake.native import Direction, Wipe
from tests.support import assert_clean, assert_shows, lit, noise, on_glass, refused, scene, sent

BOX = (8, 16, 39, 31)
INSIDE = {(x, y) for x in range(8, 40) for y in range(16, 32)}


def seen(simulator, rotate=0):
    return lit(on_glass(simulator.image, -rotate))


def test_a_ticker_is_sent_as_the_datasheet_says(start):
    device, simulator = start(gu240x64d)
    with sent(simulator) as data:
        device.window(1, (0, 56, 96, 63)).scroll("Hi\n\x00£", speed=100, repeat=2)
    assert data == bytes.fromhex("1b80 1b85 1b82 0038603f 1a80 1d 1b9103 1b90 22 02 4869 0d 7e 00")


@pytest.mark.parametrize("number", [1, 2])
@pytest.mark.parametrize("rotate", range(4))
def test_a_window_lies_over_the_picture_and_leaves_it_whole(number, rotate, start):
    device, simulator = start(gu128x64d, rotate=rotate)
    device.display(noise(device.size))
    picture = lit(noise(device.size))
    with device.window(number, BOX) as window:
        for mode, expected in [
            ("invert", picture ^ INSIDE),
            ("clear", picture - INSIDE),
            ("fill", picture | INSIDE),
        ]:
            window.show(mode)
            assert seen(simulator, rotate) == expected
    assert seen(simulator, rotate) == picture
    assert_clean(simulator)


@pytest.mark.parametrize("rotate", range(4))
def test_a_custom_pattern_is_aligned_and_follows_the_rotation(rotate, start):
    device, simulator = start(gu128x64d, rotate=rotate)
    tile = noise((16, 16))
    device.window(2, (3, 5, 22, 24)).pattern(tile, align="top_left").show()
    assert on_glass(simulator.image, -rotate).crop((3, 5, 19, 21)).tobytes() == tile.tobytes()


def test_the_sixteen_patterns_differ(start):
    device, simulator = start(gu128x64d)
    pictures = set()
    for number in range(16):
        device.window(1, BOX).pattern(number).show()
        pictures.add(simulator.image.tobytes())
    assert len(pictures) == 16


def test_a_flash_runs_on_the_modules_clock(start):
    device, simulator = start(gu128x64d)
    window = device.window(2, BOX).flash(3, on=0.1, off=0.26, mode="fill")
    assert simulator.received.endswith(bytes.fromhex("1b8736 1b8603"))
    simulator.advance(0.05)
    assert seen(simulator) == INSIDE
    simulator.advance(0.15)
    assert not seen(simulator)
    before = simulator.elapsed
    window.wait()
    assert 0.85 <= simulator.elapsed - before < 1.1


@pytest.mark.parametrize("wipe", Wipe)
@pytest.mark.parametrize("rotate", range(4))
def test_each_wipe_travels_as_its_name_says(wipe, rotate, start):
    device, simulator = start(gu128x64d, rotate=rotate)
    window = device.window(1, BOX).wipe(wipe, speed=17, mode="fill")
    simulator.advance(0.25)
    covers = wipe.name.startswith("COVER")
    passed = seen(simulator, rotate) if covers else INSIDE - seen(simulator, rotate)
    start_point = {
        "RIGHT": (8, 24), "LEFT": (39, 24), "DOWN": (24, 16), "UP": (24, 31),
        "OUTWARDS_HORIZONTALLY": (24, 16), "INWARDS_HORIZONTALLY": (8, 24),
        "OUTWARDS_VERTICALLY": (8, 24), "INWARDS_VERTICALLY": (24, 16),
    }[wipe.name.partition("_")[2]]  # fmt: skip
    assert start_point in passed
    assert passed < INSIDE
    window.wait()
    assert seen(simulator, rotate) == (INSIDE if covers else set())
    window.wipe("cover_up").wait()
    assert_clean(simulator)


@pytest.mark.parametrize("direction", Direction)
def test_text_scrolls_while_frames_keep_coming(direction, start):
    device, simulator = start(gu128x64d)
    window = device.window(1, BOX).scroll("ab\ncd", direction, speed=35, repeat=1)
    simulator.advance(0.3)
    first = seen(simulator)
    device.pixel((0, 0))
    simulator.advance(0.1)
    assert first
    assert first != seen(simulator) - {(0, 0)}
    assert (0, 0) in seen(simulator)
    window.set_speed(0)
    halted = seen(simulator)
    simulator.advance(1)
    assert seen(simulator) == halted
    window.set_speed(140)
    window.wait()
    assert seen(simulator) == {(0, 0)}
    device.display(noise(device.size))
    assert_shows(simulator, noise(device.size))
    assert_clean(simulator)


@pytest.mark.parametrize("persist", [False, True])
def test_cleanup_ends_the_effects_unless_they_persist(persist, start):
    device, simulator = start(gu128x64d, persist=persist)
    device.window(1, BOX).scroll("for ever and ever")
    device.cleanup()
    simulator.write(b"\x1b\x50")
    simulator.advance(0.5)
    assert bool(seen(simulator)) is persist


def test_a_fade_ends_at_its_level_and_survives_a_repaint(start):
    device, simulator = start(gu128x64d)
    device.display(scene(device.size))
    device.fade(40, "slowest")
    assert simulator.received.endswith(b"\x1b\x9c\x32")
    assert simulator.brightness > 2
    simulator.advance(3)
    assert simulator.brightness == 2
    device.repaint()
    assert simulator.brightness == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda device: device.window(3), "1 to 2"),
        (lambda device: device.window(1, (0, 0, 128, 5)), "127, 63"),
        (lambda device: device.window(2).scroll("a"), "window 1"),
        (lambda device: device.window(1).scroll("a" * 256), "255.*256"),
        (lambda device: device.window(1).scroll("…" * 86), "258"),
        (lambda device: device.window(1).scroll("a\n" * 9), "8 lines"),
        (lambda device: device.window(1).scroll("a", "up", speed=175), "0 to 140"),
        (lambda device: device.window(1).scroll("a", repeat=256), "1 to 255"),
        (lambda device: device.window(1).flash(255), "1 to 254"),
        (lambda device: device.window(1).flash(on=4), "3.5"),
        (lambda device: device.window(1).wipe("sideways"), "cover_right"),
        (lambda device: device.window(1).wipe("cover_up", speed=400), "315"),
        (lambda device: device.window(1).pattern(16), "0 to 15"),
        (lambda device: device.window(1).pattern(Image.new("1", (8, 8))), "16x16"),
        (lambda device: device.fade(256), "0 to 255"),
        (lambda device: device.delay(3), "2.4"),
    ],
)
def test_a_value_out_of_range_gives_the_limit_and_sends_nothing(call, message, start):
    device, simulator = start(gu128x64d)
    with refused(simulator, errors.ArgumentError, message):
        call(device)


def test_waiting_has_a_deadline(start):
    device, _ = start(gu128x64d)
    with pytest.raises(errors.ArgumentError, match="never ends"):
        device.window(1).scroll("a").wait()
    with pytest.raises(errors.LinkTimeoutError):
        device.window(1).flash(200).wait(timeout=1)


def test_a_cyrillic_scroll_holds_only_what_its_font_is_known_to(start, caplog):
    device, simulator = start(gu128x64d)
    with sent(simulator) as data:
        device.window(1, (0, 0, 127, 7)).scroll("Яя", font="5x7-cyrillic")
    assert data.endswith(b"\xaf\xcf\x00")
    with sent(simulator) as data:
        device.window(1, (0, 0, 127, 7)).scroll("Я 1", font="5x7-cyrillic")
    assert data.endswith(b"Ya 1\x00")
    assert len(caplog.records) == 1
    assert_clean(simulator)
