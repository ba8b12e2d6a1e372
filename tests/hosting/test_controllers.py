"""The command bytes are those of the controllers' datasheets."""

import pytest

from luma_noritake.hosting import controllers
from luma_noritake.hosting.controllers import Action, Reader


def actions(reader, *calls):
    return [(each.action, each.level) for call in calls for each in reader.instructions(call)]


@pytest.mark.parametrize("cut", range(13))
def test_a_parameter_is_never_taken_for_a_command_wherever_a_call_ends(cut):
    stream = bytes.fromhex("81 ae d3 a7 21 ae af a7 8d 14 af a6")
    assert actions(Reader(controllers.SSD1306), stream[:cut], stream[cut:]) == [
        (Action.CONTRAST, 0xAE),
        (None, 0xA7),
        (None, 0xAE),
        (Action.INVERSE, 0),
        (None, 0x14),
        (Action.ON, 0),
        (Action.NORMAL, 0),
    ]


@pytest.mark.parametrize(
    "scroll", ["2c 00 00 01 07 00 ff", "2d 00 00 01 07 10 50", "2c 00 00 01 07 00 00 7f"]
)
def test_a_one_column_scroll_of_either_length_is_one_command(scroll):
    found = actions(Reader(controllers.SSD1306), bytes.fromhex(f"{scroll} a7"))
    assert found == [(None, 0), (Action.INVERSE, 0)]


def test_the_ssd1322_takes_parameters_in_the_same_call_or_as_data():
    reader = Reader(controllers.SSD1322)
    assert actions(reader, [0xC1, 0xAE], [0xB3, 0xAE], [0xC7]) == [
        (Action.CONTRAST, 0xAE),
        (None, 0xAE),
    ]
    assert reader.parameters([9]) == [(0xC7, Action.MASTER_CONTRAST, (9,))]
    assert reader.parameters([0xAE]) == []


@pytest.mark.parametrize(
    ("controller", "expected"),
    [
        ("SSD1306", "RESUME ALL_ON NORMAL INVERSE"),
        ("SH1106", "RESUME ALL_ON NORMAL INVERSE"),
        ("ST7567", "RESUME ALL_ON NORMAL INVERSE"),
        ("SSD1322", "ALL_OFF ALL_ON NORMAL INVERSE"),
        ("SSD1351", "ALL_OFF ALL_ON NORMAL INVERSE"),
        ("SSD1325", "NORMAL ALL_ON ALL_OFF INVERSE"),
        ("SSD1327", "NORMAL ALL_ON ALL_OFF INVERSE"),
        ("SSD1331", "NORMAL ALL_ON ALL_OFF INVERSE"),
    ],
)
def test_each_controller_gives_a4_to_a7_its_own_meanings(controller, expected):
    found = actions(Reader(getattr(controllers, controller)), [0xA4], [0xA5], [0xA6], [0xA7])
    assert [action.name for action, _ in found] == expected.split()
