"""A signal handler that runs at each line of a call, so that no timing is involved."""

import signal
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from PIL import Image, ImageDraw

import luma_noritake
from luma_noritake.device import gu128x18f
from luma_noritake.picture.bitmap import Grid
from luma_noritake.picture.paging.pages import Pager
from luma_noritake.support.signals import signals_held
from tests.driver.session.test_processes import run
from tests.driver.session.test_signals import handling
from tests.support import assert_clean, assert_shows, lit

pytestmark = pytest.mark.skipif(not hasattr(signal, "SIGUSR2"), reason="needs POSIX signals")
PACKAGE = str(Path(luma_noritake.__file__).parent)
#: An exception at the lines of this file would leave the test's own signal handler swapped.
SIGNALS_FILE = signals_held.__wrapped__.__code__.co_filename


def interrupt_each_line(call, handler):
    """Repeat the call until a signal has come at every line of the package that it runs.

    Yield after each repetition.
    """
    done, usual_trace = set(), sys.gettrace()

    def trace(frame, event, argument):
        place = frame.f_code.co_filename, frame.f_lineno
        if not place[0].startswith(PACKAGE) or place[0] == SIGNALS_FILE or len(done) > before:
            return None
        if event == "line" and place not in done:
            done.add(place)
            signal.raise_signal(signal.SIGUSR2)
        return trace

    with handling(handler):
        before = -1
        while len(done) > before:
            before = len(done)
            sys.settrace(trace)
            try:
                with suppress(KeyboardInterrupt):
                    call()
            finally:
                sys.settrace(usual_trace)
            yield
    assert len(done) > 20


def lines_of_text(*tops):
    frame = Image.new("1", (128, 64))
    for top in tops:
        ImageDraw.Draw(frame).text((0, top), f"Line {top}", fill=1)
    return frame


def ctrl_c():
    raise KeyboardInterrupt


@pytest.mark.parametrize("handler_draws", [True, False], ids=["a frame", "ctrl-c"])
def test_a_frame_in_pages_may_be_interrupted_anywhere(handler_draws, start, monkeypatch):
    show, half_changed = Pager.show, set()

    def checked_show(pager, *arguments):
        assert pager not in half_changed
        half_changed.add(pager)
        show(pager, *arguments)
        half_changed.remove(pager)

    monkeypatch.setattr(Pager, "show", checked_show)
    options = {"frame_size": (128, 64), "fit": "pages", "verify": False}
    (device, simulator), (undisturbed, expected) = (start(gu128x18f, **options) for _ in "ab")
    frame, other, short = lines_of_text(0, 16, 32, 48), lines_of_text(5, 25, 45), lines_of_text(20)
    undisturbed.display(short)
    handler = (lambda: device.display(other)) if handler_draws else ctrl_c
    for _ in interrupt_each_line(lambda: device.display(frame), handler):
        device.display(short)
        assert_shows(simulator, expected.image)
    assert_clean(simulator)


def test_a_handler_may_draw_while_the_program_uses_the_simulator(start):
    device, simulator = start(gu128x18f)

    def use_simulator():
        simulator.advance(0.01)
        simulator.press(1)
        return simulator.image, simulator.received

    inversions = []

    def invert():
        inversions.append(device.invert((0, 0, 0, 0)))

    for _ in interrupt_each_line(use_simulator, invert):
        assert len(lit(simulator.image)) == len(inversions) % 2


def test_a_handler_may_draw_while_a_cached_value_is_computed(start):
    """Before Python 3.12, one lock guards a cached property of all the objects of a class."""
    drawn = []

    def draw_on_a_new_device():
        device, simulator = start(gu128x18f)
        # After raw bytes, the link's thread needs the grid's `full` to repaint.
        device.command(0)
        device.clear()
        device.pixel((0, 0))
        drawn.append(lit(simulator.image))

    class InterruptedGrid(Grid):
        def mask(self, box):
            signal.raise_signal(signal.SIGUSR2)
            return super().mask(box)

    with handling(draw_on_a_new_device):
        assert InterruptedGrid(8, 1).full == 0xFF
    assert drawn == [{(0, 0)}]


def test_a_handler_may_make_the_call_whose_code_is_being_imported():
    assert int(run("interrupted_imports.py")) > 10


def test_a_held_signal_is_handled_once_when_the_block_ends():
    events = []
    with handling(lambda: events.append("handled")):
        with signals_held():
            signal.raise_signal(signal.SIGUSR2)
            signal.raise_signal(signal.SIGUSR2)
            events.append("block ends")
        signal.raise_signal(signal.SIGUSR2)
    assert events == ["block ends", "handled", "handled"]


def test_a_held_signal_is_not_lost_when_another_signals_handler_raises():
    events = []

    def hold_both():
        with signals_held(signal.SIGUSR1, signal.SIGUSR2):
            signal.raise_signal(signal.SIGUSR1)
            signal.raise_signal(signal.SIGUSR2)

    usual = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        with handling(lambda: events.append("handled")), pytest.raises(KeyboardInterrupt):
            hold_both()
    finally:
        signal.signal(signal.SIGUSR1, usual)
    assert events == ["handled"]
