"""What the modules can do by themselves: windows, a cursor, keys, macros, icons and EEPROM.

This package has the objects that a device hands out for those, and the enums that their calls take.
Each call checks all its arguments before it sends anything.
"""

from typing import TYPE_CHECKING

from luma_noritake.driver.protocol.dialect import Pen
from luma_noritake.support import lazy

__all__ = [
    "Change",
    "Corner",
    "Cursor",
    "Direction",
    "Eeprom",
    "FadeSpeed",
    "GuMacros",
    "Icons",
    "Key",
    "Keypad",
    "Pen",
    "Port",
    "SignMacros",
    "Step",
    "Window",
    "WindowMode",
    "Wipe",
]

if TYPE_CHECKING:
    from luma_noritake.native.cursor import Cursor, Step
    from luma_noritake.native.eeprom import Eeprom
    from luma_noritake.native.effects import Corner, Direction, FadeSpeed, WindowMode, Wipe
    from luma_noritake.native.gu_macros import GuMacros
    from luma_noritake.native.icons import Icons
    from luma_noritake.native.keypad import Key, Keypad
    from luma_noritake.native.port import Change, Port
    from luma_noritake.native.sign_macros import SignMacros
    from luma_noritake.native.window import Window
else:
    __getattr__, __dir__ = lazy.exports(
        __name__,
        {
            "cursor": "Cursor Step",
            "eeprom": "Eeprom",
            "effects": "Corner Direction FadeSpeed WindowMode Wipe",
            "gu_macros": "GuMacros",
            "icons": "Icons",
            "keypad": "Key Keypad",
            "port": "Change Port",
            "sign_macros": "SignMacros",
            "window": "Window",
        },
    )
