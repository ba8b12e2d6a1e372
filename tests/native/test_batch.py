from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from luma.core.render import canvas
from PIL import Image

from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gw128x32c
from luma_noritake.errors import DisconnectedError
from luma_noritake.interface import simulated
from luma_noritake.simulator.firmware import rom
from tests.support import (
    FAMILIES,
    assert_clean,
    assert_shows,
    every_family,
    lit,
    noise,
    scene,
    sent,
)


@pytest.fixture
def other_rom_shapes(monkeypatch):
    """A real ROM's shapes are not our placeholders, so here the simulator's differ too."""
    shape = rom.glyph
    monkeypatch.setattr(rom, "glyph", lambda *key: shape(*key).rotate(180))
    rom.cell.cache_clear()
    yield
    rom.cell.cache_clear()


def page(device, step, label="Label"):
    with device.batch():
        with canvas(device) as draw:
            draw.rectangle((60, 0, 60 + step, 7), fill="white")
        device.text((0, 0), label)


@every_family
def test_unchanged_text_costs_nothing(kind, start):
    device, simulator = start(kind, verify=False)
    page(device, 0)
    with sent(simulator) as unchanged:
        page(device, 0)
    with sent(simulator) as moved:
        page(device, 5)
    assert not unchanged
    assert 0 < len(moved) < 20
    assert b"Label" not in moved
    assert_clean(simulator)


@every_family
@pytest.mark.parametrize("background", [False, True])
def test_text_never_blinks_even_while_its_end_changes(kind, background, start):
    device, simulator = start(kind, background=background)
    page(device, 0, "Label 0")
    device.flush()
    word, write, seen = simulator.image.crop((0, 0, 30, 8)), simulator.write, set()

    def watched(data):
        for byte in data:
            write(bytes([byte]))
            seen.add(simulator.snapshot().image.crop((0, 0, 30, 8)).tobytes())

    simulator.write = watched
    for step in range(1, 6):
        page(device, step, f"Label {step // 2}")
        device.flush()
    simulator.write = write
    assert seen == {word.tobytes()}
    assert lit(word)


coordinates = st.tuples(st.integers(-4, 70), st.integers(-2, 16))
boxes = st.tuples(coordinates, st.integers(0, 30), st.integers(0, 12)).map(
    lambda box: (*box[0], box[0][0] + box[1], box[0][1] + box[2])
)
places = st.sampled_from([(0, 0), (6, 0), (30, 0), (3, 4), (0, 8)]) | coordinates
pens = st.sampled_from(["overwrite", "overwrite", "xor", "or"])
calls = st.one_of(
    st.tuples(st.just("text"), st.tuples(places, st.sampled_from(["Hi", "Ho_", "a^b c"])), pens),
    st.tuples(st.sampled_from(["fill", "clear", "invert", "outline"]), st.tuples(boxes), st.none()),
    st.tuples(st.just("bitmap"), st.tuples(coordinates, st.just(noise((9, 5)))), pens),
    st.tuples(st.just("display"), st.tuples(st.integers(0, 2)), st.none()),
)


def make(device, call):
    name, values, pen = call
    if name == "display":
        values = [scene(device.size, *values)]
    getattr(device, name)(*values, **({"pen": pen} if pen else {}))


@settings(max_examples=80)
@given(
    st.sampled_from(FAMILIES),
    st.lists(calls, min_size=1, max_size=5),
    st.lists(st.lists(calls, max_size=2), min_size=3, max_size=3),
    st.booleans(),
)
def test_a_batch_ends_as_its_calls_would(kind, repeated, extras, framed):
    batched, plain = simulated(), simulated()
    with kind(batched) as first, kind(plain) as second:
        for extra in extras:
            block = [("display", (0,), None)] * framed + repeated + extra
            with first.batch():
                for call in block:
                    make(first, call)
            for call in block:
                make(second, call)
            assert_shows(batched, plain.image)
    assert_clean(batched)


