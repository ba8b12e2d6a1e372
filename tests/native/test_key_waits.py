"""A key wakes whatever waits for it. The timers are put out of reach, so that none can find it."""

import asyncio
import os

import pytest

from luma_noritake.device import gu128x64d
from luma_noritake.driver.session import handle
from luma_noritake.interface import uart
from luma_noritake.native import events
from luma_noritake.simulator.pty_server import PtyServer

NEVER = 3600


@pytest.fixture(autouse=True)
def no_timers(monkeypatch):
    monkeypatch.setattr(events, "_CHECK_SECONDS", NEVER)
    monkeypatch.setattr(handle, "IDLE_SECONDS", NEVER)


def test_a_key_and_the_cleanup_wake_async_for(start):
    device, simulator = start(gu128x64d)

    async def main():
        loop, keys = asyncio.get_running_loop(), aiter(device.keypad)
        with pytest.raises(asyncio.TimeoutError):
            await asyncio.wait_for(anext(aiter(device.keypad)), 0.01)
        loop.call_soon(simulator.press, 0x11)
        key = await anext(keys)
        loop.call_soon(device.cleanup)
        return key.name, [key async for key in keys]

    assert asyncio.run(asyncio.wait_for(main(), 60)) == ("1", [])


@pytest.mark.skipif(os.name != "posix", reason="It needs a pty.")
def test_a_key_that_the_module_sends_wakes_the_links_thread():
    with (
        PtyServer(gu128x64d.model, auto_send=True) as module,
        gu128x64d(uart(module.port, auto_send=True)) as device,
    ):
        assert device.keypad.get(0) is None
        device._handle._poll_seconds = NEVER
        for code in (0x11, 0x22):
            device.text((0, 0), str(code))
            module.press(code)
            assert device.keypad.get(60).code == code


def test_input_that_nobody_would_take_does_not_keep_the_links_thread_awake(start):
    device, simulator = start(gu128x64d, {"auto_send": True})
    ends = os.pipe()
    simulator.input_descriptor = lambda: ends[0]
    assert device.keypad.get(0) is None
    assert device._handle.awaited_input() == ends[0]
    device.self_test()
    assert device._handle.awaited_input() is None
    device.cleanup()
    for end in ends:
        os.close(end)
