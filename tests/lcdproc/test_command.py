"""``luma-noritake lcdproc`` as a process."""

import os
import re
import select
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

from luma_noritake.cli import main
from luma_noritake.models import GU128X64D
from luma_noritake.simulator.pty_server import PtyServer
from tests.lcdproc.rig import DEADLINE, Client, lcdd_of, listens, running, shows, status, until

COMMAND = sys.executable, "-m", "luma_noritake", "lcdproc"
ANY_PORT = "--listen", "127.0.0.1:0"
# As a shell does it, since only the foreground job of a terminal is given the keyboard.
ON_A_TERMINAL = (
    "import fcntl, os, sys, termios; os.setsid(); fcntl.ioctl(0, termios.TIOCSCTTY, 0); "
    "os.execv(sys.argv[1], sys.argv[1:])"
)


def output_until(descriptor, pattern):
    output = b""

    def found():
        nonlocal output
        if select.select([descriptor], [], [], 0)[0]:
            output += os.read(descriptor, 0x10000)
        return re.search(pattern, output.decode(errors="replace"), re.DOTALL)

    return until(found, lambda: output)


def address_from(descriptor):
    return "127.0.0.1", int(output_until(descriptor, r"listens on 127.0.0.1:(\d+),")[1])


@contextmanager
def command(*words):
    with running(*COMMAND, *words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as process:
        yield process


@pytest.mark.parametrize(("ending", "code"), [(signal.SIGTERM, 0), (signal.SIGKILL, -9)])
def test_lcdd_goes_down_with_the_command(lcdd, ending, code):
    with command(*ANY_PORT) as process:
        address = address_from(process.stdout.fileno())
        with Client(address):
            pid = lcdd_of(process.pid)
            assert pid
            process.send_signal(ending)
            assert process.wait(DEADLINE) == code
            until(lambda: status(pid) is None)
    assert not listens(address)


def test_a_module_on_a_serial_port_has_keys_by_a_keymap_file(lcdd, tmp_path):
    (tmp_path / "keys").write_text("0x03 = Escape\n0x05 = Enter\n")
    with PtyServer(GU128X64D) as module:
        options = "-d", "gu128x64d", "--serial-port", module.port, "--keymap", tmp_path / "keys"
        with command(*ANY_PORT, *options) as process:
            address_from(process.stdout.fileno())
            shows(module, "LCDproc Server")
            module.press(0x03, hold=1)
            shows(module, ">Options")
        assert module.eeprom_writes == 0


@pytest.mark.parametrize("display", ["gu128x64d", "gw128x32c"])
def test_the_keyboard_is_the_simulators_keypad(lcdd, display):
    master, slave = os.openpty()
    words = sys.executable, "-c", ON_A_TERMINAL, *COMMAND, *ANY_PORT, "-d", display
    settings = {"stdin": slave, "stdout": slave, "env": os.environ | {"TERM": "xterm"}}
    with (
        open(master, "wb", buffering=0) as keyboard,
        open(slave, "rb"),
        running(*words, **settings),
        Client(address_from(master)) as client,
    ):
        client.send("screen_del s", "client_add_key -exclusively B")

        def typed(keys):
            # The picture must be taken off the terminal's hands, and a busy host may miss a press.
            while select.select([master], [], [], 0)[0]:
                os.read(master, 0x10000)
            keyboard.write(keys)
            return client.has_message(0.5)

        until(lambda: typed(b"b"))
        assert client.expect("key") == "key B"


@pytest.mark.parametrize(("options", "size"), [([], "40x8"), (["--grid", "20x4"], "20x4")])
def test_attach_prints_the_config(link, options, size):
    with command("--attach", link, "-d", "gu240x64d", *options) as process:
        config = output_until(process.stdout.fileno(), r".*KeyMap_L=F\n")[0]
        assert f"[MtxOrb]\nDevice={link}\nSize={size}\n" in config
        assert link.is_char_device()
        process.terminate()
        assert process.wait(DEADLINE) == 0
    assert not link.is_symlink()


def test_a_taken_port_is_one_line_and_no_picture(lcdd, capsys):
    with socket.create_server(("127.0.0.1", 0)) as other:
        assert main(["lcdproc", "--listen", f"127.0.0.1:{other.getsockname()[1]}"]) == 1
    output, errors = capsys.readouterr()
    assert (output, errors.count("\n")) == ("", 1)
    assert "--listen" in errors


def test_a_telephone_keymap_is_warned_of(tmp_path, caplog):
    (tmp_path / "keys").write_text("0x11 = 1\n")
    assert main(["lcdproc", "--keymap", str(tmp_path / "keys"), "--listen", "nowhere"]) == 2
    assert "need an Escape and an Enter" in caplog.text
