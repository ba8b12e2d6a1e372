import asyncio
import queue

import pytest

from luma_noritake import errors
from luma_noritake.device import gu128x18f, gu128x64d, gu240x64d
from luma_noritake.keymap import format_keymap, load_keymap
from luma_noritake.native import Change, Key
from tests.support import assert_clean, assert_shows, columns_of, noise, refused, sent

LINKS = [
    {},
    {"baudrate": 9600},
    {"auto_send": True},
    {"auto_send": True, "buffered": True},
    {"auto_send": True, "packets": True},
    {"packets": True},
    {"buffered": True, "baudrate": 76800},
    {"bus": "spi"},
    {"bus": "spi", "irq": True},
    {"bus": "spi", "buffered": True},
    {"bus": "i2c"},
    {"bus": "i2c", "packets": True},
    {"bus": "spi", "packets": True},
]


@pytest.mark.parametrize("link", LINKS, ids=str)
def test_no_key_is_lost_or_invented_while_frames_and_checksums_flow(link, start):
    device, simulator = start(gu240x64d, link)
    codes = [0x11, 0x11, 0x88, 0x03, 0x50, 0x42, 0x42, 0x60] * 3
    keys = iter(device.keypad)
    for code in codes:
        simulator.press(code)
    end = simulator.elapsed + 0.2 * len(codes) + 0.5
    while simulator.elapsed < end:
        picture = columns_of(device.size, range(256), int(simulator.elapsed * 1000))
        device.display(picture)
        assert device.check()
        if not link.get("auto_send"):
            device.repaint()
    assert_shows(simulator, picture)
    assert_clean(simulator)
    device.cleanup()
    assert [key.code for key in keys] == codes


@pytest.mark.parametrize("link", [{}, {"auto_send": True}], ids=str)
def test_keys_come_by_get_by_callback_and_with_async_for(link, start):
    device, simulator = start(gu128x18f, link)
    device.keypad.keymap = {0x11: "Up"}
    assert device.keypad.get(timeout=0) is None
    simulator.press(0x11)
    assert device.keypad.get(timeout=20) == Key(0x11, "Up")

    async def first():
        simulator.press(0x21)
        async for key in device.keypad:
            return key
        return None

    assert asyncio.run(asyncio.wait_for(first(), 20)) == Key(0x21, None)

    called = queue.Queue()
    device.keypad.subscribe(lambda key: 1 / 0)
    device.keypad.subscribe(lambda key: (device.text((0, 0), "key"), called.put(key.code)))
    simulator.press(0x41)
    simulator.press(0x81)
    assert [called.get(timeout=20), called.get(timeout=20)] == [0x41, 0x81]


def test_a_dead_module_is_not_polled_at_every_command(start):
    device, simulator = start(gu128x64d, verify=False)
    device.keypad.get(timeout=0)
    simulator.stick()
    with sent(simulator) as data:
        device.display(columns_of(device.size, b"\x55\x33\x0f"))
    assert data.count(b"\x1b\x52") <= 3


def test_a_program_that_waits_for_keys_hears_of_a_failure(start):
    device, simulator = start(gu128x64d, {"bus": "spi", "busy": True})
    keys = iter(device.keypad)
    simulator.stick()
    with pytest.raises(errors.LinkTimeoutError):
        next(keys)
    simulator.stick(False)


def test_only_enable_writes_eeprom(start):
    device, simulator = start(gu128x18f, {"key_scanning": False})
    assert device.keypad.get(timeout=0.1) is None
    assert simulator.eeprom_writes == 0
    device.keypad.enable()
    simulator.press(0x11)
    assert (device.keypad.get(timeout=20).name, simulator.eeprom_writes) == ("1", 1)


@pytest.mark.parametrize(
    ("link", "message"), [({"answers": False}, "did not answer"), ({"bus": "parallel"}, "parallel")]
)
def test_a_link_without_keys_says_so(link, message, start):
    device, _ = start(gu128x64d, link)
    with pytest.raises(errors.UnsupportedError, match=message):
        iter(device.keypad)


@pytest.mark.parametrize("link", [{}, {"auto_send": True}, {"bus": "spi", "irq": True}], ids=str)
def test_the_port_has_inputs_outputs_and_changes(link, start):
    device, simulator = start(gu128x64d, link)
    port = device.port
    with sent(simulator) as data:
        port.configure(inputs=0x80)
        port.write(0x80)
    assert data == bytes.fromhex("1b4480 1b4f80")
    assert port.read() == 0x80
    assert port.get(timeout=0) is None
    port[1] = True
    assert (simulator.outputs, port[1], port[2]) == (0x02, True, False)
    simulator.set_inputs(0x00)
    assert port.get(timeout=20) == Change(7, False)
    simulator.power_cycle()
    simulator.advance(1)
    device.repaint()
    device.display(noise(device.size))
    assert simulator.outputs == 0x02
    with refused(simulator, errors.ArgumentError, "0 to 7"):
        port[8] = True


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_keymap_is_read_however_it_was_saved(encoding, tmp_path):
    text = '# Café\r\n 0x11 = Up  # arrow\r\n\r\n21H: "Volume up"\r\n0X48=#\r\n'
    (tmp_path / "keys").write_bytes(text.encode(encoding))
    assert load_keymap(tmp_path / "keys") == {0x11: "Up", 0x21: "Volume up", 0x48: "#"}


def test_a_keymap_is_read_back_as_written(tmp_path):
    keymap = {0x03: "é", 0x88: "#", 0x11: "Track #1", 0x21: '"'}
    (tmp_path / "keys").write_text(format_keymap(keymap), encoding="utf-8")
    assert load_keymap(tmp_path / "keys") == keymap


@pytest.mark.parametrize("line", ["11 = Up", "0x113 = Up", "0x21", "0x11 = Other"])
def test_a_bad_keymap_line_is_named(line, tmp_path):
    (tmp_path / "keys").write_text(f"0x11 = Up\n{line}\n")
    with pytest.raises(errors.ArgumentError, match="line 2"):
        load_keymap(tmp_path / "keys")


@pytest.mark.parametrize("link", [{}, {"auto_send": True}, {"bus": "spi", "irq": True}], ids=str)
def test_a_code_that_is_no_pair_of_lines_is_a_key_too(link, start):
    device, simulator = start(gu128x64d, link)
    assert device.keypad.get(0.1) is None
    for code in (0x01, 0x07, 0x07, 0x3F):
        simulator.press(code)
    assert [device.keypad.get(20).code for _ in range(4)] == [0x01, 0x07, 0x07, 0x3F]


def test_keys_work_although_irq_is_not_really_wired(start):
    device, simulator = start(gu128x64d, {"bus": "spi", "irq": True})
    simulator.irq = lambda: False
    assert device.keypad.get(0) is None
    simulator.press(0x11)
    assert device.keypad.get(20).code == 0x11
