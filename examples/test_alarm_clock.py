"""Tests of alarm_clock.py, which need no hardware."""

from datetime import datetime

from alarm_clock import show

from luma_noritake.device import gu128x64d
from luma_noritake.interface import simulated


def test_the_clock_is_dim_at_night():
    with gu128x64d(simulated()) as device:
        show(device, datetime(2026, 1, 1, 23, 0), alarm="07:00")
        assert device.simulator.brightness < 7


def test_the_alarm_says_wake_up():
    with gu128x64d(simulated()) as device, gu128x64d(simulated()) as expected:
        show(device, datetime(2026, 1, 1, 7, 0), alarm="07:00")
        expected.text((20, 16), "07:00:00", "10x14")
        expected.text((28, 40), "♫ Wake up! ♫")
        assert device.simulator.image == expected.simulator.image
