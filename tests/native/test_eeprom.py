import asyncio
import signal
import threading

import pytest
from PIL import Image, ImageDraw

from luma_noritake import errors
from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gw128x32c
from tests.support import (
    assert_clean,
    assert_shows,
    columns_of,
    lit,
    noise,
    on_glass,
    refused,
    scene,
    sent,
)

with_macros = pytest.mark.parametrize("kind", [gu128x64d, gu128x18f, gu96x8m])


def after_power_cycle(simulator):
    simulator.power_cycle()
    simulator.advance(6)
    return simulator.image


@with_macros
@pytest.mark.parametrize("background", [False, True])
def test_a_recorded_macro_draws_when_run_and_not_before(kind, background, start):
    device, simulator = start(kind, background=background)
    reference, expected = start(kind)

    def draw(target):
        target.display(Image.new("1", target.size))
        target.text((0, 0), "Aa_")
        target.fill((90, 0, 95, 3))

    draw(reference)
    device.display(noise(device.size))
    with device.macros.record(3):
        draw(device)
    assert_shows(simulator, noise(device.size))
    device.macros.run(3)
    assert_shows(simulator, expected.image)
    device.display(noise(device.size))
    device.flush()
    assert_shows(simulator, noise(device.size))
    device.macros.erase()
    assert (simulator.overruns, simulator.undefined, simulator.eeprom_writes) == (0, [], 2)
    assert device.check()


def test_a_macro_is_stored_as_the_datasheet_says(start):
    device, simulator = start(gu128x64d)
    with sent(simulator) as data, device.macros.record(1):
        device.contrast(0)
        device.delay(0.5)
    assert data == bytes.fromhex("1b 01 05 1bf9 1b9f32")
    device.repaint()
    assert simulator.brightness == 7
    device.macros.run(1)
    device.display(noise(device.size))
    assert simulator.overruns == 0


@with_macros
@pytest.mark.parametrize("rotate", [0, 1])
def test_a_splash_shows_at_power_up(kind, rotate, start):
    device, simulator = start(kind, rotate=rotate)
    glass = Image.new("1", kind.model.size)
    ImageDraw.Draw(glass).rectangle((0, 0, 95, 7), outline=1)
    # Only the gu can turn hex mode off for a stored 60H.
    glass.paste(columns_of((30, 8), b"\x1e\x1e\x1b" + b"\x60" * (kind is not gu96x8m)), (60, 0))
    done = []
    device.macros.splash(on_glass(glass, -rotate), progress=done.append)
    assert done == sorted(done)
    assert done[-1] == 1
    assert after_power_cycle(simulator).tobytes() == glass.tobytes()
    assert (simulator.overruns, simulator.undefined) == (0, [])


def test_a_detailed_splash_is_refused_or_shrunk(start):
    device, simulator = start(gu128x64d)
    with refused(simulator, errors.ArgumentError, "255 are free.*shrink=True"):
        device.macros.splash(noise(device.size))
    with sent(simulator) as data:
        preview = device.macros.preview_splash(noise(device.size), shrink=True)
    stored = device.macros.splash(noise(device.size), shrink=True)
    assert (data, preview.tobytes()) == (b"", stored.tobytes())
    assert stored.getbbox()[2] - stored.getbbox()[0] > 40
    assert after_power_cycle(simulator).tobytes() == stored.tobytes()


def test_macros_share_the_eeprom(start):
    device, simulator = start(gu128x64d)

    def record(number):
        with device.macros.record(number):
            device.bitmap((0, 0), noise((104, 16)))

    record(1)
    record(2)
    record(2)
    with refused(simulator, errors.ArgumentError, "together 472"):
        record(3)


@pytest.mark.parametrize(
    "call",
    [
        lambda d: d.port.read(),
        lambda d: d.eeprom.lock(),
        lambda d: d.macros.run(2),
        lambda d: d.reset(),
        lambda d: 1 / 0,
    ],
)
def test_a_failed_recording_stores_nothing_and_harms_nothing(call, start):
    device, simulator = start(gu128x64d)
    device.display(scene(device.size))

    def record():
        with device.macros.record(1):
            device.clear()
            call(device)

    with refused(simulator, (errors.UnsupportedError, ZeroDivisionError), "macro cannot|zero"):
        record()
    with sent(simulator) as data:
        device.display(scene(device.size))
    assert data == b""


