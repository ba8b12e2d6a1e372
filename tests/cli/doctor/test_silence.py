"""What the owner of a module that says nothing is told."""

import re

import pytest

from luma_noritake import cli
from luma_noritake.errors import UnsupportedError
from tests.cli.support import run

A8_STEPS = "Choose COMMS, then SERIAL, then the asynchronous interface"
SHIPPED = "It is shipped set to SPI, and the button"


def causes(report):
    return [" ".join(each.split()) for each in re.findall(r"(?m)^  \d\. .*(?:\n {5}.*)*", report)]


@pytest.mark.parametrize(
    ("display", "expected"),
    [
        ("gu128x64d", [f"{SHIPPED}.* 2 seconds .*{A8_STEPS}", "HB .* MB", "5 V logic"]),
        ("gu240x64d", [f"{SHIPPED}.*{A8_STEPS}", "HB .* MB", "needs RS-232"]),
        ("gu144x40d", [f"{SHIPPED}.*Choose COMMS, then ASYNC", "HB .* MB", "5 V logic"]),
        ("gu256x32d-k610a8", [f"If it has a button.* may be .*{A8_STEPS}", "HB", "5 V logic"]),
        ("gu128x18f", ["HB .* MB", "needs RS-232"]),
        ("gw128x32c", ["HB .* MB", "5 V logic"]),
        ("gu256x32d-3900b", ["DTR to DSR.* off and on", "needs RS-232"]),
    ],
)
def test_one_line_of_progress_and_then_the_causes_likeliest_first(rig, display, expected):
    made = rig(display, answers=False)
    made.doctor(status=1)
    progress, heading, *_ = made.report.split("\n")
    assert re.fullmatch(r"Looking for the baud rate\.{8,}", progress)
    assert heading.startswith("No answer.")
    for cause, words in zip(causes(made.report), [*expected, "TX and RX"], strict=True):
        assert re.search(words, cause)


def test_a_write_only_link_hears_of_the_button_but_not_of_replies(rig):
    made = rig("gu128x64d", "--write-only", answers=False)
    made.doctor()
    assert SHIPPED in causes(made.report)[0]
    assert "HB" not in made.report


def test_a_module_that_answers_gets_no_causes(rig):
    made = rig("gu128x64d")
    made.doctor()
    assert "The module answers at 19200 baud, parity none.\n" in made.report
    assert not causes(made.report)


def test_a_format_that_the_port_refuses_is_reported_once(rig, monkeypatch, capsys):
    def refuse(model):
        raise UnsupportedError("No parity here.")

    made = rig("gu128x18f")
    monkeypatch.setattr(made.simulator, "attach", refuse)

    assert cli.main(["doctor", *made.options]) == 1
    assert capsys.readouterr().err.count("No parity here.") == 1


def test_a_missing_port_gets_its_error_and_no_progress(tmp_path):
    result = run("doctor", "-d", "gu128x64d", "--serial-port", tmp_path / "absent", status=1)
    assert len(result.stderr.splitlines()) == 1


@pytest.mark.parametrize("part", ["GU128x64D-K610A8", "GU240x64D-K612A8", "GU144x40D-K610A4"])
def test_models_says_how_a_part_is_shipped(part):
    text = " ".join(run("models", part).stdout.split())
    assert SHIPPED in text
    assert "Choose COMMS" in text


@pytest.mark.parametrize("part", ["GU128x18F-K612A4", "GW128x32C-K610A", "GU140X32F-7003B"])
def test_models_names_no_button_where_no_source_has_one(part):
    assert "button" not in run("models", part).stdout


@pytest.mark.parametrize("words", [["text", "hi"], ["keys"], ["configure", "--lock", "-y"]])
@pytest.mark.parametrize(("display", "has_button"), [("gu128x64d", True), ("gu128x18f", False)])
def test_the_other_commands_name_the_button(rig, words, display, has_button, capsys, caplog):
    cli.main([*words, *rig(display, answers=False).options])
    said = capsys.readouterr().err + caplog.text
    assert "does not answer" in said
    assert (SHIPPED in said) == has_button
