"""What a start-up, a recovery or a repaint must put back, and what it must leave alone."""

import pytest

from luma_noritake import errors
from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gw128x32c
from luma_noritake.interface import simulated
from luma_noritake.options import unattended
from luma_noritake.registry import find_device
from tests.soak.rig import Unpluggable, pass_time
from tests.support import assert_clean, assert_shows, lit, noise, scene, sent


def wait(device, simulator, seconds):
    list(pass_time(device, simulator, seconds))


def recover_from_a_power_cut(device, simulator):
    simulator.power_cycle()
    simulator.advance(1)
    assert not device.check()


def write_slowly(simulator, data):
    for byte in bytes.fromhex(data):
        simulator.write(bytes([byte]))
        simulator.advance(0.05)


@pytest.mark.parametrize(
    ("part", "options", "wanted"),
    [
        ("gu128x64d", {}, ["1b80 1b85", "1b81 1b85"]),
        ("GU140X32F-7003", {}, ["1f 58 08", "1f 28 61 40 01"]),
        # A write of all 96 columns may be open, and the reset may drop the address.
        ("gu96x8m", {"address": 5}, ["18" * 96, "10 1e1e1e05"]),
    ],
)
def test_a_start_up_relies_on_nothing_that_a_reset_is_not_said_to_do(part, options, wanted, start):
    _, simulator = start(find_device(part), **options)
    assert [each for each in wanted if bytes.fromhex(each) not in simulator.received] == []


def test_the_filler_allows_for_the_slow_command_that_it_completes():
    simulator = simulated()
    simulator.attach(gu128x64d.model)
    write_slowly(simulator, "11 00 00 7f")
    with gu128x64d(simulator):
        assert_clean(simulator)


def test_a_hung_module_is_reset_by_its_pin(start):
    device, simulator = start(gu128x64d, {"reset": True})
    device.display(scene(device.size))
    pulse_reset = simulator.pulse_reset
    simulator.pulse_reset = lambda: (simulator.stick(False), pulse_reset())
    simulator.stick()
    assert not device.check()
    device.display(noise(device.size))
    assert_shows(simulator, noise(device.size))


def test_hex_mode_outlasts_a_recovery_and_a_macro_that_ends_it(start):
    device, simulator = start(gu128x64d, verify=False)
    write_slowly(simulator, "1b 01 02 1b42")
    device.hex_mode(True)
    recover_from_a_power_cut(device, simulator)
    device.fill((96, 0, 97, 0))
    assert lit(simulator.image) == {(96, 0), (97, 0)}
    device.macros.run(1, seconds=0.01)
    device.fill((96, 1, 97, 1))
    assert lit(simulator.image) == {(96, 0), (97, 0), (96, 1), (97, 1)}


def test_the_underscore_still_slows_each_byte_after_a_repaint(start):
    device, simulator = start(gu128x64d, {"bus": "spi"})
    device.cursor.show()
    device.repaint()
    device.cursor.write("abc")
    assert_clean(simulator)


def test_no_long_filler_takes_the_underscore_away_from_its_cell(start):
    device, simulator = start(gu128x64d, {"answers": False}, verify=False)
    unattended.open_unattended(None, lambda: device).cursor.move_to((30, 8))
    device.cursor.show()
    pictures = {simulator.image.tobytes() for _ in pass_time(device, simulator, 25)}
    assert len(pictures) == 1


def test_a_repaint_raises_no_output_that_a_new_setup_has_lowered(start):
    device, simulator = start(gu128x64d, {"key_scanning": False})
    device.port.configure(inputs=0)
    device.port.write(0x0F)
    device.port.configure(inputs=0x80)
    device.repaint()
    assert simulator.outputs == 0


def test_a_ticker_comes_back_at_its_latest_speed(start):
    device, simulator = start(gu128x64d)
    device.window(1, (0, 0, 63, 7)).scroll("News", speed=70).set_speed(140)
    with sent(simulator) as data:
        recover_from_a_power_cut(device, simulator)
    assert bytes.fromhex("1b 91 04") in data


def test_the_next_frame_paints_what_a_scroll_may_have_left(start):
    device, simulator = start(gu128x64d)
    device.window(1, (0, 0, 63, 7)).scroll("News").close()
    device.flush()
    write_slowly(simulator, "11 00 00 3f 07")
    device.clear()
    assert not lit(simulator.image)


