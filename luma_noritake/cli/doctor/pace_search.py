"""Finds the quickest pace at which every one of the patterns in ``pace.py`` is right."""

from luma_noritake.cli.doctor import pace
from luma_noritake.cli.doctor.check import Check, patterns
from luma_noritake.cli.doctor.check_run import LONG_LATENCY, CannotGoOnError, CheckRun
from luma_noritake.cli.doctor.device_under_test import Pace, Settings
from luma_noritake.cli.doctor.findings import in_words
from luma_noritake.support.arguments import MOST_SLOWDOWN


def find_pace(run: CheckRun) -> None:
    """Try ever slower paces until all the checks pass, and record the results.

    A check that fails even at the slowest pace is dropped, and the search starts again without it.
    """
    findings, workarounds = run.findings, _workarounds(run)
    checks, slowest = run.applicable(pace.CHECKS), _pace(run, workarounds[-1])
    failures: list[Check] = []
    step = 0
    while failure := _first_failure(run, checks, _pace(run, workarounds[step]), failures):
        # If a check fails twice, the pace may not be the cause. The slowest pace settles that.
        is_second = failures.count(failure) == 1
        alone = next(patterns([failure], run.dut.model))
        if step == len(workarounds) - 1 or (is_second and not run.passes(alone, slowest)):
            _give_up_on(failure, run)
            checks.remove(failure)
            failures, step = [], 0
        else:
            failures.append(failure)
            step += 1
    held = _pace(run, workarounds[step])
    slower = workarounds[step] or ({"slowdown": held.slowdown} if held.slowdown > 1 else {})
    for check in checks:
        if check in failures:
            findings.fail(check.name, workarounds[step])
        elif check.name not in findings.results:
            findings.held(check.name, f"with {in_words(slower)}" if slower else "")
    run.keep_pace(held)


def _workarounds(run: CheckRun) -> list[Settings]:
    """List the settings to try, from the fastest pace to the slowest."""
    interface, slowest = run.dut.interface, {"slowdown": run.safe_slowdown}
    workarounds: list[Settings] = [{}, {"slowdown": min(2 * run.slowdown, MOST_SLOWDOWN)}, slowest]
    if interface.queued and interface.latency < LONG_LATENCY:
        workarounds += {"latency": LONG_LATENCY}, slowest | {"latency": LONG_LATENCY}
    return workarounds


def _pace(run: CheckRun, workaround: Settings) -> Pace:
    latency = run.dut.interface.latency
    return Pace(workaround.get("slowdown", run.slowdown), workaround.get("latency", latency))


def _first_failure(
    run: CheckRun, checks: list[Check], trial: Pace, suspects: list[Check]
) -> Check | None:
    """Return the first check that fails at the ``trial`` pace, or None if all pass.

    If a failed pattern holds one of the ``suspects``, which have failed before, that check is
    blamed. Otherwise the pattern's checks are tried one at a time.
    """
    for placed in patterns(checks, run.dut.model):
        if run.passes(placed, trial):
            continue
        if known := [check for check, _ in placed if check in suspects]:
            return known[0]
        failing = (each[0] for each in placed[:-1] if not run.passes([each], trial))
        return next(failing, placed[-1][0])
    return None


def _give_up_on(check: Check, run: CheckRun) -> None:
    """Work around a check that fails at every pace, or end the test if it has no workaround."""
    if not check.workaround:
        run.findings.fail(check.name, remark="at any pace")
        raise CannotGoOnError(
            "Bytes are lost at any pace. Try a lower baud rate, a shorter cable or another adapter."
        )
    run.findings.settings.update(check.workaround)
    run.findings.untested(
        check.name, f"it is wrong at any pace, so use {in_words(check.workaround)}"
    )
