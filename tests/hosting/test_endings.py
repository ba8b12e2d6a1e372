"""However a program ends: the status, the recording and the glass."""

import signal

import pytest
from PIL import ImageDraw

from luma_noritake.models import GU128X18F
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import on
from tests.hosting.programs import source
from tests.hosting.support import OLED
from tests.support import eventually, lit

#: Shortens the wait for a program that will not end by itself.
SHORT_GRACE = "from luma_noritake.options import stopping\nstopping.GRACE = 0.3\n"
IGNORES_INTERRUPT = """
while True:
    try:
        time.sleep(60)
    except BaseException:
        device.clear()
"""
LOOP = "def loop():\n    while True: box(device)\n"
FORK = "multiprocessing.get_context('fork').Process"
ENDINGS = {
    "exit": ("sys.exit(7)", 7),
    "message": ("sys.exit('no key')", 1),
    "fault": ("1 / 0", 1),
    "sudden": ("import os; os._exit(3)", 3),
    "clears": ("try: time.sleep(60)\nfinally: device.clear(); device.hide()", 0),
    "swallows": (SHORT_GRACE + IGNORES_INTERRUPT, 0),
    "thread": (f"{SHORT_GRACE}{LOOP}import threading; threading.Thread(target=loop).start()", 0),
    "asyncio": ("import asyncio; asyncio.run(asyncio.sleep(60))", 0),
    "child": (f"{LOOP}import multiprocessing\n{FORK}(target=loop).start()", 0),
}  # fmt: skip


@pytest.mark.parametrize("name", ENDINGS)
def test_the_recording_is_written_and_the_status_is_the_programs(folder, name):
    ending, status = ENDINGS[name]
    program = f"device = ssd1306()\nbox(device, (0, 0, 20, 20))\n{ending}"
    _, errors = folder.host(program, "--stop-after", 60 if status else 0.5, status=status)
    assert folder.recorded_light
    assert len(errors) == 1 or name in ("message", "fault"), errors
    assert sum("File" in line for line in errors) == (name == "fault")


def test_a_program_that_opens_no_display_fails_unless_it_was_asked_for_help(folder):
    assert "opened no display" in folder.host("i2c()", status=1)[1][0]
    assert folder.run("program.py", "--help") == ([], [])


def test_a_vfd_that_cannot_be_opened_is_told_even_if_the_program_swallows_it(folder):
    folder.write("program.py", OLED, "try: ssd1306()\nexcept Exception: pass")
    _, errors = folder.run("-d", "gu128x64d", "--serial-port", "absent", "program.py", status=1)
    assert ["absent" in line for line in errors] == [True]


@pytest.mark.parametrize(
    "start",
    [
        "threading.Timer(0.2, draw).start()",
        f"{FORK}(target=draw).start()",
        "multiprocessing.get_context('spawn').Process(target=draw).start()",
        "multiprocessing.get_context('forkserver').Process(target=draw).start()",
        f"shared = ssd1306(); {FORK}(target=draw).start()",
        "os.fork() and sys.exit(); draw()",
    ],
)
def test_the_display_may_be_drawn_on_in_another_thread_or_process(folder, start):
    folder.host(
        f"""
        import multiprocessing, os, threading

        def draw():
            box(ssd1306(i2c()), (0, 0, 20, 20))

        if __name__ == "__main__":
            {start}
        """
    )
    assert folder.recorded_light


def test_a_child_of_the_default_kind_shares_the_port_on_every_python(folder):
    folder.write("program.py", source("child_draws"))
    with PtyServer(GU128X18F) as server:
        assert folder.run(*on(server), "program.py")[0] == ["0"]
        assert server.image.getbbox() == (0, 1, 4, 3)


def test_a_fork_server_does_not_open_the_programs_own_display(folder):
    output, _ = folder.host(
        """
        import multiprocessing
        device = ssd1306(i2c())

        if __name__ == "__main__":
            with multiprocessing.get_context("forkserver").Pool(1) as pool:
                print(pool.apply(abs, [-1]))
        """
    )
    assert output == ["1"]


def test_a_call_with_a_keyword_is_harmless_after_stop_after(folder):
    folder.host(
        source("clears_with_keywords"),
        "--stop-after=0.5",
    )


