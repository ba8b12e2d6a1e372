import ctypes
import math
from types import SimpleNamespace

import pytest

from luma_noritake.support import clock


@pytest.mark.parametrize("obeys", [True, False])
def test_python_3_10_on_windows_keeps_short_waits_short(obeys, monkeypatch):
    host = SimpleNamespace(now=0.0, tick=15.6e-3)

    def perf_counter():
        host.now += 20e-6
        return host.now

    def sleep(seconds):
        host.now = math.ceil((host.now + seconds) / host.tick) * host.tick

    def begin_period(milliseconds):
        host.tick = milliseconds / 1e3 if obeys else host.tick

    windll = SimpleNamespace(winmm=SimpleNamespace(timeBeginPeriod=begin_period))
    monkeypatch.setattr(ctypes, "windll", windll, raising=False)
    monkeypatch.setattr(clock, "sys", SimpleNamespace(platform="win32", version_info=(3, 10, 11)))
    monkeypatch.setattr(clock, "time", SimpleNamespace(perf_counter=perf_counter, sleep=sleep))
    real = clock.RealClock()
    for wait in (0.6e-3, 1.6e-3, 5e-3) * 100:
        real.sleep_until(real.now() + wait)
    assert host.now == pytest.approx(0.72, rel=0.1)
