"""Replies that come late, in part, or not at all."""

import pytest

from luma_noritake import errors
from luma_noritake.cli.doctor.format_query import send_query
from luma_noritake.device import gu128x64d
from luma_noritake.driver.session.gu.driver import GuDriver
from luma_noritake.driver.session.probes import Answer
from luma_noritake.driver.session.series import SeriesDriver
from luma_noritake.interface import simulated
from luma_noritake.models import GU128X64D, for_part


class LateReplies(simulated):
    def __init__(self, delay, latency=0.0):
        super().__init__()
        self._delay, self.latency, self._on_the_way = delay, latency, []

    def read(self, count=0, timeout=0):
        deadline, data = self.clock.now() + timeout, b""
        while True:
            now = self.clock.now()
            self._on_the_way += [(now + self._delay, byte) for byte in super().read()]
            data += bytes(byte for due, byte in self._on_the_way if due <= now)
            self._on_the_way = [each for each in self._on_the_way if each[0] > now]
            if len(data) >= count or now >= deadline:
                return data
            self.clock.sleep_until(min(now + 0.01, deadline))


@pytest.mark.parametrize(("delay", "latency"), [(0.15, 0), (0.6, 0.3)], ids=["load", "network"])
def test_a_late_reply_does_not_pass_for_a_dead_module(delay, latency):
    with gu128x64d(LateReplies(delay, latency)) as device:
        assert (device.answers, device.check()) == (True, True)


def test_a_format_query_waits_for_a_late_reply():
    port = LateReplies(0.15)
    port.attach(GU128X64D)
    assert send_query(GuDriver.format_query(GU128X64D, False), port, GU128X64D) is Answer.HEARD


def test_a_3900b_is_not_queried_where_its_reply_could_not_leave():
    model, port = for_part("GU256X64D-3900B"), simulated()
    port.attach(model)
    port.lacks_handshake = lambda: True
    assert send_query(SeriesDriver.format_query(model, False), port, model) is Answer.NONE
    assert not port.received


def test_a_tag_whose_value_was_lost_does_not_take_the_next_reply(start):
    device, simulator = start(gu128x64d, {"buffered": True, "key_scanning": False})
    device.port.configure(inputs=0xFF)
    simulator.set_inputs(0x12)
    simulator.lose_byte(1, reply=True)
    with pytest.raises(errors.LinkTimeoutError):
        device.port.read()
    assert device.port.read() == 0x12
