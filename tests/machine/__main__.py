"""Runs the state machine for as many sequences as you like: python -m tests.machine COUNT [SEED]"""

import argparse
import logging
import time

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.machine.machine import Glass

#: Hypothesis remembers every sequence of a run and slows down, so a long run is many short ones.
ROUND = 250


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.machine", description=__doc__)
    parser.add_argument("count", type=int, help="how many sequences to run")
    parser.add_argument("seed", type=int, nargs="?", default=0, help="that of the first round")
    parser.add_argument("--steps", type=int, default=4, help="the most steps in a sequence")
    parser.add_argument("--no-shrink", action="store_true", help="report a failure as it was found")
    args = parser.parse_args()
    logging.getLogger("luma_noritake").propagate = False
    phases = [Phase.generate] if args.no_shrink else [Phase.generate, Phase.shrink]
    totals, number = Glass.totals, args.seed
    while (left := args.count - totals["sequences"]) > 0:
        chosen = settings(
            max_examples=min(left, ROUND),
            stateful_step_count=args.steps,
            phases=phases,
            deadline=None,
            database=None,
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
        )
        run_state_machine_as_test(seed(number)(lambda: Glass()), settings=chosen)
        counts = ", ".join(f"{count} {name}" for name, count in sorted(totals.items()))
        print(f"Seed {number} passed. So far {counts}, in {time.process_time():.0f} s.", flush=True)
        number += 1


if __name__ == "__main__":
    main()
