import os
import signal
import threading
import time

import pytest

from luma_noritake.driver.link.mailbox import Mailbox, Wakeup


def test_a_wait_ends_although_an_earlier_item_left_the_lock_released():
    mailbox = Mailbox()
    for timeout in (0, 1e-9, 1e-6) * 200:
        mailbox.put(1)
        assert (mailbox.get(timeout), mailbox.get(timeout)) == (1, None)


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
def test_a_wait_ends_although_a_signal_handler_outlasts_it():
    usual = signal.signal(signal.SIGUSR2, lambda number, frame: time.sleep(0.2))
    timer = threading.Timer(0.02, signal.pthread_kill, [threading.get_ident(), signal.SIGUSR2])
    timer.start()
    assert Mailbox().get(0.1) is None
    timer.join()
    signal.signal(signal.SIGUSR2, usual)


def test_a_full_mailbox_drops_the_oldest():
    mailbox = Mailbox(2)
    for item in (1, 2, 3):
        mailbox.put(item)
    assert [mailbox.get(0) for _ in range(3)] == [2, 3, None]


@pytest.mark.skipif(os.name != "posix", reason="needs select on a pipe")
def test_a_wakeup_ends_only_one_wait_for_input():
    wakeup, ends = Wakeup(), os.pipe()
    wakeup.wait(0, ends[:1])
    wakeup.set()
    wakeup.wait(20, ends[:1])
    started = time.monotonic()
    wakeup.wait(0.03, ends[:1])
    assert time.monotonic() - started >= 0.025
    for end in ends:
        os.close(end)