@pytest.mark.parametrize("kind", [gu128x64d, gu128x18f, gw128x32c, gu96x8m])
@pytest.mark.usefixtures("other_rom_shapes")
def test_the_modules_own_glyphs_outlast_a_frame_that_changes_all_around_them(kind, start):
    device, simulator = start(kind)
    device.text((20, 0), "Label")
    expected = simulator.image.crop((20, 0, 50, 7))
    device.repaint()
    assert simulator.image.crop((20, 0, 50, 7)) == expected
    for seed in range(3):
        with device.batch():
            device.display(noise(device.size, seed))
            device.text((20, 0), "Label")
        assert simulator.image.crop((20, 0, 50, 7)) == expected


def test_text_is_written_again_after_anything_else_has_drawn(start):
    device, simulator = start(gu128x64d)
    page(device, 0)
    expected = simulator.image
    for disturb in (device.clear, device.repaint, lambda: device.command(0x12, 0, 0, 50, 9)):
        disturb()
        with sent(simulator) as data:
            page(device, 0)
        assert b"Label" in data
        assert_shows(simulator, expected)


def test_a_block_that_raises_draws_nothing(start):
    device, simulator = start(gu128x64d)
    with sent(simulator) as data, pytest.raises(KeyError), device.batch():  # noqa: PT012
        page(device, 3)
        raise KeyError
    assert not data
    device.display(Image.new("1", device.size, 1))
    assert len(lit(simulator.image)) == 128 * 64


def test_icons_join_the_batch(start):
    device, simulator = start(gw128x32c)
    device.icons.store(1, noise((8, 8)))
    for expected in (True, False):
        with sent(simulator) as data, device.batch():
            device.clear()
            device.icons.draw((8, 8), 1)
        assert bool(data) is expected
        assert simulator.image.crop((8, 8, 16, 16)).tobytes() == noise((8, 8)).tobytes()


def test_other_calls_keep_their_place_in_a_block(start):
    device, simulator = start(gu128x64d)
    with device.batch():
        device.clear()
        device.cursor.write("I")
        with device.macros.record(1):
            device.fill((100, 0, 101, 0))
        device.fill((50, 0, 50, 0))
    assert {(2, 3), (50, 0)} < lit(simulator.image)
    assert (100, 0) not in lit(simulator.image)
    device.macros.run(1)
    assert (100, 0) in lit(simulator.image)


def test_contrast_does_not_split_a_block(start):
    device, simulator = start(gu128x64d)
    page(device, 0)
    with sent(simulator) as data, device.batch():
        device.clear()
        device.contrast(0)
        page(device, 0)
    assert data == b"\x1b\xf9"


@pytest.mark.parametrize("cleans_up", [False, True])
def test_what_a_handler_draws_before_it_exits_is_not_lost(cleans_up, start):
    device, simulator = start(gu128x64d, persist=True)
    with pytest.raises(SystemExit), device.batch():  # noqa: PT012
        device.display(noise(device.size))
        if cleans_up:
            device.cleanup()
        raise SystemExit
    assert_shows(simulator, noise(device.size))


def test_a_block_whose_restart_fails_is_shown_whole_by_the_next(start):
    device, simulator = start(gu128x64d)

    def unplugged(data):
        raise DisconnectedError("Gone.")

    write, simulator.write = simulator.write, unplugged
    for step in range(2):
        with pytest.raises(DisconnectedError):
            page(device, step)
    simulator.write = write
    device.flush()
    assert {(0, 0), (61, 0)} < lit(simulator.image)


@pytest.mark.parametrize(
    ("call", "left"),
    [("show", {(0, 0), (3, 0)}), ("clear", {(0, 0), (3, 0)}), ("flush", {(0, 0), (1, 0), (3, 0)})],
)
def test_an_inner_block_that_raises_drops_only_its_own_unsent_drawing(call, left, start):
    device, simulator = start(gu128x64d)
    with device.batch():
        device.pixel((0, 0))
        with suppress(KeyError), device.batch():
            device.pixel((1, 0))
            getattr(device, call)()
            device.pixel((2, 0))
            raise KeyError
        with device.batch():
            device.pixel((3, 0))
    assert lit(simulator.image) == left
