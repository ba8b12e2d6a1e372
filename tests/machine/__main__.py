"""Runs the state machine for as many sequences as you like, and says how many it has run.

The ordinary tests run 80 sequences. Each sequence must show that:

- after each call, the display equals an independent model of the picture;
- a repaint or a recovery leaves the same picture and brightness;
- check() and one repaint heal any single lost byte or power cut;
- nothing undefined is used, no byte comes early, and no call writes EEPROM unasked.

The model does not follow scrolling or flashing windows, or a frame that is still arriving.
"""

import argparse
import gc
import logging
import time

from tests.machine.runs import STEPS, run

ROUNDS_PER_REPORT = 50


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.machine", description=__doc__)
    parser.add_argument("count", type=int, help="how many sequences to run at least")
    parser.add_argument("seed", type=int, nargs="?", default=0)
    parser.add_argument("--steps", type=int, default=STEPS, help="the steps in a sequence")
    parser.add_argument("--no-shrink", action="store_true", help="report a failure as it was found")
    args = parser.parse_args()
    logging.getLogger("luma_noritake").propagate = False
    # As in the tests, the garbage collector need not search the libraries again and again.
    gc.freeze()
    gc.set_threshold(20_000)
    for totals in run(args.count, args.seed, args.steps, shrink=not args.no_shrink):
        if totals["rounds"] % ROUNDS_PER_REPORT == 0 or totals["sequences"] >= args.count:
            counts = ", ".join(f"{name}: {count}" for name, count in sorted(totals.items()))
            print(f"Passed so far, in {time.process_time():.0f} s of CPU. {counts}", flush=True)


if __name__ == "__main__":
    main()
