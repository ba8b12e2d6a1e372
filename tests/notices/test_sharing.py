import os
import socket
import stat
import struct
import threading
from contextlib import ExitStack, suppress

import pytest
from PIL import Image

from luma_noritake.device import gu96x8m, gu96x8m_grid, gu128x18f, gu128x64d, gw128x32c
from luma_noritake.driver.session.repaint import Repainter
from luma_noritake.errors import (
    ArgumentError,
    DeviceInUseError,
    DeviceNotFoundError,
    LinkError,
    LinkTimeoutError,
)
from luma_noritake.interface import simulated
from luma_noritake.notices import send, sender, share
from tests.driver.session.test_unattended import GU3900B, GU7000, left_alone, looks_on_the_way, wait
from tests.native.test_batch import other_rom_shapes  # noqa: F401
from tests.soak.rig import Unpluggable
from tests.support import assert_clean, assert_shows, eventually, noise, on_glass, scene, sent

LONG = 3600


def end_notice(path):
    send(path, Image.new("1", (1, 1)), 0)


def connected(path):
    connection = socket.socket(socket.AF_UNIX)
    connection.settimeout(30)
    connection.connect(str(path))
    assert connection.recv(8) == b"VFD1\x00\x80\x00\x40"
    return connection


@pytest.mark.usefixtures("other_rom_shapes")
@pytest.mark.parametrize("kind", [gu128x64d, gu128x18f, gw128x32c, gu96x8m, GU7000, GU3900B])
@pytest.mark.parametrize(
    "change",
    [
        lambda device: device.text((12, 0), "new"),
        lambda device: (device.negative(), device.contrast(0)),
        lambda device: device.hide(),
    ],
)
def test_the_program_goes_on_under_a_notice_and_its_glass_returns(kind, change, start, path):
    (device, simulator), (reference, right) = start(kind), start(kind)
    full = simulator.brightness
    share(device, path)
    for each in (device, reference):
        each.display(scene(each.size))
        each.text((0, 0), "Old text")
    send(path, noise(device.size), LONG)
    for each in (device, reference):
        change(each)
    assert_shows(simulator, noise(device.size))
    send(path, noise(device.size, 1), LONG)
    assert_shows(simulator, noise(device.size, 1))
    assert simulator.brightness == full
    end_notice(path)
    assert (simulator.image, simulator.brightness) == (right.image, right.brightness)
    for each in (device, reference):
        each.show()
        each.text((30, 0), "next")
    assert_shows(simulator, right.image)
    assert_clean(simulator)


def test_a_notice_ends_by_itself_and_the_newest_sets_the_time(shared, path):
    device, simulator = shared
    send(path, noise(device.size), LONG)
    send(path, noise(device.size, 1), 0.01)
    eventually(lambda: simulator.image.tobytes() == scene(device.size).tobytes())


def test_a_dark_glass_lights_with_the_notice_alone_and_goes_dark_again(shared, path):
    device, simulator = shared
    device.screensaver(blank_after=0)
    eventually(lambda: not simulator.image.getbbox())
    before = simulator.received
    with sent(simulator) as data:
        send(path, noise(device.size), LONG)
        end_notice(path)
    pictures = {picture for picture, _ in looks_on_the_way(device.model, before, data)}
    assert pictures == {bytes(1024), noise(device.size).tobytes()}
    assert not simulator.image.getbbox()


def test_a_ticker_stops_for_a_notice_and_then_runs_again(shared, path):
    device, simulator = shared
    device.window(1, (0, 0, 127, 7)).scroll("The news goes on and on and on")

    def moves():
        simulator.advance(1)
        before = simulator.snapshot().image
        simulator.advance(0.5)
        return simulator.snapshot().image != before

    send(path, noise(device.size), LONG)
    assert not moves()
    assert_shows(simulator, noise(device.size))
    end_notice(path)
    assert moves()


def test_a_notice_is_healed_as_any_picture_is(start, path):
    device, simulator = start(GU7000)
    share(left_alone(device), path)
    send(path, scene(device.size), LONG)
    simulator.power_cycle()
    device.display(noise(device.size))
    wait(device, simulator, 30)
    assert_shows(simulator, scene(device.size))


def test_a_notice_follows_the_rotation_and_spans_a_grid(path):
    with gu96x8m_grid(simulator := simulated(), [[1, 2], [3, 4]], rotate=1) as device:
        share(device, path)
        send(path, noise(device.size), LONG)
        assert_shows(simulator, on_glass(noise(device.size), 1))


@pytest.mark.parametrize("prepare", [left_alone, lambda device: device])
def test_a_notice_that_could_not_be_shown_is_an_error_and_never_comes_late(prepare, path):
    with prepare(gu128x64d(simulator := Unpluggable())) as device:
        share(device, path)
        simulator.unplug()
        with pytest.raises(LinkError, match="cannot reach its display"):
            send(path, noise(device.size), LONG)
        simulator.is_plugged = True
        wait(device, simulator, 2)
        device.display(scene(device.size))
        assert_shows(simulator, scene(device.size))


def test_cleanup_removes_the_socket_and_leaves_the_programs_picture(shared, path):
    device, simulator = shared
    assert stat.S_IMODE(path.stat().st_mode) == 0o660
    send(path, noise(device.size), LONG)
    device.persist = True
    device.cleanup()
    assert_shows(simulator, scene(device.size))
    assert not path.exists()
    with pytest.raises(DeviceNotFoundError, match="Nobody is listening"):
        send(path, noise(device.size))


