"""LCDproc's own clients and menus, through the real LCDd."""

import re

import pytest
from luma.core.device import dummy

from luma_noritake import device as devices
from luma_noritake.lcdproc import Bridge
from tests.lcdproc.rig import CODES, GU3900B, GU7000, Client, read, running, shows, until
from tests.support import assert_clean

pytestmark = pytest.mark.usefixtures("quick_frames")
GRIDS = {
    devices.gu128x64d: (21, 8),
    devices.gu240x64d: (40, 8),
    devices.gw128x32c: (21, 4),
    devices.gu128x18f: (21, 2),
    devices.gu96x8m: (16, 1),
    GU7000: (23, 4),
    GU3900B: (42, 8),
}
MEMORY_ONLY = "[Memory]\nActive=yes\n" + "".join(
    f"[{screen}]\nActive=no\n" for screen in ("CPU", "Iface", "Load", "TimeDate", "About")
)
#: Anything else on the glass is a frame in mid-change. Debian's LCDd adds two entries of its own.
ENTRIES = {"Options", "Screens", "Test menu", "Jobs", "Nothing", "Touch"}
MENU = """
[lcdexec]
DisplayName=Jobs
Shell=/bin/sh
[MainMenu]
Entry=First
Entry=Second
[First]
DisplayName=Nothing
Exec=true
[Second]
DisplayName=Touch
Exec="touch {}"
"""


def client(program, bridge, config, *words):
    host, port = bridge.address
    host_option = {"lcdproc": "-s", "lcdexec": "-a"}[program]
    return running(program, "-f", "-c", config, host_option, host, "-p", port, *words)


@pytest.mark.parametrize("kind", GRIDS)
def test_every_cell_of_the_models_grid_is_there(bridged, kind):
    bridge, simulator = bridged(kind)
    columns, rows = bridge.size
    assert bridge.size == GRIDS[kind]
    with Client(bridge.address) as writer:
        assert f"wid {columns} hgt {rows} " in writer.greeting
        lines = [f"{row}".ljust(columns - 1, "=") + "#" for row in range(rows)]
        writer.add(**{f"w{y}": f"string 1 {y} {line}" for y, line in enumerate(lines, 1)})
        assert shows(simulator, *lines) == lines
    assert_clean(simulator)


@pytest.mark.parametrize("kind", GRIDS)
def test_lcdproc_shows_its_memory_screen(bridged, kind, tmp_path):
    bridge, simulator = bridged(kind)
    (tmp_path / "lcdproc.conf").write_text(MEMORY_ONLY)
    with client("lcdproc", bridge, tmp_path / "lcdproc.conf"):
        memory = re.compile(r"^M? *[\d.]+[kMGT] .*(Totl|\d%)", re.MULTILINE)
        until(
            lambda: memory.search("\n".join(read(simulator.image))), lambda: read(simulator.image)
        )
    assert_clean(simulator)


@pytest.mark.parametrize("kind", [devices.gu128x64d, devices.gu128x18f])
def test_the_keypad_walks_lcdexecs_menu(bridged, kind, tmp_path):
    bridge, simulator = bridged(kind)
    config, result = tmp_path / "lcdexec.conf", tmp_path / "done"
    config.write_text(MENU.format(result))

    def selection():
        marked = [row[1:-1].strip("> ") for row in read(simulator.image) if row.startswith(">")]
        return marked[0] if len(marked) == 1 and marked[0] in ENTRIES else None

    def step(key):
        before = selection()
        simulator.press(CODES[key])
        return until(lambda: (now := selection()) != before and now, lambda: read(simulator.image))

    with client("lcdexec", bridge, config):
        step("Escape")
        # The list goes round, so it does no harm if lcdexec is slow to join it.
        until(lambda: step("Down") == "Jobs")
        assert (step("Enter"), step("Down")) == ("Nothing", "Touch")
        assert not result.exists()
        simulator.press(CODES["Enter"])
        until(result.exists)
    assert_clean(simulator)


def test_keys_reach_a_client_by_the_keymaps_names(bridged):
    keymap = {0x03: "Play", 0x05: "#", 0x06: "Play"}
    bridge, simulator = bridged(devices.gu240x64d, keymap=keymap)
    with Client(bridge.address) as listener:
        listener.send("client_add_key -exclusively Play", "client_add_key -exclusively #")
        for code in (0x03, 0x88, 0x05, 0x06):
            simulator.press(code)
        assert [listener.expect("key") for _ in range(3)] == ["key Play", "key #", "key Play"]


def test_any_luma_device_has_menus_through_press(lcdd):
    device = dummy(width=128, height=32, mode="RGB")
    with Bridge(device, listen="localhost:0") as bridge:
        bridge.press("Escape")
        assert shows(device, ">Options")[0].startswith("██ LCDproc Menu")
        assert bridge.address[0] == "127.0.0.1"
        assert "Bind=127.0.0.1\n" in bridge.config


def test_a_write_only_link_shows_clients(bridged):
    bridge, simulator = bridged(devices.gu128x64d, {"answers": False})
    with Client(bridge.address) as writer:
        writer.add(text="string 1 1 Hello")
        shows(simulator, "Hello")
    assert_clean(simulator)
