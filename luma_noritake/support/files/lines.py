"""Reads the small text files that users write, however their editor saved them."""

import codecs
import os
import re
from collections.abc import Iterator

from luma_noritake.errors import ArgumentError

NOT_TEXT = "this is not readable text. Save the file as UTF-8."
_LARGEST = 1 << 20
# The byte-order marks of each encoding. UTF-32 comes first, because its little-endian mark starts
# with UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
#: Characters to delete: a byte-order mark, a zero-width space and DOS's end-of-file mark.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))


def read_text(path: str | os.PathLike[str]) -> str:
    """Read a text file in UTF-8, UTF-16 or UTF-32, and make its line endings newlines.

    Bytes that are invalid in UTF-8 become surrogates, so that ``replace_text`` can write them back.
    """
    name = os.fspath(path)
    try:
        with open(os.path.expanduser(name), "rb") as file:
            data = file.read(_LARGEST + 1)
    except OSError as error:
        raise ArgumentError(f"Cannot read {name}: {error.strerror}. Check the path.") from error
    if len(data) > _LARGEST:
        raise ArgumentError(f"{name} is over 1 MB, so it is no settings file. Check the path.")
    encoding = encoding_of(data)
    text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "replace")
    return re.sub(r"\r*\n|\r", "\n", text.translate(_INVISIBLE))


def is_remark(line: str) -> bool:
    """Whether the line is blank or a comment."""
    return line.strip()[:1] in ("", "#", ";")


def is_garbled(line: str) -> bool:
    """Whether the line has bytes that could not be decoded, other than in a trailing comment."""
    # Nothing says which legacy code page a file is in, so such bytes are harmless only in comments.
    return bool(re.search("[\udc80-\udcff\ufffd\0]", re.split(r"\s#", line)[0]))


def numbered_lines(path: str | os.PathLike[str]) -> Iterator[tuple[str, str]]:
    """Yield (place, trimmed line) for each line that is not blank or a comment.

    The place is the file's name and the line's number, for use in an error message.
    """
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if not is_remark(line):
            place = f"{os.fspath(path)}, line {number}"
            if is_garbled(line):
                raise ArgumentError(f"{place}: {NOT_TEXT}")
            yield place, line.strip()


def may_start_a_mark(data: bytes) -> bool:
    """Whether the bytes may be an incomplete byte-order mark, so ``encoding_of`` needs more."""
    return any(mark.startswith(data) and mark != data for marks, _ in _MARKS for mark in marks)


def encoding_of(data: bytes) -> str:
    """Tell the encoding of a text from its first bytes."""
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return encoding
    # UTF-16 without a byte-order mark has a zero byte beside every ASCII letter.
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if data[:1] == b"\0" else "utf-8"
