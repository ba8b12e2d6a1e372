import gc
import subprocess
import sys
import threading
import tracemalloc

import pytest
from luma.core.interface.serial import noop

from luma_noritake import errors
from luma_noritake.device import gu128x18f, gu128x64d
from luma_noritake.models import GU128X18F
from luma_noritake.simulator.pty_server import PtyServer
from tests.support import assert_shows, eventually, every_family, lit, noise, scene, sent


def hold_the_wire(simulator):
    """Makes writes wait. Gives an event that tells of a write, and one that lets it go."""
    writing, go, write = threading.Event(), threading.Event(), simulator.write

    def held(data):
        writing.set()
        assert go.wait(20)
        write(data)

    simulator.write = held
    return writing, go


def test_display_returns_at_once_and_the_newest_frame_wins(start):
    device, simulator = start(gu128x64d, background=True)
    writing, go = hold_the_wire(simulator)
    device.display(noise(device.size, 0))
    assert writing.wait(20)
    for seed in range(1, 11):
        picture = noise(device.size, seed)
        device.display(picture)
    picture.paste(0, (0, 0, 128, 64))  # The caller may reuse its image.
    go.set()
    device.flush()
    assert_shows(simulator, noise(device.size, 10))
    assert (device.counters.frames, device.counters.drops) == (2, 9)
    assert device.counters.bytes == len(simulator.received)


def test_clearing_just_before_a_frame_is_no_blink(start, monkeypatch):
    device, simulator = start(gu128x64d, background=True, verify=False)
    device.display(scene(device.size))
    device.flush()
    with monkeypatch.context() as patch, sent(simulator) as data:
        patch.setattr("luma_noritake.device.dispatcher._BLANK_FRAME_DELAY", 20)
        device.clear()
        eventually(lambda: not device._handle._waiting)
        device.display(scene(device.size))
        device.flush()
    assert not data
    eventually(lambda: device.clear() or not lit(simulator.image))


def test_other_commands_keep_their_place_among_frames(start):
    device, simulator = start(gu128x64d, background=True, verify=False)
    with sent(simulator) as data:
        device.display(noise(device.size))
        device.contrast(0)
        device.clear()
        device.fill((0, 0, 1, 0))
    assert data.index(b"\x1b\xf9") > 1024
    assert lit(simulator.image) == {(0, 0), (1, 0)}


def test_an_error_surfaces_at_the_next_call_and_the_frame_is_not_lost(start):
    device, simulator = start(gu128x64d, {"bus": "spi", "busy": True}, background=True)
    simulator.stick()
    device.display(scene(device.size))
    eventually(lambda: device._handle._error)
    simulator.stick(False)
    with pytest.raises(errors.LinkTimeoutError):
        device.contrast(255)
    device.flush()
    assert_shows(simulator, scene(device.size))


def test_the_last_frame_is_painted_at_exit():
    program = """
import sys
from luma_noritake.device import gu128x18f
from luma_noritake.interface import uart
from tests.support import noise
device = gu128x18f(uart(sys.argv[1]), background=True, persist=True)
for seed in range(30):
    device.display(noise(device.size, seed))
"""
    with PtyServer(GU128X18F) as server:
        subprocess.run([sys.executable, "-c", program, server.port], check=True, timeout=60)
        assert_shows(server, noise((128, 18), 29))


def test_nothing_piles_up():
    frames = [scene((128, 18), seed) for seed in range(5)]
    with gu128x18f(noop(), background=True) as device:

        def held_after(count):
            for step in range(count):
                device.display(frames[step % 5])
                if step % 50 == 0:
                    device.text((0, 0), str(step % 7))
            device.flush()
            gc.collect()
            return tracemalloc.get_traced_memory()[0]

        tracemalloc.start()
        try:
            before = held_after(500)
            assert held_after(5000) - before < 30_000
        finally:
            tracemalloc.stop()


