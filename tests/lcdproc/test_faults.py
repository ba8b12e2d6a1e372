"""What the bridge lives through."""

import gc
import os
import select
import signal
import socket
import sys
import threading

import pytest
from luma.core.device import dummy

from luma_noritake import device as devices
from luma_noritake.errors import Error
from luma_noritake.interface import uart
from luma_noritake.lcdproc import Bridge, server
from luma_noritake.models import GU128X64D
from luma_noritake.simulator.pty_server import PtyServer
from tests.lcdproc.rig import (
    DEADLINE,
    Client,
    as_lcdd,
    frame_bytes,
    lcdd_of,
    listens,
    read,
    shows,
    status,
    until,
)

FRAMES_IN_AN_HOUR = 8 * 3600


def says(bridge, simulator, text):
    with Client(bridge.address) as client:
        client.add(text=f"string 1 1 {text}")
        # The whole row, since the glass can be seen halfway through one.
        return shows(simulator, text.ljust(bridge.size[0]))


def write_all(line, data):
    os.set_blocking(line.fileno(), False)
    while data:
        assert select.select([], [line], [], DEADLINE)[1], "The line is not being read."
        data = data[line.write(data) or 0 :]


def test_leaving_ends_lcdd_and_keeps_the_last_picture(lcdd, start):
    device, simulator = start(devices.gu128x64d)
    threads, files = set(threading.enumerate()), os.listdir("/proc/self/fd")
    bridge = Bridge(device, listen=":0")
    for _ in range(2):
        device.clear()
        with bridge:
            shows(simulator, "Clients: 0", "Screens: 0")
            pid = lcdd_of(os.getpid())
        assert status(pid) is None
        assert not listens(bridge.address)
    assert "Clients: 0" in "".join(read(simulator.image))
    assert len(os.listdir("/proc/self/fd")) <= len(files)
    assert not [each for each in set(threading.enumerate()) - threads if "lcdproc" in each.name]


def test_a_crashed_lcdd_is_started_again(bridged, caplog):
    bridge, simulator = bridged(devices.gu128x64d)
    says(bridge, simulator, "Before")
    os.kill(lcdd_of(os.getpid()), signal.SIGKILL)
    until(lambda: "LCDd ended on signal 9" in caplog.text)
    until(lambda: listens(bridge.address))
    assert "".join(says(bridge, simulator, "After")).startswith("After ")


def test_a_port_that_was_taken_meanwhile_is_waited_for(bridged, caplog, monkeypatch):
    bridge, simulator = bridged(devices.gu128x64d)
    # The reader logs before it starts LCDd again, so this takes the port in time.
    with socket.socket() as squatter:
        squatter.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)

        def squat(record):
            if "LCDd ended" in record.getMessage():
                squatter.bind(bridge.address)
                squatter.listen()
            return True

        monkeypatch.setattr(server.log, "filters", [squat])
        os.kill(lcdd_of(os.getpid()), signal.SIGKILL)
        until(lambda: "is taken" in caplog.text)
    until(lambda: listens(bridge.address))
    says(bridge, simulator, "Back")


def test_a_hung_lcdd_is_replaced(bridged, caplog, monkeypatch):
    bridge, simulator = bridged(devices.gu128x64d)
    pid = lcdd_of(os.getpid())
    os.kill(pid, signal.SIGSTOP)
    with monkeypatch.context() as patch:
        patch.setattr(server, "_HUNG_SECONDS", 0.2)
        patch.setattr(server, "_EXIT_SECONDS", 0.2)
        until(lambda: "LCDd has sent nothing" in caplog.text)
    until(lambda: status(pid) is None and listens(bridge.address))
    says(bridge, simulator, "Fresh")


