"""The OLED chip behind smbus2, from a driver's bytes to the frames that reach the VFD."""

import errno
import random
import threading
from types import SimpleNamespace

import pytest
import smbus2
from PIL import Image, ImageOps

from luma_noritake.hosting.chip import i2c, oled
from luma_noritake.hosting.host import Host
from tests.hosting.programs import drivers
from tests.hosting.programs.drivers import commands, picture, set_up


class RecordingPanel(oled.Panel):
    """Keeps what would go on to the VFD."""

    def connect(self):
        self.frames_shown, self.opened, self.has_frame = [], [], threading.Event()

    def open(self, size, mode, rotate):
        self.opened.append((self.name, size, rotate))

    def display(self, image, bus_time):
        self.bus_time = bus_time
        self.frames_shown.append(image)
        self.has_frame.set()

    def _may_use_glass(self):
        return False


@pytest.fixture
def host():
    return Host()


@pytest.fixture
def bus(monkeypatch, host, tmp_path):
    monkeypatch.setattr(oled, "Panel", RecordingPanel)
    monkeypatch.setattr(i2c, "chips", {})
    # No pause is long enough, so only the bytes can end a frame.
    monkeypatch.setattr(oled, "LONG_PAUSE", 1000)
    monkeypatch.setattr(oled, "SHORT_PAUSE", 1000)
    library = SimpleNamespace(SMBus=smbus2.SMBus)
    i2c.change_smbus(host, library)
    with library.SMBus(str(tmp_path / "no bus")) as bus:
        yield bus
    for chip in i2c.chips.values():
        if chip._timer:
            chip._timer.cancel()


def panel():
    [chip] = i2c.chips.values()
    return chip._panel


@pytest.mark.parametrize(
    ("chip", "size", "more", "send", "place"),
    [
        ("SSD1306", (128, 64), "8d 14", drivers.in_blocks, {}),
        ("SSD1306", (128, 32), "8d 14", drivers.byte_by_byte, {}),
        ("SSD1306", (128, 64), "8d 14", drivers.in_tiles, {}),
        ("SSD1306", (128, 64), "fd 12", drivers.in_blocks, {}),
        ("SSD1306", (96, 16), "8d 14", drivers.in_blocks, {}),
        ("SSD1306", (72, 40), "ad 30", drivers.in_blocks, {"left": 28}),
        ("SSD1306", (64, 48), "8d 14", drivers.in_blocks, {"left": 32}),
        ("SH1106", (128, 64), "ad 8b 33", drivers.byte_by_byte, {"left": 2}),
        ("SH1106", (128, 64), "20 10 8d 14", drivers.byte_by_byte, {"left": 2}),
        ("SSD1305", (128, 32), "ad 8e d8 05", drivers.in_blocks, {"left": 4}),
        ("SSD1305", (128, 32), "91 3f 3f 3f 3f", drivers.byte_by_byte, {"left": 4}),
    ],
)
def test_the_bytes_tell_the_chip_and_the_size_and_each_frame_is_shown_once_and_whole(
    bus, caplog, chip, size, more, send, place
):
    frames = [picture(*size, seed) for seed in range(3)]
    set_up(bus, size[1], more)
    for frame in frames:
        send(bus, frame, **place)
    assert panel().frames_shown == frames
    assert panel().opened == [(chip, size, 0)]
    assert caplog.messages == []


def test_a_frame_is_paced_by_the_time_that_it_would_take_at_400_khz(bus):
    for _ in range(2):
        drivers.byte_by_byte(bus, picture(128, 64))
    # Each of 8 pages has 3 commands and 128 bytes, and each takes 3 bytes of 9 clocks.
    assert panel().bus_time == pytest.approx(8 * 131 * 3 * 9 / 400_000)


@pytest.mark.parametrize("seed", range(5))
def test_a_new_set_up_recovers_from_any_bytes(bus, seed):
    noise = random.Random(seed)
    for _ in range(300):
        message = noise.randbytes(noise.randrange(32))
        bus.write_i2c_block_data(0x3C, noise.choice([0x00, 0x40, 0x80, 0xC0]), message)
    commands(bus, "e3" * 7)
    set_up(bus, 64)
    drivers.in_blocks(bus, picture(128, 64))
    assert panel().frames_shown[-1] == picture(128, 64)


def test_a_driver_may_count_on_an_earlier_set_up(bus):
    drivers.in_tiles(bus, picture(128, 64))
    assert panel().frames_shown == [picture(128, 64)]


