"""``doctor --full``: tests the driver's assumptions, in an order that cannot harm the module.

The test starts at a pace so slow that any module should keep up. Faster paces are then tried with
patterns that cannot write EEPROM, whichever bytes are lost. The remaining checks run at the fastest
pace that worked. The operator is the person who looks at the display, and check.py explains checks
and patterns.
"""

from luma_noritake.cli.doctor import characters, effects, graphics
from luma_noritake.cli.doctor.card import draw_test_card
from luma_noritake.cli.doctor.check import patterns
from luma_noritake.cli.doctor.check_run import CannotGoOnError, CheckRun, Connect, Placed
from luma_noritake.cli.doctor.device_under_test import Settings
from luma_noritake.cli.doctor.findings import Findings, subject_of
from luma_noritake.cli.doctor.keys import check_keys
from luma_noritake.cli.doctor.operator import Terminal
from luma_noritake.cli.doctor.pace_search import find_pace
from luma_noritake.cli.doctor.sketch import Sketch
from luma_noritake.errors import LinkError, UnsupportedError
from luma_noritake.interface.base import Replies
from luma_noritake.models import Bus

GROUPS = (
    graphics.RESETS,
    (*graphics.CHECKS, *effects.BRIGHTNESS),
    characters.CHECKS,
    *effects.GROUPS,
)
#: Tried in order if an idle module seems busy: each polarity, and then no busy line at all.
_BUSY_WORKAROUNDS: tuple[Settings, ...] = (
    {"busy_high": True},
    {"busy_high": False},
    {"busy": None},
)


def run_full_test(connect: Connect, operator: Terminal, slowdown: float) -> Findings:
    """Run every check that applies. The search for a pace starts at the user's ``slowdown``."""
    run = CheckRun(connect, operator, slowdown)
    findings = run.findings
    operator.tell("Starting the module slowly.")
    _open(run)
    try:
        _try_everything(run)
    except (CannotGoOnError, LinkError) as trouble:
        findings.trouble = str(trouble)
        return findings
    finally:
        run.close()
    operator.tell("Last comes the test card, drawn with the settings that were found.")
    # Tracing is off here, since a second trace would overwrite the full test's.
    with connect({**findings.settings, "persist": True, "trace": None}) as device:
        if not operator.sees(draw_test_card(device)[0]):
            findings.trouble = "The test card is wrong with the settings that were found."
    return findings


def _open(run: CheckRun) -> None:
    try:
        run.open({})
    except UnsupportedError as error:
        # The module may have reported a size that differs from the model's. Open it again without
        # verification, which skips that question. Any other error is raised again here. The corners
        # check will show which size is right.
        run.open({"verify": False})
        run.operator.tell(str(error))
        run.findings.fail("replies", {"verify": False, "write_only": True})
    run.findings.subject = subject_of(run.dut)


def _try_everything(run: CheckRun) -> None:
    _try_corners(run)
    run.operator.tell("Trying its pace. The display will flicker.")
    find_pace(run)
    if run.dut.interface.has_busy:
        _try_busy_line(run)
    for group in GROUPS:
        for placed in patterns(run.applicable(group), run.dut.model):
            _try_pattern(run, placed)
    dut = run.dut
    if run.resends:
        run.findings.fail("packets", remark=f"{run.resends} had to be sent again")
    elif dut.interface.packets:
        run.findings.held("packets")
    if hasattr(dut.device, "keypad") and dut.interface.bus is not Bus.PARALLEL:
        dut.restart()
        check_keys(run)