def test_the_writer_ends_with_the_device_and_leaves_python_as_it_was(start):
    interval, threads = sys.getswitchinterval(), set(threading.enumerate())
    device, _ = start(gu128x64d, background=True)
    device.display(noise(device.size))
    device.cleanup()
    assert set(threading.enumerate()) <= threads
    assert sys.getswitchinterval() == pytest.approx(interval, rel=0.01)


@every_family
def test_nothing_in_a_batch_waits_for_the_link(kind, start):
    def draw(device, step):
        with device.batch():
            device.contrast(step * 7)
            device.hide() if step % 2 else device.show()
            device.clear((0, 0, 30, 7))
            device.text((0, 0), str(step))
        with device.batch():
            device.text((42, 0), f"{step:02}")

    direct, expected = start(kind)
    direct.display(noise(direct.size))
    draw(direct, 30)
    device, simulator = start(kind, background=True, verify=False)
    device.display(noise(device.size))
    device.flush()
    writing, go = hold_the_wire(simulator)
    with device.batch():
        device.hide()
    assert writing.wait(20)
    with sent(simulator) as data:
        for step in range(31):
            draw(device, step)
        go.set()
        device.flush()
    assert_shows(simulator, expected.image)
    assert simulator.brightness == expected.brightness
    assert b"29" not in data


def test_batches_that_nothing_covers_cannot_pile_up_without_end(start, monkeypatch):
    device, simulator = start(gu128x64d, background=True, verify=False)
    writing, go = hold_the_wire(simulator)
    device.display(noise(device.size))
    assert writing.wait(20)
    waited, call = [], device._handle.call

    def draw(number):
        with device.batch():
            device.text((0, 0), str(number), proportional=True)

    for number in range(120):
        draw(number)
    # While those are being sent, one more is drawn.
    monkeypatch.setattr("luma_noritake.native.batch.show", lambda *_: draw(120))
    monkeypatch.setattr(device._handle, "call", waited.append)
    go.set()
    call(lambda: None)
    monkeypatch.undo()
    assert (len(waited), len(device._dispatcher._waiting_batches.batches)) == (1, 0)


def test_a_frame_replaces_the_batches_before_it_and_not_those_after(start):
    device, simulator = start(gu128x64d, background=True)
    writing, go = hold_the_wire(simulator)
    device.display(noise(device.size))
    assert writing.wait(20)
    for x in range(3):
        device.clear()
        with device.batch():
            device.pixel((x, 0))
    with device.batch():
        device.pixel((9, 9))
    go.set()
    device.flush()
    assert lit(simulator.image) == {(2, 0), (9, 9)}


def test_a_plain_call_overrides_a_brightness_that_is_still_waiting(start):
    device, simulator = start(gu128x64d, background=True)
    device.contrast(255)
    writing, go = hold_the_wire(simulator)
    device.display(noise(device.size))
    assert writing.wait(20)
    with device.batch():
        device.contrast(0)
    threading.Timer(0.02, go.set).start()
    device.contrast(255)
    device.flush()
    assert simulator.brightness == 7


@pytest.mark.parametrize("interruption", [KeyboardInterrupt, SystemExit])
def test_the_thread_outlives_an_interruption_of_its_background_work(interruption, start):
    device, simulator = start(gu128x64d, background=True)
    write, interrupted = simulator.write, threading.Event()

    def interrupt(data):
        simulator.write = write
        interrupted.set()
        raise interruption

    simulator.write = interrupt
    device.display(noise(device.size))
    assert interrupted.wait(20)
    device.flush()
    assert_shows(simulator, noise(device.size))


def test_where_no_thread_can_start_the_callers_do_the_work(start, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't create new thread at interpreter shutdown")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    device, simulator = start(gu128x64d, background=True)
    assert device.keypad.get(0) is None
    device.display(noise(device.size))
    assert_shows(simulator, noise(device.size))
