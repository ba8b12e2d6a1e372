"""The options that connect keys to the GPIO buttons of a user's program.

Only ``run`` and ``stand_in`` have them.
"""

import argparse
import re
from typing import NamedTuple

_BUTTON = (
    r"(?i)(?P<key>.+?)\s*=\s*(?:gpio)?(?P<pin>\d{1,9})"
    r"(?:\s*,\s*(?:gpio)?(?P<other_pin>\d{1,9})|\s*:\s*(?P<seconds>\d*\.?\d+)\s*s?)?"
)
_HIGHEST_ON_HEADER = 27
_LONGEST_HOLD_SECONDS = 60


class Button(NamedTuple):
    """One ``--button`` option."""

    key: str
    #: BCM pin numbers: one for a push button, or two for a rotary encoder.
    pins: tuple[int, ...]
    #: How long a key press holds the button down. None means a brief press.
    hold_seconds: float | None = None


def _button(text: str) -> Button:
    button = re.fullmatch(_BUTTON, text.strip())
    if not button:
        raise argparse.ArgumentTypeError(
            f"{text!r} is no button. Write it like Enter=17, like Escape=17:2 for a press of "
            "2 seconds, or like Up=5,6 for an encoder"
        )
    pins = tuple(int(number) for number in button.group("pin", "other_pin") if number)
    if max(pins) > _HIGHEST_ON_HEADER:
        raise argparse.ArgumentTypeError(
            f"there is no GPIO {max(pins)}. Give its BCM number, from 0 to {_HIGHEST_ON_HEADER}"
        )
    if len(set(pins)) != len(pins):
        raise argparse.ArgumentTypeError(f"{text!r} has one pin twice. An encoder has two")
    seconds = float(button["seconds"]) if button["seconds"] else None
    if seconds is not None and not 0 < seconds <= _LONGEST_HOLD_SECONDS:
        raise argparse.ArgumentTypeError(
            f"a press cannot last {seconds:g} seconds. Give more than 0, up to "
            f"{_LONGEST_HOLD_SECONDS}"
        )
    return Button(button["key"], pins, seconds)


def add_button_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the program's buttons")
    group.add_argument(
        "--button",
        action="append",
        type=_button,
        metavar="KEY=GPIO",
        help="make a key press the program's button on this GPIO pin. KEY=GPIO:SECONDS holds the "
        "button down, and KEY=A,B steps a rotary encoder on pins A and B. May be repeated",
    )
    group.add_argument(
        "--fake-gpio",
        action="store_true",
        default=None,
        help="simulate all of the program's GPIO pins, so that it switches no real output",
    )
