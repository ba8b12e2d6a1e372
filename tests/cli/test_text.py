"""`text`: from the bytes in a pipe to the picture on the glass."""

import os
import pickle
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from luma_noritake import models
from luma_noritake.cli import main
from luma_noritake.cli.text import feed as feed_module
from luma_noritake.cli.text import follow
from luma_noritake.cli.text.feed import Feed
from luma_noritake.cli.text.layout import first_rows, last_rows
from luma_noritake.cli.text.page import Page
from luma_noritake.cli.text.ticker import FrameRate, Ticker
from luma_noritake.cli.text.transcript import Transcript
from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gw128x32c
from luma_noritake.errors import ArgumentError, LinkError
from luma_noritake.interface import uart
from luma_noritake.native.fonts import Fonts
from luma_noritake.options import unattended
from luma_noritake.registry import find_device
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import Adapter, on, run, started
from tests.fonts import BDF, packaged
from tests.support import assert_clean, assert_shows, eventually, every_family, lit, sent

SMALL, SIGN = models.GU128X18F, models.GU96X8M


def find_font(model, name, size=None, height=64):
    return Fonts(model, height).find(name, size=size)


def transcribed(data, piece=1 << 16):
    transcript = Transcript()
    for start in range(0, len(data), piece):
        transcript.add(data[start : start + piece])
    transcript.add(b"")
    return transcript


@pytest.fixture
def written(start):
    """Gives the picture of a text, as the device's own call writes it."""

    def written(text, kind=gu128x18f, font="5x7"):
        device, simulator = start(kind)
        device.text((0, 0), text, font)
        return simulator.image

    return written


@pytest.mark.parametrize("piece", [1, 3, 1 << 16])
@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("".join(f"\rdownload {n}/400" for n in range(401)) + "\n", ["download 400/400"]),
        ("a long line\rshort\r", ["short"]),
        ("one\r\ntwo\r\r\n\r\nthree", ["one", "two", "", "three"]),
        ("50%\r\x1b[K\x1b[1G9%", ["9%"]),
        ("wait |\b/\b-", ["wait -"]),
        ("\x1b[38;5;1mred\x1b(B\x1b[m plain\x1b[?25l\x1b7\x1b=\x9b0m", ["red plain"]),
        ("\x1b]8;;file:///x\x1b\\link\x1b]8;;\x1b\\ \x1b]0;title\a!", ["link !"]),
        ("\x1bPq#0;2\x1b\\a\x1b_Gf=1\x1b\\b\x1bkname\x1b\\c", ["abc"]),
        ("lost\x1b]0;never ended\nnext\x1b[\nlast\x1b", ["lost", "next", "last"]),
    ],
    ids=range(9),
)
def test_a_terminals_controls_are_obeyed_or_dropped_wherever_the_pipe_cuts(text, lines, piece):
    assert transcribed(text.encode(), piece).lines() == lines


@pytest.mark.parametrize("piece", [1, 5])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_a_byte_order_mark_gives_the_encoding(encoding, piece):
    lines = transcribed("\ufeffGrüße\r\nЊ 😀".encode(encoding), piece).lines()
    assert [line.lstrip("\ufeff") for line in lines] == ["Grüße", "Њ 😀"]


@given(st.text("a1;[]\\(\x1b\a\r\n\bé", max_size=30), st.integers(1, 4))
def test_where_the_pipe_cuts_makes_no_difference(text, piece):
    assert transcribed(text.encode(), piece).lines() == transcribed(text.encode()).lines()


@pytest.mark.parametrize(
    ("first", "repeated"),
    [(b"", b"line\n"), (b"", b"no end "), (b"", b"\r99%"), (b"\x1b]", b"title"), (b"\x1b[", b"1;")],
)
def test_what_is_kept_does_not_grow_with_the_input(first, repeated):
    assert len(pickle.dumps(transcribed(first + repeated * 200_000))) < 4000


