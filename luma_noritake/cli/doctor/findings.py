"""The results of the full test, and the report that is made from them."""

import platform
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from luma_noritake import __version__
from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest, Settings
from luma_noritake.support.files.option_text import option_text


class Result(Enum):
    HELD = "holds"
    FAILED = "FAILS"
    UNTESTED = "not tested"


@dataclass
class Findings:
    #: A description of the module and its link, for the report's heading.
    subject: str = ""
    #: Each assumption's result and a remark, by the assumption's name.
    results: dict[str, tuple[Result, str]] = field(default_factory=dict)
    #: The settings that work around the failures, for the config file.
    settings: dict[str, Any] = field(default_factory=dict)
    #: Names for the keys, if their codes are not the usual ones.
    keymap: dict[int, str] = field(default_factory=dict)
    #: Why no config file can be given. Empty if the operator has seen the settings work.
    trouble: str = ""

    @property
    def failed(self) -> list[str]:
        return [name for name, (result, _) in self.results.items() if result is Result.FAILED]

    def held(self, name: str, remark: str = "") -> None:
        self.results[name] = Result.HELD, remark

    def untested(self, name: str, reason: str) -> None:
        self.results[name] = Result.UNTESTED, reason

    def fail(self, name: str, workaround: Settings | None = None, remark: str = "") -> None:
        self.settings.update(workaround or {})
        avoided = f"avoided by {in_words(workaround)}" if workaround else "no setting avoids it"
        self.results[name] = Result.FAILED, remark or avoided

    def report(self) -> str:
        lines = [
            f"luma_noritake {__version__}, Python {platform.python_version()}, "
            f"{platform.system()} {platform.machine()}",
            self.subject,
        ]
        for name, (result, remark) in self.results.items():
            lines.append(f"  {name:17} {result.value}{': ' * bool(remark)}{remark}")
        return "\n".join(lines)


def in_words(settings: Settings) -> str:
    """Spell settings as the user would type them on the command line."""
    return " ".join(
        f"leaving out {option_text(name, True)}" if value is None else option_text(name, value)
        for name, value in settings.items()
    )


def subject_of(dut: DeviceUnderTest) -> str:
    """Describe the module and its link in one line."""
    interface = dut.interface
    facts = [interface.bus.value if interface.bus else "a bus of luma's"]
    if interface.baudrate:
        facts.append(f"{interface.baudrate} baud, parity {interface.parity.name.lower()}")
    lines = {
        "packet mode": interface.packets,
        f"a buffer of {dut.buffer} bytes": dut.buffer,
        "busy wired": interface.has_busy,
        "/IRQ wired": interface.has_irq,
        "/RES wired": interface.has_reset,
        "area write": dut.driver.area_write,
    }
    facts += [name for name, present in lines.items() if present]
    return f"{dut.model.part_number} on {', '.join(facts)}"
