"""Keeps the last lines of what a program wrote for a terminal, without its escape sequences."""

import codecs
import re
from collections import deque

from luma_noritake.support.files.lines import encoding_of, may_start_a_mark

#: These limits bound the memory that is used. Both are more than any display can show.
LONGEST_LINE, MOST_LINES = 2000, 100
CUT_MARK = "…"

# The escape sequences of ECMA-48. An unfinished one stops at the end of its line, so that it does
# not swallow the next lines.
_ESCAPE_SEQUENCE = re.compile(
    r"""(?:\x1b\[|\x9b) [ -?]* ([@-~])?                 # colours and cursor movements
      | \x1b[\]PX^_k] [^\a\x1b\x9c\n]* ([\a\x9c])?      # titles and links, often ended by ESC \\
      | \x1b [ -/]* ([0-~])?                            # all others
    """,
    re.VERBOSE,
)
#: The sequences that start a new screen: clear, cursor home and reset. Under tmux, `clear` sends
#: only cursor home.
_NEW_SCREEN = re.compile(r"(?:\x1b\[|\x9b)(?:2J|H|1?;1?H)|\x1bc")
#: How many characters of an unfinished sequence are kept for the next read. They are enough to tell
#: its kind, and whether it starts a new screen.
_KEPT_OF_A_SEQUENCE = 8


def shortened(line: str) -> str:
    return line if len(line) <= LONGEST_LINE else line[:LONGEST_LINE] + CUT_MARK


class Transcript:
    def __init__(self) -> None:
        #: How many lines have ended so far.
        self.count = 0
        self._lines: deque[str] = deque(maxlen=MOST_LINES)
        self._open_line = ""
        self._after_return = False
        self._first_bytes = b""
        self._decoder: codecs.IncrementalDecoder | None = None
        self._open_sequence = ""

    def lines(self, since: int = 0) -> list[str]:
        """The kept lines from line number ``since`` on, including an unfinished last line."""
        ended = list(self._lines)[max(since - self.count + len(self._lines), 0) :]
        return [*ended, self._open_line] if self._open_line else ended

    @property
    def has_text(self) -> bool:
        return any(line.strip() for line in self.lines())

    def add(self, data: bytes) -> list[str] | None:
        """Add the next bytes, which may be cut anywhere. Empty data means that the input has ended.

        :returns: The lines of the old screen if the bytes start a new one, and otherwise None.
        """
        first, *screens = self._without_escapes(self._decoded(data)).split("\f")
        self._add_lines(first.split("\n"))
        ended: list[str] = []
        for screen in screens:
            ended = self.lines() if self.has_text else ended
            self._lines.clear()
            self._open_line = ""
            self._add_lines(screen.split("\n"))
        return ended if screens else None

    def _add_lines(self, lines: list[str]) -> None:
        self.count += len(lines) - 1
        if len(lines) > MOST_LINES + 1:
            self._open_line, lines = "", lines[-MOST_LINES - 1 :]
        for line in lines[:-1]:
            self._type(line)
            self._lines.append(self._open_line)
            self._open_line = ""
        self._type(lines[-1])

    def _decoded(self, data: bytes) -> str:
        has_ended = not data
        if self._decoder is None:
            data = self._first_bytes + data
            if may_start_a_mark(data) and not has_ended:
                self._first_bytes = data
                return ""
            self._decoder = codecs.getincrementaldecoder(encoding_of(data))("replace")
        return self._decoder.decode(data, has_ended)

    def _without_escapes(self, text: str) -> str:
        """Remove escape sequences. One that starts a new screen becomes a form feed."""
        text, self._open_sequence = self._open_sequence + text, ""

        def replacement(sequence: re.Match[str]) -> str:
            if sequence.end() == len(text) and sequence.lastindex is None:
                self._open_sequence = sequence[0][:_KEPT_OF_A_SEQUENCE]
            return "\f" if _NEW_SCREEN.fullmatch(sequence[0]) else ""

        return _ESCAPE_SEQUENCE.sub(replacement, text)

    def _type(self, text: str) -> None:
        """Add text to the unfinished line.

        Text after a carriage return replaces the line, and a backspace removes a character.
        """
        _, had_return, last = text.rstrip("\r").rpartition("\r")
        if last:
            line = "" if had_return or self._after_return else self._open_line
            first, *others = last.split("\b")
            line += first
            for other in others:
                line = shortened(line)[:-1] + other
            self._open_line = shortened(line)
        if text:
            self._after_return = text.endswith("\r")
