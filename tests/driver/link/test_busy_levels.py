"""What the pacer may conclude from a busy line, against a queue worked out byte by byte."""

import pytest

from luma_noritake.driver.link.pacer import Pacer
from luma_noritake.interface.base import Interface
from luma_noritake.models import GU128X64D, Bus, for_part
from luma_noritake.support.clock import VirtualClock

GU7000, GU3900 = for_part("GU140X32F-7003"), for_part("GU256X64D-3900")
CHARACTER = 800e-6


class Queue(Interface):
    """A module that takes ``each`` for a byte, and is busy while it holds ``threshold`` of them."""

    has_busy = True

    def __init__(self, bus, each, threshold, stale=0.0, inverted=False):
        super().__init__()
        self.bus, self.clock, self.byte_time = bus, VirtualClock(), 87e-6
        self.queued, self.busy_is_late = bus is Bus.UART, stale > 0
        self.each, self._threshold, self._stale, self._inverted = each, threshold, stale, inverted
        self.arrivals, self.done, self.most_held = [], [], 0

    def write(self, data):
        for _ in data:
            arrival = max([self.clock.now(), *self.arrivals[-1:]]) + self.byte_time
            self.arrivals.append(arrival)
            self.done.append(max([arrival, *self.done[-1:]]) + self.each)
            self.most_held = max(self.most_held, self._held(arrival))
        if not self.queued:
            self.clock.sleep_until(self.arrivals[-1])

    def busy(self):
        return (self._held(self.clock.now() - self._stale) >= self._threshold) != self._inverted

    def _held(self, moment):
        """The byte that is being run counts too."""
        spans = zip(self.arrivals, self.done, strict=True)
        return sum(arrival <= moment < done - 1e-9 for arrival, done in spans)


@pytest.mark.parametrize("slowness", [1, 2])
def test_a_3900s_line_says_only_that_there_is_room(slowness):
    module = Queue(Bus.UART, slowness * CHARACTER, threshold=256 - 32)
    pacer = Pacer(module, GU3900)
    pacer.send(bytes(640), [(640, CHARACTER)])
    pacer.await_module()
    assert module.most_held <= 256
    assert module.clock.now() >= module.arrivals[0] + 640 * CHARACTER - 1e-9


def test_a_7000s_line_falls_before_its_last_byte_has_run():
    module = Queue(Bus.UART, CHARACTER, threshold=2)
    pacer = Pacer(module, GU7000)
    for _ in range(3):
        pacer.send(bytes(60), [(60, CHARACTER)])
        pacer.await_module()
        assert module.clock.now() >= module.done[-1] - 1e-9
    assert module.most_held <= 1 + 12


def test_a_slowdown_holds_although_the_line_says_ready():
    module = Queue(Bus.PARALLEL, 152e-6, threshold=1)
    pacer = Pacer(module, GU3900)
    pacer.slowdown = 2
    pacer.send(bytes(101), [(101, 260e-6)])
    assert module.arrivals[-1] - module.arrivals[0] >= 100 * 2 * 260e-6


def test_a_slow_command_gets_its_full_pause_unless_the_line_was_seen_busy():
    module = Queue(Bus.PARALLEL, 0.01, threshold=1)
    pacer = Pacer(module, GU3900)
    pacer.send(bytes(2), [(2, 0.05)])
    pacer.await_module()
    assert module.clock.now() < 0.05
    module.busy = lambda: False
    pacer.send(bytes(2), [(2, 0.05)])
    assert module.arrivals[-1] - module.arrivals[-2] >= 0.05


def test_the_level_of_an_idle_module_is_not_taken_from_an_old_reading():
    module = Queue(Bus.UART, 0.02, threshold=1, stale=16e-3, inverted=True)
    pacer = Pacer(module, GU128X64D)
    module.write(bytes(1))
    module.clock.sleep_until(module.done[-1])
    pacer.hold(0)
    pacer.note_answer()
    # With the wrong polarity, the line would now be stuck at busy.
    module.clock.sleep_until(before := module.clock.now() + 1)
    pacer.await_module()
    assert module.clock.now() == before