def test_ctrl_c_waits_for_the_end_of_an_eeprom_write(start):
    device, simulator = start(gu128x18f)
    picture = Image.new("1", device.size)
    picture.paste(noise((20, 8)))
    with pytest.raises(KeyboardInterrupt):
        device.macros.splash(picture, progress=lambda done: signal.raise_signal(signal.SIGINT))
    assert after_power_cycle(simulator).tobytes() == picture.tobytes()


def test_a_locked_eeprom_refuses_writes(start):
    device, simulator = start(gu128x18f)
    device.eeprom.lock()
    with refused(simulator, errors.ArgumentError, "unlock"):
        device.macros.erase()
    device.eeprom.unlock()
    device.macros.erase()
    assert simulator.overruns == 0


@pytest.mark.parametrize(
    ("link", "settings", "code"),
    [
        ({}, {"auto_send": True}, 0x82),
        ({}, {"baudrate": 76800, "parity": "even"}, 0x0D),
        ({}, {"baudrate": 1200, "packets": True}, 0x4A),
        ({"baudrate": 9600, "buffered": True}, {"auto_send": True}, 0xA1),
    ],
)
def test_serial_settings_are_stored_and_say_when_they_apply(link, settings, code, start):
    device, simulator = start(gu128x64d, link)
    with sent(simulator) as data:
        assert "next power-up" in device.eeprom.configure(**settings)
    assert data == bytes((0x1B, 0x49, code))
    assert device.check()


@pytest.mark.parametrize("settings", [{"baudrate": 57600}, {"parity": "odd"}, {"buffered": True}])
def test_settings_that_the_model_lacks_are_refused(settings, start):
    device, simulator = start(gu128x18f)
    with refused(simulator, errors.UnsupportedError, "GU128x18F"):
        device.eeprom.configure(**settings)


def test_the_self_test_runs_until_the_next_call(start):
    device, simulator = start(gu128x64d, background=True)
    device.display(scene(device.size))
    device.self_test()
    assert device.keypad.get(timeout=0.1) is None
    assert simulator.received.endswith(b"\x0f")
    device.flush()
    assert_shows(simulator, scene(device.size))
    assert (device.check(), device.counters.recoveries) == (True, 0)


def test_in_hex_mode_60h_is_doubled(start):
    device, simulator = start(gu128x64d, {"bus": "spi"})
    device.hex_mode(True)
    for _ in range(2):
        with sent(simulator) as data:
            device.fill((96, 0, 97, 0))
        assert bytes.fromhex("11 6060 00 61 00") in data
        assert device.check()
        device.repaint()
    assert lit(simulator.image) == {(96, 0), (97, 0)}
    assert_clean(simulator)


@pytest.mark.parametrize("rotate", range(4))
def test_the_gws_icons(rotate, start):
    device, simulator = start(gw128x32c, rotate=rotate)
    device.icons.store(15, noise((8, 8)))
    device.icons.draw((3, 9), 15)
    expected = Image.new("1", device.size)
    expected.paste(noise((8, 8)), (3, 9))
    assert_shows(simulator, on_glass(expected, rotate))
    assert (simulator.overruns, simulator.undefined, simulator.eeprom_writes) == (0, [], 1)
    with refused(simulator, errors.ArgumentError, "8x8"):
        device.icons.store(0, noise((9, 8)))


def test_the_signs_modes_do_not_disturb_its_frames(start):
    device, simulator = start(gu96x8m)
    with sent(simulator) as data:
        device.write("ab", column=90, scroll=True)
        device.write("c", column=30, backwards=True)
        device.load("Hi")
        device.effect(0x1E)
        device.negative()
    assert data == bytes.fromhex("11 155a 6162  11 12 151e 63  18 1948 1969  1a1e 1600  14")
    device.display(noise(device.size))
    assert not lit(simulator.image) & lit(noise(device.size))
    device.negative(False)
    assert_shows(simulator, noise(device.size))
    assert_clean(simulator)


