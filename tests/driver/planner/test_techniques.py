"""Each technique is chosen where it is cheapest, and is sent as the datasheets spell it."""

import random

import pytest

from luma_noritake.driver.protocol.command import Repeat
from luma_noritake.errors import ArgumentError
from luma_noritake.models import GU96X8M, GU126X64D, GU128X18F, GU128X64D, GU240X64D, GW128X32C
from luma_noritake.picture.bitmap import Grid
from tests.driver.planner.rig import Rig, columns, drawn, link, names, wire

GRID = Grid(128, 64)
#: The icon of the datasheets' graphic write example.
ICON = bytes.fromhex("1c 5c 48 3e 1d 1d 14 36")


def noise(model, seed=1):
    grid = Grid(*model.size)
    return random.Random(seed).getrandbits(grid.stride * grid.height) & grid.full


def rows(data, x, y):
    return sum(byte << (64 - y - row) * 128 - x - 8 for row, byte in enumerate(data))


def ready(model=GU128X64D, shown=0, **options):
    """A rig that shows a picture, in write mode 80H and with its cursor in a far corner."""
    rig = Rig(model, **options)
    rig.paint(shown)
    rig.patch(shown, (0, model.height - 8, model.width - 1, model.height - 1))
    return rig


@pytest.fixture
def gu():
    return ready(area_write=True)


def test_a_frame_of_noise_is_eight_area_writes():
    commands = Rig(area_write=True).paint(noise(GU128X64D), unknown=GRID.full)
    assert commands[0].data == b"\x1a\x80"
    assert [command.data[:5] for command in commands[1:]] == [
        bytes([0x1F, 0, y, 127, y + 7]) for y in range(0, 64, 8)
    ]


def test_a_strip_starts_on_any_row(gu):
    assert wire(gu.paint(columns(GU128X64D, b"\x81\x42\x24", 80, 13))) == "1f 50 0d 52 14 81 42 24"


def test_a_thin_strip_ends_at_the_bottom_edge():
    rig = ready(GU128X18F, area_write=True)
    assert wire(rig.paint(columns(GU128X18F, b"\x80\x40\x80", 5, 16))).startswith("1f 05 10 07 11")


def test_without_area_write_a_strip_backs_away_from_the_edge():
    rig = ready(GU128X18F)
    assert wire(rig.paint(columns(GU128X18F, b"\x80\x40\x80", 5, 16))) == "10 05 0a 18 03 02 01 02"
    tall = drawn(GU126X64D, lambda draw: draw.point([(121 + y % 2 * 4, y) for y in range(20)], 255))
    assert wire(Rig(GU126X64D).paint(tall)) == "1a 40 10 76 00 18 14" + " 10 01" * 10


def test_a_tall_figure_goes_sideways():
    picture = rows(b"\x99\x66" * 12, 40, 16)
    assert wire(Rig().paint(picture)) == "1a 40 10 28 10 18 18" + " 99 66" * 12


def test_the_datasheet_icon_in_horizontal_bytes():
    rig = Rig()
    rig.patch(0, (0, 0, 7, 63))
    commands = rig.patch(rows(ICON, 40, 16), (40, 16, 47, 23))
    assert wire(commands) == "10 28 10 18 08 1c 5c 48 3e 1d 1d 14 36"


def test_both_orientations_share_a_frame_and_one_change_of_mode(gu):
    picture = rows(ICON * 4, 3, 20) | rows(ICON * 4, 100, 25) | columns(GU128X64D, ICON * 4, 40, 2)
    commands = gu.paint(picture)
    assert [command.data[0] for command in commands] == [0x1F, 0x1A, 0x1F, 0x1F]
    assert commands[1].data == b"\x1a\x40"


def test_bands_need_not_be_eight_thick(gu):
    # A line of text with a few accents above it and a few tails below.
    picture = columns(GU128X64D, b"\xaa\x55" * 30, 10, 21) | columns(GU128X64D, b"\x01\x02", 20, 13)
    picture |= columns(GU128X64D, b"\x80\x40", 50, 29)
    assert sorted(len(command.data) for command in gu.paint(picture)) == [7, 7, 65]


@pytest.mark.parametrize(("gap", "strips"), [(4, 1), (5, 2), (6, 2)])
def test_a_gap_is_written_only_if_a_new_header_costs_more(gu, gap, strips):
    picture = columns(GU128X64D, b"\xa5\x5a" + bytes(gap) + b"\xa5\x5a")
    assert names(gu.paint(picture)) == ["graphic area write"] * strips


