"""Reads the small text files that users write, however their editor saved them."""

import codecs
import os
import re
from collections.abc import Iterator

from luma_noritake.errors import ArgumentError

_LARGEST = 1 << 20
# UTF-32 comes first, because one of its marks starts with one of UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))


def numbered_lines(path: str | os.PathLike[str]) -> Iterator[tuple[str, str]]:
    """Each line that is not blank or a comment, trimmed, after its place for an error message."""
    name = os.fspath(path)
    try:
        with open(os.path.expanduser(name), "rb") as file:
            data = file.read(_LARGEST + 1)
    except OSError as error:
        raise ArgumentError(f"Cannot read {name}: {error.strerror}. Check the path.") from error
    if len(data) > _LARGEST:
        raise ArgumentError(f"{name} is over 1 MB, so it is no settings file. Check the path.")
    text = data.decode(encoding_of(data), errors="replace").translate(_INVISIBLE)
    for number, raw in enumerate(re.split(r"\r*\n|\r", text), 1):
        line, place = raw.strip(), f"{name}, line {number}"
        if not line or line.startswith(("#", ";")):
            continue
        # Only comments may be in a legacy code page, since nothing says which one it is.
        if re.search("[\ufffd\0]", re.split(r"\s#", line)[0]):
            raise ArgumentError(f"{place}: this is not readable text. Save the file as UTF-8.")
        yield place, line


def may_start_a_mark(data: bytes) -> bool:
    """Whether ``encoding_of`` needs more of a stream's first bytes than these."""
    return any(mark.startswith(data) and mark != data for marks, _ in _MARKS for mark in marks)


def encoding_of(data: bytes) -> str:
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return encoding
    # UTF-16 without a mark has a zero beside every ASCII letter.
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if data[:1] == b"\0" else "utf-8"
