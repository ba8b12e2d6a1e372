"""A sender that finds no program opens the display itself, and must never keep anyone from it."""

import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from PIL import Image

from luma_noritake import cmdline
from luma_noritake.cli import main
from luma_noritake.device import gu128x64d
from luma_noritake.errors import DeviceInUseError
from luma_noritake.interface import uart
from luma_noritake.notices import listener, send, share
from luma_noritake.options import waiting
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import on, started
from tests.lcdproc.rig import shows
from tests.support import eventually, lit

PROGRAM = Path(__file__).parents[1] / "lcdproc/programs/border.py"
PATIENCE = 60


@pytest.fixture
def module():
    with PtyServer(gu128x64d.model) as server:
        yield server


@pytest.fixture
def options(module, path):
    return [*on(module), "--share", str(path)]


@pytest.fixture
def command(options):
    with ExitStack() as processes:
        yield lambda name, *words: processes.enter_context(started(name, *options, *words))


@pytest.fixture
def notices_taken(monkeypatch):
    """The seconds of each notice that a listener in this process has shown."""
    taken, show = [], listener.Listener._show

    def noting(self, picture, seconds):
        is_shown = show(self, picture, seconds)
        if picture:
            taken.append(seconds)
        return is_shown

    monkeypatch.setattr(listener.Listener, "_show", noting)
    return taken


def say(process, line):
    process.stdin.write(f"\f{line}\n")


def ends_quietly(process):
    status = process.wait(PATIENCE)
    # On a busy computer, the simulated module may miss the quarter second that it has to answer.
    complaints = [line for line in process.stderr if "does not answer" not in line]
    return (status, complaints) == (0, [])


@pytest.mark.parametrize("words", [["Bins"], ["--scroll", "--bitmaps", "Bins"], []])
def test_a_program_takes_over_the_rest_of_a_notice(words, command, options, module, notices_taken):
    notice = command("text", "--for", 600, *words)
    say(notice, "Bins")
    notice.stdin.close()
    eventually(lambda: lit(module.image), PATIENCE)
    with cmdline.get_device(options):
        assert ends_quietly(notice)
        (seconds,) = notices_taken
        assert 300 < seconds < 600
        shows(module, "Bins")


def test_a_picture_is_taken_over_too(command, options, module, tmp_path):
    Image.new("1", (128, 64), 1).save(tmp_path / "lit.png")
    notice = command("show", "--for", 600, tmp_path / "lit.png")
    eventually(lambda: lit(module.image), PATIENCE)
    with cmdline.get_device(options):
        assert ends_quietly(notice)
        assert len(lit(module.image)) == 128 * 64


@pytest.mark.parametrize("name", ["run", "lcdproc"])
def test_a_service_that_makes_the_sockets_folder_gets_the_display(name, command, path, module):
    path.parent.rmdir()
    notice = command("text", "--for", 600, "Bins")
    shows(module, "Bins")
    path.parent.mkdir()
    command(*(["run", PROGRAM] if name == "run" else [name, "--attach", path.with_name("vfd")]))
    assert ends_quietly(notice)
    shows(module, "Bins")
    send(path, Image.new("1", (1, 1)), 0)


@pytest.mark.parametrize("name", ["run", "demo", "keys"])
def test_a_program_without_a_socket_gets_the_display_and_warns_once(name, command, path, module):
    path.parent.rmdir()
    notice = command("text", "--for", 600, "Bins")
    shows(module, "Bins")
    program = command(name, *([PROGRAM] if name == "run" else []))
    assert "takes no notices" in next(line for line in program.stderr if "notices" in line)
    assert ends_quietly(notice)
    program.terminate()
    assert "notices" not in program.stderr.read()


@pytest.mark.parametrize("has_folder", [True, False])
def test_a_newer_notice_wins_and_clear_ends_it(has_folder, command, options, path, module, caplog):
    if not has_folder:
        path.parent.rmdir()
    older = command("text", "--for", 600, "Older")
    shows(module, "Older")
    newer = command("text", "--for", 600, "Newer")
    assert ends_quietly(older)
    shows(module, "Newer")
    assert main(["clear", *options]) == 0
    assert ends_quietly(newer)
    assert not lit(module.image)
    assert "only its notice" not in caplog.text


def test_a_brief_notice_makes_the_next_wait_but_not_a_program(
    command, options, module, monkeypatch
):
    brief = command("text", "--for", 30, "Brief")
    shows(module, "Brief")
    with monkeypatch.context() as patch:
        patch.setattr(waiting, "LONGEST_WAIT", 1)
        assert main(["text", *options, "Next"]) == 1
    with cmdline.get_device(options):
        assert ends_quietly(brief)
        shows(module, "Brief")


@pytest.mark.parametrize("flags", [[], ["--scroll"], ["--for", "600"]])
def test_a_piped_sender_outlasts_a_restart_of_the_program(flags, command, options, module):
    with cmdline.get_device(options):
        sender = command("text", *flags)
        say(sender, "one")
        shows(module, "one")
    say(sender, "two")
    shows(module, "two")
    with cmdline.get_device(options):
        say(sender, "three")
        sender.stdin.close()
        shows(module, "three")
        assert ends_quietly(sender)


def test_a_stream_of_pictures_outlasts_a_restart_of_the_program(command, options, module):
    def play(dots):
        picture = Image.new("1", (128, 64))
        picture.paste(1, (0, 0, dots, 1))
        picture.save(sender.stdin.buffer, "PPM")
        sender.stdin.buffer.flush()
        eventually(lambda: len(lit(module.image)) == dots, PATIENCE)

    with cmdline.get_device(options):
        sender = command("show", "-")
        play(10)
        play(20)
    play(30)
    with cmdline.get_device(options):
        play(40)
        sender.stdin.close()
        assert ends_quietly(sender)


def test_a_piped_senders_later_lines_get_their_whole_time(command, options, module, notices_taken):
    sender = command("text", "--for", 600)
    say(sender, "one")
    shows(module, "one")
    with cmdline.get_device(options):
        eventually(lambda: notices_taken, PATIENCE)
        say(sender, "two")
        eventually(lambda: len(notices_taken) == 2, PATIENCE)
    assert notices_taken[0] < notices_taken[1] == 600


def test_a_piped_sender_goes_on_after_clear(command, options, module):
    sender = command("text", "--for", 600)
    say(sender, "one")
    shows(module, "one")
    assert main(["clear", *options]) == 0
    assert not lit(module.image)
    say(sender, "two")
    shows(module, "two")


def test_a_quiet_pipe_frees_the_port_for_a_program_that_cannot_ask(command, module, path):
    sender = command("text", "--for", 1)
    say(sender, "one")
    eventually(lambda: module.received, PATIENCE)
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            bus = uart(module.port)
            break
        except DeviceInUseError:
            assert time.monotonic() < deadline
            time.sleep(0.05)
    with gu128x64d(bus) as device:
        share(device, path)
        say(sender, "two")
        sender.stdin.close()
        assert ends_quietly(sender)


def test_a_pipe_that_found_no_program_is_the_program(command, options, module, caplog):
    clock = command("text")
    say(clock, "12:00")
    shows(module, "12:00")
    assert main(["text", *options, "--for", "600", "Bins"]) == 0
    shows(module, "Bins")
    assert main(["clear", *options]) == 0
    shows(module, "12:00")
    assert "only its notice" in caplog.text