def test_a_repaint_keeps_each_characters_font_and_what_was_drawn_over_it(start):
    device, simulator = start(gu128x64d)
    device.text((0, 0), "ab")
    device.text((12, 0), "cd", "10x14")
    device.text((0, 20), "ef")
    device.invert((0, 20, 5, 27))
    expected = simulator.image
    device.repaint()
    assert_shows(simulator, expected)


def test_the_screen_saver_never_brightens_and_outlasts_a_recovery(start):
    device, simulator = start(gu128x64d)
    device.display(scene(device.size))
    device.contrast(0)
    device.screensaver(dim_after=1, blank_after=60, level=128)
    wait(device, simulator, 2)
    assert simulator.brightness == 1
    device.contrast(255)
    simulator.advance(60)
    wait(device, simulator, 1)
    simulator.power_cycle()
    simulator.advance(1)
    device.check()
    assert (lit(simulator.image), device.counters.recoveries) == (set(), 1)


def test_no_periodic_task_ends_the_self_test(start):
    device, simulator = start(gu128x64d, repaint_every=1)
    device.self_test()
    with sent(simulator) as data:
        wait(device, simulator, 3)
    assert not data


def test_a_store_that_was_cut_is_finished_slowly_however_many_calls_fail_meanwhile():
    with gu128x64d(simulator := Unpluggable()) as device:
        simulator.unplug(after=20)
        for call in (lambda: device.macros.splash(noise((100, 8))), device.repaint):
            with pytest.raises(errors.DisconnectedError):
                call()
        simulator.is_plugged = True
        device.display(scene(device.size))
        assert_shows(simulator, scene(device.size))
        # Filler that comes 10 ms apart is lost only during the 40 ms of the macro's last byte.
        assert simulator.overruns <= 4


def test_a_cleanup_that_fails_is_reported_although_other_failures_are_outlasted():
    simulator = Unpluggable()
    device = unattended.open_unattended(None, lambda: gu128x64d(simulator))
    device.display(scene(device.size))
    # Not at once, or the periodic check of the port could be the first to find out.
    simulator.unplug(after=1)
    with pytest.raises(errors.DisconnectedError):
        device.cleanup()


@pytest.mark.parametrize("part", ["GU256X64D-3900", "GU256X64D-3900B"])
def test_a_large_frame_that_was_cut_at_its_start_is_recovered_from(part):
    with find_device(part)(simulator := Unpluggable()) as device:
        simulator.unplug(after=20)
        with pytest.raises(errors.DisconnectedError):
            device.display(noise(device.size))
        simulator.is_plugged = True
        device.display(scene(device.size))
        assert_shows(simulator, scene(device.size))


def test_a_write_to_one_sign_that_was_cut_does_not_swallow_a_call_for_all():
    line = Unpluggable()
    with gu96x8m(line) as every, gu96x8m(line, address=1) as one:
        line.unplug(after=20)
        with pytest.raises(errors.DisconnectedError):
            one.display(noise(one.size))
        line.is_plugged = True
        every.hide()
        assert not lit(line.image)


def test_a_gw_that_has_lost_its_power_is_repainted(start):
    device, simulator = start(gw128x32c)
    device.display(scene(device.size))
    recover_from_a_power_cut(device, simulator)
    assert_shows(simulator, scene(device.size))


def test_a_recovery_shows_the_gws_picture_only_when_it_is_whole(start):
    device, simulator = start(gw128x32c)
    device.display(noise(device.size))
    write, pictures = simulator.write, set()
    simulator.write = lambda data: (write(data), pictures.add(simulator.image.tobytes()))
    recover_from_a_power_cut(device, simulator)
    assert pictures == {bytes(512), noise(device.size).tobytes()}


def test_listening_to_a_gw_on_spi_does_not_change_its_font(start):
    def picture(bus):
        device, simulator = start(gw128x32c, {"bus": bus})
        device.text((0, 0), "ab")
        assert device.check()
        device.text((0, 8), "cd")
        return simulator.image.tobytes()

    assert picture("spi") == picture("uart")


@pytest.mark.parametrize(
    ("kind", "link"),
    [
        (gu128x64d, {"answers": False}),
        (gu128x18f, {"answers": False}),
    ],
)
def test_a_second_repaint_ends_the_longest_command_of_a_module_that_cannot_answer(
    start, kind, link
):
    device, simulator = start(kind, link)
    device.display(picture := noise(device.size))
    write_slowly(simulator, "1F 00 00 FF FF")  # An area write of 8 KB.
    with sent(simulator) as first:
        device.repaint()
    device.repaint()
    assert len(first) < 2000
    assert simulator.image.tobytes() == picture.tobytes()
