import errno
import os
import socket
import threading
from contextlib import closing
from pathlib import Path

import pytest
import serial
from luma.core.render import canvas
from serial.tools import list_ports, list_ports_common

from luma_noritake import errors
from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gw128x32c
from luma_noritake.interface import ports, uart
from luma_noritake.simulator import create_module
from luma_noritake.simulator.pty_server import PtyServer
from luma_noritake.support.clock import RealClock, VirtualClock
from tests.interface.timed_port import TimedPort
from tests.support import assert_shows, eventually, every_family, every_model, lit, noise, scene


@pytest.fixture
def pty():
    master, slave = os.openpty()
    yield os.ttyname(slave)
    os.close(master)
    os.close(slave)


def timed(kind, clock, rate=None, **options):
    port = TimedPort(create_module(kind.model, baudrate=rate), clock)
    interface = uart(port, **options)
    interface.clock = clock
    return port, interface


@every_model
def test_a_luma_program_drives_each_model_through_pyserial(kind):
    with PtyServer(kind.model) as server:
        with kind(uart(Path(server.port)), persist=True) as device, canvas(device) as draw:
            draw.rectangle(device.bounding_box, outline="white")
        width, height = device.size
        assert len(lit(server.image)) == 2 * (width + height) - 4
        assert (server.undefined, device.answers) == ([], kind.model.answers)


def assert_in_time(kind, clock, rate, **options):
    port, interface = timed(kind, clock, rate, **options)
    with closing(port), kind(interface, persist=True) as device:
        device.fill((0, 0, 60, 7))
        device.text((0, 0), "in time")
        device.display(scene(device.size, 2))
        device.flush()
        assert port.glass_now().tobytes() == scene(device.size, 2).tobytes()
        assert (port.module.overruns, device.counters.recoveries) == (0, 0)


@every_family
def test_no_byte_is_early_at_any_rate(kind):
    for rate in kind.model.baudrates:
        assert_in_time(kind, VirtualClock(), rate)


@pytest.mark.parametrize("rate", [19200, 76800])
def test_no_byte_is_early_on_the_real_clock(rate):
    assert_in_time(gu128x64d, RealClock(), rate)


@pytest.mark.parametrize("kind", [gu128x64d, gu128x18f, gw128x32c])
def test_cts_serves_as_the_busy_line(kind):
    assert_in_time(kind, VirtualClock(), 19200, busy="cts")
    port, interface = timed(kind, VirtualClock(), busy="CTS", busy_high=not kind.model.rs232)
    with closing(port):
        device = kind(interface)
        port.module.stick()
        with pytest.raises(errors.LinkTimeoutError, match="busy line"):
            device.display(noise(device.size))
        port.module.stick(False)
        device.cleanup()


def test_latency_widens_only_the_gaps():
    times = []
    for latency in (0, 0.001):
        port, interface = timed(gu128x64d, VirtualClock(), latency=latency)
        with closing(port), gu128x64d(interface, verify=False) as device:
            before = interface.clock.now()
            device.text((0, 0), "x" * 21)
            times.append(interface.clock.now() - before)
    assert times[1] - times[0] == pytest.approx(0.020, abs=0.002)


@pytest.mark.parametrize(
    "name", ["{}", "spy://{}?file=/dev/null", "alt://{}?class=PosixPollSerial"]
)
def test_a_port_gets_slack_and_is_asked_for_low_latency_under_any_name(name, pty, monkeypatch):
    asked = []
    monkeypatch.setattr(serial.Serial, "set_low_latency_mode", lambda port, on: asked.append(on))
    interface = uart(name.format(pty))
    interface.cleanup()
    assert (interface.latency, asked) == (0.001, [True])


