"""Writes LCDd's configuration."""

import os
from collections.abc import Mapping

from luma_noritake.errors import ArgumentError
from luma_noritake.lcdproc.keys import MENU_KEYS

_LONGEST_VALUE = 200


def config_text(
    port: str, size: tuple[int, int], letters: Mapping[str, str], server: Mapping[str, object]
) -> str:
    """A whole file for a display at ``port``, with more settings for its ``[server]`` section."""
    sections: dict[str, Mapping[str, object]] = {
        "server": {"Driver": "MtxOrb", **server},
        # LCDd uses Enter and Escape differently if it is told of a Left and a Right.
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
    if not text.isprintable() or len(os.fsencode(text)) > _LONGEST_VALUE:
        raise ArgumentError(
            f"LCDd's configuration cannot hold {text!r}. Use a path of at most {_LONGEST_VALUE} "
            "printable characters."
        )
    if set(text).isdisjoint(' #;[]="\\'):
        return text
    return '"{}"'.format(text.replace("\\", "\\\\").replace('"', '\\"'))
