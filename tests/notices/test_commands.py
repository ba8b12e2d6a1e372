import errno
import fcntl
import os
import signal
import socket
import sys
import time
from pathlib import Path

import pytest
from PIL import Image

from luma_noritake import cmdline
from luma_noritake.cli import main
from luma_noritake.device import gu128x18f, gu128x64d
from luma_noritake.interface import uart
from luma_noritake.models import GU128X18F
from luma_noritake.notices import listener, send
from luma_noritake.options import unattended, waiting
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import ENVIRONMENT, on, run, started
from tests.lcdproc.rig import running
from tests.support import assert_shows, eventually, lit, noise, scene

ROOT = Path(__file__).parents[2]


@pytest.fixture
def written(start):
    def written(text, kind=gu128x64d, **options):
        device, simulator = start(kind, **options)
        device.text((0, 0), text)
        return simulator.image

    return written


@pytest.fixture
def program(shared):
    return shared[1]


@pytest.mark.parametrize("flags", [[], ["--scroll"], ["--negative"]])
def test_text_hands_its_picture_over_and_clear_takes_it_back(flags, program, path, written, caplog):
    options = ["--display", "gu128x64d", "--serial-port", "/dev/absent", "--share", str(path)]
    assert main(["text", *options, *flags, "--for", "600", "Door open"]) == 0
    assert_shows(program, written("Door open", negative="--negative" in flags))
    assert main(["clear", *options]) == 0
    assert_shows(program, scene((128, 64)))
    assert "only its notice" in caplog.text


def test_show_hands_its_picture_over_for_five_seconds(program, path, tmp_path, monkeypatch):
    shown, show = [], listener.Listener._show

    def noting(self, picture, seconds):
        shown.append((picture and picture.tobytes(), seconds))
        return show(self, picture, seconds)

    monkeypatch.setattr(listener.Listener, "_show", noting)
    noise((128, 64)).save(tmp_path / "picture.png")
    assert main(["show", "--share", str(path), str(tmp_path / "picture.png")]) == 0
    assert shown[0] == (noise((128, 64)).tobytes(), 5)


def test_a_pipe_is_handed_over_too(program, path, written):
    run("text", "--share", path, "--for", 600, stdin="Backup done\n")
    assert_shows(program, written("Backup done"))


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "86401", "soon"])
def test_a_bad_time_is_refused(seconds, capsys):
    with pytest.raises(SystemExit):
        main(["text", f"--for={seconds}", "Hi"])
    assert "is no time" in capsys.readouterr().err


def test_a_sender_waits_for_the_display_and_clears_up(path, written, monkeypatch):
    seen, sleep = [], time.sleep
    with PtyServer(GU128X18F) as server, gu128x18f(uart(server.port)) as first:

        def sleeping(seconds):
            if seconds == waiting._RETRY_SECONDS and not seen:
                seen.append("waited")
                first.cleanup()
            elif 60 < seconds <= 700:
                seen.append(server.image)
            else:
                sleep(seconds)

        monkeypatch.setattr(time, "sleep", sleeping)
        assert main(["text", *on(server), "--share", str(path), "--for", "700", "Second"]) == 0
        assert seen == ["waited", written("Second", gu128x18f)]
        assert not lit(server.image)


def test_a_program_that_starts_during_a_cron_job_waits_for_it(path, monkeypatch):
    sleep = time.sleep
    with PtyServer(GU128X18F) as server, gu128x18f(uart(server.port)) as job:
        monkeypatch.setattr(
            time, "sleep", lambda t: job.cleanup() if t == waiting._RETRY_SECONDS else sleep(t)
        )
        with cmdline.get_device([*on(server), "--share", str(path)]):
            send(path, noise((128, 18)), 600)
            assert_shows(server, noise((128, 18)))


def test_show_fits_its_picture_to_a_glass_that_is_smaller_than_it_thought(program, path, tmp_path):
    picture = Image.new("1", (240, 64))
    picture.paste(1, (0, 0, 30, 64))
    picture.save(name := str(tmp_path / "edge.png"))
    assert main(["show", "-d", "gu240x64d", "--share", str(path), "--for", "600", name]) == 0
    assert program.image.getbbox()[::2] == (0, 16)


def test_commands_queue_on_a_bus_without_a_lock_but_not_for_ever(path, monkeypatch):
    monkeypatch.setattr(waiting, "LONGEST_WAIT", 0)
    command = ["text", "--interface", "noop", "--share", str(path), "Hi"]
    with open(f"{path}.lock", "w") as other:
        fcntl.flock(other, fcntl.LOCK_EX)
        assert main(command) == 1
    assert main(command) == 0


