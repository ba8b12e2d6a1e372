"""Wraps lines into the rows of a page. Text that does not fit is cut, and ends in an ellipsis."""

from bisect import bisect_right

from luma_noritake.cli.text.transcript import CUT_MARK
from luma_noritake.native.fonts import TextFont
from luma_noritake.support.arguments import Size


def first_rows(lines: list[str], font: TextFont, size: Size) -> list[str]:
    """The rows that show the start of a text."""
    return _wrapped("\n".join(map(font.printable, lines)).rstrip(), font, size, font.rows(size[1]))


def last_rows(lines: list[str], font: TextFont, size: Size) -> list[str]:
    """The rows that show the newest lines. The oldest line shown is cut to the rows that remain."""
    rows: list[str] = []
    for line in reversed(lines):
        if not (room := font.rows(size[1]) - len(rows)):
            break
        rows[:0] = _wrapped(font.printable(line).rstrip(), font, size, room)
    return rows


def fits(lines: list[str], font: TextFont, size: Size) -> bool:
    """Whether a page has room for all of a text."""
    taller = size[0], size[1] + font.line_height
    return first_rows(lines, font, size) == first_rows(lines, font, taller)


def _wrapped(text: str, font: TextFont, size: Size, most_rows: int) -> list[str]:
    # The gap after the last character may hang over the edge.
    width = size[0] + font.gap
    rows: list[str] = []
    while True:
        line = text.partition("\n")[0]
        end = _fitting(line, font, width)
        if end == len(text):
            return [*rows, text]
        if len(rows) == most_rows - 1:
            mark = font.printable(CUT_MARK)
            return [*rows, line[: _fitting(line, font, width - font.width(mark))] + mark]
        if end < len(line):
            end = next((at for at in range(end, 0, -1) if _may_break(line, at)), max(end, 1))
        rows.append(text[:end])
        text = text[end + 1 :] if text[end : end + 1] in (" ", "\n") else text[end:]


def _may_break(line: str, at: int) -> bool:
    """Whether a row may end here: at a space, or before a Chinese or Japanese letter.

    Those scripts have no spaces between words.
    """
    is_ideographic = "\u3040" <= line[at] <= "\u9fff" and line[at].isalpha()
    return line[at] == " " or (is_ideographic and line[at - 1] != " ")


def _fitting(line: str, font: TextFont, width: int) -> int:
    """How many of the line's first characters fit."""
    counts = range(1, min(len(line), width) + 1)
    return bisect_right(counts, width, key=lambda count: font.width(line[:count]))
