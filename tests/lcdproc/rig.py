"""What the bridge's tests share: a reader of the glass, a client, and LCDd's side of the line."""

import os
import select
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from luma_noritake.glyphs import glyph
from luma_noritake.lcdproc import DEFAULT_KEYMAP
from luma_noritake.lcdproc.decoder import Decoder
from luma_noritake.models import GU128X64D
from luma_noritake.registry import find_device

DEADLINE = 30
GU7000, GU7000B, GU3900B = map(
    find_device, ["GU140X32F-7003", "GU128X64D-7003B", "GU256X64D-3900B"]
)
CODES = {name: code for code, name in DEFAULT_KEYMAP.items()}
_FONT = GU128X64D.fonts[1]
# Where two characters share a shape, the later one is read.
_READABLE = "→←" + "".join(map(chr, [*range(0xC0, 0xFE), *range(0x20, 0x7E)])) + "°"
_SHAPES = {glyph(_FONT, char, False).tobytes(): char for char in _READABLE}
_SHAPES[glyph(_FONT, "█", False).tobytes()] = "█"


def until(condition, show=None):
    """The condition's first true value."""
    deadline = time.monotonic() + DEADLINE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"It never came true. {show() if show else ''}"
        time.sleep(0.01)
    return value


def read(image):
    """The rows of text on a glass, with ¤ for a cell that holds no character."""
    image = image.convert("1")
    return [
        "".join(
            _SHAPES.get(image.crop((x, y, x + 5, y + 7)).tobytes(), "¤")
            for x in range(0, image.width - 5, 6)
        )
        for y in range(0, image.height - 7, 8)
    ]


def shows(source, *texts):
    """Wait until the simulator or the dummy shows all the texts, and give its rows."""

    def rows():
        return read(source.image) if source.image else []

    def rows_with_texts():
        found = rows()
        return all(text in "\n".join(found) for text in texts) and found

    return until(rows_with_texts, rows)


def box(left, top, right, bottom):
    return {(x, y) for x in range(left, right + 1) for y in range(top, bottom + 1)}


def frame_bytes(*rows, brightness=255, glyphs=(), cursor=None, heartbeat=None):
    """A frame in the order in which LCDd sends one."""

    def define(number, dots):
        return b"\xfeN" + bytes([number, *dots])

    data = b"\xfe\x99" + bytes([brightness]) + b"\xfeV"
    data += b"".join(define(*each) for each in dict(glyphs).items())
    data += b"\xfeJ\xfeG" + bytes(cursor) if cursor else b"\xfeK\xfeG\x01\x01"
    data += define(0, heartbeat) if heartbeat else b""
    for number, row in enumerate(rows, 1):
        data += b"\xfeG\x01" + bytes([number]) + row.encode("latin-1")
    return data


def decoded(size, *pieces):
    frames = []
    decoder = Decoder(size, frames.append)
    for piece in pieces:
        decoder.feed(piece)
    decoder.end_frame()
    return frames


def frame(size, *rows, **settings):
    return decoded(size, frame_bytes(*rows, **settings))[-1]


@contextmanager
def as_lcdd(link):
    """The line, as an attached LCDd has it."""
    with open(os.open(link, os.O_RDWR | os.O_NOCTTY), "r+b", buffering=0) as line:
        yield line


@contextmanager
def running(*command, **settings):
    with subprocess.Popen([str(word) for word in command], **settings) as process:
        try:
            yield process
        finally:
            process.kill()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listens(address):
    with socket.socket() as probe:
        probe.settimeout(DEADLINE)
        return probe.connect_ex(address) == 0


def lcdd_of(parent):
    """The process id of the live LCDd that this process has started, if there is one."""
    for entry in Path("/proc").glob("[0-9]*"):
        if status(int(entry.name)) == ("LCDd", parent):
            return int(entry.name)
    return None


def status(pid):
    """A live process's name and parent."""
    try:
        name, _, rest = Path(f"/proc/{pid}/stat").read_text().partition("(")[2].rpartition(")")
    except OSError:
        return None
    state, parent = rest.split()[:2] or ("Z", 0)
    return None if state in "ZX" else (name, int(parent))


class Client:
    """Speaks LCDproc's protocol, and has one screen called s."""

    def __init__(self, address):
        self._socket = socket.create_connection(address, DEADLINE)
        self._lines = self._socket.makefile("rb", buffering=0)
        self.greeting = self._ask("hello", "connect")
        self.send("screen_add s", "screen_set s -priority foreground -heartbeat off")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._lines.close()
        self._socket.close()

    def send(self, *commands):
        """Return once LCDd has taken them all."""
        self._ask("\n".join([*commands, "noop"]), "noop complete")

    def add(self, **widgets):
        """Each widget as its kind, a space, and its parameters."""
        commands = []
        for name, widget in widgets.items():
            kind, _, parameters = widget.partition(" ")
            commands += [f"widget_add s {name} {kind}", f"widget_set s {name} {parameters}"]
        self.send(*commands)

    def expect(self, start):
        while not (line := self._lines.readline().decode()).startswith(start):
            assert line.startswith(("listen", "ignore", "success")), line
        return line.strip()

    def has_message(self, timeout):
        return bool(select.select([self._socket], [], [], timeout)[0])

    def _ask(self, command, answer):
        self._socket.sendall(f"{command}\n".encode("latin-1"))
        return self.expect(answer)
