"""Show text from the arguments, or line by line from a pipe. It stays after exit.

luma-noritake text Hello, world
tail -f app.log | luma-noritake text --font mini
"""

import argparse
import codecs
import os
import re
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator

from luma_noritake.device import Device, WindowedGuDevice
from luma_noritake.errors import UnsupportedError
from luma_noritake.native.text import find_style, text_lines
from luma_noritake.options import factory, table

_ESCAPE_SEQUENCE = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]")
#: More characters, and more lines, than any display holds.
_LONGEST_LINE, _MOST_LINES = 2000, 64
_SIMULATED_SCROLL_SECONDS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", help="the text; without it, standard input is read")
    parser.add_argument("--font", default="5x7", help="a ROM font, such as mini, 5x7 or 10x14")
    parser.add_argument("--scroll", action="store_true", help="as a ticker that the module runs")
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    kind = factory.device_class(args)
    line_height = find_style(kind.model, args.font).font.line_height
    if args.scroll and not (issubclass(kind, WindowedGuDevice) and args.words):
        raise UnsupportedError("--scroll needs a model with windows, and the text as arguments.")
    factory.require_one_module(args)
    with factory.open_device(args, persist=True) as device:
        if args.scroll:
            top = (device.height - line_height) // 2
            window = device.window(1, (0, top, device.width - 1, top + line_height - 1))
            window.scroll(" ".join(args.words), font=args.font)
            if factory.is_simulated(args):
                # A real module goes on by itself, but the simulator ends with this program.
                time.sleep(_SIMULATED_SCROLL_SECONDS)
            return 0
        page = _Page(device, args.font, line_height)
        if args.words:
            page.show(page.wrapped(" ".join(args.words))[: page.rows])
            return 0
        rows: deque[str] = deque(maxlen=page.rows)
        for lines in _newest_lines():
            rows.extend(row for line in lines[-page.rows :] for row in page.wrapped(line))
            page.show(list(rows))
    return 0


class _Page:
    def __init__(self, device: Device, font: str, line_height: int) -> None:
        self._device, self._font, self._line_height = device, font, line_height
        self.rows = max((device.height + 1) // line_height, 1)
        self._shown = [""] * self.rows

    def wrapped(self, text: str) -> list[str]:
        rows = []
        for line in text_lines(_ESCAPE_SEQUENCE.sub("", text[:_LONGEST_LINE])):
            while True:
                fits, width = 0, 0
                while (
                    fits < len(line)
                    and (width := width + self._width(line[fits])) <= self._device.width + 1
                ):
                    fits += 1
                if fits == len(line):
                    break
                cut = line.rfind(" ", 1, fits + 1)
                cut = cut if cut > 0 else max(fits, 1)
                rows.append(line[:cut])
                line = line[cut:].removeprefix(" ")
            rows.append(line)
        return rows

    def show(self, rows: list[str]) -> None:
        for number, row in enumerate(rows):
            if row != self._shown[number]:
                top, width = number * self._line_height, self._width(row)
                self._device.text((0, top), row, self._font)
                old_width = self._width(self._shown[number])
                if old_width > width:
                    self._device.clear((width, top, old_width - 1, top + self._line_height - 1))
                self._shown[number] = row

    def _width(self, text: str) -> int:
        return self._device.measure(text, self._font)[0]


def _newest_lines() -> Iterator[list[str]]:
    """The lines since the last look. A fast writer is never held up by the slow link."""
    lines: deque[str] = deque(maxlen=_MOST_LINES)
    changed, ended = threading.Event(), threading.Event()

    def read() -> None:
        decoder = codecs.getincrementaldecoder("utf-8-sig")("replace")
        rest = ""
        try:
            # Unbuffered, since Python cannot exit while a thread holds sys.stdin's lock.
            while data := os.read(sys.stdin.fileno(), 1 << 16):
                *whole, rest = (rest + decoder.decode(data)).split("\n")
                rest = rest[:_LONGEST_LINE]
                lines.extend(line.removesuffix("\r") for line in whole)
                changed.set()
            lines.extend([rest] if rest else [])
        finally:
            ended.set()
            changed.set()

    threading.Thread(target=read, daemon=True).start()
    while lines or not ended.is_set():
        changed.wait(0.5)
        changed.clear()
        if lines:
            yield [lines.popleft() for _ in range(len(lines))]
