"""The options for a hosted program's GPIO pins, which only ``run`` and ``stand_in`` have."""

import argparse
import re

_BUTTON = r"(?i)(?P<key>.+?)\s*=\s*(?:gpio)?(\d{1,9})(?:\s*,\s*(?:gpio)?(\d{1,9}))?"
_HIGHEST_ON_HEADER = 27


def _button(text: str) -> tuple[str, tuple[int, ...]]:
    button = re.fullmatch(_BUTTON, text.strip())
    if not button:
        raise argparse.ArgumentTypeError(
            f"{text!r} is no button. Write it like Enter=17, or like Up=5,6 for an encoder"
        )
    pins = tuple(int(number) for number in button.groups()[1:] if number)
    if max(pins) > _HIGHEST_ON_HEADER:
        raise argparse.ArgumentTypeError(
            f"there is no GPIO {max(pins)}. Give its BCM number, from 0 to {_HIGHEST_ON_HEADER}"
        )
    if len(set(pins)) != len(pins):
        raise argparse.ArgumentTypeError(f"{text!r} has one pin twice. An encoder has two")
    return button["key"], pins


def add_button_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the program's buttons")
    group.add_argument(
        "--button",
        action="append",
        type=_button,
        metavar="KEY=GPIO",
        help="a key presses this pin; KEY=A,B turns an encoder. May be repeated",
    )
    group.add_argument(
        "--fake-gpio",
        action="store_true",
        default=None,
        help="fake all of the program's pins, so that its outputs drive nothing",
    )
