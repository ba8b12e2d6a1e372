"""Link time, on the virtual clock, against figures worked out from the datasheets."""

import pytest

from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gw128x32c
from luma_noritake.interface import simulated
from tests.support import assert_clean, assert_shows, noise, sent


@pytest.mark.parametrize(
    ("link", "per_byte"),
    [
        ({}, 10 / 19200),
        ({"baudrate": 76800}, 350e-6),
        ({"baudrate": 76800, "buffered": True}, 350e-6),
        # The byte's own 80 µs and 10 µs more come on top of the busy time.
        ({"bus": "spi"}, 440e-6),
        ({"bus": "spi", "buffered": True}, 350e-6),
        ({"bus": "i2c"}, 350e-6),
        ({"bus": "parallel"}, 350e-6),
    ],
    ids=str,
)
def test_a_full_frame_takes_the_slower_of_the_wire_and_the_module(link, per_byte, start):
    device, simulator = start(gu128x64d, link, verify=False)
    before = simulator.elapsed
    device.display(noise(device.size))
    device.flush()
    assert 1.0 <= (simulator.elapsed - before) / (1024 * per_byte) < 1.06
    assert_clean(simulator)


@pytest.mark.parametrize(("buffered", "writes"), [(False, 1024), (True, 34)])
def test_a_buffer_is_filled_ahead_in_few_writes(buffered, writes, start):
    device, simulator = start(gu128x64d, {"baudrate": 76800, "buffered": buffered})
    write, calls = simulator.write, []
    simulator.write = lambda data: (calls.append(data), write(data))
    device.display(noise(device.size))
    assert len(calls) == pytest.approx(writes, rel=0.1)
    assert_clean(simulator)


def test_a_buffer_that_turns_out_to_be_off_is_not_filled(caplog):
    simulator = simulated(baudrate=76800)
    simulator.attach(gu128x64d.model)
    simulator.buffered = True
    with gu128x64d(simulator) as device:
        device.display(noise(device.size))
        assert_clean(simulator)
    assert "buffer is off" in caplog.text


def test_a_buffer_that_nobody_mentioned_is_used():
    simulator = simulated(bus="spi", buffered=True)
    simulator.attach(gu128x64d.model)
    simulator.buffered = False
    with gu128x64d(simulator) as device:
        before = simulator.elapsed
        device.display(noise(device.size))
        device.flush()
        # Without the buffer, SPI takes 440 µs a byte.
        assert simulator.elapsed - before < 1.06 * 1024 * 350e-6
        assert device.answers
        assert device.check()


def test_the_gws_buffer_covers_its_drawing_commands(start):
    device, simulator = start(gw128x32c, verify=False)
    before = simulator.elapsed
    with sent(simulator) as data:
        device.display(noise(device.size))
    assert simulator.elapsed - before == pytest.approx(len(data) * 10 / 19200, rel=0.01)
    assert_shows(simulator, noise(device.size))
    assert_clean(simulator)


@pytest.mark.parametrize("link", [{}, {"baudrate": 38400}, {"bus": "spi"}], ids=str)
def test_a_busy_line_keeps_every_byte_in_time(link, start):
    device, simulator = start(gu128x18f, {**link, "busy": True})
    device.text((0, 0), "busy")
    device.display(noise(device.size))
    assert_shows(simulator, noise(device.size))
    assert_clean(simulator)


@pytest.mark.parametrize(
    "link", [{}, {"busy": True}, {"bus": "parallel"}, {"packets": True}], ids=str
)
def test_after_a_hardware_reset_the_stored_macros_are_waited_for(link, start):
    first, simulator = start(gu128x64d, {**link, "reset": True})
    with first.macros.record(1):
        first.text((0, 0), "takes nine ms a byte")
    first.cleanup()
    with gu128x64d(simulator) as device:
        with sent(simulator):
            device.display(noise(device.size))
        assert_shows(simulator, noise(device.size))
        assert simulator.undefined == []


@pytest.mark.parametrize(
    ("kind", "store", "seconds"),
    [
        (gu128x64d, lambda device: device.macros.erase(), 0.25),
        (gw128x32c, lambda device: device.icons.store(0, noise((8, 8))), 8 * 0.004),
        # Its datasheet gives no time, so it gets the longest of the others.
        (gu96x8m, lambda device: device.macros.erase(), 0.25),
    ],
)
def test_an_eeprom_write_is_over_when_its_call_returns(kind, store, seconds, start):
    device, simulator = start(kind)
    before = simulator.elapsed
    store(device)
    assert simulator.elapsed - before >= seconds


@pytest.mark.parametrize("link", [{}, {"bus": "spi", "busy": True}], ids=str)
def test_cleanup_waits_for_a_long_delay_which_is_no_stuck_line(link, start):
    device, simulator = start(gu128x64d, link, persist=True, verify=False)
    before = simulator.elapsed
    device.delay(2.4)
    device.cleanup()
    assert simulator.elapsed - before >= 2.4


def test_a_signs_macro_may_pause_for_three_seconds(start):
    device, simulator = start(gu96x8m)
    with device.macros.record(1):
        device.delay(255)
    before = simulator.elapsed
    device.macros.run(1)
    device.flush()
    assert simulator.elapsed - before >= 3


def test_the_thread_does_not_count_as_blocked_while_the_module_is_known_to_be_busy(start):
    device, simulator = start(gu128x64d)
    device.delay(2)
    before = device._handle.thread._progress()
    simulator.advance(1)
    assert device._handle.thread._progress() != before
