"""A ROM code is sent only where the vendor's figures show that character."""

import pytest

from luma_noritake.device import gu128x64d
from luma_noritake.driver.protocol.charsets import rom_lines, spelled
from tests.support import assert_shows, on_glass


@pytest.mark.parametrize("text", ["IT'S", '"A&B" $5 \\'])
def test_the_mini_font_shows_the_punctuation_that_its_rom_lacks(start, text):
    (device, simulator), (turned, as_bitmap) = start(gu128x64d), start(gu128x64d, rotate=2)
    device.text((0, 0), text, "mini")
    turned.text((0, 0), text, "mini")
    assert_shows(simulator, on_glass(as_bitmap.image, 2))


def test_a_mini_scroll_which_can_hold_no_bitmap_gets_the_nearest_characters():
    (mini,) = (font for font in gu128x64d.model.fonts if font.name == "mini")
    assert rom_lines("IT'S A&B", mini, rom_codes=False) == [b"IT S A+B"]


def test_every_character_has_a_spelling_in_a_font_that_has_next_to_nothing():
    everything = "".join(
        map(chr, [*range(0x3400), *range(0xAC00, 0xAD00), *range(0xF900, 0x10000)])
    )
    assert spelled(everything, lambda character: character == "?") == "?" * len(everything)
