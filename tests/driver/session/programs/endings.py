"""Programs that fork or end in their own way. The second argument names the one to run."""

import atexit
import os
import sys
import threading
import time

from common import FIRST, LAST, forking, open_bus, open_vfd, run_in_worker

from luma_noritake.device import gu128x18f


def await_end_of(parent):
    while os.getppid() == parent:
        time.sleep(0.01)


def a_child_only_exits():
    with open_vfd() as device:
        device.display(LAST)
        if os.fork() == 0:
            sys.exit()
        os.wait()
        os._exit(0)


def a_child_exits_in_mid_frame():
    bus, parent = open_bus(), os.getpid()
    device, write = gu128x18f(bus, background=True, persist=True), bus.write
    in_mid_frame, child_has_ended = threading.Event(), threading.Event()

    def write_with_a_pause(data):
        assert os.getpid() == parent, "the child has sent"
        write(data[:1])
        in_mid_frame.set()
        child_has_ended.wait()
        write(data[1:])

    bus.write = write_with_a_pause
    device.display(LAST)
    in_mid_frame.wait()
    if os.fork() == 0:
        sys.exit()
    os.wait()
    child_has_ended.set()
    device.flush()
    assert device.counters.recoveries == 0


def a_daemon_whose_parent_ends_first():
    device, parent = open_vfd(background=True), os.getpid()
    if os.fork():
        sys.exit()
    await_end_of(parent)
    device.display(LAST)
    device.persist = True


def a_daemon_whose_parent_ends_later():
    device, parent, has_drawn = open_vfd(background=True), os.getpid(), forking.Event()
    device.display(FIRST)
    if os.fork():
        has_drawn.wait()
        sys.exit()
    device.display(LAST)
    device.flush()
    has_drawn.set()
    await_end_of(parent)
    os._exit(0)


def a_daemon_closes_the_device_and_opens_it_again():
    device, parent = open_vfd(), os.getpid()
    if os.fork():
        os._exit(0)
    await_end_of(parent)
    device.cleanup()
    open_vfd(persist=True).display(LAST)


def the_parent_takes_the_device_back():
    device = open_vfd(persist=True, verify=False)
    device.display(LAST)
    run_in_worker(lambda: device.display(FIRST))
    device.display(LAST)


def a_worker_draws_on_its_parents_device():
    device = open_vfd(background=True, persist=True)
    device.display(FIRST)
    run_in_worker(lambda: device.display(LAST))


def a_worker_makes_its_own_device():
    run_in_worker(lambda: open_vfd(background=True, persist=True).display(LAST))


def a_worker_draws_from_a_thread():
    def work():
        device = open_vfd(background=True, persist=True)

        def draw_after_the_main_thread():
            threading.main_thread().join()
            device.display(LAST)

        threading.Thread(target=draw_after_the_main_thread).start()

    run_in_worker(work)


def a_worker_is_started_in_a_batch():
    device = open_vfd(persist=True)
    with device.batch():
        run_in_worker(lambda: device.display(LAST))


def the_port_is_opened_again_while_a_worker_lives():
    device = open_vfd()
    with forking.Pool(1):
        device.cleanup()
        open_vfd(persist=True).display(LAST)


def the_port_is_opened_again_after_a_worker_has_had_it():
    device, has_drawn = open_vfd(), forking.Event()

    def work():
        device.display(FIRST)
        has_drawn.set()
        time.sleep(60)

    worker = forking.Process(target=work)
    worker.start()
    has_drawn.wait()
    device.cleanup()
    worker.kill()
    worker.join()
    open_vfd(persist=True).display(LAST)


def cleanup_is_replaced_by_a_function_with_an_argument():
    device = open_vfd(background=True)
    device.cleanup = lambda device: None
    device.display(FIRST)
    device.display(LAST)


def cleanup_is_replaced_by_a_function_without_one():
    device = open_vfd(background=True)
    device.cleanup = lambda: None
    device.display(FIRST)
    device.display(LAST)


def an_exit_handler_makes_the_device():
    atexit.register(lambda: open_vfd(persist=True, background=True).display(LAST))


def a_worker_draws_without_persist():
    device = open_vfd()
    run_in_worker(lambda: device.display(LAST))


def a_worker_is_started_in_a_recording():
    device, is_stored = open_vfd(persist=True), forking.Event()

    def work():
        is_stored.wait()
        device.display(LAST)

    with device.macros.record(1):
        device.fill((0, 0, 3, 3))
        worker = forking.Process(target=work)
        worker.start()
    is_stored.set()
    worker.join()


def a_child_goes_on_through_a_recording():
    device = open_vfd(persist=True)
    with device.macros.record(1):
        device.fill((0, 0, 3, 3))
        if child := os.fork():
            os.wait()
    if not child:
        os._exit(0)
    device.display(LAST)


globals()[sys.argv[2]]()