@pytest.mark.parametrize(
    ("model", "lines", "rows"),
    [
        (SIGN, ["Sun Dec 20 03:10:06 UTC 2026"], ["Sun Dec 20 03:1…"]),
        (SIGN, ["exactly 16 chars   "], ["exactly 16 chars"]),
        (SMALL, ["old", "a line that is too long for it"], ["a line that is too", "long for it"]),
        (SMALL, ["a line that is too long for it", "new"], ["a line that is too l…", "new"]),
        (SMALL, ["x" * 50], ["x" * 21, "x" * 20 + "…"]),
        (SMALL, ["one", "", "three"], ["", "three"]),
    ],
)
def test_a_line_that_does_not_fit_keeps_its_start(model, lines, rows):
    assert last_rows(lines, find_font(model, "5x7"), model.size) == rows


def test_japanese_wraps_between_any_letters(tmp_path):
    (tiny := tmp_path / "tiny.bdf").write_text(BDF)
    font = Fonts(SMALL, 18, tiny).find("5x7")
    assert first_rows(["A " + "日" * 6], font, (27, 18)) == ["A " + "日" * 4, "日" * 2]


def test_arguments_keep_their_first_lines():
    assert first_rows(["one", "two", "three"], find_font(SMALL, "5x7"), SMALL.size) == [
        "one",
        "two…",
    ]


@every_family
@pytest.mark.parametrize("name", ["5x7", "mini"])
def test_only_what_changes_is_sent(kind, name, start, written):
    name = name if name in [font.name for font in kind.model.fonts] else "5x7"
    device, simulator = start(kind)
    page, costs = Page(find_font(kind.model, name), device.size), []
    for row in "Sun 03:10:06 UTC", "Sun 03:10:07 UTC", "Sun 03:10:07 UTC", "Mon 1", "Moon 1", "":
        with sent(simulator) as data:
            page.draw(device, [row])
        costs.append(len(data))
        assert_shows(simulator, written(row, kind, name))
    assert 0 == costs[2] < costs[1] < costs[0] / 2
    assert_clean(simulator)


@pytest.mark.parametrize(
    ("words", "stdin", "expected"),
    [
        (["--width", "256", "Hello,", "`19"], "", "Hello, `19"),
        (["--", "-5°C"], "", "-5°C"),
        ([], "a longer first line\n" * 5000 + "\x1b[31mred\x1b[0m\r\nlast", "red\nlast"),
    ],
    ids=["words", "hyphen", "pipe"],
)
def test_text_reaches_the_module(words, stdin, expected, written):
    with PtyServer(SMALL) as server:
        assert not run("text", *on(server), *words, stdin=stdin).stderr
        assert_shows(server, written(expected))


