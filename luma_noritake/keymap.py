"""Reads and writes keymaps, which give a name to each raw key code."""

import os
import re
from collections.abc import Mapping

from luma_noritake.errors import ArgumentError
from luma_noritake.support.files.lines import numbered_lines

__all__ = ["DEFAULT_KEYMAP", "format_keymap", "load_keymap"]

#: The key codes of a 4x4 matrix, row by row. A code has a bit for each of the two port lines that
#: its key connects: rows are on lines 0 to 3, and columns on lines 4 to 7.
MATRIX_CODES = tuple(1 << row | 0x10 << column for row in range(4) for column in range(4))
#: The names of a 4x4 telephone keypad, by raw key code.
DEFAULT_KEYMAP: Mapping[int, str] = dict(zip(MATRIX_CODES, "123A456B789C*0#D", strict=True))

# A name may start with #, which is a key on a telephone keypad. After the name, a space and a #
# start a comment.
_ENTRY = r"""(?P<code>\w+)\s*[=:]\s*(?P<name>".+?"|\S.*?)(\s+#.*)?"""
_CODE = r"(?i)0x(?P<hex>[0-9a-f]+)|(?P<suffixed>[0-9a-f]+)h"


def is_key_code(code: object) -> bool:
    """Whether a byte read from the module's I/O port looks like one pressed key: two bits set.

    Do not use this on a code that the module sends without being asked, which may be any byte.
    """
    return isinstance(code, int) and 0 <= code <= 0xFF and code.bit_count() == 2


def checked_keymap(keymap: Mapping[int, str]) -> dict[int, str]:
    if not isinstance(keymap, Mapping):
        raise ArgumentError(
            f'{keymap!r} is no keymap. Give one like {{0x11: "Up"}}, or read a file with '
            "load_keymap()."
        )
    for code, name in keymap.items():
        if not (isinstance(code, int) and 0 <= code <= 0xFF and isinstance(name, str)):
            raise ArgumentError(
                f"{code!r}: {name!r} is no keymap entry. Map a code from 0x00 to 0xFF "
                'to a name, as in {0x11: "Up"}.'
            )
    return dict(keymap)


def load_keymap(path: str | os.PathLike[str]) -> dict[int, str]:
    """Read a keymap file, whose lines look like ``0x11 = Up``.

    :param path: The file, in UTF-8 or UTF-16. Blank lines and ``#`` comments are skipped.
    :returns: A name for each raw key code. Assign the result to ``device.keypad.keymap``.
    :raises ArgumentError: If the file cannot be read, has no keys in it, or has a bad line. The
        message gives the number of a bad line.
    """
    keymap: dict[int, str] = {}
    for place, line in numbered_lines(path):
        entry = re.fullmatch(_ENTRY, line)
        digits = re.fullmatch(_CODE, entry["code"]) if entry else None
        if not entry or not digits:
            raise ArgumentError(f"{place}: cannot read {line!r}. Write it like: 0x11 = Up")
        code, name = int(digits["hex"] or digits["suffixed"], 16), entry["name"]
        if code > 0xFF:
            raise ArgumentError(
                f"{place}: no key gives {entry['code']}. Codes go from 0x00 to 0xFF, and "
                "`luma-noritake keys` shows them."
            )
        if len(name) > 2 and name[0] + name[-1] in ('""', "''", "“”", "‘’"):
            name = name[1:-1]
        if keymap.setdefault(code, name) != name:
            raise ArgumentError(f"{place}: {entry['code']} is {keymap[code]} already. Remove one.")
    if not keymap:
        raise ArgumentError(
            f"The keymap {os.fspath(path)} has no keys in it. Add lines like 0x11 = Up, or write "
            "it with `luma-noritake keys --learn`."
        )
    return keymap


def format_keymap(keymap: Mapping[int, str]) -> str:
    """Return the text of a keymap file, which :func:`load_keymap` can read back.

    :param keymap: A name for each raw key code, from 0x00 to 0xFF.
    :returns: One line for each key.
    :raises ArgumentError: If a code is not from 0x00 to 0xFF, or a name is not a string.
    """
    return "".join(
        f"0x{code:02X} = {name}\n" if name.isalnum() else f'0x{code:02X} = "{name}"\n'
        for code, name in checked_keymap(keymap).items()
    )
