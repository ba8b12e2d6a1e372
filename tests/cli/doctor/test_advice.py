"""What the doctor says beside its card, and what it keeps of a config file."""

import re

import pytest

from luma_noritake import cli
from luma_noritake.options.config_update import updated_config

OLD = """\
# Kitchen display, blue adapter
-d GU128x18F-K612A4
--interface = uart   # blue
#--rotate=2

; the buttons
--button=Up=5,6  # left knob
--button=Enter=17
--width=256
--slowdown
1.5  # it is old
"""


def test_saving_keeps_every_line_that_is_still_true(rig):
    made = rig("gu128x18f")
    made.config.write_text(OLD)
    made.options = ["--config", str(made.config)]
    made.doctor()
    heading = "# GU128x18F-K612A4. Use this file with --config.\n"
    assert made.config.read_text() == heading + OLD + "--baudrate=19200\n--parity=none\n"
    first = made.config.read_text()
    made.doctor("--slowdown=2")
    assert made.config.read_text() == first.replace("--slowdown\n1.5", "--slowdown=2")


def test_a_file_that_is_only_replaced_keeps_its_comments_in_their_code_page(rig):
    made = rig("gu128x18f")
    made.config.write_bytes(b"# K\xfcche\r\n--rotate=2 # flipped\r\nnonsense\r\n--button=Up=5\r\n")
    made.doctor()
    kept = b"# K\xfcche", b"#--rotate=2 # flipped", b"#nonsense", b"--button=Up=5"
    assert tuple(made.config.read_bytes().splitlines()[1:5]) == kept


def test_saving_one_file_over_another_keeps_the_comments_of_both(rig, tmp_path):
    made = rig("gu128x18f")
    (tmp_path / "other.conf").write_text("# from\n--plain\n")
    made.config.write_text("# to\n--rotate=1\n")
    made.doctor("--config", str(tmp_path / "other.conf"))
    assert {"# from", "--plain", "# to"} < made.lines
    assert "--rotate=1" not in made.lines


def test_no_outdated_line_is_left_to_win_over_the_new_value():
    old = "--rotate=1\n--rotate=2 # second\n--no-verify # why\n--keymap=a # mine\n"
    settings = {"rotate": 1, "verify": True, "keymap": "my #1", "address": [[1, 2], [3, 4]]}
    assert updated_config(old, settings, was_read=True) == (
        '--rotate=1\n#--rotate=2 # second\n--verify # why\n--keymap="my #1" # mine\n'
        "--address=1,2/3,4\n"
    )


@pytest.mark.parametrize(
    ("display", "options", "status", "words"),
    [
        ("gu128x64d", [], 1, "GU128x64D-K610A8 needs 5 V logic .* other parts with this glass"),
        ("gu128x18f", ["--baudrate=19200"], 0, "needs RS-232 .* other parts with this glass"),
        ("gu96x8m", [], 0, "needs RS-232"),
        ("gu140x32f-7000", [], 0, "needs RS-232 levels. A TTL adapter"),
        ("gu140x32f-7032", [], 0, "needs 3.3 V logic"),
        ("gu126x32f-k611a4", [], 1, "No source gives the level"),
    ],
)
def test_the_level_is_named_when_nothing_is_heard(rig, display, options, status, words):
    made = rig(display, *options, answers=False)
    made.doctor(status=status)
    assert len(re.findall(words, " ".join(made.report.split()))) == 1


def test_the_faster_rate_is_stored_by_the_command_given_and_is_as_fast_as_was_said(rig):
    made = rig("gu128x64d", "--latency=0.001")
    made.doctor()
    assert "needs 5 V" not in made.report
    then, now = map(int, re.findall(r"(\d+) ms", made.report)[:2])
    # 1024 bytes of ten bits at 19200 baud, and then at the datasheet's 350 µs each.
    assert now == pytest.approx(1024 * 10 / 19.2, rel=0.1)
    assert then == pytest.approx(1024 * 0.35, rel=0.1)
    command = re.search("luma-noritake (configure .*)", made.report)[1]
    assert command.endswith("--set-baudrate 38400 --set-buffer on")
    assert cli.main([*command.split(), "-y"]) == 0
    made.simulator.power_cycle()
    settings = made.simulator.module().settings
    assert (settings.baudrate, settings.buffered) == (38400, True)


@pytest.mark.parametrize(
    ("display", "option", "link", "advice"),
    [
        ("gu128x18f", "--latency=0", {}, "--set-baudrate 38400\n"),
        # With no buffer, a USB adapter's gaps make the higher rate slower.
        ("gu128x18f", "--latency=0.001", {}, None),
        ("gu128x64d", "--baudrate=38400", {"baudrate": 38400, "buffered": True}, None),
        ("gw128x32c", "--baudrate=19200", {}, None),
        ("gw128x32c", "--baudrate=9600", {"baudrate": 9600}, "jumpers"),
        ("gu128x64d", "--baudrate=19200", {"answers": False}, None),
    ],
)
def test_another_rate_is_advised_only_where_it_helps(rig, display, option, link, advice):
    made = rig(display, option, **link)
    made.doctor()
    assert advice in made.report if advice else "as fast" not in made.report


def test_a_report_that_nobody_reads_to_its_end_is_no_success(rig, monkeypatch):
    def gone(text):
        raise BrokenPipeError

    made = rig("gu128x18f")
    monkeypatch.setattr("sys.stderr.write", gone)
    made.doctor(status=1)
    assert not made.config.exists()