def test_a_signs_macro_loops_until_the_next_call(start):
    device, simulator = start(gu96x8m)
    with device.macros.record(31):
        for text in "AB":
            device.text((0, 0), text)
            device.delay(20)
        device.macros.run(31)
    device.macros.run(31, seconds=0)
    pictures = set()
    for _ in range(20):
        simulator.advance(0.1)
        pictures.add(simulator.snapshot().image.tobytes())
    assert len(pictures) == 2
    device.display(noise(device.size))
    simulator.advance(2)
    assert_shows(simulator, noise(device.size))
    assert (simulator.overruns, simulator.undefined) == (0, [])


def test_a_new_sign_types_from_its_left_edge(start):
    device, simulator = start(gu96x8m)
    device.write("I")
    device.write("I")
    assert simulator.image.getbbox() == (1, 0, 10, 7)
    assert_clean(simulator)


def test_recording_changes_nothing_live_and_running_is_remembered(start):
    device, simulator = start(gu128x64d, {"key_scanning": False})
    device.port.configure(inputs=0)
    device.hex_mode(True)
    with device.macros.record(1):
        device.port[3] = True
        device.cursor.move_to((96, 8))
        device.contrast(0)
        device.window(1, (0, 0, 20, 7)).scroll("a", repeat=1)
    device.port[0] = True
    assert (simulator.outputs, device.cursor.position) == (0x01, (0, 0))
    device.macros.run(1)
    simulator.advance(2)
    device.display(columns_of(device.size, b"\x60\x33"))
    assert_shows(simulator, columns_of(device.size, b"\x60\x33"))
    simulator.power_cycle()
    simulator.advance(1)
    assert not device.check()
    assert (simulator.outputs, simulator.brightness) == (0x08, 1)


def test_a_failing_progress_callback_does_not_break_the_store(start):
    device, simulator = start(gu128x18f)
    with pytest.raises(ZeroDivisionError):
        device.macros.splash(Image.new("1", (8, 8), 1), progress=lambda done: 1 / 0)
    assert len(lit(after_power_cycle(simulator))) == 64


def test_progress_is_told_on_the_callers_thread_and_may_draw(start):
    device, simulator = start(gu128x18f)
    threads = set()

    def progress(done):
        threads.add(threading.current_thread())
        device.fill((0, 0, round(9 * done), 0))

    device.macros.splash(Image.new("1", (8, 8), 1), progress=progress)
    assert (threads, len(lit(simulator.image))) == ({threading.current_thread()}, 10)
    assert len(lit(after_power_cycle(simulator))) == 64


def test_other_threads_draw_on_the_glass_while_one_records(start):
    device, simulator = start(gu128x18f)
    with device.macros.record(1):
        device.fill((0, 0, 1, 0))
        other = threading.Thread(target=device.fill, args=[(5, 5, 5, 5)])
        other.start()
        other.join(20)
        assert lit(simulator.image) == {(5, 5)}
    device.clear()
    device.macros.run(1)
    assert lit(simulator.image) == {(0, 0), (1, 0)}


def test_a_store_that_loses_an_acknowledgement_is_finished_slowly_and_done_again(start):
    device, simulator = start(gu128x64d, {"packets": True})
    simulator.lose_byte(1, reply=True)
    stored = device.macros.splash(noise((100, 16)))
    assert simulator.overruns == 0
    assert after_power_cycle(simulator).tobytes() == stored.tobytes()


@pytest.mark.parametrize(
    "call",
    [
        lambda device: device.macros.splash("logo.png"),
        lambda device: device.macros.splash(Image.new("1", (0, 0))),
        lambda device: device.macros.splash(noise((8, 8)), progress=3),
        lambda device: setattr(device.keypad, "keymap", None),
        lambda device: device.keypad.subscribe(asyncio.sleep),
        lambda device: device.line((0, 0), (10**9, 10**9)),
        lambda device: device.pixel((float("nan"), 0)),
    ],
)
def test_a_value_of_the_wrong_kind_sends_nothing(call, start):
    device, simulator = start(gu128x64d)
    with refused(simulator, errors.ArgumentError, "."):
        call(device)
