"""Keymaps: a name for each raw key code, and the file that stores them."""

import os
import re
from collections.abc import Mapping

from luma_noritake.errors import ArgumentError
from luma_noritake.files.lines import numbered_lines

__all__ = ["DEFAULT_KEYMAP", "format_keymap", "load_keymap"]

#: A 4x4 matrix with its rows on lines 0 to 3 and its columns on lines 4 to 7, row by row.
MATRIX_CODES = tuple(1 << row | 0x10 << column for row in range(4) for column in range(4))
DEFAULT_KEYMAP: Mapping[int, str] = dict(zip(MATRIX_CODES, "123A456B789C*0#D", strict=True))

# The name's first character may be #, as on a telephone. A later one after a space is a comment.
_ENTRY = re.compile(r"""(?P<code>\w+)\s*[=:]\s*(?P<name>".+?"|\S.*?)(\s+#.*)?""")
_CODE = re.compile(r"0x(?P<hex>[0-9a-f]+)|(?P<suffixed>[0-9a-f]+)h", re.IGNORECASE)


def is_key_code(code: object) -> bool:
    """A key joins two of the eight lines."""
    return isinstance(code, int) and 0 <= code <= 0xFF and code.bit_count() == 2


def checked_keymap(keymap: Mapping[int, str]) -> dict[int, str]:
    if not isinstance(keymap, Mapping):
        raise ArgumentError(
            f'{keymap!r} is no keymap. Give one like {{0x11: "Up"}}, or read a file with '
            "load_keymap()."
        )
    for code, name in keymap.items():
        if not is_key_code(code) or not isinstance(name, str):
            raise ArgumentError(
                f"{code!r}: {name!r} is no keymap entry. Map a code with two of its eight bits "
                'set to a name, as in {0x11: "Up"}.'
            )
    return dict(keymap)


def load_keymap(path: str | os.PathLike[str]) -> dict[int, str]:
    """Read a file of lines such as ``0x11 = Up``."""
    keymap: dict[int, str] = {}
    for place, line in numbered_lines(path):
        entry = _ENTRY.fullmatch(line)
        digits = _CODE.fullmatch(entry["code"]) if entry else None
        if not entry or not digits:
            raise ArgumentError(f"{place}: cannot read {line!r}. Write it like: 0x11 = Up")
        code, name = int(digits["hex"] or digits["suffixed"], 16), entry["name"]
        if not is_key_code(code):
            raise ArgumentError(
                f"{place}: no key gives {entry['code']}. A code has two of its eight bits set; "
                "`luma-noritake keys` shows them."
            )
        if len(name) > 2 and name[0] + name[-1] in ('""', "''", "“”", "‘’"):
            name = name[1:-1]
        if keymap.setdefault(code, name) != name:
            raise ArgumentError(f"{place}: {entry['code']} is {keymap[code]} already. Remove one.")
    return keymap


def format_keymap(keymap: Mapping[int, str]) -> str:
    """The text of a file that ``load_keymap`` reads back."""
    return "".join(
        f"0x{code:02X} = {name}\n" if name.isalnum() else f'0x{code:02X} = "{name}"\n'
        for code, name in checked_keymap(keymap).items()
    )