def test_a_lone_pixel_beyond_a_gap_of_one_header_is_set_by_itself(gu):
    picture = columns(GU128X64D, b"\xa5\x5a" + bytes(5) + b"\x10")
    assert names(gu.paint(picture)) == ["set pixel", "graphic area write"]


def test_a_fast_bus_skips_shorter_gaps():
    rig = ready(cost=link(GU128X64D, 80e-6), area_write=True)
    assert len(rig.paint(columns(GU128X64D, b"\xa5\x5a\0\0\0\xa5\x5a"))) == 2


def test_single_pixels(gu):
    assert wire(gu.paint(GRID.mask((84, 17, 84, 17)))) == "10 54 11 16"
    again = gu.paint(0)
    assert wire(again) == "17"
    assert again[0].repeat is Repeat.NEVER


def test_fill_and_clear(gu):
    assert wire(gu.paint(GRID.full)) == "11 00 00 7f 3f"
    assert wire(gu.paint(GRID.full ^ GRID.mask((10, 5, 90, 40)))) == "12 0a 05 5a 28"


def test_a_moving_highlight_is_inverted():
    text = noise(GU128X64D) & GRID.mask((4, 1, 60, 62))
    rig = ready(shown=text ^ GRID.mask((0, 0, 119, 8)))
    commands = rig.paint(text ^ GRID.mask((0, 27, 119, 35)))
    assert sorted(wire([each]) for each in commands) == ["13 00 00 77 08", "13 00 1b 77 23"]
    assert {command.repeat for command in commands} == {Repeat.NEVER}


def test_a_moving_frame_is_two_outlines():
    text = noise(GU128X64D) & (GRID.mask((12, 7, 58, 18)) | GRID.mask((12, 32, 58, 43)))

    def framed(top):
        return text | drawn(
            GU128X64D, lambda draw: draw.rectangle((10, top, 60, top + 15), None, 1)
        )

    commands = ready(shown=framed(5)).paint(framed(30))
    assert sorted(wire([each]) for each in commands) == ["14 0a 1e 3c 2d", "15 0a 05 3c 14"]


def test_a_busy_page_is_cleared_before_a_quiet_one_is_drawn_where_nobody_watches():
    rig = ready(shown=noise(GU128X64D), area_write=True)
    rig.painter.steady = False
    assert names(rig.paint(rows(ICON, 40, 16))) == ["clear area", "graphic area write"]


def test_clearing_spares_what_stays():
    title = noise(GU128X64D, 2) & GRID.mask((0, 0, 127, 15))
    rig = ready(shown=title | noise(GU128X64D) & GRID.mask((0, 20, 127, 63)))
    assert wire(rig.paint(title)) == "12 00 14 7f 3f"


def test_only_unknown_pixels_are_repainted():
    rig = ready(shown=noise(GU128X64D), area_write=True)
    (command,) = rig.paint(rig.shown, unknown=GRID.mask((30, 9, 53, 16)))
    assert command.data[:5] == bytes([0x1F, 30, 9, 53, 16])


def test_the_write_mode_is_sent_once_until_forgotten():
    rig = Rig(area_write=True)
    assert wire(rig.paint(columns(GU128X64D, ICON * 2))).startswith("1a 80")
    assert wire(rig.paint(columns(GU128X64D, ICON[::-1] * 2))).startswith("1f")
    rig.painter.forget()
    assert wire(rig.paint(GRID.full)).startswith("1a 80 11")


@pytest.mark.parametrize("area_write", [False, True])
def test_a_growing_line_reuses_the_cursor(area_write):
    rig = ready(area_write=area_write)
    sent = [wire(rig.paint(columns(GU128X64D, b"\xa5\x5a\0" * count))) for count in range(1, 5)]
    assert sent[2:] == ["18 03 00 a5 5a"] * 2


def test_a_graphic_write_is_128_bytes_at_most():
    commands = ready(GU240X64D).paint(columns(GU240X64D, b"\xa5\x5a" * 120))
    assert [wire([each])[:14] for each in commands] == ["10 00 00 18 80", "18 70 a5 5a a5"]


def test_a_length_limit_costs_two_bytes_a_command():
    commands = ready(area_write=True, longest=48).paint(columns(GU128X64D, b"\xa5\x5a" * 64))
    assert [len(command.data) for command in commands] == [3, 48, 48, 38]


def test_repeatable_strips_skip_the_gaps_where_they_split():
    rig = ready(area_write=True, longest=28, repeatable=True)
    commands = rig.paint(columns(GU128X64D, b"\xa5\x5a" * 10 + bytes(5) + b"\xa5\x5a" * 11))
    assert [wire([each])[:14] for each in commands] == ["1f 00 00 13 07", "1f 19 00 2e 07"]