@pytest.mark.parametrize(
    ("line", "is_kept"),
    [
        ("", False),
        ("device.persist = True", True),
        ("device.cleanup = lambda _: None", True),
        ("device.cleanup(); device = ssd1306(height=16); box(device); device.persist = True", True),
    ],
)
def test_the_glass_is_blanked_at_exit_unless_the_program_keeps_its_picture(folder, line, is_kept):
    folder.write("program.py", OLED, f"device = ssd1306(height=16)\nbox(device)\n{line}")
    with PtyServer(GU128X18F) as server:
        _, errors = folder.run(*on(server), "program.py")
        assert (len(lit(server.image)), len(errors)) == (8 * is_kept, 1)


def test_a_last_frame_that_cannot_be_sent_is_a_failure(folder):
    program = source("draws_once_unplugged")
    folder.write("program.py", program)
    with PtyServer(GU128X18F) as server:
        process = folder.start(*on(server), "program.py")
        process.stdout.readline()
    folder.write("unplugged", "")
    with process:
        output, errors = process.communicate(timeout=60)
    assert (output, process.returncode) == ("went on\n", 1)
    assert "has not come back" in errors
    assert "Traceback" not in errors


def test_sigterm_blanks_the_glass_and_ends_a_program_that_swallows_it(folder):
    program = f"device = ssd1306(height=16)\nbox(device)\n{SHORT_GRACE}{IGNORES_INTERRUPT}"
    folder.write("program.py", OLED, program.replace("device.clear()", "pass"))
    with PtyServer(GU128X18F) as server, folder.start(*on(server), "program.py") as process:
        try:
            eventually(lambda: lit(server.image))
            process.terminate()
            assert process.wait(timeout=30) == 128 + signal.SIGTERM
        finally:
            process.kill()
        assert not lit(server.image)


@pytest.mark.parametrize("name", ["SIGUSR1", "SIGURG", "SIGALRM"])
@pytest.mark.parametrize("before", [True, False])
def test_stop_after_leaves_the_programs_signals_to_it(folder, name, before):
    steps = [f"signal.signal(signal.{name}, lambda *_: print('mine'))", "ssd1306()"]
    ending = f"signal.raise_signal(signal.{name})", "while True: time.sleep(60)"
    program = "\n".join(["import signal", *steps[:: 1 if before else -1], *ending])
    # The earlier handler is there before `run` starts its timer.
    folder.write("site/sitecustomize.py", f"import signal\n{steps[0]}" if before else "")
    assert folder.host(program, "--stop-after=1")[0] == ["mine"]


def test_a_signal_from_outside_is_not_taken_for_the_deadline(folder):
    program = "import signal\nssd1306()\nsignal.raise_signal(signal.SIGURG)\nprint('went on')"
    assert folder.host(program, "--stop-after=100")[0] == ["went on"]


@pytest.mark.parametrize(
    ("call", "name"),
    [
        ("draw.textsize('a')", "textsize"),
        ("ImageFont.load_default().getsize('a')", "getsize"),
        ("Image.ANTIALIAS", "ANTIALIAS"),
        ("threading.Thread(target=lambda: draw.textsize('a')).start()", "textsize"),
        ("try: draw.textsize('a')\nexcept Exception: raise RuntimeError('no text')", "textsize"),
        ("threading.getsize", None),
        ("draw.txt", None),
    ],
)
@pytest.mark.skipif(hasattr(ImageDraw.ImageDraw, "textsize"), reason="This Pillow is old.")
def test_a_name_that_pillow_10_removed_gets_its_cure_after_the_traceback(folder, call, name):
    start = "import threading\nfrom PIL import Image, ImageDraw, ImageFont\nssd1306()\n"
    draw = "draw = ImageDraw.Draw(Image.new('1', (8, 8)))\n"
    _, errors = folder.host(start + draw + call, status=int("Thread" not in call))
    assert sum("pillow<10" in line for line in errors) == bool(name)
    assert (f"Pillow 10 removed {name}." in errors[-1]) == bool(name)


@pytest.mark.parametrize("removal", ["util._exit_function", "spawn.get_preparation_data"])
def test_a_program_still_draws_if_multiprocessing_has_lost_a_name(folder, removal):
    module = removal.partition(".")[0]
    folder.write("site/sitecustomize.py", f"from multiprocessing import {module}\ndel {removal}")
    _, errors = folder.host("box(ssd1306(), (0, 0, 20, 20))")
    assert folder.recorded_light
    assert sum("This version of multiprocessing" in line for line in errors) == 1


def test_a_program_ends_well_if_threading_has_no_private_way_to_wait(folder):
    program = """
        import threading
        box(ssd1306(), (0, 0, 20, 20))
        threading.Timer(100, print).start()
        del threading._shutdown
    """
    _, errors = folder.host(program)
    assert folder.recorded_light
    assert "This version of threading" in errors[1]
