"""Key names for LCDd. A press is sent as a letter, which LCDd's config maps to a name."""

import re
import string
from collections.abc import Mapping
from types import MappingProxyType

from luma_noritake.errors import ArgumentError
from luma_noritake.keymap import MATRIX_CODES, checked_keymap

#: LCDd's settings for its menu, and the names that clients expect there.
MENU_KEYS = {
    "UpKey": "Up",
    "DownKey": "Down",
    "LeftKey": "Left",
    "RightKey": "Right",
    "EnterKey": "Enter",
    "MenuKey": "Escape",
}
#: Key names for the first three rows of a 4x4 keypad: the six menu keys, and then A to F.
DEFAULT_KEYMAP: Mapping[int, str] = MappingProxyType(
    dict(zip(MATRIX_CODES, [*MENU_KEYS.values(), *"ABCDEF"], strict=False))
)

_LETTERS = string.ascii_uppercase[:25]
# A name must be one word in the clients' protocol, so it may hold no space, quote or brace.
_NAME = re.compile(r"[\w*#+\-./<>?!@]{1,32}", re.ASCII)
_SPELLINGS = {name.lower(): name for name in MENU_KEYS.values()} | {"esc": "Escape"}


def letters_for(keymap: Mapping[int, str]) -> dict[str, str]:
    """Check a keymap, and return the letter to send to LCDd for each of its names."""
    names = list(dict.fromkeys(checked_keymap(keymap).values()))
    for name in names:
        if not _NAME.fullmatch(name):
            raise ArgumentError(
                f"LCDd cannot call a key {name!r}. Use one word of up to 32 ASCII letters, digits "
                "and _*#+-./<>?!@ in the keymap."
            )
        if _SPELLINGS.get(name.lower(), name) != name:
            raise ArgumentError(
                f"LCDd's menus would not know the key {name!r}. Spell it "
                f"{_SPELLINGS[name.lower()]} in the keymap."
            )
    if len(names) > len(_LETTERS):
        raise ArgumentError(
            f"The keymap has {len(names)} names, and LCDd takes {len(_LETTERS)}. Remove some."
        )
    return dict(zip(names, _LETTERS, strict=False))
