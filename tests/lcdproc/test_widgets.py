"""The real LCDd's widgets, read from the simulated glass."""

import pytest

from luma_noritake import device as devices
from tests.lcdproc.rig import Client, box, read, shows, until
from tests.support import assert_clean, every_family, lit

pytestmark = pytest.mark.usefixtures("quick_frames")


def cell(image, column, row=0):
    return lit(image.crop((6 * column, 8 * row, 6 * column + 6, 8 * row + 8)))


@every_family
def test_bars_are_solid(bridged, kind):
    bridge, simulator = bridged(kind)
    rows = bridge.size[1]
    with Client(bridge.address) as client:
        client.add(a="hbar 2 1 18")
        until(lambda: lit(simulator.image) == box(6, 0, 26, 6), lambda: read(simulator.image))
        client.send("widget_del s a")
        client.add(a=f"vbar 1 {rows} {8 * rows - 3}", b=f"vbar 2 {rows} {4 * rows}")
        bars = box(0, 3, 5, 8 * rows - 1) | box(6, 4 * rows, 11, 8 * rows - 1)
        until(lambda: lit(simulator.image) == bars, lambda: read(simulator.image))
    assert_clean(simulator)


@pytest.mark.parametrize("kind", [devices.gu128x64d, devices.gu128x18f])
def test_big_numbers_have_whole_strokes_and_survive_the_heartbeat(bridged, kind):
    bridge, simulator = bridged(kind)

    def digits():
        return lit(simulator.image.crop((0, 0, 36, simulator.image.height)))

    with Client(bridge.address) as client:
        # The mark is on the last row that the digits reach, so it is drawn after them.
        client.add(a="num 1 7", b="num 4 2", mark=f"string 10 {min(bridge.size[1], 4)} @")
        shows(simulator, "@")
        before = digits()
        top_of_the_seven = sorted(x for x, y in before if y == 0 and x < 18)
        assert len(top_of_the_seven) >= 10
        assert top_of_the_seven == list(range(top_of_the_seven[0], top_of_the_seven[-1] + 1))
        client.send("screen_set s -heartbeat on", "widget_set s mark 10 2 &")
        shows(simulator, "&")
        assert cell(simulator.image, 20)
        assert digits() == before


def test_the_heart_beats(bridged):
    bridge, simulator = bridged(devices.gu128x64d)
    with Client(bridge.address) as client:
        client.send("screen_set s -heartbeat on")
        client.add(mark="string 1 2 @")
        shows(simulator, "@")
        shapes = set()
        until(lambda: shapes.add(frozenset(cell(simulator.image, 20))) or len(shapes) == 2)
    hollow, filled = sorted(shapes, key=len)
    assert hollow < filled
    assert (2, 3) in filled - hollow


@every_family
def test_icons_accents_and_the_cursor(bridged, kind):
    bridge, simulator = bridged(kind)
    icons = "ARROW_LEFT ARROW_RIGHT ARROW_UP ARROW_DOWN CHECKBOX_OFF CHECKBOX_ON HEART_FILLED"
    with Client(bridge.address) as client:
        client.add(**{name: f"icon {x} 1 {name}" for x, name in enumerate(icons.split(), 1)})
        client.send("screen_set s -cursor under -cursor_x 9 -cursor_y 1")
        client.add(text='string 8 1 "éüß_^`°ñ"')
        shows(simulator, "←→¤¤¤¤¤éüß_^`°ñ")
        shapes = [frozenset(cell(simulator.image, column)) for column in range(7)]
        assert len(set(shapes)) == 7
        assert all(x < 5 for shape in shapes for x, _ in shape)

        def underlined():
            return {x for x, y in lit(simulator.image) if y == 7}

        until(lambda: underlined() == set(range(48, 53)))
        client.send("screen_set s -cursor off")
        until(lambda: not underlined())
        shows(simulator, "éüß")
    assert_clean(simulator)


@pytest.mark.parametrize("kind", [devices.gu128x64d, devices.gw128x32c])
def test_the_backlight_is_brightness_and_never_dark(bridged, kind):
    bridge, simulator = bridged(kind)
    with Client(bridge.address) as client:
        client.send("backlight off")
        until(lambda: simulator.brightness == 1)
        client.send("backlight on")
        until(lambda: simulator.brightness == 7)


def test_a_client_cannot_send_commands_as_text(bridged):
    bridge, simulator = bridged(devices.gu128x64d)
    with Client(bridge.address) as client:
        client.add(a='string 1 1 "keep"', b='string 1 2 "\xfeX\x1bM\x19`1B\x1e\x1e\x1eend"')
        assert shows(simulator, "end")[:2] == ["keep".ljust(21), " X M `1B   end".ljust(21)]
    assert_clean(simulator)
