import os
import sys

import pytest

import luma_noritake.driver.link.thread  # noqa: F401, since it hooks the fork.
from luma_noritake.driver.link.switching import prompt_switching


@pytest.fixture(autouse=True)
def interval():
    """A value of the program's own, so that one left by an earlier test cannot pass for it."""
    before = sys.getswitchinterval()
    sys.setswitchinterval(0.007)
    yield sys.getswitchinterval()
    sys.setswitchinterval(before)


def test_the_interval_is_short_until_the_last_link_has_sent(interval):
    first, second = prompt_switching(), prompt_switching()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert sys.getswitchinterval() < 1e-4
    second.__exit__(None, None, None)
    assert sys.getswitchinterval() == interval


def test_it_is_restored_after_an_error(interval):
    with pytest.raises(KeyError), prompt_switching():
        raise KeyError
    assert sys.getswitchinterval() == interval


def test_one_that_the_program_sets_meanwhile_stays():
    with prompt_switching():
        sys.setswitchinterval(0.25)
    assert sys.getswitchinterval() == pytest.approx(0.25)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_child_that_is_forked_in_mid_frame_gets_the_programs_own(interval):
    with prompt_switching():
        if (child := os.fork()) == 0:
            os._exit(sys.getswitchinterval() != interval)
    assert os.waitpid(child, 0)[1] == 0