@every_family
@pytest.mark.parametrize("align", ["left", "centre", "right"])
def test_aligned_rows_replace_each_other_without_a_trace(kind, align, start, tmp_path):
    (tiny := tmp_path / "tiny.bdf").write_text(BDF)
    device, simulator = start(kind, fallback_font=tiny)
    page = Page(Fonts(kind.model, device.height, tiny).find("5x7"), device.size, align)
    for row in "HHHH", "H日HHHHH", "H日", "H" * (device.width // 6), "", "HHH":
        page.draw(device, [row])
        assert_shows(simulator, page.image([row]))
    left, _, right, _ = simulator.image.getbbox()
    assert (
        abs({"left": left, "right": device.width - right}.get(align, device.width - right - left))
        <= 1
    )
    assert_clean(simulator)


def test_the_font_options_and_the_alignment_reach_the_glass_from_a_config_file(tmp_path):
    (tiny := tmp_path / "tiny.bdf").write_text(BDF)
    (config := tmp_path / "vfd.conf").write_text(f"--fallback-font={tiny}\n--align=Center\n")
    with PtyServer(SMALL) as server:
        assert main(["text", "--config", str(config), *on(server), "日"]) == 0
        assert server.image.getbbox() == (62, 4, 65, 7)
        assert main(["clear", "--config", str(config), *on(server)]) == 0


@pytest.mark.parametrize(
    ("message", "in_window"),
    [
        ("Группа крови", None),
        ("Καλημέρα", None),
        ("Łódź", None),
        ("♪ song", None),
        ("Кино", "9a b8 bd be"),
        ("“é”…", "22 e9 22 2e2e2e"),
    ],
)
def test_a_window_scrolls_only_what_it_can_spell(message, in_window, start):
    device, simulator = start(gu128x64d)
    font = find_font(device.model, "5x7")
    Ticker(device, font, Feed(message), simulator.clock).run(limit=None if in_window else 0.01)
    if in_window:
        assert bytes.fromhex(in_window) in simulator.received
        assert not device.counters.frames
    else:
        assert lit(simulator.image) == {(x, y + 24) for x, y in lit(font.image(message))}


def test_a_pipe_is_shown_at_once_and_outlasts_its_adapter(tmp_path, written):
    first, second = written("10%"), written("20%\ndone")
    with Adapter(tmp_path, SMALL) as adapter, started("text", *on(adapter)) as text:
        text.stdin.write("\r5%\r10%")
        eventually(lambda: adapter.server.image == first)
        adapter.unplug()
        text.stdin.write("\r20%\n")
        assert "Waiting" in text.stderr.readline()
        text.stdin.write("done\n")
        adapter.plug_in()
        assert text.communicate(timeout=30)[1].endswith("The display works again.\n")
        assert text.returncode == 0
        assert_shows(adapter.server, second)


def test_an_adapter_is_not_waited_for_long_after_the_input_has_ended(tmp_path, monkeypatch):
    monkeypatch.setattr(unattended, "_LONGEST_WAIT_SECONDS", 0)
    with Adapter(tmp_path, SIGN) as adapter, pytest.raises(LinkError, match="not come back"):  # noqa: PT012, SIM117
        with unattended.running(None, lambda: gu96x8m(uart(adapter.port))) as device:
            adapter.unplug()
            follow(device, Page(find_font(SIGN, "5x7"), SIGN.size), Feed("hello"))


@pytest.mark.parametrize(("text", "warnings"), [("日本 한", 1), ("한", 1), ("¿Łódź?", 0)])
def test_question_marks_get_one_warning_with_the_cure(text, warnings, caplog):
    assert main(["text", "-i", "noop", f"{text}\n{text}"]) == 0
    assert len(caplog.records) == caplog.text.count("--fallback-font") == warnings


def test_a_bdf_file_shows_any_script(tmp_path, caplog):
    (tmp_path / "tiny.bdf").write_text(BDF)
    with PtyServer(SMALL) as server:
        assert main(["text", "--font", str(tmp_path / "tiny.bdf"), "本\n 日", *on(server)]) == 0
        ring = {(x, y) for x in (4, 5, 6) for y in (8, 9, 10)} - {(5, 9)}
        assert lit(server.image) == {(0, 4), *ring}
    assert "lacks 本" in caplog.text
    (tmp_path / "spaceless.bdf").write_text(BDF.replace("ENCODING 32", "ENCODING 33"))
    assert find_font(SMALL, str(tmp_path / "spaceless.bdf"), None, 18).printable("\u200d日") == "日"
    with pytest.raises(ArgumentError, match="one size, 6"):
        find_font(SMALL, str(tmp_path / "tiny.bdf"), 12, 18)
    (tmp_path / "cut.bdf").write_text(BDF[:40])
    with pytest.raises(ArgumentError, match="damaged"):
        find_font(SMALL, str(tmp_path / "cut.bdf"), None, 18)


def test_a_truetype_file_is_sized_for_the_glass_and_keeps_its_marks():
    path = packaged("dejavu")
    small, large = find_font(SIGN, path, None, 8), find_font(SMALL, path, 24, 64)
    assert small.image("Hg").height == 8
    assert large.width("Hg") > 2 * small.width("Hg")
    assert large.printable("שָׁלוֹם\a") == "שָׁלוֹם"


def moves(frames):
    """How far each frame lies to the left of the one before."""
    for before, after in pairwise(frames):
        width, height = before.size
        yield next(
            step
            for step in range(1, 7)
            if before.crop((step, 0, width, height)) == after.crop((0, 0, width - step, height))
        )


@pytest.mark.parametrize(
    ("kind", "link", "options"),
    [
        (gu96x8m, {}, {}),
        (gw128x32c, {}, {}),
        (find_device("GU140X16G-7003"), {}, {}),
        (gu128x18f, {"baudrate": 9600}, {}),
        (gu128x64d, {}, {"rotate": 2}),
    ],
)
def test_frames_scroll_by_one_step_on_one_beat(kind, link, options, start):
    device, simulator = start(kind, link, **options)
    display, frames, times = device.display, [], []

    def watched(frame):
        times.append(simulator.clock.now())
        display(frame)
        frames.append(simulator.image.rotate(90 * device.rotate))

    device.display = watched
    feed = Feed("The quick brown fox jumps over it")
    Ticker(device, find_font(kind.model, "5x7"), feed, simulator.clock).run(limit=12)
    # The first few frames find the beat.
    [step] = set(moves(frames[5:]))
    periods = sorted(later - earlier for earlier, later in pairwise(times[5:]))
    assert periods[-len(periods) // 20] < 1.2 * periods[0]
    assert 20 < step / periods[0] < 45
    assert_clean(simulator)


def test_the_beat_overlooks_one_late_frame_and_recovers_from_many():
    beat = FrameRate()
    for seconds in 0.1, 0.1, 0.1, 5, 0.02, 0.02:
        beat.note(seconds)
    assert (beat.step, beat.period) == (3, pytest.approx(0.11))
    for seconds in 1, 0.1, 0.1:
        beat.start_pass()
        for _ in range(5):
            beat.note(seconds)
    beat.start_pass()
    assert (beat.step, beat.period) == (3, pytest.approx(0.11))


def test_a_window_scrolls_on_after_the_pipe_has_ended():
    with PtyServer(models.GU128X64D) as server:
        run("text", "--scroll", *on(server), stdin="one\ntwo\n")
        assert b"one   two" in server.received
        before = server.image
        eventually(lambda: server.image not in (before, Image.new("1", before.size)))


def test_a_ticker_changes_between_window_and_frames_as_its_messages_need(start):
    device, simulator = start(gu128x64d, {"baudrate": 76800})
    too_long = "!" * 260
    messages = ["first", "first", too_long, too_long, "last"]

    class Script(Feed):
        ended = property(lambda self: len(messages) == 1)

        def newest_message(self):
            return [messages.pop(0) if len(messages) > 1 else messages[0]]

        def wait_for_message(self):
            simulator.clock.sleep_until(simulator.clock.now() + 5)

    Ticker(device, find_font(device.model, "mini"), Script(""), simulator.clock).run()
    assert [simulator.received.count(word) for word in (b"FIRST", b"LAST")] == [1, 1]
    assert device.counters.frames > 100
    device.window(1).close()
    assert not lit(simulator.image)


def test_a_ticker_shows_the_newest_lines_that_were_written_together(monkeypatch):
    monkeypatch.setattr(feed_module, "_PAUSE_SECONDS", 0)
    reader, writer = os.pipe()
    feed = Feed(reader)
    for data, message in (b"a\nb\n", ["a", "b"]), (b"c\n", ["c"]), (b"\n", ["c", ""]):
        os.write(writer, data)
        eventually(lambda message=message: feed.newest_message() == message)
    os.close(writer)
    eventually(lambda: feed.ended)
    os.close(reader)


def test_a_grid_of_signs_shows_a_line_on_each_of_its_rows():
    def picture(address, *words):
        return run("text", "-d", "gu96x8m", "--address", address, *words).stdout.splitlines()[:-1]

    assert picture("1/2", "Upper\nLower") == picture(1, "Upper") + picture(1, "Lower")
