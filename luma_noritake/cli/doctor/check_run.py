"""What the parts of the full test share: the open device, the operator, and the findings so far.

The operator is the person who looks at the display. A pace is how fast the driver sends. check.py
explains checks and patterns.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from luma_noritake.cli.doctor.check import WIDTH, Check
from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest, Pace, Settings
from luma_noritake.cli.doctor.findings import Findings
from luma_noritake.cli.doctor.operator import Terminal
from luma_noritake.cli.doctor.sketch import RiskyPatternError, Sketch
from luma_noritake.device import Device
from luma_noritake.driver.session.verification import SLOWEST
from luma_noritake.errors import Error
from luma_noritake.support.arguments import MOST_SLOWDOWN, Box

#: The checks of one pattern, each with its box.
Placed = Sequence[tuple[Check, Box]]
#: Opens the device with the user's options, overridden by the given settings.
Connect = Callable[[Settings], Device]

#: The latency, in seconds, to allow for an adapter that is slow to pass bytes on.
LONG_LATENCY = 0.005
#: These override the user's options, which could otherwise hide what is being tested.
_WHILE_TESTING = {"rotate": 0, "bitmaps": False, "verify": True, "persist": True}


class CannotGoOnError(Exception):
    """A basic check has failed, so the later checks would mean nothing."""


class CheckRun:
    dut: DeviceUnderTest

    def __init__(self, connect: Connect, operator: Terminal, slowdown: float) -> None:
        self._connect, self.operator, self.findings = connect, operator, Findings()
        #: The user's --slowdown, and the cautious one that is used until a working pace is found.
        self.slowdown, self.safe_slowdown = slowdown, min(SLOWEST * slowdown, MOST_SLOWDOWN)
        self._pace_is_found = False
        #: Whether the last pattern was right, which shows that the module is not in mid-command.
        self._in_step = False
        self._earlier_resends = 0

    @property
    def resends(self) -> int:
        """The number of packets that had to be sent again since a working pace was found."""
        return self.dut.resends - self._earlier_resends

    def open(self, settings: Settings) -> DeviceUnderTest:
        """Open the device with the workarounds found so far, and with ``settings`` on top."""
        pace = {} if self._pace_is_found else {"slowdown": self.safe_slowdown}
        changes = {**_WHILE_TESTING, **self.findings.settings, **pace, **settings}
        self.dut = dut = DeviceUnderTest(self._connect(changes))
        self._earlier_resends = 0
        if not self._pace_is_found and dut.interface.queued:
            dut.pace = Pace(self.safe_slowdown, max(dut.pace.latency, LONG_LATENCY))
        return dut

    def reopen(self, settings: Settings) -> DeviceUnderTest:
        self.close()
        return self.open(settings)

    def close(self) -> None:
        if self._pace_is_found:
            # A restart ends any running effect. Its own error is dropped, since the error that is
            # already being raised says more.
            with suppress(Error):
                self.dut.restart()
        self.dut.device.cleanup()

    def keep_pace(self, pace: Pace) -> None:
        """Use this pace, which has passed its checks, for the rest of the test."""
        self.dut.pace, self._pace_is_found = pace, True
        self._earlier_resends = self.dut.resends

    def applicable(self, checks: Iterable[Check]) -> list[Check]:
        return [check for check in checks if check.applies(self.dut)]

    def passes(self, placed: Placed, trial: Pace | None = None) -> bool:
        """Draw one pattern, and return whether it came out right.

        Normally the operator judges. If a ``trial`` pace is given, the pattern is sent at that pace
        and the module judges. The operator is then asked only if the module cannot tell.
        """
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
