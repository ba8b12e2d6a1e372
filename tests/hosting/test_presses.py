"""Each way in which programs read a button sees each press once, on a virtual clock."""

import heapq
import itertools
import threading
from types import SimpleNamespace

import pytest

from luma_noritake.hosting.gpio import rpi_gpio
from luma_noritake.hosting.gpio.pin import Board
from luma_noritake.hosting.gpio.presses import Presser

PRESSES = 4


class Bench:
    """A program and the keys, on two threads of which only the one that is due first runs."""

    def __init__(self):
        self.now, self.seen, self._due, self._order = 0.0, [], [], itertools.count()
        self.board = Board(lambda: self.now)
        self.board.call = lambda callback: callback()
        pins = SimpleNamespace(
            board=self.board,
            require_permission_to_fake=lambda cause: None,
            pin=lambda number, cause: self.board.pin(number),
        )
        self.gpio = SimpleNamespace()
        rpi_gpio.load(self.gpio, lambda: __import__("no_such_library"), pins)
        self.gpio.setup([5, 6], self.gpio.IN, pull_up_down=self.gpio.PUD_UP)
        self._is_over = False

    def sleep(self, seconds):
        turn = self._wake_at(self.now + seconds)
        self._run_next()
        assert turn.wait(60)
        if self._is_over:
            raise SystemExit

    def is_down(self, pin=5):
        return not self.gpio.input(pin)

    def in_callback_thread(self):
        """Return a loop for `run` that runs the callbacks, so that they may take time."""
        queue = self.board._callbacks
        self.board.call = queue.append

        def loop():
            self.board._callback_thread = threading.current_thread()
            while queue:
                queue[0]()
                queue.popleft()
            self.sleep(0.01)

        return loop

    def time_press(self, pace):
        """Note how long the pin stays down, as a program does that has a use for a long press."""
        start = self.now
        while self.is_down():
            self.sleep(pace)
        self.seen.append("long" if self.now - start > max(pace * 1.5, 0.5) else "short")

    def run(self, loop, keys=([5],) * PRESSES, hold_seconds=None):
        """What ``loop``, which is called for ever, has seen."""

        def program(turn):
            turn.wait()
            try:
                while True:
                    loop()
            except SystemExit:
                pass

        thread = threading.Thread(target=program, args=[self._wake_at(0)], daemon=True)
        thread.start()
        presser = Presser(self.board, self.sleep)
        self.delivered = [presser.press(pins, hold_seconds) for pins in keys]
        self.took = self.now
        self.sleep(6)
        self._is_over = True
        self._run_next()
        thread.join()
        return self.seen

    def _wake_at(self, time):
        turn = threading.Event()
        heapq.heappush(self._due, (time, next(self._order), turn))
        return turn

    def _run_next(self):
        self.now, _, turn = heapq.heappop(self._due)
        turn.set()


@pytest.fixture
def bench():
    return Bench()


@pytest.mark.parametrize("pace", [0.05, 0.1, 0.3, 1, 5])
def test_a_loop_that_acts_at_every_read(bench, pace):
    def loop():
        if bench.is_down():
            bench.seen.append(5)
        bench.sleep(pace)

    assert len(bench.run(loop)) == PRESSES


def test_a_loop_that_only_its_display_slows_down(bench):
    def loop():
        if bench.is_down():
            bench.seen.append(5)
        bench.board.picture = bytes(bench.seen)
        bench.sleep(0.01)

    assert len(bench.run(loop)) == PRESSES


@pytest.mark.parametrize("pace", [0.005, 0.03, 0.2, 2])
def test_a_loop_that_looks_for_edges(bench, pace):
    levels = [False]

    def loop():
        levels.append(bench.is_down())
        if levels[-2:] == [False, True]:
            bench.seen.append(5)
        bench.sleep(pace)

    assert len(bench.run(loop)) == PRESSES


@pytest.mark.parametrize("wait", [0.01, 0.05, 0.1])
def test_a_loop_that_reads_again_to_debounce_and_waits_for_the_release(bench, wait):
    def loop():
        if bench.is_down():
            bench.sleep(wait)
            if bench.is_down():
                bench.seen.append(5)
                while bench.is_down():
                    bench.sleep(0.01)
        bench.sleep(0.2)

    assert len(bench.run(loop)) == PRESSES


def test_a_loop_that_wants_a_steady_level(bench):
    levels = []

    def loop():
        levels.append(bench.is_down())
        if levels[-7:] == [False] + [True] * 6:
            bench.seen.append(5)
        bench.board.picture = bytes(bench.seen)
        bench.sleep(0.01)

    assert len(bench.run(loop)) == PRESSES


def test_the_press_that_opens_a_submenu_does_not_choose_in_it(bench):
    def loop():
        if bench.is_down():
            bench.seen.append("opened")
            bench.board.picture = b"submenu"
            while not bench.is_down():
                bench.sleep(0.1)
            bench.seen.append("chosen")
        bench.sleep(0.1)

    assert bench.run(loop, [[5]]) == ["opened"]


