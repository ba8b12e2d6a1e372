"""Real pyserial's network ports, on loopback."""

import socket
import threading
from contextlib import closing, contextmanager, suppress
from types import SimpleNamespace

import pytest
import serial.rfc2217

from luma_noritake import errors
from luma_noritake.cli.doctor.format_query import send_query
from luma_noritake.device import gu128x18f, gu128x64d, gw128x32c
from luma_noritake.driver.session.gu.driver import GuDriver
from luma_noritake.driver.session.probes import Answer
from luma_noritake.interface import uart
from luma_noritake.simulator import create_module
from luma_noritake.support.clock import VirtualClock
from tests.interface.timed_port import TimedPort
from tests.support import scene

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:serial.rfc2217")


@contextmanager
def served(scheme, module):
    """The URL of a serial server. Its module is lenient, since a loaded host blurs all timing."""
    module.lenient = True

    def serve():
        with server.accept()[0] as connection, suppress(OSError):
            connection.settimeout(30)
            telnet = scheme == "rfc2217" and serial.rfc2217.PortManager(
                serial.serial_for_url("loop://"), SimpleNamespace(write=connection.sendall)
            )
            while data := connection.recv(4096):
                for byte in b"".join(telnet.filter(data)) if telnet else data:
                    module.receive(byte, module.now)
                reply = module.take_output(module.now + 1)
                connection.sendall(b"".join(telnet.escape(reply)) if telnet else reply)

    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(30)
        thread = threading.Thread(target=serve)
        thread.start()
        yield f"{scheme}://127.0.0.1:{server.getsockname()[1]}"
        thread.join()


def test_a_socket_sends_each_write_at_once():
    module = create_module(gu128x64d.model)
    with served("socket", module) as url, serial.serial_for_url(url) as port:
        uart(port)
        assert port._socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_the_format_query_finds_a_buffered_module_over_rfc2217():
    with served("rfc2217", create_module(gu128x64d.model, buffered=True)) as url:
        interface = uart(url)
        interface.attach(gu128x64d.model)
        query = GuDriver.format_query(gu128x64d.model, packets=False)
        answer = send_query(query, interface, gu128x64d.model)
        interface.cleanup()
    assert answer is Answer.BUFFERED


class RemotePort(TimedPort):
    @property
    def port(self):
        return "socket://127.0.0.1:1" if self.is_open else self._port

    @port.setter
    def port(self, name):
        self._port = self.portstr = name


def remote(kind, rate, buffered=False, **options):
    module = create_module(kind.model, baudrate=rate, buffered=buffered)
    port = RemotePort(module, VirtualClock(), jitter=0.02)
    interface = uart(port, buffered=buffered, **options)
    interface.clock = port.clock
    return port, interface


@pytest.mark.parametrize(
    ("kind", "rate", "options"),
    [
        (gu128x64d, 19200, {}),
        (gu128x64d, 76800, {"buffered": True}),
        (gu128x18f, 19200, {}),
        (gu128x18f, 38400, {"latency": 0.02}),
        (gw128x32c, 19200, {}),
    ],
)
def test_20_ms_of_jitter_loses_nothing(kind, rate, options):
    port, interface = remote(kind, rate, **options)
    with closing(port), kind(interface) as device:
        for seed in range(5):
            device.text((0, 0), "far away")
            device.display(scene(device.size, seed))
            assert port.image.tobytes() == scene(device.size, seed).tobytes()
        assert (port.module.overruns, device.counters.recoveries, device.answers) == (0, 0, True)


@pytest.mark.parametrize(
    ("kind", "cure"), [(gu128x64d, "19200 baud.*buffered=True"), (gu128x18f, "19200 baud; or give")]
)
def test_a_rate_that_needs_a_gap_after_every_byte_is_refused(kind, cure):
    port, interface = remote(kind, 38400)
    with closing(port), pytest.raises(errors.UnsupportedError, match=cure):
        kind(interface)
    assert port.writes == 0