@pytest.mark.parametrize("option", ["--for", "--stop-after"])
def test_a_ticker_runs_its_time_even_if_the_sockets_folder_has_gone(option, path, caplog):
    options = ["--interface", "noop", "--share", str(path / "gone"), "--bitmaps"]
    assert main(["text", *options, "--scroll", option, "0.2", "News"]) == 0
    assert ("takes no notices" in caplog.text) == (option == "--stop-after")


@pytest.fixture
def left_by_a_crash(path):
    with socket.socket(socket.AF_UNIX) as crashed:
        crashed.bind(str(path))


@pytest.mark.usefixtures("left_by_a_crash")
def test_a_stale_socket_that_only_its_owner_may_remove_costs_the_notices(path, monkeypatch, caplog):
    def refuse(name):
        raise PermissionError(errno.EPERM, os.strerror(errno.EPERM))

    with monkeypatch.context() as patch:
        patch.setattr(os, "unlink", refuse)
        cmdline.get_device(["--interface", "noop", "--share", str(path)]).cleanup()
    (warning,) = caplog.messages
    assert "takes no notices" in warning
    assert "another user's program, which has ended" in warning


@pytest.mark.usefixtures("left_by_a_crash")
def test_a_socket_that_we_may_not_connect_to_is_left_alone(path, monkeypatch, capsys):
    monkeypatch.setattr(socket.socket, "connect_ex", lambda self, name: errno.EACCES)
    assert main(["demo", "--interface", "noop", "--share", str(path)]) == 1
    assert "another user's socket" in capsys.readouterr().err
    assert path.exists()


@pytest.mark.parametrize(("count", "warnings"), [(32, 0), (33, 1)])
def test_a_ticker_that_is_cut_to_fit_a_notice_gets_a_warning(
    count, warnings, program, path, caplog
):
    # Eight rows hold four such words each.
    assert main(["text", "--share", str(path), "--scroll", *["news"] * count]) == 0
    assert caplog.text.count("ticker was cut") == warnings


def test_a_piped_ticker_warns_once(program, path):
    with started("text", "--share", path, "--scroll", "--for", 600) as process:
        process.stdin.write("news " * 99 + "\n")
        assert "ticker was cut" in process.stderr.readline()
        assert process.communicate("more " * 99 + "\n", 60) == ("", "")


def test_the_examples_hourly_notice_never_cuts_its_long_one_short():
    lines = (ROOT / "examples/cron_clock.sh").read_text().splitlines()
    jobs = [line.split() for line in lines if line.startswith("#") and "luma-noritake text" in line]
    (bins, uptime), seconds = (int(job[1]) for job in jobs), jobs[0][jobs[0].index("--for") + 1]
    assert (uptime - bins) % 60 > int(seconds) / 60


def test_a_command_that_is_done_lets_a_notice_run_its_time(start, path):
    device, simulator = start(gu128x64d, persist=True)
    with unattended.running(str(path), lambda: device):
        began = time.monotonic()
        send(path, noise(device.size), 0.3)
    assert time.monotonic() - began >= 0.3
    assert not lit(simulator.image)


def test_a_hosted_program_takes_notices_and_removes_its_socket(path, tmp_path):
    program = tmp_path / "program.py"
    program.write_text(
        "from luma.oled.device import ssd1306\ndevice = ssd1306()\nprint(flush=True)\ninput()"
    )
    with (
        PtyServer(GU128X18F) as server,
        gu128x18f(uart(server.port)) as cron_job,
        started("run", *on(server), "--share", path, program) as process,
    ):
        eventually(path.exists, 60)
        cron_job.cleanup()
        process.stdout.readline()
        send(path, noise((128, 18)), 600)
        assert_shows(server, noise((128, 18)))
        process.terminate()
        assert process.wait(60) == 143
    assert not path.exists()


def test_the_example_is_a_clock_that_takes_notices(path, tmp_path):
    wrapper = tmp_path / "luma-noritake"
    wrapper.write_text(f'#!/bin/sh\nexec {sys.executable} -m luma_noritake "$@" --stop-after 100')
    wrapper.chmod(0o755)
    environment = ENVIRONMENT | {"PATH": f"{tmp_path}:{ENVIRONMENT['PATH']}"}
    with PtyServer(gu128x64d.model) as server:
        script = "sh", ROOT / "examples/cron_clock.sh", *on(server), "--share", path
        with running(*script, env=environment, start_new_session=True) as process:
            try:
                eventually(lambda: server.image.getbbox(), 60)
                send(path, Image.new("1", (128, 64), 1), 600)
                assert len(lit(server.image)) == 128 * 64
            finally:
                os.killpg(process.pid, signal.SIGKILL)


def test_no_socket_code_loads_without_the_option():
    program = (
        "import sys; from luma_noritake.cli import main; main(['text', '-i', 'noop', 'Hi']);"
        "print([name for name in sys.modules if name.startswith('luma_noritake.notices')])"
    )
    assert run("-c", program, command=[sys.executable]).stdout == "[]\n"
