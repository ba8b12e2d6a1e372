import logging
import random

import pytest
from PIL import Image

from luma_noritake import errors
from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gu240x64d, gw128x32c
from luma_noritake.interface import simulated
from tests.support import (
    DANGEROUS,
    assert_clean,
    assert_shows,
    columns_of,
    eventually,
    every_family,
    lit,
    noise,
    scene,
    sent,
)


def cut_short(kind, data, **link):
    """A simulator that has been sent these bytes, slowly enough to take them all."""
    simulator = simulated(**link)
    simulator.attach(kind.model)
    for byte in data:
        simulator.write(bytes([byte]))
        simulator.advance(0.007)
    return simulator


def assert_starts_afresh(kind, simulator):
    with kind(simulator, persist=True) as device:
        assert not lit(simulator.image)
        device.display(scene(device.size, 1))
    assert_shows(simulator, scene(device.size, 1))
    assert simulator.eeprom_writes == 0


@pytest.mark.parametrize(
    ("kind", "link"),
    [
        (gu128x64d, {}),
        (gu128x64d, {"bus": "spi", "packets": True}),
        (gu240x64d, {"answers": False}),
        (gu128x18f, {"bus": "spi"}),
        (gw128x32c, {}),
        (gw128x32c, {"bus": "spi"}),
        (gu96x8m, {}),
    ],
)
def test_a_start_up_recovers_from_a_cut_at_any_byte(kind, link, start):
    device, simulator = start(kind, link, verify=False)
    prologue = simulator.received
    picture = Image.new("1", device.size)
    picture.paste(columns_of((24, 8), DANGEROUS), (70, 0))
    picture.paste(1, (0, 0, 40, 8))
    with sent(simulator) as data:
        device.display(picture)
        device.contrast(99)
        device.text((6, 0), "a`")
        device.hide()
    ending = prologue[-24:] if not link.get("packets") else b""
    for cut in range(len(data)):
        settings = b"\x1b\x42" if ending.endswith(b"\x1b\x42") else b""
        assert_starts_afresh(kind, cut_short(kind, settings + data[:cut], **link))


@pytest.mark.parametrize(
    ("kind", "cut"),
    [
        (gu240x64d, "1b42 1a80 1f 00 00 ef"),  # The filler makes it two bytes thick.
        (gu240x64d, "1b42 1a40 1f 00 00"),
        (gu240x64d, "1b42 1b82 00 00 7f 07 1b90 02 00 41"),
        (gu240x64d, "1b42 1b8e"),
        (gu128x18f, "1b42 18 ff"),
        (gu128x18f, "1b"),
        (gu128x18f, "60"),
        (gw128x32c, "18 00 ff"),
        (gw128x32c, "1b"),
        (gu96x8m, "11 12 13 14 17 60 60"),
        (gu96x8m, "1e 1e 1e"),
    ],
)
def test_a_start_up_recovers_from_the_worst_cuts(kind, cut):
    assert_starts_afresh(kind, cut_short(kind, bytes.fromhex(cut)))


def test_the_filler_does_not_overflow_a_scroll_text_that_was_cut_short():
    simulator = cut_short(gu128x64d, bytes.fromhex("1b42 1b82 00 00 7f 07 1b90 02 00 41"))
    assert_starts_afresh(gu128x64d, simulator)
    assert_clean(simulator)