def test_keys_keep_their_order_and_one_that_is_never_read_holds_up_none(bench):
    def loop():
        bench.seen.extend(pin for pin in (5, 6) if bench.is_down(pin))
        bench.sleep(0.1)

    assert bench.run(loop, [[6], [6], [7], [5], [6]]) == [6, 6, 5, 6]
    assert bench.delivered == [True, True, False, True, True]
    assert bench.took < 4


@pytest.mark.parametrize("bouncetime", [None, 50, 300, 1000])
@pytest.mark.parametrize("edge", ["FALLING", "RISING"])
def test_a_debounced_callback(bench, edge, bouncetime):
    bench.gpio.add_event_detect(5, getattr(bench.gpio, edge), bench.seen.append, bouncetime)
    assert bench.run(lambda: bench.sleep(60)) == [5] * PRESSES


@pytest.mark.parametrize(("bouncetime", "edges"), [(20, 2), (500, 1)])
def test_a_release_within_the_bounce_time_is_no_edge(bench, bouncetime, edges):
    bench.gpio.add_event_detect(5, bench.gpio.BOTH, bench.seen.append, bouncetime)
    assert len(bench.run(lambda: bench.sleep(60))) == edges * PRESSES


def test_a_loop_that_asks_for_detected_events(bench):
    bench.gpio.add_event_detect(5, bench.gpio.FALLING)

    def loop():
        if bench.gpio.event_detected(5):
            bench.seen.append(5)
        bench.sleep(2)

    assert len(bench.run(loop)) == PRESSES


@pytest.mark.parametrize("pace", [0.002, 0.1])
def test_a_loop_that_decodes_an_encoder(bench, pace):
    clock = [False]

    def loop():
        clock.append(bench.is_down(5))
        bench.sleep(pace)
        if clock[-2:] == [False, True]:
            bench.seen.append(-1 if bench.is_down(6) else 1)

    assert bench.run(loop, [[5, 6], [5, 6], [6, 5], [5, 6]]) == [1, 1, -1, 1]


def _polling(bench, pace):
    def loop():
        if bench.is_down():
            bench.sleep(pace)
            bench.seen.append("long" if bench.is_down() else "short")
        bench.sleep(0.1)

    return loop


def _in_a_callback(bench, pace):
    bench.gpio.add_event_detect(5, bench.gpio.FALLING, lambda pin: bench.time_press(pace))
    return bench.in_callback_thread()


def _after_event_detected(bench, pace):
    bench.gpio.add_event_detect(5, bench.gpio.FALLING)

    def loop():
        if bench.gpio.event_detected(5):
            bench.sleep(pace)
            bench.seen.append("long" if bench.is_down() else "short")
        bench.sleep(0.05)

    return loop


def _after_a_callbacks_flag(bench, pace):
    edges = []
    bench.gpio.add_event_detect(5, bench.gpio.FALLING, edges.append)

    def loop():
        if edges:
            edges.pop()
            bench.time_press(pace)
        bench.sleep(0.01)

    return loop


TIMING_PROGRAMS = _polling, _in_a_callback, _after_event_detected, _after_a_callbacks_flag


@pytest.mark.parametrize("pace", [0.26, 0.3, 0.55, 1, 2])
@pytest.mark.parametrize("program", TIMING_PROGRAMS)
def test_a_program_that_times_a_press_sees_quick_taps_as_short(bench, program, pace):
    assert bench.run(program(bench, pace), [[5]] * 12) == ["short"] * 12


@pytest.mark.parametrize("program", TIMING_PROGRAMS)
def test_a_program_that_times_a_press_sees_a_long_one(bench, program):
    assert bench.run(program(bench, 1), [[5]], hold_seconds=2.5)[0] == "long"


@pytest.mark.parametrize("pace", [0.1, 0.5])
def test_a_tap_is_short_from_edge_to_edge_in_a_program_that_also_polls(bench, pace):
    bench.gpio.add_event_detect(5, bench.gpio.BOTH, lambda pin: bench.seen.append(bench.now))
    edges = bench.run(lambda: (bench.is_down(), bench.sleep(pace)))
    assert len(edges) == 2 * PRESSES
    assert max(up - down for down, up in zip(edges[::2], edges[1::2], strict=True)) < 0.2


def test_a_submenu_that_runs_in_a_callback_gets_the_next_tap(bench):
    def submenu(pin):
        if not bench.seen:
            bench.time_press(0.05)
            while not bench.is_down():
                bench.sleep(0.05)
            bench.seen.append("chosen")

    bench.gpio.add_event_detect(5, bench.gpio.FALLING, submenu)
    assert bench.run(bench.in_callback_thread(), [[5], [5]]) == ["short", "chosen"]
