"""What the parts of the full test share: the open device, the operator, and the findings so far."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from luma_noritake.cli.doctor.check import WIDTH, Check
from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest, Pace, Settings
from luma_noritake.cli.doctor.findings import Findings
from luma_noritake.cli.doctor.operator import Operator
from luma_noritake.cli.doctor.sketch import RiskyPatternError, Sketch
from luma_noritake.device import Device
from luma_noritake.driver.session.verification import SLOWEST
from luma_noritake.errors import Error
from luma_noritake.support.arguments import MOST_SLOWDOWN, Box

Placed = Sequence[tuple[Check, Box]]
#: Opens the device with the user's options, and these changes to them.
Connect = Callable[[Settings], Device]

#: What an adapter that is slow to pass bytes on gets as its latency.
LONG_LATENCY = 0.005
#: The user's own choices would hide what is being tried.
_WHILE_TESTING = {"rotate": 0, "bitmaps": False, "verify": True, "persist": True}


class CannotGoOnError(Exception):
    """Nothing more can be learnt from this module."""


class CheckRun:
    dut: DeviceUnderTest

    def __init__(self, connect: Connect, operator: Operator, slowdown: float) -> None:
        self._connect, self.operator, self.findings = connect, operator, Findings()
        #: The user's own, and the one that is used until a pace has held.
        self.slowdown, self.safe_slowdown = slowdown, min(SLOWEST * slowdown, MOST_SLOWDOWN)
        self._pace_has_held = False
        #: Whether the last pattern was right, so that the module is between two commands.
        self._in_step = False
        self._earlier_resends = 0

    @property
    def resends(self) -> int:
        """Packets sent again at the pace that has held."""
        return self.dut.resends - self._earlier_resends

    def open(self, settings: Settings) -> DeviceUnderTest:
        pace = {} if self._pace_has_held else {"slowdown": self.safe_slowdown}
        changes = {**_WHILE_TESTING, **self.findings.settings, **pace, **settings}
        self.dut = dut = DeviceUnderTest(self._connect(changes))
        self._earlier_resends = 0
        if not self._pace_has_held and dut.interface.queued:
            dut.pace = Pace(self.safe_slowdown, max(dut.pace.latency, LONG_LATENCY))
        return dut

    def reopen(self, settings: Settings) -> DeviceUnderTest:
        self.close()
        return self.open(settings)

    def close(self) -> None:
        if self._pace_has_held:
            # Ends the effects. If that fails, the error that is on its way says more.
            with suppress(Error):
                self.dut.restart()
        self.dut.device.cleanup()

    def keep_pace(self, pace: Pace) -> None:
        self.dut.pace, self._pace_has_held = pace, True
        self._earlier_resends = self.dut.resends

    def applicable(self, checks: Iterable[Check]) -> list[Check]:
        return [check for check in checks if check.applies(self.dut)]

    def passes(self, placed: Placed, trial: Pace | None = None) -> bool:
        """Show one pattern. Of a pace on ``trial`` the module is asked first, then the operator."""
        dut = self.dut
        if not (self._in_step and placed[0][0].blanks):
            dut.restart()
        sketch = Sketch(dut)
        for check, box in placed:
            before = list(sketch.commands), sketch.bits
            try:
                check.draw(sketch, box)
            except RiskyPatternError:
                sketch.commands, sketch.bits = before
                self.findings.untested(check.name, "no safe pattern fits this glass")
        verdict = None
        if trial:
            verdict = dut.try_pace(sketch.commands, trial)
        else:
            sketch.send()
        if verdict is None or "checksum" in self.findings.failed:
            drawn = sketch.grid.unpack(sketch.bits).getbbox() or (0, 0, 0, 0)
            area = 0, 0, min(max(WIDTH, drawn[2]), dut.model.width) - 1, placed[-1][1][3]
            verdict = self.operator.sees(sketch.pattern(area, (check.hint for check, _ in placed)))
        self._in_step = verdict
        return verdict