@pytest.mark.parametrize(
    ("device", "in_sysfs", "latency"),
    [("ttyAMA0", True, 0), ("ttyS0", True, 0), ("ttyS3", False, 0.001), ("ttyUSB0", True, 0.001)],
)
def test_only_a_built_in_uart_goes_without_slack(device, in_sysfs, latency, pty, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", lambda path: f"/dev/{device}")
        patch.setattr(os.path, "exists", lambda path: in_sysfs)
        interface = uart(pty)
    interface.cleanup()
    assert interface.latency == latency


def test_a_url_works_and_an_echo_is_not_taken_for_a_module():
    for kind in (gu128x18f, gw128x32c):
        with kind(uart("loop://")) as device:
            device.display(scene(device.size))
            assert not device.answers


def test_a_socket_url_carries_the_picture():
    module = create_module(gu96x8m.model)
    module.lenient = True
    with socket.create_server(("127.0.0.1", 0)) as server:
        interface = uart(f"socket://127.0.0.1:{server.getsockname()[1]}")
        with server.accept()[0] as connection:
            with gu96x8m(interface, persist=True) as device:
                device.display(noise(device.size))
            connection.settimeout(10)
            while data := connection.recv(4096):
                for byte in data:
                    module.receive(byte, 0)
    assert module.image(10).tobytes() == noise((96, 8)).tobytes()


def test_an_open_serial_keeps_its_rate_and_stays_open():
    with (
        PtyServer(gu128x18f.model, baudrate=38400) as server,
        serial.Serial(server.port, 38400) as port,
    ):
        with gu128x18f(uart(port)) as device:
            assert device.answers
        assert port.is_open


def test_a_missing_port_lists_those_present(monkeypatch, tmp_path):
    monkeypatch.setattr(
        list_ports, "comports", lambda: [list_ports_common.ListPortInfo("/dev/ttyUSB7")]
    )
    with pytest.raises(errors.DeviceNotFoundError, match=r"absent was not found.*/dev/ttyUSB7"):
        uart(tmp_path / "absent")


def test_a_denied_permission_names_the_group(pty, monkeypatch):
    def deny(*arguments):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", deny)
        with pytest.raises(errors.DevicePermissionError, match="dialout"):
            uart(pty)


def test_a_port_in_use_is_refused(pty):
    first = uart(pty)
    with pytest.raises(errors.DeviceInUseError, match="in use"):
        uart(pty)
    first.cleanup()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"baudrate": 115200}, "115200 baud.*4800, 9600, 19200, 38400"),
        ({"parity": "odd"}, "no odd parity.*none, even"),
        ({"parity": "mark"}, "none, even, odd"),
        ({"packets": True}, "no packet mode"),
        ({"busy": "cts"}, "no CTS line"),
        ({"busy": "rts"}, "'cts'"),
    ],
)
def test_a_bad_setting_is_refused_and_the_port_released(pty, options, message):
    with pytest.raises(errors.ArgumentError, match=message):
        gu128x18f(uart(pty, **options))
    uart(pty).cleanup()


def test_a_port_that_drops_parity_is_refused(pty, monkeypatch):
    # A pty drops it just as the Pi's mini-UART does, once it is not known for a pty.
    monkeypatch.setattr(os.path, "realpath", lambda path: "/dev/ttyS0")
    with pytest.raises(errors.UnsupportedError, match="mini-UART"):
        gu128x18f(uart(pty, parity="even"))


def test_a_file_is_no_port(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(errors.DeviceNotFoundError, match="cannot be opened"):
        uart(tmp_path / "file")


@pytest.mark.parametrize("background", [False, True])
def test_an_unplugged_adapter_raises_and_is_repainted_when_it_returns(tmp_path, background):
    name, kind = tmp_path / "ttyUSB0", gu128x18f
    with PtyServer(kind.model) as first:
        name.symlink_to(first.port)
        device = kind(uart(name), background=background)
        device.contrast(0)
    name.unlink()
    for seed in range(2):
        with pytest.raises(errors.DisconnectedError, match="Plug the adapter back in"):  # noqa: PT012
            device.display(noise(device.size, seed))
            device.flush()
    with PtyServer(kind.model) as second:
        name.symlink_to(second.port)
        device.display(noise(device.size, 1))
        device.flush()
        assert_shows(second, noise(device.size, 1))
        assert (second.brightness, device.counters.recoveries) == (1, 1)
        device.cleanup()


def test_cleanup_does_not_repeat_a_disconnection():
    with PtyServer(gu96x8m.model) as server:
        device = gu96x8m(uart(server.port))
    with pytest.raises(errors.DisconnectedError):
        device.display(noise(device.size))
    device.cleanup()


def test_a_port_that_never_drains_raises_and_so_does_cleanup():
    port, interface = timed(gu96x8m, VirtualClock())
    with closing(port):
        device = gu96x8m(interface)
        port.stalled = True
        for call in (lambda: device.display(noise(device.size)), device.cleanup):
            with pytest.raises(errors.LinkTimeoutError, match="flow control"):
                call()


def test_a_port_that_takes_no_more_raises(pty, monkeypatch):
    monkeypatch.setattr(ports, "WRITE_SECONDS", 0.05)
    interface = uart(pty)
    with pytest.raises(errors.LinkTimeoutError):
        interface.write(bytes(1 << 20))
    interface.cleanup()


def test_keys_arrive_over_a_real_port():
    with (
        PtyServer(gu128x18f.model, auto_send=True) as server,
        gu128x18f(uart(server.port, auto_send=True)) as device,
    ):
        pressed = threading.Event()
        device.keypad.subscribe(lambda key: key.name == "5" and pressed.set())
        server.press(0x22)
        eventually(pressed.is_set)
