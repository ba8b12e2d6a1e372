"""The plain command, on a virtual clock."""

import pytest

from luma_noritake.cli.doctor import format_search
from luma_noritake.driver.session.probes import Answer
from tests.support import lit


@pytest.mark.parametrize(
    ("display", "link", "options", "is_written"),
    [
        ("gu128x64d", {"answers": False}, ["--baudrate=19200"], True),
        ("gu128x64d", {"answers": False, "bus": "spi"}, [], True),
        ("gu256x32d-3900b", {"answers": False}, ["--write-only"], True),
        ("gu128x64d", {}, ["--write-only"], False),
        ("gu140x16g-7003", {}, [], False),
    ],
)
def test_only_a_link_that_was_found_silent_is_write_only(rig, display, link, options, is_written):
    made = rig(display, *options, **link)
    made.doctor()
    assert ("--write-only" in made.lines) == is_written


@pytest.mark.parametrize("display", ["gu128x64d", "gu128x18f", "gw128x32c", "gu256x32d-3900b"])
def test_nothing_is_said_to_work_that_was_not_tried(rig, display):
    made = rig(display)
    made.doctor()
    assert "works" not in made.report
    assert ("checksum is right" in made.report) == (display in ("gu128x64d", "gu128x18f"))


def test_a_damaged_card_keeps_the_old_file(rig):
    made = rig("gu128x64d", quirks=["half-speed", "no-area-write"])
    made.config.write_text("--display=old\n")
    made.doctor(status=1)
    assert "arrived damaged" in made.report
    assert made.lines == {"--display=old"}


def test_a_module_with_another_checksum_is_found(rig):
    made = rig("gu128x64d", quirks=["checksum-skips-request"], buffered=True)
    made.doctor()
    assert "--buffered" in made.lines
    assert "cannot check" in made.report


def test_a_gu3900b_of_another_size_is_refused(rig):
    made = rig("gu256x32d-3900b", quirks=["odd-size-reply"])
    made.doctor(status=2)
    assert "255 pixels wide" in made.report


@pytest.mark.parametrize("display", ["gu96x8m", "gu112x16g-7003", "gu128x18f", "gu240x64d"])
def test_the_card_is_described_as_it_is(rig, display):
    made = rig(display)
    made.doctor()
    width, height = made.simulator.image.size
    has_frame = {(x, y) for x in range(width) for y in (0, height - 1)} <= lit(made.simulator.image)
    report = " ".join(made.report.split())
    assert ("along all four edges" in report) == has_frame
    assert ("a bar on the right edge" in report) == (not has_frame) == (display == "gu96x8m")


def test_every_option_survives_the_file_but_none_spoils_the_card(rig, tmp_path):
    keymap = tmp_path / "my #1 keys"
    keymap.write_text("0x11 = Up\n")
    options = ["--frame-size=64x16", "--negative", "--orbit=2.5", "--no-background", "--bitmaps"]
    made = rig("gu128x18f", *options, f"--keymap={keymap}", f"--trace={tmp_path}/trace")
    made.doctor()
    assert (0, 0) in lit(made.simulator.image)
    first, made.options = made.lines, ["--config", str(made.config)]
    made.doctor()
    assert made.lines == first >= set(options)
    assert not any("trace" in line for line in first if "keymap" not in line)


@pytest.mark.parametrize("options", [[], ["--full"]], ids=["card", "full"])
@pytest.mark.parametrize("heard_at_once", [False, True])
def test_a_late_adapter_is_not_taken_for_a_missing_wire(rig, monkeypatch, heard_at_once, options):
    made = rig("gu128x64d", "--baudrate=76800", quirks=["late-adapter"], baudrate=76800)
    if heard_at_once:
        # As when the adapter happens to pass a request on in two parts.
        monkeypatch.setattr(format_search, "send_query", lambda *_: Answer.HEARD)
    made.doctor(*options)
    assert "--write-only" not in made.lines
    assert "--latency=0.005" in made.lines


def test_a_module_that_falls_silent_gets_no_file(rig, monkeypatch):
    made = rig("gu128x18f", answers=False)
    monkeypatch.setattr(format_search, "send_query", lambda *_: Answer.HEARD)
    made.doctor(status=1)
    assert "fell silent" in made.report
    assert not made.config.exists()


def test_the_settings_of_other_commands_stay_in_the_file(rig):
    made = rig("gu128x18f")
    kept = {"--grid=20x2", '--font="my #1.bdf"', "--scroll"}
    made.config.write_text("\n".join(kept))
    made.doctor("--config", str(made.config))
    assert kept < made.lines