def test_an_lcdd_that_cannot_start_is_quoted(lcdd, tmp_path, monkeypatch):
    (tmp_path / "lib/lcdproc").mkdir(parents=True)
    (tmp_path / "lib/lcdproc/MtxOrb.so").write_text("damaged")
    (tmp_path / "sbin").mkdir()
    with open(lcdd.program, "rb") as original:
        (tmp_path / "sbin/LCDd").write_bytes(original.read())
    (tmp_path / "sbin/LCDd").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "sbin"))
    bridge = Bridge(dummy(), listen=":0")
    with pytest.raises(Error, match=r"LCDd did not start.*Could not load driver MtxOrb"), bridge:
        pass
    assert lcdd_of(os.getpid()) is None


def test_an_unplugged_module_catches_up(lcdd, link, caplog):
    first, second = PtyServer(GU128X64D), PtyServer(GU128X64D)
    with second:
        link.symlink_to(first.__enter__().port)
        with (
            devices.gu128x64d(uart(link), background=True) as device,
            Bridge(device, listen=":0") as bridge,
            Client(bridge.address) as client,
        ):
            client.add(old="string 1 1 Unchanged", new="string 1 2 Before")
            shows(first, "Unchanged", "Before")
            link.unlink()
            first.__exit__()
            client.send("widget_set s new 1 2 Meanwhile")
            until(lambda: "has gone" in caplog.text)
            client.send("widget_set s new 1 2 After")
            link.symlink_to(second.port)
            shows(second, "Unchanged ", "After    ")
            until(lambda: "works again" in caplog.text)
    assert caplog.text.count("The display has failed") == 1


def test_a_stalled_device_neither_stalls_lcdd_nor_gets_stale_frames(link):
    class stalling(dummy):
        def display(self, image):
            shown.append(read(image)[0].strip())
            assert released.wait(DEADLINE)
            super().display(image)

    shown, released = [], threading.Event()
    device = stalling()
    with Bridge(device, attach=link), as_lcdd(link) as line:
        line.write(frame_bytes("first"))
        until(lambda: shown)
        # Far more than a pty holds, so the stale frames have been read by the end.
        write_all(line, b"".join(frame_bytes(f"{count:5}") for count in range(1000)))
        write_all(line, frame_bytes("last ") * 8000)
        released.set()
        shows(device, "last")
    assert shown == ["first", "last"]


def test_a_slow_link_keeps_up_with_the_real_lcdd(bridged):
    bridge, simulator = bridged(devices.gu128x64d, {"baudrate": 9600, "realtime": True})
    with Client(bridge.address) as client:
        client.add(**{f"w{row}": f"string 1 {row} -" for row in range(1, 9)})
        for letter in "bcdfghjklmnpqrstvwxyz":
            client.send(*(f"widget_set s w{row} 1 {row} {letter * 21}" for row in range(1, 9)))
        until(lambda: read(simulator.image) == ["z" * 21] * 8)
    assert simulator.overruns == 0


def test_a_fault_in_a_device_is_raised_by_wait(link):
    class faulty(dummy):
        def display(self, image):
            raise ZeroDivisionError

    with Bridge(faulty(), attach=link) as bridge, as_lcdd(link) as line:
        line.write(frame_bytes("x"))
        with pytest.raises(ZeroDivisionError):
            bridge.wait(DEADLINE)


def test_memory_stays_flat_over_an_hour_of_frames(start, link):
    device, simulator = start(devices.gu128x18f, {"record": False})

    def blocks_after(counts):
        for first in counts[::200]:
            frames = (
                frame_bytes(f"{count:5} \1", glyphs={1: count.to_bytes(8, "big")})
                for count in range(first, first + 200)
            )
            write_all(line, b"".join(frames))
        shows(simulator, f"{counts[-1]:5}")
        gc.collect()
        return sys.getallocatedblocks()

    with Bridge(device, attach=link), as_lcdd(link) as line:
        warm = blocks_after(range(4000))
        # The caches of glyphs are bounded at about this much. A leak has a block for each frame.
        assert blocks_after(range(4000, 4000 + FRAMES_IN_AN_HOUR)) - warm < 6000
