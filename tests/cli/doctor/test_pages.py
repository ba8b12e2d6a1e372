"""The manual lists every check and every quirk, and no others."""

import re
from pathlib import Path

from luma_noritake.cli.doctor import full, pace
from luma_noritake.cli.doctor.findings import in_words
from luma_noritake.simulator.wire.quirks import QUIRKS

DOCS = Path(__file__).parents[3] / "docs"
CHECKS = [check for group in (pace.CHECKS, *full.GROUPS) for check in group]
#: These have no pattern of the usual kind.
OTHERS = "replies corners origin checksum busy-line packets irq key-codes key-release"


def rows_of(text):
    """The rows of a page's tables that start with a name, by that name."""
    return dict(re.findall(r"^\| `([a-z-]+)` (\|.*)", text, re.M))


ROWS = rows_of((DOCS / "assumptions.md").read_text("utf-8"))


def test_the_page_of_assumptions_has_a_row_for_each_check():
    assert set(ROWS) == {check.name for check in CHECKS} | set(OTHERS.split())


def test_each_row_gives_the_settings_that_its_check_would():
    for check in CHECKS:
        given = set(re.findall(r"--[a-z-]+", ROWS[check.name].split("|")[-2]))
        paces = {"--slowdown", "--latency"} if check in pace.CHECKS else set()
        assert given == paces | set(re.findall(r"--[a-z-]+", in_words(check.workaround))), (
            check.name
        )


def test_the_page_of_the_simulator_has_a_row_for_each_quirk():
    page = (DOCS / "simulator-internals.md").read_text("utf-8")
    assert set(rows_of(page.split("## Quirks")[1].split("\n## ")[0])) == set(QUIRKS)
