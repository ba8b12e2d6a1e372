"""The operator is the person who looks at the display. This is how the doctor talks to them."""

import os
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from luma_noritake.cli.doctor.sketch import Pattern
from luma_noritake.errors import ArgumentError, Error
from luma_noritake.simulator.views.text_art import text_art

#: Terminal lines that a picture leaves for its border and its question.
_SPARE_LINES = 7
_SHRUNK = "This terminal is too small to show every dot, so fine detail is blurred here."


class Terminal:
    """Talks to the operator. It uses standard error, as the config goes to standard output."""

    def __init__(self, rotate: int) -> None:
        self._rotate = rotate
        self._pictures = 0

    @staticmethod
    def require() -> None:
        if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr)):
            raise ArgumentError(
                "doctor --full asks what the display shows, so it needs a terminal. Nothing was "
                "tested. Run it in one, and redirect only its standard output."
            )

    def tell(self, message: str) -> None:
        say(textwrap.fill(message, _size().columns - 1))

    def show(self, pattern: Pattern) -> None:
        left, top, right, bottom = pattern.area
        picture = pattern.picture.crop((left, top, right + 1, bottom + 1))
        is_whole = picture.size == pattern.picture.size
        columns, rows = _size()
        unicode = (sys.stderr.encoding or "").lower().startswith("utf")
        room = columns - 2, max(rows - _SPARE_LINES, 8)
        picture = picture.rotate(90 * self._rotate, expand=True)
        lines = text_art(picture, room, unicode=unicode)
        dots = len(lines) * len(lines[0]) * (8 if unicode else 2)
        caveats = [_SHRUNK] * (dots < picture.width * picture.height)
        across, side, corners = ("─", "│", "┌┐└┘") if unicode else ("-", "|", "++++")
        part = "One corner" if self._rotate else "The top left of the display"
        rule = across * len(lines[0])
        self.tell(
            "The display should show this:"
            if is_whole
            else f"{part} should show this, and the rest be dark:"
        )
        framed = [side + line + side for line in lines]
        print(rule.join(corners[:2]), *framed, rule.join(corners[2:]), sep="\n", file=sys.stderr)
        self.tell(" ".join(filter(None, pattern.hints + caveats)))

    def sees(self, pattern: Pattern) -> bool:
        """Ask whether the display shows this pattern."""
        # Many pictures look alike, so number them to show that the last answer was accepted.
        self._pictures += 1
        print(f"\nPicture {self._pictures}", file=sys.stderr)
        self.show(pattern)
        return self.agrees("Does it?")

    def agrees(self, question: str) -> bool:
        while (answer := _ask(f"{question} [y/n] ").lower()) not in ("y", "yes", "n", "no"):
            self.tell("Please type y or n, and then Enter. Ctrl-C stops.")
        return answer.startswith("y")

    def press_keys(self) -> None:
        """Return once each key has been pressed, row by row, and the last one twice."""
        self.tell("Press each of its keys, row by row from the top left, and the last one twice.")
        _ask("Then press Enter here. ")


def say(message: str, end: str = "\n") -> None:
    """Add to the report. The line is not wrapped, so a command or a path in it can be copied."""
    print(message, end=end, file=sys.stderr, flush=True)


def say_list(heading: str, items: list[str]) -> None:
    say(heading)
    wrapper = textwrap.TextWrapper(
        _size().columns - 1, subsequent_indent=" " * 5, break_on_hyphens=False
    )
    for number, item in enumerate(items, 1):
        say(wrapper.fill(f"  {number}. {item}"))


@contextmanager
def progress_line(label: str) -> Iterator[Callable[[], None]]:
    """Yield a function that adds a dot to a line of progress.

    Dots need no escape codes, so they also read well in a log. The label is printed with the first
    dot, so an error in the first step is not preceded by a stray label.
    """
    has_started = False

    def advance() -> None:
        nonlocal has_started
        say("." if has_started else f"{label}.", end="")
        has_started = True

    try:
        yield advance
    finally:
        if has_started:
            say("")


def _size() -> os.terminal_size:
    with suppress(OSError, ValueError):
        if all(size := os.get_terminal_size(sys.stderr.fileno())):
            return size
    return os.terminal_size((80, 24))


def _ask(prompt: str) -> str:
    say(prompt, end="")
    line = sys.stdin.buffer.readline()
    if not line:
        print(file=sys.stderr)
        raise Error("The input ended before the last question, so there is no result.")
    return line.decode("ascii", "replace").strip()
