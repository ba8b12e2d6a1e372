"""A form feed or `clear` in the pipe of `text` starts a new screen, which comes as one change."""

import os
from types import SimpleNamespace

import pytest

from luma_noritake.cli.text import feed as feed_module
from luma_noritake.cli.text.feed import Feed
from luma_noritake.cli.text.transcript import Transcript
from tests.support import eventually

#: The third and fourth are what ncurses' `clear` writes for xterm and for tmux.
CLEARS = [b"\f", b"\x1b[2J", b"\x1b[H\x1b[2J\x1b[3J", b"\x1b[H\x1b[J", b"\x1b[1;1H", b"\x1bc"]


@pytest.fixture
def screens(monkeypatch):
    """Takes writes and pauses in seconds, and gives each screen that was offered on the way."""
    reader, writer = os.pipe()
    time = SimpleNamespace(now=0.0, monotonic=lambda: time.now)
    monkeypatch.setattr(feed_module, "time", time)
    feed = Feed(reader)

    def screens(*steps):
        offered = [feed.lines()]
        for step in steps:
            if isinstance(step, bytes):
                feed._add(step)
            else:
                time.now += step
            if feed.lines() != offered[-1]:
                offered.append(feed.lines())
        return ["|".join(lines) for lines in offered[1:]]

    yield screens
    os.close(writer)
    eventually(lambda: feed.ended)
    os.close(reader)


@pytest.mark.parametrize("piece", [1, 3, 100])
@pytest.mark.parametrize("clear", CLEARS)
def test_a_clear_starts_a_new_screen_wherever_the_pipe_cuts_it(clear, piece):
    transcript, data = Transcript(), b"old\nopen" + clear + b"new\x1b[11H\x1b[1J!\n"
    for start in range(0, len(data), piece):
        transcript.add(data[start : start + piece])
    assert transcript.lines() == ["new!"]


@pytest.mark.parametrize("clear", CLEARS)
def test_no_blank_or_half_screen_comes_between_two_whole_ones(clear, screens):
    screens(b"12:00\n20 C\n", 1)
    slow_loop = clear, 0.8, b"12:01\n", 0.4, b"21", 0.05, b" C\n", 0.2
    assert screens(*slow_loop) == ["12:01|21 C"]


def test_the_first_screen_waits_for_its_later_lines(screens):
    assert screens(b"12:01\n", 0.4, b"21 C\n", 0.7) == ["12:01|21 C"]


def test_a_loop_that_never_pauses_shows_each_screen_when_the_next_starts(screens):
    assert screens(b"\f", b"1\n", 0.01, b"\f", b"2\n", 0.01, b"\f", b"3\n") == ["1", "2"]


def test_a_form_feed_may_end_a_screen_instead(screens):
    assert screens(b"1\n\f", 1, b"2\n", b"\f", 1, b"3\n\f", 1) == ["1", "2", "3"]


def test_a_shorter_screen_and_an_empty_one_come_after_a_pause(screens):
    screens(b"a\nb\n", 1)
    assert screens(b"\fc\n", 0.7, b"\f", 1, b"\f", 0.6) == ["c", ""]
    assert screens(b"\f", 0.1, b"\f", 5) == []


def test_a_log_after_a_clear_is_not_held_back_for_ever(screens):
    assert screens(b"\f", *(b"x\r", 0.05) * 40, b"y") == ["x", "y"]


def test_the_end_of_the_input_ends_the_screen():
    assert Feed("one\ftwo").lines() == ["two"]
