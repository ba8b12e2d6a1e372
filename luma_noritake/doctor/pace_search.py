"""Finds the quickest pace at which every one of the patterns in ``pace.py`` is right."""

from luma_noritake.doctor import pace
from luma_noritake.doctor.check import Check, patterns
from luma_noritake.doctor.findings import in_words
from luma_noritake.doctor.patient import Pace, Settings
from luma_noritake.doctor.visit import LONG_LATENCY, MOST_SLOWDOWN, CannotGoOnError, Visit


def find_pace(visit: Visit) -> None:
    findings, cures = visit.findings, _cures(visit)
    checks, slowest = visit.applicable(pace.CHECKS), _pace(visit, cures[-1])
    culprits: list[Check] = []
    step = 0
    while culprit := _first_failure(visit, checks, _pace(visit, cures[step]), culprits):
        # A second failure may be no matter of pace, which the slowest one settles at once.
        is_second = culprits.count(culprit) == 1
        alone = next(patterns([culprit], visit.patient.model))
        if step == len(cures) - 1 or (is_second and not visit.passes(alone, slowest)):
            _give_up_on(culprit, visit)
            checks.remove(culprit)
            culprits, step = [], 0
        else:
            culprits.append(culprit)
            step += 1
    held = _pace(visit, cures[step])
    slower = cures[step] or ({"slowdown": held.slowdown} if held.slowdown > 1 else {})
    for check in checks:
        if check in culprits:
            findings.fail(check.name, cures[step])
        elif check.name not in findings.results:
            findings.held(check.name, f"with {in_words(slower)}" if slower else "")
    visit.keep_pace(held)


def _cures(visit: Visit) -> list[Settings]:
    """From the quickest to the slowest."""
    interface, slowest = visit.patient.interface, {"slowdown": visit.safe_slowdown}
    cures: list[Settings] = [{}, {"slowdown": min(2 * visit.slowdown, MOST_SLOWDOWN)}, slowest]
    if interface.queued and interface.latency < LONG_LATENCY:
        cures += {"latency": LONG_LATENCY}, slowest | {"latency": LONG_LATENCY}
    return cures


def _pace(visit: Visit, cure: Settings) -> Pace:
    latency = visit.patient.interface.latency
    return Pace(cure.get("slowdown", visit.slowdown), cure.get("latency", latency))


def _first_failure(
    visit: Visit, checks: list[Check], trial: Pace, suspects: list[Check]
) -> Check | None:
    for placed in patterns(checks, visit.patient.model):
        if visit.passes(placed, trial):
            continue
        if known := [check for check, _ in placed if check in suspects]:
            return known[0]
        failing = (each[0] for each in placed[:-1] if not visit.passes([each], trial))
        return next(failing, placed[-1][0])
    return None


def _give_up_on(check: Check, visit: Visit) -> None:
    if not check.cure:
        visit.findings.fail(check.name, remark="at any pace")
        raise CannotGoOnError(
            "Bytes are lost at any pace. Try a lower baud rate, a shorter cable or another adapter."
        )
    visit.findings.settings.update(check.cure)
    visit.findings.untested(check.name, f"it is wrong at any pace, so use {in_words(check.cure)}")
