"""Runs the state machine for a given number of sequences."""

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.machine.machine import Glass

#: From its tenth example on, hypothesis mostly makes small changes to earlier ones. New sequences
#: find faults sooner, so a run is made of short rounds, each with a seed of its own.
_ROUND = 9
STEPS = 4


def run(count, first_seed=0, steps=STEPS, shrink=True):
    """Yields ``Glass.totals`` after each round, until there have been ``count`` sequences."""
    chosen = settings(
        max_examples=_ROUND,
        # Hypothesis counts the start of the device as a step.
        stateful_step_count=steps + 1,
        phases=[Phase.generate, Phase.shrink] if shrink else [Phase.generate],
        deadline=None,
        database=None,
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    totals = Glass.totals
    totals.clear()
    while totals["sequences"] < count:
        machine = seed(f"{first_seed} {totals['rounds']}")(lambda: Glass())
        run_state_machine_as_test(machine, settings=chosen)
        totals["rounds"] += 1
        # Every round starts with the same, simplest sequence, which does not count.
        totals["sequences"] -= 1
        yield totals
