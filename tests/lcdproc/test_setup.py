"""Arguments, the link of attach mode, and finding LCDd."""

import os
import select
import socket

import pytest
from luma.core.device import dummy

from luma_noritake.errors import ArgumentError, DeviceInUseError, UnsupportedError
from luma_noritake.lcdproc import Bridge, server
from tests.lcdproc.rig import (
    DEADLINE,
    Client,
    as_lcdd,
    frame_bytes,
    free_port,
    listens,
    running,
    shows,
    until,
)

EVERY_CODE = [code for code in range(256) if code.bit_count() == 2]


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"listen": "13666"}, "Give HOST:PORT"),
        ({"listen": "127.0.0.1:65536"}, "Give HOST:PORT"),
        ({"listen": "[::1]:13666"}, "Give HOST:PORT"),
        ({"listen": 13666}, "Give HOST:PORT"),
        ({"listen": "vfd.invalid:13666"}, "Give an IPv4 address"),
        ({"listen": "127.0.0.1\nUser=root:1"}, "Give an IPv4 address"),
        ({"listen": ":0", "attach": "vfd"}, "Leave out listen or attach"),
        ({"attach": "vfd\nDriver=text"}, "printable characters"),
        ({"attach": "v" * 201}, "at most 200"),
        ({"keymap": "keys.txt"}, "load_keymap"),
        ({"keymap": {256: "Up"}}, "no keymap entry"),
        ({"keymap": {3: "up"}}, "Spell it Up"),
        ({"keymap": {3: "Esc"}}, "Spell it Escape"),
        ({"keymap": {3: "Volume up"}}, "one word"),
        ({"keymap": {3: "A\n"}}, "one word"),
        ({"keymap": {code: f"K{code}" for code in EVERY_CODE}}, "LCDd takes 25"),
    ],
)
def test_bad_arguments_get_their_cure(settings, advice):
    with pytest.raises(ArgumentError, match=advice):
        Bridge(dummy(), **settings)


@pytest.mark.parametrize(("device", "advice"), [(None, "no luma"), (dummy(32, 7), "no room")])
def test_a_device_must_hold_a_cell(device, advice):
    with pytest.raises(ArgumentError, match=advice):
        Bridge(device)


def test_only_listening_beyond_loopback_is_warned_of(caplog):
    # Nothing is bound before the with block.
    assert Bridge(dummy()).address == ("127.0.0.1", 13666)
    assert not caplog.text
    Bridge(dummy(), listen="0.0.0.0:13666")
    assert "no login" in caplog.text


def test_a_missing_lcdd_gets_the_command_that_installs_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(server, "_SYSTEM_FOLDERS", ())
    with pytest.raises(UnsupportedError, match="apt install lcdproc"), Bridge(dummy(), listen=":0"):
        pass


def test_lcdd_is_found_off_the_path(lcdd, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert os.path.isfile(server.find_lcdd().drivers + "MtxOrb.so")


def test_a_taken_port_gets_the_command_that_frees_it(lcdd):
    with socket.create_server(("127.0.0.1", 0)) as other:
        bridge = Bridge(dummy(), listen=f":{other.getsockname()[1]}")
        with pytest.raises(DeviceInUseError, match="systemctl disable --now lcdproc"), bridge:
            pass


def test_your_own_lcdd_runs_on_the_printed_config_and_may_restart(lcdd, tmp_path):
    device, config = dummy(), tmp_path / "LCDd.conf"
    with Bridge(device, attach=tmp_path / 'my "odd" #1\\vfd') as bridge:
        assert bridge.address is None
        config.write_text(bridge.config)
        for word in ("First", "Second"):
            host, port = address = "127.0.0.1", free_port()
            with running(lcdd.program, "-f", "-c", config, "-a", host, "-p", port):
                until(lambda address=address: listens(address))
                with Client(address) as client:
                    client.add(text=f"string 1 1 {word}")
                    shows(device, word)
                    bridge.press("Escape")
                    shows(device, ">Options")
    assert os.listdir(tmp_path) == ["LCDd.conf"]


def test_keys_do_not_wait_for_an_lcdd_that_is_not_there(link):
    device = dummy()
    with Bridge(device, attach=link) as bridge, as_lcdd(link) as line:
        bridge.press("Enter")
        line.write(frame_bytes("here"))
        shows(device, "here")

        def answer():
            line.write(frame_bytes())
            bridge.press("Up")
            return select.select([line], [], [], 0.1)[0]

        until(answer)
        assert line.read(1) == b"A"
        with pytest.raises(ArgumentError, match="Choose from: Up, Down"):
            bridge.press("Z")


def test_a_stale_link_is_replaced_and_a_live_one_is_not(link):
    link.symlink_to("/dev/pts/999999")
    with Bridge(dummy(), attach=link):
        port = os.readlink(link)
        assert link.is_char_device()
        with pytest.raises(DeviceInUseError, match="is running"), Bridge(dummy(), attach=link):
            pass
        assert os.readlink(link) == port
    assert not link.is_symlink()


@pytest.mark.parametrize("name", ["file", "link", "missing/vfd"])
def test_attach_destroys_nothing(tmp_path, name):
    (tmp_path / "file").write_text("precious")
    (tmp_path / "link").symlink_to("file")
    bridge = Bridge(dummy(), attach=tmp_path / name)
    with pytest.raises(ArgumentError, match="Name a new file"), bridge:
        pass
    assert (tmp_path / "link").read_text() == "precious"
    bridge.wait(DEADLINE)
