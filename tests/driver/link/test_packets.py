"""Packet mode, where a packet is damaged or its acknowledgement is lost."""

import pytest
from PIL import Image

from luma_noritake.device import gu128x64d
from tests.support import assert_clean, assert_shows, noise, sent

PACKETS = {"packets": True}


def test_a_lost_header_leaves_no_packet_that_was_hidden_in_the_picture(start):
    device, simulator = start(gu128x64d, PACKETS, plain=True)
    # A full column keeps the strip in the top rows. The packet after it would erase the macros.
    columns = Image.frombytes("1", (8, 7), bytes.fromhex("ff  02 02 1b 4d 68 03"))
    picture = Image.new("1", device.size)
    picture.paste(columns.transpose(Image.Transpose.TRANSPOSE))
    with sent(simulator) as data:
        device.display(picture)
    for at in range(len(data)):
        device.clear()
        simulator.lose_byte(at)
        device.display(picture)
        assert_shows(simulator, picture)
    assert simulator.eeprom_writes == 0


@pytest.mark.parametrize(
    "draw",
    [
        lambda device: device.bitmap((0, 0), noise((8, 8)), pen="xor"),
        # Its 34 bytes span two packets.
        lambda device: device.window(2, (0, 16, 31, 31)).pattern(noise((16, 16))).show(),
    ],
    ids=["xor", "long command"],
)
def test_what_a_second_copy_would_spoil_is_not_simply_sent_again(draw, start):
    def picture(lost):
        device, simulator = start(gu128x64d, PACKETS)
        device.text((0, 0), "ROM")
        if lost is not None:
            simulator.lose_byte(lost, reply=True)
        draw(device)
        return simulator.image.tobytes()

    assert {picture(lost) for lost in range(4)} == {picture(None)}


def test_a_packet_that_may_have_run_twice_fails_no_check(start):
    device, simulator = start(gu128x64d, PACKETS)
    simulator.lose_byte(reply=True)
    device.contrast(0)
    assert (device.counters.resends, device.check()) == (1, True)


def test_in_hex_mode_60h_is_doubled_before_framing(start):
    device, simulator = start(gu128x64d, PACKETS)
    device.hex_mode(True)
    with sent(simulator) as data:
        device.fill((96, 0, 97, 0))
    assert bytes.fromhex("11 6060 00 61 00") in data
    assert_clean(simulator)