def test_a_limit_too_short_for_any_strip_is_refused():
    with pytest.raises(ArgumentError, match="longest"):
        Rig(longest=5)


def test_pens_keep_a_small_patch_inside_its_box():
    commands = ready().patch(columns(GU128X64D, b"\x50", 9, 8), (9, 8, 9, 12))
    assert wire(commands) == "1a 82 10 09 08 18 01 50 1a 81 10 09 08 18 01 57"


def test_a_gw_frame_is_four_bands():
    commands = Rig(GW128X32C).paint(noise(GW128X32C))
    assert [command.data[:6] for command in commands] == [
        bytes([0x10, 0, y, 0x18, 0, 0x80]) for y in (0, 8, 16, 24)
    ]


def test_the_gw_goes_sideways_by_its_own_opcode():
    picture = drawn(GW128X32C, lambda draw: draw.point([(8 + y % 2, y) for y in range(20)], 255))
    assert wire(Rig(GW128X32C).paint(picture)) == "10 08 00 19 01 14" + " 80 40" * 10


def test_the_gw_writes_across_wide_gaps_to_save_a_command():
    assert len(Rig(GW128X32C).paint(columns(GW128X32C, b"\xa5" + bytes(14) + b"\x5a"))) == 1


def test_the_gw_lights_a_pixel_without_its_pixel_commands():
    assert wire(Rig(GW128X32C).paint(columns(GW128X32C, b"\x80", 3, 4))) == "13 03 04 03 04"


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("81 00 18", "15 3f 17 03 81 00 18"),
        ("1e 1e 1e 01", "15 3f 17 02 1e 1e 15 41 17 02 1e 01"),
        ("01 1e", "15 3f 17 02 01 1e 15 00"),
        ("60", "15 3f 17 01 60"),
    ],
)
def test_sign_writes(data, expected):
    assert wire(Rig(GU96X8M).paint(columns(GU96X8M, bytes.fromhex(data), 0x3F))) == expected


def test_the_sign_counts_a_length_of_1eh():
    commands = Rig(GU96X8M).paint(columns(GU96X8M, b"\x1e\x1e" + b"\x01" * 28))
    assert [command.data[3] for command in commands] == [29, 1]


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (GU128X64D, ["1a 80 10 00 08 18 02 ff ff", "10 02 08 18 02 ff ff"]),
        (GW128X32C, ["10 00 08 18 00 02 ff ff", "10 02 08 18 00 02 ff ff"]),
    ],
)
def test_plain_frames_set_the_cursor_for_every_graphic_write(model, expected):
    rig = Rig(model, area_write=True, plain=True)
    assert [wire(rig.paint(columns(model, b"\xff" * count, 0, 8))) for count in (2, 4)] == expected


def test_plain_frames_use_no_area_pixel_or_sideways_command():
    rig = Rig(GU240X64D, area_write=True, plain=True)
    grid = rig.grid
    commands = []
    for picture in grid.full, 0, grid.mask((9, 9, 9, 9)), grid.mask((40, 0, 42, 63)):
        commands += rig.paint(picture)
    commands += rig.patch(grid.full, (3, 3, 4, 4))
    assert commands[0].data == b"\x1a\x80"
    assert {(each.data[0], each.data[3]) for each in commands[1:]} == {(0x10, 0x18)}


@pytest.mark.parametrize("model", [GW128X32C, GU96X8M])
def test_a_strip_stops_short_of_spared_columns(model):
    rig = Rig(model)
    wanted = columns(model, b"\xa5\x5a\0\0\xa5\x5a")
    commands, touched = rig.painter.paint_around(0, wanted, 0, rig.grid.mask((2, 0, 3, 7)))
    assert [each.data[-3:] for each in commands] == [b"\x02\xa5\x5a"] * 2
    assert touched == 0


def test_a_whole_byte_overhangs_on_the_side_away_from_spared_rows():
    rig = Rig(plain=True)
    wanted = columns(GU128X64D, b"\x80\x40" * 16, 0, 14)
    commands, _ = rig.painter.paint_around(0, wanted, 0, GRID.mask((0, 16, 127, 23)))
    assert wire(commands) == "1a 80 10 00 08 18 20" + " 02 01" * 16


def test_a_repeatable_pixel_never_relies_on_the_cursor():
    rig = Rig(repeatable=True)
    rig.paint(drawn(rig.model, lambda draw: draw.point((5, 9), 255)))
    assert wire(rig.paint(0)) == "10 05 09 17"
