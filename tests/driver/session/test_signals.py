"""Real signals, fired at every kind of call."""

import gc
import logging
import random
import signal
import threading
import time
import weakref
from contextlib import contextmanager, suppress

import pytest

from luma_noritake import errors
from luma_noritake.device import gu96x8m, gu96x8m_grid, gu128x18f, gu128x64d
from luma_noritake.driver.link import thread as link_thread
from luma_noritake.interface import simulated
from tests.driver.session.test_background import hold_the_wire
from tests.support import (
    DANGEROUS,
    assert_clean,
    assert_shows,
    columns_of,
    every_family,
    lit,
    noise,
    scene,
    sent,
)

pytestmark = pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
in_both_modes = pytest.mark.parametrize("background", [False, True])


@contextmanager
def handling(handler):
    """Gives a function with which any thread sends the main one a signal."""
    usual = signal.signal(signal.SIGUSR2, lambda number, frame: handler())
    try:
        yield lambda: signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR2)
    finally:
        signal.signal(signal.SIGUSR2, usual)


def signal_at_next_write(simulator, fire):
    write = simulator.write

    def write_and_signal(data):
        simulator.write = write
        fire()
        write(data)

    simulator.write = write_and_signal


def calls_of(device, chance):
    frames = [scene(device.size, seed) for seed in range(2)]
    calls = [
        lambda: device.display(chance.choice(frames)),
        lambda: device.display(frames[0]),
        lambda: device.contrast(chance.choice([0, 255])),
        lambda: device.text((chance.randrange(60), 0), "`1"),
        lambda: device.invert((0, 0, 9, 7)),
        lambda: device.screensaver(dim_after=1000),
        device.show,
        device.hide,
        device.flush,
        device.check,
    ]
    if hasattr(device, "window"):
        calls += [
            lambda: device.window(2, (0, 0, 9, 9)).show().close(),
            lambda: device.cursor.move_to((6, 8)),
            lambda: device.keypad.get(0),
            device.port.read,
        ]
    return calls


@every_family
@in_both_modes
def test_signals_at_every_kind_of_call_from_several_threads(kind, background, start):
    device, simulator = start(kind, background=background)
    chance, done, handled, armed = random.Random(0), threading.Event(), [], []
    calls = calls_of(device, chance)

    def handler():
        if armed:
            handled.append(armed.pop())
            chance.choice(calls)()
            if len(handled) % 2:
                raise KeyboardInterrupt

    def work(seed):
        own = random.Random(seed)
        while not done.is_set():
            own.choice(calls)()
            time.sleep(own.uniform(0, 0.002))
            fire()

    with handling(handler) as fire:
        threads = [threading.Thread(target=work, args=[seed]) for seed in range(3)]
        for thread in threads:
            thread.start()
        while len(handled) < 80:
            with suppress(KeyboardInterrupt):
                armed.append(True)
                while armed:
                    chance.choice(calls)()
        done.set()
        for thread in threads:
            thread.join(20)
            assert not thread.is_alive()
    if hasattr(device, "window"):
        device.window(2).close()
    device.show()
    device.display(noise(device.size))
    device.flush()
    assert_shows(simulator, noise(device.size))
    assert_clean(simulator)
    assert device.counters.recoveries == 0


@every_family
@in_both_modes
def test_a_handler_that_draws_in_mid_frame_comes_after_the_frame(kind, background, start):
    device, simulator = start(kind, background=background)
    expected = columns_of(device.size, DANGEROUS)
    with handling(lambda: device.fill((0, 0, 9, 7))) as fire:
        signal_at_next_write(simulator, fire)
        device.display(expected)
        device.flush()
    expected.paste(1, (0, 0, 10, 8))
    assert_shows(simulator, expected)
    assert_clean(simulator)


@every_family
@in_both_modes
def test_a_handler_may_clean_up_in_mid_frame(kind, background, start):
    device, simulator = start(kind, background=background, repaint_every=1000)
    with handling(device.cleanup) as fire, suppress(errors.LinkError):
        signal_at_next_write(simulator, fire)
        device.display(noise(device.size))
        device.flush()
    assert not lit(simulator.image)
    assert_clean(simulator)
    with pytest.raises(errors.LinkError, match="cleaned up"):
        device.display(noise(device.size))


def test_a_handlers_frame_wins_on_every_sign_of_a_grid():
    simulator = simulated()
    with gu96x8m_grid(simulator, [1, 2, 3]) as grid, handling(grid.clear) as fire:
        signal_at_next_write(simulator, fire)
        grid.display(noise(grid.size))
        assert not lit(simulator.image)


def test_an_interrupted_call_still_keeps_its_place(start):
    device, simulator = start(gu128x64d)
    device.display(noise(device.size))
    device.show()
    _, go = hold_the_wire(simulator)

    def interrupt():
        raise KeyboardInterrupt

    with handling(interrupt) as fire, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        signal_at_next_write(simulator, fire)
        device.hide()
    go.set()
    device.show()
    assert_shows(simulator, noise(device.size))


def test_a_log_handler_may_draw_on_the_device_that_logs(start, caplog):
    device, simulator = start(gu128x64d)

    class OnTheGlass(logging.Handler):
        def emit(self, record):
            device.fill((0, 0, 1, 0))

    with caplog.at_level(logging.INFO, "luma_noritake"):
        errors.log.addHandler(handler := OnTheGlass())
        simulator.power_cycle()
        simulator.advance(1)
        # As in a handler that is drawing the program's own record.
        with handler.lock:
            assert not device.check()
        errors.log.removeHandler(handler)
    device.flush()
    assert lit(simulator.image) == {(0, 0), (1, 0)}


def test_a_blocked_interface_is_not_waited_for_for_ever(start, monkeypatch):
    device, simulator = start(gu128x64d)
    _, go = hold_the_wire(simulator)
    monkeypatch.setattr(link_thread, "_STALL_SECONDS", 0.2)
    with pytest.raises(errors.LinkTimeoutError, match="blocked"):
        device.display(noise(device.size))
    go.set()


@every_family
def test_a_call_that_changes_nothing_does_not_wait_for_the_frame(kind, start):
    device, simulator = start(kind, background=True, verify=False)
    device.show()
    device.contrast(100)
    writing, go = hold_the_wire(simulator)
    device.display(noise(device.size))
    assert writing.wait(20)
    device.show()
    device.contrast(101)
    go.set()
    device.flush()
    assert_shows(simulator, noise(device.size))


def test_after_raw_bytes_the_brightness_is_sent_again(start):
    device, simulator = start(gu128x64d, verify=False)
    device.contrast(255)
    device.command(0x1B, 0xF9)
    device.contrast(255)
    assert simulator.brightness == 7
    with sent(simulator) as data:
        device.contrast(255)
    assert not data


@pytest.mark.parametrize("second", [gu128x64d, gu128x18f, gu96x8m])
def test_a_second_device_on_one_interface_is_refused_and_the_first_goes_on(second, start):
    device, simulator = start(gu128x64d)
    with sent(simulator) as data, pytest.raises(errors.DeviceInUseError, match=r"cleanup\(\)"):
        second(simulator)
    assert not data
    device.display(noise(device.size))
    assert_shows(simulator, noise(device.size))


@every_family
@in_both_modes
def test_a_closed_device_is_freed(kind, background):
    simulator = simulated()
    with kind(simulator, background=background) as device:
        device.display(noise(device.size))
    references = weakref.ref(device), weakref.ref(simulator)
    del device, simulator
    gc.collect()
    assert [each() for each in references] == [None, None]
