from hypothesis import settings
from hypothesis.stateful import run_state_machine_as_test

from tests.machine.machine import Glass


def test_the_glass_shows_what_was_drawn_whichever_features_meet():
    run_state_machine_as_test(Glass, settings=settings(max_examples=100, stateful_step_count=5))