@every_family
@pytest.mark.parametrize("writes", range(1, 4))
def test_ctrl_c_in_mid_frame_leaves_the_device_usable(kind, writes, start):
    device, simulator = start(kind, {"baudrate": 9600})
    write, left = simulator.write, iter(range(writes, 0, -1))

    def interrupted(data):
        if next(left) == 1:
            write(data[: len(data) // 2])
            raise KeyboardInterrupt
        write(data)

    simulator.write = interrupted
    with pytest.raises(KeyboardInterrupt):
        device.display(noise(device.size))
    simulator.write = write
    device.display(scene(device.size))
    assert_shows(simulator, scene(device.size))
    assert simulator.eeprom_writes == 0


def strike(simulator, chance, length):
    """One fault somewhere in the next ``length`` bytes."""
    fault, after = (
        chance.choice(["lose", "flip", "power", "reply", "stick"]),
        chance.randrange(length),
    )
    if fault == "lose":
        simulator.lose_byte(after)
    elif fault == "flip":
        simulator.flip_bit(chance.randrange(8), after)
    elif fault == "power":
        simulator.power_cycle(after)
    elif fault == "reply":
        simulator.flip_bit(chance.randrange(8), reply=True)
    else:
        simulator.stick()


LINKS = [{}, {"buffered": True}, {"bus": "spi"}, {"bus": "i2c"}]


@pytest.mark.parametrize("link", LINKS, ids=str)
def test_the_next_verification_heals_every_fault_that_a_sum_can_see(link):
    unseen = []
    for seed in range(250):
        chance, simulator = random.Random(f"{link}{seed}"), simulated(**link)
        picture = Image.new("1", (128, 64))
        picture.paste(noise((40, 16), seed), (chance.randrange(88), chance.randrange(48)))
        with gu128x64d(simulator) as device:
            device.contrast(40)
            device.check()
            strike(simulator, chance, 80)
            device.display(picture)
            simulator.stick(False)
            simulator.advance(5)
            if device.check() and simulator.image.tobytes() != picture.tobytes():
                # A sum cannot see missed bytes that add up to zero. A repaint heals those.
                unseen.append(seed)
                device.repaint()
            assert_shows(simulator, picture)
            assert simulator.brightness == 2
    assert len(unseen) <= 3


@pytest.mark.parametrize("bus", ["uart", "spi", "i2c"])
def test_in_packet_mode_noise_never_shows_and_never_writes_eeprom(bus, start):
    device, simulator = start(gu128x64d, {"bus": bus, "packets": True})
    chance, write = random.Random(bus), simulator.write
    pack = lambda image: int.from_bytes(image.tobytes(), "big")  # noqa: E731
    allowed = 0

    def watched(data):
        write(data)
        if len(data) > 1 or data == b"\x00":
            assert not pack(simulator.snapshot().image) & ~allowed

    simulator.write = watched
    previous = Image.new("1", device.size)
    for seed in range(340):
        picture = Image.new("1", device.size)
        picture.paste(columns_of((30, 8), DANGEROUS + b"\x01", seed), (seed % 3, 8))
        allowed = pack(previous) | pack(picture)
        reply = chance.random() < 0.4
        after = chance.randrange(2 if reply else 40)
        if chance.random() < 0.5:
            simulator.lose_byte(after, reply=reply)
        else:
            simulator.flip_bit(chance.randrange(8), after, reply=reply)
        device.display(picture)
        assert_shows(simulator, picture)
        previous = picture
    assert_clean(simulator)
    assert device.counters.resends > 100


@pytest.mark.parametrize("ack", range(4))
def test_a_lost_acknowledgement_never_inverts_twice(ack, start):
    device, simulator = start(gu128x64d, {"packets": True})
    simulator.lose_byte(ack, reply=True)
    device.invert((0, 0, 9, 0))
    device.text((0, 8), "!", pen="xor")
    assert {(x, 0) for x in range(10)} < lit(simulator.image)
    assert (2, 8) in lit(simulator.image)
    assert_clean(simulator)


def test_packets_are_framed_as_the_datasheet_says(start):
    device, simulator = start(gu128x64d, {"packets": True})
    with sent(simulator) as data:
        device.contrast(0)
    assert data == bytes.fromhex("02 02 1b f9 14 03")


def test_a_module_that_takes_no_packets_is_given_up_on():
    with pytest.raises(errors.LinkTimeoutError, match="packet mode is on"):
        gu128x64d(simulated(packets=True, answers=False))


@pytest.mark.parametrize("link", [*LINKS, {"packets": True}], ids=str)
def test_a_power_cycle_right_after_a_check_is_noticed_and_all_comes_back(link, start):
    device, simulator = start(gu128x64d, link)
    device.display(scene(device.size))
    device.text((0, 56), "ROM text")
    device.window(2, (0, 0, 20, 20)).show("invert")
    device.contrast(100)
    expected = simulator.image
    device.hide()
    assert device.check()
    simulator.power_cycle()
    simulator.advance(0.1)
    assert not device.check()
    assert (lit(simulator.image), simulator.brightness) == (set(), 3)
    device.show()
    assert_shows(simulator, expected)
    assert device.counters.recoveries == 1


def test_frames_alone_bring_a_verification_and_it_costs_under_two_percent(start):
    times = {}
    for verify in (False, True):
        device, simulator = start(gu128x64d, verify=verify)
        for seed in range(60):
            device.display(scene(device.size, seed))
        times[verify] = simulator.elapsed
    assert times[False] < times[True] < times[False] * 1.02
    simulator.power_cycle()
    simulator.advance(2)
    device.display(noise(device.size))
    assert_shows(simulator, noise(device.size))


@pytest.mark.parametrize(
    ("kind", "link", "options"),
    [
        (gu128x64d, {}, {"background": True}),
        (gw128x32c, {}, {"background": True}),
        (gw128x32c, {"bus": "spi"}, {"background": True}),
        (gu128x18f, {"answers": False}, {"repaint_every": 0.1}),
        (gw128x32c, {"answers": False}, {"repaint_every": 0.1}),
        (gu96x8m, {}, {"repaint_every": 0.1}),
    ],
)
def test_a_still_picture_comes_back_after_a_power_cycle(kind, link, options, start):
    device, simulator = start(kind, link, **options)
    picture = columns_of(device.size, DANGEROUS)
    device.display(picture)
    device.flush()
    simulator.power_cycle()
    simulator.advance(0.1)
    eventually(lambda: simulator.image.tobytes() == picture.tobytes())
    assert simulator.eeprom_writes == 0


def test_the_gws_error_reply_brings_a_repaint(start):
    device, simulator = start(gw128x32c)
    device.display(scene(device.size))
    simulator.write(bytes.fromhex("1b 7a 13 00 00 20 10 1b 4d"))
    simulator.advance(0.1)
    device.display(scene(device.size))
    assert_shows(simulator, scene(device.size))
    assert device.counters.recoveries == 1


@pytest.mark.parametrize(
    "link",
    [
        {"answers": False},
        {"answers": False, "bus": "spi"},
        {"bus": "parallel"},
        {"auto_send": True},
    ],
    ids=str,
)
def test_a_link_that_cannot_be_verified_is_left_alone(link, start, caplog):
    device, simulator = start(gu128x64d, link)
    for seed in range(30):  # For its first seconds, a silent module may only be booting.
        device.display(noise(device.size, seed))
    with sent(simulator) as data:
        for seed in range(6):
            device.display(columns_of(device.size, b"\x55\xaa\x33", seed))
    assert b"\x1b\x43" not in data
    assert caplog.records == []


def test_a_module_that_falls_silent_is_reported_once_and_healed_when_it_returns(start, caplog):
    device, simulator = start(gu128x64d)
    simulator.stick()
    for seed in range(10):
        device.display(noise(device.size, seed))
    assert [record.levelname for record in caplog.records] == ["WARNING"]
    simulator.stick(False)
    assert not device.check()
    assert_shows(simulator, noise(device.size, 9))


@pytest.mark.parametrize("bus", ["uart", "spi"])
def test_a_stuck_busy_line_raises_and_so_does_cleanup(bus, start):
    device, simulator = start(gu128x64d, {"bus": bus, "busy": True})
    simulator.stick()
    for call in (lambda: device.display(noise(device.size)), device.cleanup):
        with pytest.raises(errors.LinkTimeoutError, match="busy line"):
            call()
    assert simulator.elapsed < 6


@pytest.mark.parametrize("kind", [gu128x64d, gu240x64d])
@pytest.mark.parametrize("bus", ["uart", "spi"])
def test_a_module_that_was_still_booting_is_started_when_it_wakes(kind, bus, start):
    first, simulator = start(kind, {"bus": bus})
    first.macros.splash(noise((100, 16)))
    first.cleanup()
    simulator.power_cycle()
    with kind(simulator) as device:
        assert not device.answers
        for seed in range(5):
            simulator.advance(1)
            device.display(scene(device.size, seed))
        assert (device.answers, device.area_write) == (True, True)
        assert_shows(simulator, scene(device.size, 4))


def test_noise_that_starts_a_vast_command_is_outlasted(start):
    device, simulator = start(gu128x64d)
    device.display(scene(device.size))
    for vast in ("1f 00 00 ff ff", "1b 9f f0"):
        simulator.write(bytes.fromhex(vast))
        assert not device.check()
        assert_shows(simulator, scene(device.size))


def test_the_debug_log_names_each_command(start, caplog):
    device, _ = start(gu128x64d)
    with caplog.at_level(logging.DEBUG, "luma_noritake"):
        device.contrast(0)
    assert caplog.messages == ["brightness: 1b f9"]
