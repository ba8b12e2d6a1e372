"""Brings the keys of the module's keypad, or of the simulator's terminal, to the fake pins."""

import argparse
import re
import threading
from typing import TYPE_CHECKING, Any

from PIL import Image

from luma_noritake.device.controls import Controls
from luma_noritake.driver.link.mailbox import Mailbox
from luma_noritake.errors import ArgumentError, UnsupportedError, log
from luma_noritake.hosting.gpio.presses import Presser
from luma_noritake.keymap import DEFAULT_KEYMAP, load_keymap
from luma_noritake.options import factory

if TYPE_CHECKING:
    from luma_noritake.hosting.host import Host

_INSTEAD = "Leave out --button. On a host without GPIO, --fake-gpio gives the program idle pins."


class Keys:
    """Making it checks every ``--button``, so that a mistake is told before the VFD is opened."""

    def __init__(self, host: "Host", options: argparse.Namespace, kind: Any) -> None:
        self._host, self._is_simulated = host, factory.is_simulated(options)
        if not (self._is_simulated or hasattr(kind, "keypad")):
            raise UnsupportedError(f"The {kind.model.part_number} has no keypad. {_INSTEAD}")
        keymap = load_keymap(options.keymap) if options.keymap else DEFAULT_KEYMAP
        find = _terminal_keys if self._is_simulated else _key_codes
        #: The pins of each of the terminal's keys, or of each of the keypad's codes.
        self._pins = {key: pins for name, pins in options.button for key in find(name, keymap)}
        self._pressed: Mailbox[tuple[int, ...]] = Mailbox()

    def connect(self, device: Any) -> None:
        if self._is_simulated:
            Controls(device).interface.forward_keys(list(self._pins), self._take)
        elif device.answers:
            device.keypad.subscribe(lambda key: self._take(key.code))
        else:
            raise UnsupportedError(
                f"The {device.model.part_number} does not answer, so --button cannot read its "
                "keys. Check that its replies are wired, and run `luma-noritake doctor`."
            )
        Controls(device).watch_frames(self._note_frame)
        threading.Thread(target=self._press_pins, name="GPIO buttons", daemon=True).start()

    def _note_frame(self, frame: Image.Image) -> None:
        self._host.pins.board.picture = frame.tobytes()

    def _take(self, key: int | str) -> None:
        if key in self._pins:
            self._pressed.put(self._pins[key])

    def _press_pins(self) -> None:
        board = self._host.pins.board
        presser = Presser(board)
        while numbers := self._pressed.get(None):
            if presser.press(numbers):
                continue
            inputs = [str(number) for number, pin in sorted(board.pins.items()) if pin.is_input]
            log.warning(
                "A key was dropped, since the program has not read GPIO %s. Its fake inputs, by "
                "their BCM numbers, are: %s.",
                " or ".join(map(str, numbers)),
                ", ".join(inputs) or "none",
            )


def _key_codes(name: str, keymap: Any) -> list[Any]:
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


def _terminal_keys(name: str, keymap: Any) -> list[Any]:
    """A key that only the keypad has is at its place in the simulator's 4x4 block."""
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