@pytest.mark.parametrize(
    "rubbish",
    [
        b"GET / HTTP/1.0\r\n\r\n" * 100,
        b"\x1b\x4d" * 2000,
        b"VFD1\xff\xff\xff\xff" + bytes(1024),
        b"VFD1\x00\x00\x10\x00" + bytes(1023),
        b"",
    ],
    ids=["text", "commands", "49 days", "cut short", "nothing"],
)
def test_rubbish_reaches_nothing(rubbish, shared, path):
    device, simulator = shared
    with sent(simulator) as data, connected(path) as connection, suppress(ConnectionError):
        connection.sendall(rubbish)
        connection.shutdown(socket.SHUT_WR)
        assert connection.recv(1) == b""
    assert not data
    send(path, noise(device.size), LONG)
    assert_shows(simulator, noise(device.size))


def test_senders_that_stall_keep_nobody_out_and_are_not_kept(shared, path):
    device, simulator = shared
    with ExitStack() as stalled:
        connections = [stalled.enter_context(connected(path)) for _ in range(20)]
        connections[-1].sendall(b"VFD1")
        send(path, noise(device.size), LONG)
        assert_shows(simulator, noise(device.size))
        assert connections[0].recv(1) == b""


def test_a_flood_of_notices_does_not_stop_the_program(shared, path):
    (device, simulator), stop, started = shared, threading.Event(), threading.Event()

    def flood():
        while not stop.is_set():
            # It does not wait for the answer, and sends more than a notice holds.
            with connected(path) as connection, suppress(ConnectionError):
                connection.sendall(struct.pack(">4sI", b"VFD1", 1000) + bytes(3000))
            started.set()

    (thread := threading.Thread(target=flood)).start()
    try:
        assert started.wait(30)
        for seed in range(5):
            device.display(scene(device.size, seed))
    finally:
        stop.set()
        thread.join()
    end_notice(path)
    eventually(lambda: simulator.image.tobytes() == scene(device.size, 4).tobytes())


def test_a_socket_left_by_a_crash_is_replaced_but_not_one_in_use(start, path):
    with socket.socket(socket.AF_UNIX) as crashed:
        crashed.bind(str(path))
    (first, simulator), (second, _) = start(gu128x64d), start(gu128x64d)
    with share(first, path):
        with pytest.raises(DeviceInUseError, match="is in use"):
            share(second, path)
        with pytest.raises(ArgumentError, match="one socket at a time"):
            share(first, f"{path}2")
        send(path, noise(first.size), LONG)
        assert_shows(simulator, noise(first.size))
    share(second, path)


@pytest.mark.parametrize(
    "make",
    [lambda path: path.write_text("mine"), os.mkdir, os.mkfifo, lambda path: path.symlink_to("x")],
)
def test_no_other_file_is_replaced(make, start, path):
    with socket.socket(socket.AF_UNIX) as crashed:
        crashed.bind(str(path.with_name("x")))
    make(path)
    before = path.lstat()
    with pytest.raises(ArgumentError, match="is no socket"):
        share(start(gu128x64d)[0], path)
    assert path.lstat() == before


def test_a_file_that_took_the_sockets_name_is_not_removed(shared, path):
    path.with_name("mine").write_text("mine")
    path.with_name("mine").replace(path)
    shared[0].cleanup()
    assert path.read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "complaint"),
    [("\0abstract", "no path"), ("", "no path"), ("/" + "x" * 200, "too long"), (None, "no path")],
)
def test_a_bad_name_is_refused(name, complaint, start):
    with pytest.raises(ArgumentError, match=complaint):
        share(start(gu128x64d)[0], name)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_leaves_the_socket_to_its_parent(shared, path):
    device, simulator = shared
    if not (child := os.fork()):
        try:
            device.cleanup()
        finally:
            os._exit(0)
    os.waitpid(child, 0)
    send(path, noise(device.size), LONG)
    assert_shows(simulator, noise(device.size))


def test_a_sender_does_not_wait_for_ever(path, monkeypatch):
    monkeypatch.setattr(sender, "_ANSWER_SECONDS", 0.01)
    with socket.socket(socket.AF_UNIX) as silent:
        silent.bind(str(path))
        silent.listen()
        with pytest.raises(LinkTimeoutError, match="does not answer"):
            send(path, Image.new("1", (8, 8)))


def test_a_notice_keeps_to_the_brightness_that_the_user_has_fixed(start, path):
    device, simulator = start(gu128x64d, brightness=30)
    device.hide()
    share(device, path)
    send(path, noise(device.size), LONG)
    assert_shows(simulator, noise(device.size))
    assert simulator.brightness == 2


def test_hex_mode_that_is_asked_for_under_a_notice_does_not_spoil_its_repaint(start, path):
    device, simulator = start(gu128x64d, {"answers": False})
    share(device, path)
    # Each column of the top band is 60H.
    notice = Image.new("1", device.size)
    notice.paste(1, (0, 1, 128, 3))
    send(path, notice, LONG)
    session = device._session
    repaint = Repainter(session.family, session.targets, session.sender, 0)
    while device._handle.run(repaint):
        device.hex_mode(True)
    assert_shows(simulator, notice)
    assert_clean(simulator)
