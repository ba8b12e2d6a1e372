"""Brings the keys of the module's keypad, or of the simulator's terminal, to the fake pins."""

import argparse
import re
import threading
from collections.abc import Mapping
from typing import TYPE_CHECKING, cast

from PIL import Image

from luma_noritake.device.base import Device
from luma_noritake.device.controls import Controls
from luma_noritake.device.managed import Managed
from luma_noritake.driver.link.mailbox import Mailbox
from luma_noritake.errors import ArgumentError, UnsupportedError, log
from luma_noritake.hosting.gpio.pin import Board
from luma_noritake.hosting.gpio.presses import Presser
from luma_noritake.keymap import DEFAULT_KEYMAP, load_keymap
from luma_noritake.models.button import does_not_answer
from luma_noritake.options import factory
from luma_noritake.options.buttons import Button

if TYPE_CHECKING:
    from luma_noritake.device.gu import GuDevice

_INSTEAD = "Leave out --button. On a host without GPIO, --fake-gpio gives the program idle pins."


class Keys:
    """Presses the pins of each ``--button`` when its key is pressed.

    The constructor checks every ``--button``, so a mistake is reported before the VFD opens.
    """

    def __init__(self, board: Board, options: argparse.Namespace, kind: type[Device]) -> None:
        self._board, self._is_simulated = board, factory.is_simulated(options)
        if not (self._is_simulated or hasattr(kind, "keypad")):
            raise UnsupportedError(f"The {kind.model.part_number} has no keypad. {_INSTEAD}")
        keymap = load_keymap(options.keymap) if options.keymap else DEFAULT_KEYMAP
        find = _terminal_keys if self._is_simulated else _key_codes
        #: The buttons, by the terminal's key in the simulator, or else by the keypad's key code.
        self._buttons: dict[int | str, Button] = {
            key: button for button in options.button for key in find(button.key, keymap)
        }
        self._pressed: Mailbox[Button] = Mailbox()

    def connect(self, device: Managed) -> None:
        if self._is_simulated:
            Controls(device).interface.forward_keys(list(self._buttons), self._take)
        else:
            # Only a `GuDevice` has a keypad, and the constructor has checked for one.
            self._listen_to_keypad(cast("GuDevice", device))
        Controls(device).watch_frames(self._note_frame)
        threading.Thread(target=self._press_pins, name="GPIO buttons", daemon=True).start()

    def _listen_to_keypad(self, device: "GuDevice") -> None:
        if not device.answers:
            raise UnsupportedError(
                f"{does_not_answer(device.model, ', so --button cannot read its keys')} "
                "Check that its replies are wired, and run `luma-noritake doctor`."
            )
        device.keypad.subscribe(lambda key: self._take(key.code))

    def _note_frame(self, frame: Image.Image) -> None:
        self._board.picture = frame.tobytes()

    def _take(self, key: int | str) -> None:
        if key in self._buttons:
            self._pressed.put(self._buttons[key])

    def _press_pins(self) -> None:
        presser = Presser(self._board)
        while button := self._pressed.get(None):
            if presser.press(button.pins, button.hold_seconds):
                continue
            pins = sorted(self._board.pins.items())
            inputs = [str(number) for number, pin in pins if pin.is_input]
            log.warning(
                "A key was dropped, since the program has not read GPIO %s. Its fake inputs, by "
                "their BCM numbers, are: %s.",
                " or ".join(map(str, button.pins)),
                ", ".join(inputs) or "none",
            )


def _key_codes(name: str, keymap: Mapping[int, str]) -> list[int]:
    codes = [code for code, known in keymap.items() if known == name]
    codes = codes or [code for code, known in keymap.items() if known.lower() == name.lower()]
    if not codes and re.fullmatch("0x[0-9a-f]{1,2}", name.lower()):
        codes = [int(name, 16)]
    if not codes:
        raise ArgumentError(
            f"--button {name}: the keypad has no such key. Its keys are "
            f"{' '.join(keymap.values())}. `luma-noritake keys --learn` makes a --keymap that "
            "names yours."
        )
    return codes


def _terminal_keys(name: str, keymap: Mapping[int, str]) -> list[str]:
    """The terminal's keys for a ``--button`` name.

    A single character, or the name of a terminal's key, stands for itself. Any other name is looked
    up in the keymap, and gives the key that the simulator uses for that key of the keypad.
    """
    from luma_noritake.simulator.views.keyboard import KEY_NAMES, KEYPAD

    if name.lower() == "space":
        return [" "]
    if len(name) == 1 or name.lower() in KEY_NAMES:
        return [name.lower()]
    try:
        codes = _key_codes(name, keymap)
    except ArgumentError:
        codes = []
    keys = [key for key, code in KEYPAD.items() if code in codes]
    if not keys:
        raise ArgumentError(
            f"--button {name}: the terminal has no such key. Give one character or one of: "
            f"{', '.join(KEY_NAMES)}, space."
        )
    return keys