def _try_corners(run: CheckRun) -> None:
    """Check the simplest picture, and with it the origin, the replies and the checksum.

    The picture has a mark in each corner. It also fails if one of these assumptions is wrong:

    - On SPI, /SS may rise between bytes.
    - On a GU-7000 or GU-3000, the 00H that puts the SPI clock or /WR at its idle level is harmless.
    - A GU-3100 or 3900 knows the 3900B's cursor and image commands.
    - On a K6xx with A4 or A8 firmware, the reset command does not run the power-up macro, number 0.
    """
    findings = run.findings
    has_origin = run.dut.probes.origin_is_assumed
    from_bottom = run.dut.options.bottom_origin
    seen, arrived = _sees_corners(run)
    if has_origin and not seen:
        from_bottom = not from_bottom
        run.reopen({"bottom_origin": from_bottom})
        seen, arrived = _sees_corners(run)
    _note_replies(run)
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
    if run.dut.device.answers and run.dut.probes.has_checksum:
        _note_checksum(run, arrived)


def _sees_corners(run: CheckRun) -> tuple[bool, bool | None]:
    """Draw a mark in each corner.

    Return whether the operator sees the marks, and whether the module says that every byte arrived.
    """
    dut = run.dut
    dut.restart()
    sketch = Sketch(dut)
    _, _, right, bottom = sketch.grid.box
    side = 16 if bottom >= 31 else 8
    graphics.stairs(sketch, (0, 0, side - 1, side - 1))
    for left, top in sorted({(0, bottom - 7), (right - 7, 0), (right - 7, bottom - 7)} - {(0, 0)}):
        # Marks are four rows high, so that the upper and lower ones stay apart on a low display.
        rows = (top + 4, top + 7) if top else (0, 3)
        mark = sketch.grid.mask((left, rows[0], left + 7, rows[1]))
        sketch.paint(sketch.bits | mark, (left, top, left + 7, top + 7))
    arrived = dut.try_pace(sketch.commands, dut.pace)
    hint = "The staircase and the small blocks each sit right in their corner of the glass."
    return run.operator.sees(sketch.pattern(sketch.grid.box, [hint])), arrived


def _note_replies(run: CheckRun) -> None:
    dut, findings = run.dut, run.findings
    if not dut.model.answers or "replies" in findings.results:
        return
    findings.settings["write_only"] = None if dut.device.answers else True
    if dut.device.answers:
        findings.held("replies")
    elif dut.interface.replies is Replies.NONE:
        findings.untested("replies", "this bus has none")
    else:
        findings.fail("replies", {"write_only": True}, "none came, so check their wire")


def _note_checksum(run: CheckRun, arrived: bool | None) -> None:
    """Record the checksum's result. The picture was right, so the checksum should be too."""
    if arrived:
        run.findings.held("checksum")
    elif arrived is None and run.dut.interface.auto_send:
        run.findings.untested("checksum", "it cannot be told from a key")
    else:
        run.findings.fail("checksum", {"verify": False})


def _try_busy_line(run: CheckRun) -> None:
    if run.dut.is_busy_when_idle():
        workaround = next(
            workaround
            for workaround in _BUSY_WORKAROUNDS
            if not run.reopen(workaround).is_busy_when_idle()
        )
        run.findings.fail("busy-line", workaround)
    else:
        run.findings.held("busy-line")


def _try_pattern(run: CheckRun, placed: Placed) -> None:
    """Show a pattern and record its checks' results. If it is wrong, find the checks at fault."""
    findings = run.findings
    if not run.passes(placed):
        failed_before = findings.failed
        _try_parts(run, placed)
        if findings.failed == failed_before:
            run.operator.tell("Each part was right, so here they are together again.")
            if not run.passes(placed):
                for check, _ in placed:
                    findings.fail(
                        check.name, check.workaround, "only beside the others in its pattern"
                    )
    for check, _ in placed:
        if check.name not in findings.results:
            findings.held(check.name)


def _try_parts(run: CheckRun, placed: Placed) -> None:
    """Show each check of a failed pattern on its own, and record those that fail."""
    if len(placed) > 1:
        run.operator.tell("Here are its parts, one at a time.")
    for check, box in placed:
        if needed := [name for name in check.needs if name in run.findings.failed]:
            run.findings.untested(check.name, f"it needs {needed[0]}")
        elif len(placed) == 1 or not run.passes([(check, box)]):
            run.findings.fail(check.name, check.workaround)
            if check.repair:
                check.repair(run.dut)
