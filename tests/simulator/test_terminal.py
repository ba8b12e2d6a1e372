import ctypes
import io
import os
import select
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from PIL import Image

from luma_noritake.errors import ArgumentError
from luma_noritake.simulator.terminal import LiveView
from luma_noritake.simulator.views import console
from luma_noritake.simulator.views.keyboard import KEYPAD, key_names
from luma_noritake.simulator.views.text_art import text_art
from tests.simulator.bench import Bench, attached, encode

PROGRAM = (Path(__file__).parent / "programs/live_view.py").read_text("utf-8")


def test_cells():
    image = Image.frombytes("1", (4, 4), bytes([0b10100000, 0b01100000, 0, 0b00010000]))
    assert text_art(image) == ["▀▄█ ", "   ▄"]
    assert text_art(image, unicode=False) == ['",# ', "   ,"]
    assert text_art(image, (2, 1)) == ["⠑⢃"]


@pytest.mark.parametrize("room", [(80, 20), (130, 40), (33, 7), (1, 1), (5, -2)])
@pytest.mark.parametrize("size", [(240, 64), (128, 18), (384, 8), (256, 128), (512, 32)])
@pytest.mark.parametrize("unicode", [True, False])
def test_any_picture_fits_any_room_and_a_lone_dot_survives(size, room, unicode):
    image = Image.new("1", size)
    image.putpixel((size[0] - 1, size[1] - 1), 1)
    lines = text_art(image, room, unicode=unicode)
    assert len(lines) <= max(room[1], 1)
    assert max(map(len, lines)) <= room[0]
    assert len("".join(lines).replace(" ", "")) == 1


def test_keys():
    assert key_names("a\x1b[A\x1bOD\r\x1b") == ["a", "up", "left", "enter", "escape"]
    assert [KEYPAD[key] for key in "1234qv"] == [0x11, 0x21, 0x41, 0x81, 0x12, 0x88]
    with pytest.raises(ArgumentError, match="escape"):
        LiveView(attached(), keys={"F1": 1})


def test_a_pipe_gets_only_the_last_picture():
    simulator, stream = attached(), io.StringIO()
    with LiveView(simulator, stream=stream, caption="done\x1b"):
        simulator.write(encode("10 00 00 16"))
        assert stream.getvalue() == ""
    assert stream.getvalue().splitlines() == ["▀".ljust(128), *[" " * 128] * 31, "done "]


def test_a_bare_module_on_an_ascii_stream():
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    with LiveView(Bench().send("10 00 00 16").module, stream=stream, caption="21 °C"):
        pass
    assert stream.buffer.getvalue().split() == [b'"', b"21", b"?C"]


@pytest.mark.parametrize(("accepts", "modes"), [(True, [0x07, 0x02]), (False, [0x07])])
def test_a_windows_console_has_its_escape_codes_on_for_a_while(monkeypatch, accepts, modes):
    asked = []

    def get_mode(handle, mode):
        mode._obj.value = 0x02
        return handle.value == 1234

    kernel = SimpleNamespace(
        GetConsoleMode=get_mode, SetConsoleMode=lambda _, mode: asked.append(mode) or accepts
    )
    monkeypatch.setattr(console, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(ctypes, "WinDLL", lambda name: kernel, raising=False)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=lambda _: 1234))
    with console.escape_codes(SimpleNamespace(fileno=lambda: 1)) as understood:
        assert (understood, asked) == (accepts, [0x07])
    assert asked == modes


def read_until(master, ending):
    output = b""
    while ending not in output:
        assert select.select([master], [], [], 30)[0], output
        output += os.read(master, 65536)
    return output


@pytest.mark.parametrize("ending", ["key", "sigterm"])
def test_the_terminal_is_restored(ending):
    termios = pytest.importorskip("termios")
    master, slave = os.openpty()
    before = termios.tcgetattr(slave)
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "1" if ending == "key" else ""}
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), slave)
    command = [sys.executable, "-c", PROGRAM]
    process = subprocess.Popen(command, env=environment, start_new_session=True, **streams)
    try:
        assert (b"\x1b[38;" in read_until(master, b"a caption")) == (ending != "key")
        assert termios.tcgetattr(slave) != before
        if ending == "key":
            os.write(master, b"x\x1b[A")
        else:
            process.terminate()
        output = read_until(master, b"\x1b[r\x1b8\x1b[J\x1b[?25h")
        assert (b"key 21" in output) == (ending == "key")
        assert process.wait(30) == (0 if ending == "key" else -signal.SIGTERM)
        assert termios.tcgetattr(slave) == before
    finally:
        process.kill()
        os.close(master)
        os.close(slave)
