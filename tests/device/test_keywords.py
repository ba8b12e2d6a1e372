import argparse

import pytest
from luma.core import cmdline as luma

from luma_noritake.cli import run
from luma_noritake.device import gu96x8m, gu96x8m_grid, gu128x64d
from luma_noritake.interface import simulated


@pytest.mark.parametrize("typed", ["persit", "persists", "persast", "presist", "Persist", "persis"])
def test_a_keyword_one_letter_from_ours_is_warned_of(typed, start, caplog):
    device, _ = start(gu128x64d, **{typed: True})
    assert caplog.messages == [f"gu128x64d ignores {typed}=. Did you mean persist=?"]
    assert not device.persist


def test_a_familys_own_keyword_counts_only_there(start, caplog):
    start(gu128x64d, adress=1)
    start(gu96x8m, adress=1)
    assert caplog.messages == ["gu96x8m ignores adress=. Did you mean address=?"]


def test_a_grid_warns_once(caplog):
    with gu96x8m_grid(simulated(), [1, 2, 3], persit=True):
        assert caplog.messages == ["gu96x8m ignores persit=. Did you mean persist=?"]


@pytest.mark.parametrize("kind", [gu128x64d, gu96x8m])
def test_the_options_that_a_parser_hands_on_are_not(kind, start, caplog):
    run.add_arguments(ours := argparse.ArgumentParser())
    actions = [*luma.create_parser("")._actions, *ours._actions]
    known = {*gu128x64d.__init__.__kwdefaults__, "address"}
    start(kind, **{action.dest: None for action in actions if action.dest not in known | {"link"}})
    assert not caplog.messages


@pytest.mark.parametrize("own", [{"brightness": 200}, {"brightness": "high"}, {"fit": True}])
def test_a_programs_own_value_for_a_keyword_that_was_once_ignored_still_is(own, start, caplog):
    device, simulator = start(gu128x64d, **own)
    device.contrast(0)
    assert simulator.brightness == 1
    assert [message.endswith("It is ignored.") for message in caplog.messages] == [True]
