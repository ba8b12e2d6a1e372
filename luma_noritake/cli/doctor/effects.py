"""Checks of what the module does by itself: windows, blinking, dimming and a sign's effects.

A window is an area that the module scrolls, wipes or fills with a pattern. A sign is a GU96x8M. The
staircase is the test picture that ``Sketch.stairs`` makes.
"""

from collections.abc import Callable

from luma_noritake.cli.doctor.check import BITMAPS, Check, one_line
from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest
from luma_noritake.cli.doctor.graphics import stairs
from luma_noritake.cli.doctor.sketch import Sketch
from luma_noritake.native import text
from luma_noritake.support.arguments import Box

#: In pixels a second. These are the slowest speeds, at which a timing error is easiest to see.
_WIPE_SPEED, _SCROLL_SPEED = 17, 35


def _has(name: str) -> Callable[[DeviceUnderTest], bool]:
    """Return a test of whether the device has this attribute, for ``Check.applies``."""
    return lambda dut: hasattr(dut.device, name)


def _expect_text(sketch: Sketch, box: Box, string: str) -> None:
    """Add a text to the expected picture without sending it, since an effect will draw it."""
    sketch.send()
    sketch.write(box[:2], string, text.find_style(sketch.model))
    sketch.commands = []


def _pattern(sketch: Sketch, box: Box) -> None:
    """Show the staircase as a window's custom pattern."""
    left, top, right, bottom = box
    sketch.expect(sketch.stairs(box), box)
    tile = sketch.grid.unpack(sketch.bits).crop((left, top, right + 1, bottom + 1))
    sketch.dut.device.window(2, box).pattern(tile, align="top_left").show()


def _scroll_end(sketch: Sketch, box: Box) -> None:
    """Scroll a text once through the staircase's dark corner, and halt it when it should end.

    If the scroll is slower than documented, part of the text stays in view.
    """
    stairs(sketch, box)
    sketch.send()
    window = sketch.dut.device.window(1, (box[0] + 8, box[1] + 8, *box[2:]))
    window.scroll("8888", speed=_SCROLL_SPEED, repeat=1).wait()
    window.set_speed(0)


def _wipe_end(sketch: Sketch, box: Box) -> None:
    """Wipe a negative staircase into a positive one, and halt the wipe when it should end."""
    sketch.paint(~sketch.stairs(box), box)
    sketch.send()
    sketch.expect(sketch.stairs(box), box)
    window = sketch.dut.device.window(2, box)
    window.wipe("cover_right", speed=_WIPE_SPEED, mode="invert").wait()
    window.set_speed(0)


def _scroll_font(sketch: Sketch, box: Box) -> None:
    """Start a scroll and then select a larger font, which the scroll should ignore."""
    _expect_text(sketch, box, "88")
    sketch.dut.device.window(1, (*box[:3], box[1] + 7)).scroll("88", speed=_SCROLL_SPEED)
    larger = text.find_style(sketch.model, "10x14")
    sketch.commands += sketch.dut.dialect.text_settings(larger) or []


def _blink_end(sketch: Sketch, box: Box) -> None:
    """Start an endless blink and stop it again."""
    sketch.send()
    sketch.dut.device.blink(0.2, invert=True)
    sketch.dut.device.blink(None)
    stairs(sketch, box)


def _dimming(sketch: Sketch, box: Box) -> None:
    stairs(sketch, box)
    sketch.commands += sketch.dut.driver.brightness_commands(2)


def _character_buffer(sketch: Sketch, box: Box) -> None:
    _expect_text(sketch, (0, *box[1:]), "AB")
    sketch.dut.device.load("AB")
    sketch.dut.device.effect(0)


#: These checks need no window, so they can share a pattern with those in ``graphics.py``.
BRIGHTNESS = (
    Check("blink-end", _blink_end, applies=_has("blink"), hint="Nothing blinks."),
    Check(
        "dimming",
        _dimming,
        applies=lambda dut: dut.model.timing.brightness > 0,
        hint="The display is dimmer than it was.",
    ),
)
#: Each group is shown as a pattern of its own, because a module has only two windows.
GROUPS = (
    (
        Check("window-pattern", _pattern, applies=_has("window")),
        Check("scroll-end", _scroll_end, BITMAPS, _has("window")),
    ),
    (
        Check("wipe-end", _wipe_end, applies=_has("window")),
        Check(
            "scroll-font",
            _scroll_font,
            BITMAPS,
            _has("window"),
            hint="A small, whole 88 scrolls past again and again.",
        ),
    ),
    (
        Check(
            "character-buffer",
            _character_buffer,
            applies=_has("load"),
            hint="It shows AB, in any place and by any effect.",
            rows=one_line,
        ),
    ),
)
