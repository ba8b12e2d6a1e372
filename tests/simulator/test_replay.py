import json

import pytest
from PIL import Image

from luma_noritake.cli import main
from luma_noritake.driver.link.link import Link
from luma_noritake.errors import ArgumentError
from luma_noritake.models import GU128X64D, for_part
from luma_noritake.simulator.replay import Replay
from tests.simulator.bench import attached, block, encode, lit


@pytest.fixture
def trace(tmp_path):
    def write(part, *events, version=1, **settings):
        header = {"part_number": part, "bus": "uart", "baudrate": None, "parity": "none"}
        header |= {"byte_time": 0.0005, "buffered": False, "packets": False, "auto_send": False}
        path = tmp_path / "link.trace"
        lines = f"luma_noritake trace {version}", json.dumps(header | settings), *events
        path.write_text("".join(f"{line}\n" for line in lines))
        return str(path)

    return write


def played(path):
    replay, lines = Replay(path, for_part), []
    replay.play(lambda text: lines.extend(" ".join(line.split()) for line in text.split("\n")))
    return replay, lines


@pytest.mark.parametrize(
    ("part", "sent", "listed"),
    [
        (
            "GU128x64D-K610A8",
            "0d0d 1b42 100007 4869e9 1bfa 1b8302",
            'carriage return 0d 0d|hex mode off 1b 42|cursor 10 00 07|text "Hi<e9>"'
            "|brightness 2 1b fa|window mode 1b 83 02",
        ),
        ("GU128x18F-K612A4", "603130 6060 07", "cursor 60 31 30 60 60 07"),
        ("GW128x32C-K610A", "1c1c 1b4d", "font 0 1c 1c|latch the frame 1b 4d"),
        (
            "GU96x8M-K612C5",
            "1e1e1e07 1701ff 41",
            'attention 1e 1e 1e|address 07|graphic write 17 01 ff|text "A"',
        ),
        (
            "GU140X32F-7003",
            "0000 1f5804 1f2866111400010001" + "ff" * 20,
            "filler 00 00|brightness 1f 58 04"
            "|image 1f 28 66 11 14 00 01 00 01 ff ff ff ff ff ff ff ... (29 bytes)",
        ),
        (
            "GU256X64D-3900B",
            "1f28654040 1f2401",
            "read status 1f 28 65 40 40|unfinished command 1f 24 01",
        ),
    ],
)
def test_commands_are_listed_by_name(trace, part, sent, listed):
    _, lines = played(trace(part, f"0.5 sent {sent}"))
    assert lines == [f"0.500000 {line}" for line in listed.split("|")]


def test_replies_resets_packets_and_undefined_commands_are_listed(trace):
    events = "0 sent 02021b435e03", "1 received 50435e", "2 reset", "9e9 sent 02021b99b403"
    replay, lines = played(trace("GU128x64D-K610A8", *events, packets=True, buffered=True))
    assert lines == [
        "0.000000 read checksum 1b 43",
        "1.000000 (reply) 50 43 5e",
        "2.000000 (pulse on /RES)",
        "9000000000.000000 unknown command 1b 99",
        "undefined: unknown command 1BH 99H",
    ]
    assert replay.elapsed < 10


def test_what_a_link_traced_gives_the_same_picture(tmp_path):
    simulator, path = attached(bus="spi"), str(tmp_path / "link.trace")
    link = Link(simulator, GU128X64D, trace=path)
    for byte in encode("11 01 02 03 04 10 09 09 16"):
        link.interface.write(bytes([byte]))
        simulator.advance(0.002)
    link.interface.cleanup()
    assert lit(played(path)[0].image) == lit(simulator.image) == block(1, 2, 3, 4) | {(9, 9)}


def test_the_command_lists_and_ends_on_the_picture_of_every_sign(trace, capsys, tmp_path):
    path = trace("GU96x8M-K612C5", "0 sent 1e1e", "0 sent 1e07170180", "1 sent 1e1e1e03170140")
    assert main(["simulate", "--replay", path]) == 0
    *listing, top, _, _, _, caption = capsys.readouterr().out.splitlines()
    assert (top, caption) == ("▄".ljust(96) + "▀".ljust(96), "GU96x8M-K612C5, replayed")
    assert sum("graphic write" in line for line in listing) == 2
    assert main(["simulate", "--replay", path, "--output", str(tmp_path / "a.gif")]) == 0
    with Image.open(tmp_path / "a.gif") as film:
        assert film.n_frames == 2


@pytest.mark.parametrize(
    ("part", "events", "settings", "words"),
    [
        ("GU128x64D-K610A8", [], {"version": 2}, "Upgrade"),
        ("GU128x64D-K610A8", ["0 sent 16", "1 sent 1"], {}, "line 4: the trace is damaged"),
        ("GU128x64D-K610A8", [], {"bus": "usb"}, "line 2: the trace is damaged"),
        ("GU128x64D-K610A8", [], {"baudrate": 5}, "5 baud"),
        ("toaster", [], {}, "toaster"),
    ],
)
def test_a_bad_trace_is_refused_before_it_plays(trace, capsys, part, events, settings, words):
    assert main(["simulate", "--replay", trace(part, *events, **settings)]) == 2
    output = capsys.readouterr()
    assert (output.out, words in output.err) == ("", True)


@pytest.mark.parametrize(("path", "words"), [("nowhere", "Cannot read"), ("/dev/null", "pipe")])
def test_a_trace_must_be_a_file(path, words):
    with pytest.raises(ArgumentError, match=words):
        Replay(path, for_part)
