"""Writes LCDd's configuration."""

import os
from collections.abc import Mapping

from luma_noritake.errors import ArgumentError
from luma_noritake.lcdproc.keys import MENU_KEYS

_LONGEST_VALUE = 200


def config_text(
    port: str, size: tuple[int, int], letters: Mapping[str, str], server: Mapping[str, object]
) -> str:
    """Return an LCDd.conf for a display at ``port``.

    ``letters`` is the letter that is sent for each key name. ``server`` holds further settings for
    the ``[server]`` section.
    """
    sections: dict[str, Mapping[str, object]] = {
        "server": {"Driver": "MtxOrb", **server},
        # List only the keys in the keymap. If Left and Right are listed, LCDd's menus treat Enter
        # and Escape differently.
        "menu": {setting: name for setting, name in MENU_KEYS.items() if name in letters},
        "MtxOrb": {
            "Device": port,
            "Size": "{}x{}".format(*size),
            "Type": "vfd",
            "hasAdjustableBacklight": "yes",
            "Brightness": 1000,
            "OffBrightness": 0,
            **{f"KeyMap_{letter}": name for name, letter in letters.items()},
        },
    }
    return "\n".join(
        f"[{section}]\n" + "".join(f"{key}={_value(str(each))}\n" for key, each in values.items())
        for section, values in sections.items()
    )


def _value(text: str) -> str:
    """Quote a value for LCDd.conf, if it needs that."""
    if not text.isprintable() or len(os.fsencode(text)) > _LONGEST_VALUE:
        raise ArgumentError(
            f"LCDd's configuration cannot hold {text!r}. Use a path of at most {_LONGEST_VALUE} "
            "printable characters."
        )
    if set(text).isdisjoint(' #;[]="\\'):
        return text
    return '"{}"'.format(text.replace("\\", "\\\\").replace('"', '\\"'))
