"""No cut and no lost byte turns what we send into a flash write or a change of rate."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from luma_noritake.interface import simulated
from luma_noritake.registry import find_device
from tests.support import assert_shows, sent

PARTS = ["GU112X16G-7900", "GU112X16G-7900B", "GU256X16M-3900", "GU256X32D-3900B"]
#: From the specifications: setup mode, two flash stores, the rate, and the rewrite.
HARMFUL = [
    bytes.fromhex(command)
    for command in (
        "1f 28 65 01 49 4e",
        "1f 28 65 18 01 00 00 31 00 00 00 55",
        "1f 28 65 19 01 00 00 31 00 00 00 30 00 00 00",
        "1f 28 69 10 01 00",
        "1c 7c 4d d0 4d 4f 44 45 49 4e",
    )
]
#: Their first bytes. Of the setup group only the status request (40H) is ever wanted.
HARM = re.compile(rb"\x1f\x28\x65[\x01-\x19]|\x1f\x28\x69|\x1c\x7c\x4d")


@st.composite
def hostile_bytes(draw):
    """Harmful commands, some cut in two by a byte that may be lost, and their pieces."""
    data = b""
    for command in draw(st.lists(st.sampled_from(HARMFUL), min_size=1, max_size=5)):
        at = draw(st.integers(0, 4))
        spare = draw(st.sampled_from([b"", b"\x00", b"\x1f", b"\x28", b"\x1c", b"\x7c", b"\n"]))
        data += (command[:at] + spare + command[at:])[: draw(st.integers(1, 16))]
    return data


def picture_of(size, data, bands, corner):
    """A picture that an image ``bands`` high would send as ``data``."""
    data += bytes(-len(data) % bands)
    columns = Image.frombytes("1", (8 * bands, len(data) // bands), data)
    picture = Image.new("1", size)
    picture.paste(columns.transpose(Image.Transpose.TRANSPOSE), corner)
    return picture


@pytest.mark.parametrize("part", PARTS)
@settings(max_examples=25)
@given(
    data=hostile_bytes(),
    bands=st.integers(1, 2),
    x=st.sampled_from([0, 0x1C, 0x1F, 0x28, 0x65, 0x69]),
    y=st.sampled_from([0, 3]),
)
def test_no_cut_or_lost_byte_leaves_a_harmful_command_anywhere_on_the_wire(part, data, bands, x, y):
    simulator = simulated()
    with find_device(part)(simulator) as device:
        restart = bytes(simulator.received)
        with sent(simulator) as stream:
            device.display(picture_of(device.size, data, bands, (x, y)))
            device.text((x, 8), data.decode("cp1252", "replace"))
            device.text((0, 0), "ei|MÐMODEIN")
            device.blink(0x1F * 0.014, 0x28 * 0.014)
            device.repaint()
            device.check()
    # Wherever the module's parser stands, it cannot run bytes that are not there.
    for stream_and_more in bytes(stream), restart:
        for at in range(len(stream_and_more)):
            before, after = stream_and_more[max(at - 4, 0) : at], stream_and_more[at + 1 : at + 5]
            assert not HARM.search(before + after), f"byte {at} lost"
            assert not HARM.search(before + restart[:4]), f"cut at {at}"
    assert not HARM.search(stream)


@pytest.mark.parametrize("part", PARTS[::3])
@pytest.mark.parametrize("fault", ["lose_byte", "power_cycle"])
def test_after_a_fault_at_any_byte_the_flash_is_whole_and_a_repaint_heals(start, part, fault):
    device, simulator = start(find_device(part))
    picture = picture_of(device.size, HARMFUL[1] + HARMFUL[3] + HARMFUL[4], 1, (3, 0))
    with sent(simulator) as frame:
        device.display(picture)
    for at in range(len(frame)):
        device.clear()
        getattr(simulator, fault)(at)
        device.display(picture)
        simulator.advance(1)
        device.repaint()
        assert_shows(simulator, picture)
    assert simulator.eeprom_writes == 0


@pytest.mark.parametrize("part", ["GU256X16M-3900", "GU256X16M-3900B"])
@pytest.mark.parametrize("macro", ["1f 3a 00 30", "1f 5e 00 01 01", "1f 5e 81 01 01"])
def test_a_lost_byte_makes_no_picture_record_or_run_a_macro(start, part, macro):
    device, simulator = start(find_device(part), verify=False)
    picture = picture_of(device.size, b"\xff" + bytes.fromhex(macro), 1, (3, 0))
    for at in range(20):
        device.clear()
        simulator.lose_byte(at)
        device.display(picture)
        simulator.advance(1)
        device.repaint()
        assert_shows(simulator, picture)
    assert not [each for each in simulator.undefined if "macro" in each]


def test_the_parallel_port_gets_no_byte_while_a_blink_is_ending(start):
    device, simulator = start(find_device(PARTS[0]), {"bus": "parallel"})
    device.blink(0.5)
    device.blink(None)
    assert simulator.overruns == 0


def test_the_times_of_a_blink_spell_no_macro_command(start):
    device, simulator = start(find_device(PARTS[3]))
    simulator.lose_byte()
    device.blink(0x1F * 0.014, 0x5E * 0.014)
    device.repaint()
    assert not [each for each in simulator.undefined if "macro" in each]


@pytest.mark.parametrize("harmful", HARMFUL[1:4])
def test_those_commands_would_do_harm(start, harmful):
    device, simulator = start(find_device(PARTS[3]))
    device.command(*harmful)
    assert simulator.eeprom_writes


@pytest.mark.parametrize("part", PARTS[::3])
def test_a_new_device_starts_on_a_module_that_was_left_in_an_image_of_its_whole_glass(start, part):
    kind, simulator = find_device(part), simulated()
    simulator.attach(kind.model)
    width, height = kind.model.size
    left_behind = "1f 28 61 40 00", "1f 72 01", "1f 28 66 11"
    for command in left_behind:
        simulator.write(bytes.fromhex(command))
        simulator.advance(0.1)
    simulator.write(width.to_bytes(2, "little") + bytes((height // 8, 0, 1)))
    with kind(simulator) as device:
        picture = picture_of(device.size, b"\x55\xaa", 1, (5, 0))
        device.display(picture)
        assert_shows(simulator, picture)


def test_the_byte_whose_loss_would_spell_a_command_may_be_a_line_feed(start):
    device, simulator = start(find_device(PARTS[3]))
    with sent(simulator) as data:
        device.display(picture_of(device.size, b"\xff\x1f\x0a\x28\x65\x18", 1, (3, 0)))
    assert not HARM.search(data.replace(b"\x0a", b""))
