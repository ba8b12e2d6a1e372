"""Which serial ports are listed, and the names that udev gives to USB adapters."""

import os

import pytest
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from luma_noritake import cli, errors
from luma_noritake.interface import ports, uart
from luma_noritake.models import GU128X18F
from luma_noritake.simulator.pty_server import PtyServer

CH340, FTDI = (0x1A86, 0x7523), (0x0403, 0x6001)


class Host:
    """A host's /sys/class/tty and /dev/serial, and what pyserial finds on it."""

    def __init__(self, folder):
        self.ttys, self.links, self.found = folder / "tty", folder / "serial", []

    def add_uart(self, name, kind):
        self.found.append(ListPortInfo(f"/dev/{name}"))
        (self.ttys / name).mkdir(parents=True)
        (self.ttys / name / "type").write_text(f"{kind}\n")

    def plug_in(self, device, make, serial_number=None, interface=0):
        """As udev does, give a name that two adapters claim to the later one."""
        port = ListPortInfo(device)
        (port.vid, port.pid), port.serial_number = make, serial_number
        by_id = self.links / f"by-id/usb-{port.vid:04x}_{serial_number}-if0{interface}-port0"
        by_path = self.links / f"by-path/pci-usb-0:{len(self.found)}:1.0-port0"
        for link in by_id, by_path:
            link.parent.mkdir(parents=True, exist_ok=True)
            link.unlink(missing_ok=True)
            link.symlink_to(device)
        self.found.append(port)
        return str(by_id), str(by_path)


@pytest.fixture
def host(tmp_path, monkeypatch):
    host = Host(tmp_path)
    monkeypatch.setattr(list_ports, "comports", lambda: host.found)
    monkeypatch.setattr(ports, "_TTYS", str(host.ttys))
    monkeypatch.setattr(ports, "_LINKS", str(host.links))
    return host


def test_a_tty_with_no_uart_behind_it_is_in_no_list(host, capsys, tmp_path):
    host.add_uart("ttyS0", 4)
    host.add_uart("ttyS1", 0)
    by_id, _ = host.plug_in("/dev/ttyUSB0", FTDI, "A1")
    assert cli.main(["ports"]) == 0
    listed = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert listed == ["/dev/ttyS0", "/dev/ttyUSB0", by_id]
    with pytest.raises(errors.DeviceNotFoundError, match=r"present: /dev/ttyS0, /dev/ttyUSB0\.$"):
        uart(tmp_path / "absent")


def test_adapters_that_udev_can_tell_apart_go_by_their_ids(host):
    adapters = (CH340,), (FTDI, "A1"), (FTDI, "B2", 0), (FTDI, "B2", 1)
    by_id = {
        f"/dev/ttyUSB{number}": host.plug_in(f"/dev/ttyUSB{number}", *adapter)[0]
        for number, adapter in enumerate(adapters)
    }
    assert ports.stable_names() == by_id


@pytest.mark.parametrize("serial_number", [None, "0001"])
def test_identical_adapters_go_by_their_sockets(host, serial_number):
    devices = "/dev/ttyUSB0", "/dev/ttyUSB1"
    by_path = {device: host.plug_in(device, CH340, serial_number)[1] for device in devices}
    assert ports.stable_names() == by_path


def test_without_udev_there_is_no_stable_name(host, monkeypatch, tmp_path):
    host.plug_in("/dev/ttyUSB0", CH340)
    monkeypatch.setattr(ports, "_LINKS", str(tmp_path / "absent"))
    assert ports.stable_names() == {}


def test_doctor_saves_the_stable_name_and_it_works_as_the_port_does(host, tmp_path, capsys):
    config = tmp_path / "vfd.conf"

    def saved_port(*options):
        assert cli.main(["doctor", "-d", "gu128x18f", "--save", str(config), *options]) == 0
        [line] = (line for line in config.read_text().splitlines() if line.startswith("--serial"))
        return line.partition("=")[2]

    with PtyServer(GU128X18F) as server:
        by_id, by_path = host.plug_in(os.path.realpath(server.port), CH340)
        assert saved_port("--serial-port", server.port) == by_id
        assert by_id in capsys.readouterr().err
        assert saved_port("--config", str(config)) == by_id
        assert saved_port("--serial-port", by_path) == by_path
        link = uart(by_id)
        assert link.latency == 0.001
        with pytest.raises(errors.DeviceInUseError):
            uart(server.port)
        link.cleanup()
