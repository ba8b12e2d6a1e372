"""``doctor --full``: tries the assumptions in an order in which none can do harm.

The module starts at a pace that any should follow. The real pace is then tried with patterns that
cannot write EEPROM whatever is lost, and only the pace that has held is used for the rest.
"""

from luma_noritake.doctor import effects, graphics, lettering
from luma_noritake.doctor.card import draw_test_card
from luma_noritake.doctor.check import patterns
from luma_noritake.doctor.findings import Findings, subject_of
from luma_noritake.doctor.keys import examine_keys
from luma_noritake.doctor.owner import Owner
from luma_noritake.doctor.pace_search import find_pace
from luma_noritake.doctor.patient import Settings
from luma_noritake.doctor.sketch import Sketch
from luma_noritake.doctor.visit import CannotGoOnError, Connect, Placed, Visit
from luma_noritake.errors import LinkError, UnsupportedError
from luma_noritake.interface.base import Replies
from luma_noritake.models import Bus

GROUPS = (graphics.RESETS, (*graphics.CHECKS, *effects.LAMP), lettering.CHECKS, *effects.GROUPS)
_BUSY_CURES: tuple[Settings, ...] = ({"busy_high": True}, {"busy_high": False}, {"busy": None})


def examine(connect: Connect, owner: Owner, slowdown: float = 1) -> Findings:
    """``slowdown`` is the owner's own, from which the search for a pace starts."""
    visit = Visit(connect, owner, slowdown)
    findings = visit.findings
    owner.tell("Starting the module slowly.")
    _open(visit)
    try:
        _try_everything(visit)
    except (CannotGoOnError, LinkError) as trouble:
        findings.trouble = str(trouble)
        return findings
    finally:
        visit.close()
    owner.tell("Last comes the test card, drawn with the settings that were found.")
    # A second trace would replace that of the examination.
    with connect({**findings.settings, "persist": True, "trace": None}) as device:
        if not owner.sees(draw_test_card(device)[0]):
            findings.trouble = "The test card is wrong with the settings that were found."
    return findings


def _open(visit: Visit) -> None:
    try:
        visit.open({})
    except UnsupportedError as error:
        # If this opens, the module gave another size. The corners will show who is right.
        visit.open({"verify": False})
        visit.owner.tell(str(error))
        visit.findings.fail("replies", {"verify": False, "write_only": True})
    visit.findings.subject = subject_of(visit.patient)


def _try_everything(visit: Visit) -> None:
    _try_corners(visit)
    visit.owner.tell("Trying its pace. The glass will flicker.")
    find_pace(visit)
    if visit.patient.interface.has_busy:
        _try_busy_line(visit)
    for group in GROUPS:
        for placed in patterns(visit.applicable(group), visit.patient.model):
            _try_pattern(visit, placed)
    patient = visit.patient
    if visit.resends:
        visit.findings.fail("packets", remark=f"{visit.resends} had to be sent again")
    elif patient.interface.packets:
        visit.findings.held("packets")
    if hasattr(patient.device, "keypad") and patient.interface.bus is not Bus.PARALLEL:
        patient.restart()
        examine_keys(visit)


def _try_corners(visit: Visit) -> None:
    findings = visit.findings
    has_origin = visit.patient.probes.origin_is_assumed
    from_bottom = visit.patient.session.options.bottom_origin
    seen, arrived = _sees_corners(visit)
    if has_origin and not seen:
        from_bottom = not from_bottom
        visit.reopen({"bottom_origin": from_bottom})
        seen, arrived = _sees_corners(visit)
    _note_replies(visit)
    if not seen:
        findings.fail("corners", remark="the simplest picture is wrong")
        raise CannotGoOnError(
            "Even the simplest picture is wrong. Check --display against the module's label, "
            "--rotate, the baud rate, the voltage level and the power."
        )
    findings.held("corners")
    if has_origin and from_bottom:
        findings.fail("origin", {"bottom_origin": True})
    elif has_origin:
        findings.held("origin")
        findings.settings["bottom_origin"] = None
    if visit.patient.device.answers and visit.patient.probes.has_checksum:
        _note_checksum(visit, arrived)


def _sees_corners(visit: Visit) -> tuple[bool, bool | None]:
    """Also gives the module's own word on whether every byte arrived."""
    patient = visit.patient
    patient.restart()
    sketch = Sketch(patient)
    _, _, right, bottom = sketch.grid.box
    side = 16 if bottom >= 31 else 8
    graphics.stairs(sketch, (0, 0, side - 1, side - 1))
    for left, top in sorted({(0, bottom - 7), (right - 7, 0), (right - 7, bottom - 7)} - {(0, 0)}):
        # Half as high, so that two stand apart on a low glass.
        rows = (top + 4, top + 7) if top else (0, 3)
        mark = sketch.grid.mask((left, rows[0], left + 7, rows[1]))
        sketch.paint(sketch.bits | mark, (left, top, left + 7, top + 7))
    arrived = patient.try_pace(sketch.commands, patient.pace)
    hint = "The staircase and the small blocks each sit right in their corner of the glass."
    return visit.owner.sees(sketch.pattern(sketch.grid.box, [hint])), arrived


def _note_replies(visit: Visit) -> None:
    patient, findings = visit.patient, visit.findings
    if not patient.model.answers or "replies" in findings.results:
        return
    findings.settings["write_only"] = None if patient.device.answers else True
    if patient.device.answers:
        findings.held("replies")
    elif patient.interface.replies is Replies.NONE:
        findings.untested("replies", "this bus has none")
    else:
        findings.fail("replies", {"write_only": True}, "none came, so check their wire")


def _note_checksum(visit: Visit, arrived: bool | None) -> None:
    """The picture was right, so the module's sum should be too."""
    if arrived:
        visit.findings.held("checksum")
    elif arrived is None and visit.patient.interface.auto_send:
        visit.findings.untested("checksum", "it cannot be told from a key")
    else:
        visit.findings.fail("checksum", {"verify": False})


def _try_busy_line(visit: Visit) -> None:
    if visit.patient.rests_at_busy():
        cure = next(cure for cure in _BUSY_CURES if not visit.reopen(cure).rests_at_busy())
        visit.findings.fail("busy-line", cure)
    else:
        visit.findings.held("busy-line")


def _try_pattern(visit: Visit, placed: Placed) -> None:
    findings = visit.findings
    if not visit.passes(placed):
        failed_before = findings.failed
        _try_parts(visit, placed)
        if findings.failed == failed_before:
            visit.owner.tell("Each part was right, so here they are together again.")
            if not visit.passes(placed):
                for check, _ in placed:
                    findings.fail(check.name, check.cure, "only beside the others in its pattern")
    for check, _ in placed:
        if check.name not in findings.results:
            findings.held(check.name)


def _try_parts(visit: Visit, placed: Placed) -> None:
    if len(placed) > 1:
        visit.owner.tell("Here are its parts, one at a time.")
    for check, box in placed:
        if needed := [name for name in check.needs if name in visit.findings.failed]:
            visit.findings.untested(check.name, f"it needs {needed[0]}")
        elif len(placed) == 1 or not visit.passes([(check, box)]):
            visit.findings.fail(check.name, check.cure)
            if check.repair:
                check.repair(visit.patient)