def test_an_sh1106_shows_the_middle_of_its_132_columns(bus):
    set_up(bus, 64, "ad 8b 20 20")
    drivers.byte_by_byte(bus, picture(136, 64).crop((0, 0, 132, 64)))
    assert panel().frames_shown == [picture(136, 64).crop((2, 0, 130, 64))]


@pytest.mark.parametrize("left", [2, 4])
def test_an_indented_row_that_stops_at_the_right_edge_does_not_make_it_a_wider_chip(bus, left):
    set_up(bus, 64)
    drivers.byte_by_byte(bus, picture(128, 8).crop((left, 0, 128, 8)), left)
    drivers.byte_by_byte(bus, picture(128, 64))
    assert panel().frames_shown[-1] == picture(128, 64)
    assert panel().opened == [("SSD1306", (128, 64), 0)]


def test_a_narrow_first_window_is_not_the_panel_if_later_ones_lie_outside_it(bus):
    set_up(bus, 32)
    drivers.in_blocks(bus, picture(64, 32))
    drivers.in_blocks(bus, picture(128, 32))
    assert panel().frames_shown[-1] == picture(128, 32)


@pytest.mark.parametrize(
    ("wiring", "users_rotate", "expected", "told"),
    [
        ("a0 c8", None, ImageOps.mirror, 0),
        ("a0 c8", 0, ImageOps.mirror, 0),
        ("a1 c0", None, ImageOps.flip, 2),
        ("a0 c0", None, lambda frame: frame.rotate(180), 2),
        ("a0 c0", 0, lambda frame: frame, 2),
    ],
)
def test_the_user_overrules_a_rotation_but_not_a_mirror(
    bus, host, wiring, users_rotate, expected, told
):
    host.defaults = {"rotate": users_rotate}
    set_up(bus, 64, wiring)
    drivers.in_blocks(bus, picture(128, 64))
    assert panel().frames_shown == [expected(picture(128, 64))]
    assert panel().opened[0][2] == told


def test_only_a_contrast_after_the_set_up_counts(bus):
    set_up(bus, 64)
    assert panel()._contrast == 255
    commands(bus, "ae 81 10 af")
    assert panel()._contrast == 0x10


def test_a_part_that_keeps_changing_is_shown_without_a_pause(bus):
    for value in (1, 2, 4):
        commands(bus, "b1 05 10")
        bus.write_byte_data(0x3C, 0x40, value)
    assert [frame.getbbox() for frame in panel().frames_shown] == [(5, 8, 6, 9), (5, 9, 6, 10)]


def test_a_change_to_a_part_is_shown_after_a_pause(bus, monkeypatch):
    monkeypatch.setattr(oled, "SHORT_PAUSE", 0.01)
    commands(bus, "b1 05 10")
    bus.write_word_data(0x3C, 0x40, 0x0200)
    assert panel().has_frame.wait(60)
    assert panel().frames_shown[0].getbbox() == (6, 9, 7, 10)


def test_smbus2s_keywords_and_raw_messages_reach_the_chip_at_either_address(bus):
    bus.write_i2c_block_data(i2c_addr=0x3D, register=0, data=[0x20, 0x00], force=True)
    bus.i2c_rdwr(smbus2.i2c_msg.write(0x3D, [0x40] + [0xFF] * 1024), smbus2.i2c_msg.read(0x3D, 1))
    assert panel().frames_shown == [Image.new("1", (128, 64), 255)]


def test_a_scan_finds_both_addresses_and_opens_no_display(bus):
    found, errors = [], set()
    for address in range(0x08, 0x78):
        try:
            bus.write_quick(address)
            found.append((address, bus.read_byte(address)))
        except OSError as error:
            errors.add(error.errno)
    assert (found, errors, i2c.chips) == ([(0x3C, 0), (0x3D, 0)], {errno.EREMOTEIO}, {})


@pytest.mark.parametrize(("method", "value"), [("process_call", 1), ("block_process_call", [1])])
def test_a_process_call_without_a_bus_fails_as_for_an_absent_device(bus, method, value):
    with pytest.raises(OSError, match="Nothing answers at 0x48"):
        getattr(bus, method)(0x48, 0, value)


def test_another_chip_at_that_address_is_named_as_the_cause(bus, caplog):
    set_up(bus, 128)
    assert "no SSD1306 or SH1106" in caplog.text
