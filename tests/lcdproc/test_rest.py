"""LCDd sends eight frames a second, and those that bring nothing new must not be painted."""

import pytest

from luma_noritake.device import gu128x18f
from luma_noritake.lcdproc import Bridge
from tests.lcdproc.rig import frame

HEARTS = [1] * 8, [2] * 8


@pytest.mark.parametrize(
    ("title", "hearts", "painted"),
    [
        ("A client", HEARTS[:1] * 4, 1),
        ("A client", HEARTS * 2, 4),
        ("## LCDproc Server ##", HEARTS * 2, 1),
    ],
)
def test_only_a_frame_that_differs_wakes_the_painter(start, title, hearts, painted):
    bridge, wakes = Bridge(start(gu128x18f)[0]), 0
    for heart in hearts:
        bridge._take_frame(frame(bridge.size, title, heartbeat=heart))
        wakes += bridge._wake_painter.is_set()
        bridge._wake_painter.clear()
    assert wakes == painted
